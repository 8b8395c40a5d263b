from django.contrib.postgres.operations import CreateExtension
from django.db import migrations

ENABLE = """
SELECT audit.enable_schema('public',
    except_tables => '{django_migrations, django_session}',
    redact => '{password}',
    ignore => '{last_login}');
SELECT audit.configure('strict_context', 'on');
"""

DISABLE = """
SELECT audit.disable_schema('public');
SELECT audit.configure('strict_context', NULL);
"""


class Migration(migrations.Migration):
    # So that a new database's tables are audited from their first row.
    run_before = [("contenttypes", "0001_initial")]

    operations = [CreateExtension("audit_spine"), migrations.RunSQL(ENABLE, DISABLE)]
