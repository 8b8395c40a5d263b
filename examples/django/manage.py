import os
import sys

from blog.audit import audit_context
from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blog.settings")
    with audit_context(actor=" ".join(["manage.py", *sys.argv[1:2]])):
        execute_from_command_line(sys.argv)
