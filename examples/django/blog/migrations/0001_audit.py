from django.db import migrations

# The keys of sessions and tokens are secrets.
ENABLE = """
SELECT audit.enable_schema('public',
    except_tables => '{django_migrations, django_session, authtoken_token}',
    ignore => '{last_login}')
"""


class Migration(migrations.Migration):
    # The rule covers other apps' tables too, so going back leaves it.
    operations = [migrations.RunSQL(ENABLE, migrations.RunSQL.noop)]
