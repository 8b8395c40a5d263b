"""Usage: python -m importing.django_shop migrate|text|json. The last two are log formats."""

import os
import sys

import django
from django.conf import settings
from django.core.management import call_command

settings.configure(
    INSTALLED_APPS=[
        "django.contrib.auth",
        "django.contrib.contenttypes",
        "auditlog",
        "simple_history",
        __package__,
    ],
    DATABASES={
        "default": {"ENGINE": "django.db.backends.postgresql", "NAME": os.environ["PGDATABASE"]}
    },
    DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    AUDITLOG_STORE_JSON_CHANGES=sys.argv[1] == "json",
)
django.setup()

if sys.argv[1] == "migrate":
    call_command("migrate", verbosity=0)
    call_command("migrate", run_syncdb=True, verbosity=0)
else:
    from .story import write

    write()
