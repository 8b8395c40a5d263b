"""Edits the models, then runs `makemigrations` and `migrate`."""

import sys

SETTINGS = """
import os
INSTALLED_APPS = ["store"]
DATABASES = {
    "default": {"ENGINE": "django.db.backends.postgresql", "NAME": os.environ["PGDATABASE"]}
}
"""
MODELS = """
from django.db.models import *

class Org(Model):
    id = AutoField(primary_key=True)
    class Meta: db_table = "orgs"

class Account(Model):
    id = AutoField(primary_key=True, db_column="id")
    org = ForeignKey(Org, CASCADE)
    name = CharField(max_length=40, null=True)
    status = CharField(max_length=10, null=True)
    visits = IntegerField(null=True)
    price = IntegerField(null=True)
    settings = JSONField(null=True)
    note = TextField(null=True)
    diagnosis = TextField(null=True)
    password_hash = TextField(null=True)
    class Meta: db_table = "accounts"
"""
COUPON = """
class Coupon(Model):
    id = AutoField(primary_key=True)
    org_id = IntegerField()
    code = TextField(null=True)
    class Meta: db_table = "coupons"
"""
NOTE = "    note = TextField(null=True)\n"
ACCOUNT_KEY = 'AutoField(primary_key=True, db_column="id")'
EDITS = {
    "create": {},
    # Django has no enum types: its choices are kept as text.
    "change_statuses": {"max_length=10": 'max_length=6, choices={"active": "", "closed": ""}'},
    "widen_key": {ACCOUNT_KEY: "Big" + ACCOUNT_KEY},
    "retype": {
        "CharField(max_length=40,": "TextField(",
        "price = IntegerField(": "price = DecimalField(max_digits=10, decimal_places=2, ",
    },
    "rename_note": {NOTE: '    note = TextField(null=True, db_column="remark")\n'},
    "drop": {NOTE: "", COUPON: ""},
}
# One process for both, since starting takes longer than either.
MANAGE = """
import django
from django.core.management import call_command
django.setup()
call_command("makemigrations", "store", interactive=False)
call_command("migrate")
"""


class Django:
    versions = "django_migrations"

    def __init__(self, shop, folder):
        self.shop, self.folder, self.models = shop, folder, MODELS + COUPON
        (folder / "settings.py").write_text(SETTINGS)
        (folder / "store").mkdir()
        (folder / "store/__init__.py").touch()

    def migrate(self, step):
        if step == "add_again":
            self.models = MODELS + COUPON
        else:
            for old, new in EDITS[step].items():
                assert old in self.models, old
                self.models = self.models.replace(old, new)
        (self.folder / "store/models.py").write_text(self.models)
        self.shop.run(
            sys.executable, "-c", MANAGE, folder=self.folder, DJANGO_SETTINGS_MODULE="settings"
        )
