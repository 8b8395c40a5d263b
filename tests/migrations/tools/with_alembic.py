"""Writes a revision, then runs `alembic upgrade`."""

import sys
from textwrap import dedent, indent

ENV = """
from alembic import context
from sqlalchemy import create_engine

with create_engine("postgresql+psycopg://").connect() as connection:
    context.configure(connection=connection)
    with context.begin_transaction():
        context.run_migrations()
"""
REVISION = """
from alembic import op
from sqlalchemy import *
from sqlalchemy.dialects.postgresql import JSONB

revision, down_revision = {step!r}, {previous!r}

def upgrade():
{body}
"""
COUPONS = """
        op.create_table(
            "coupons", Column("id", Integer, primary_key=True),
            Column("org_id", Integer, nullable=False), Column("code", Text))
"""
STEPS = {
    "create": COUPONS
    + """
        op.create_table("orgs", Column("id", Integer, primary_key=True))
        op.create_table(
            "accounts", Column("id", Integer, primary_key=True),
            Column("org_id", Integer, ForeignKey("orgs.id"), nullable=False),
            Column("name", String(40)),
            Column("status", Enum("active", "closed", "unused", name="status")),
            Column("visits", Integer), Column("price", Integer), Column("settings", JSON),
            Column("note", Text), Column("diagnosis", Text), Column("password_hash", Text))
    """,
    "change_statuses": """
        op.execute("ALTER TYPE status RENAME TO status_old")
        status = Enum("closed", "active", "paused", name="status")
        status.create(op.get_bind())
        op.alter_column("accounts", "status", type_=status, postgresql_using="status::text::status")
        op.execute("DROP TYPE status_old")
    """,
    "widen_key": """
        op.alter_column("accounts", "id", type_=BigInteger)
    """,
    "retype": """
        op.alter_column("accounts", "name", type_=Text)
        op.alter_column("accounts", "price", type_=Numeric(10, 2))
        op.alter_column("accounts", "settings", type_=JSONB, postgresql_using="settings::jsonb")
    """,
    "rename_note": """
        op.alter_column("accounts", "note", new_column_name="remark")
    """,
    "to_cents": """
        op.alter_column("accounts", "price", type_=BigInteger, postgresql_using="price * 100")
    """,
    "copy_table": """
        with op.batch_alter_table("accounts", recreate="always") as batch:
            batch.alter_column("status", type_=Text)
    """,
    "drop": """
        op.drop_column("accounts", "note")
        op.drop_table("coupons")
    """,
    "add_again": COUPONS
    + """
        op.add_column("accounts", Column("note", Text))
    """,
}


class Alembic:
    versions = "alembic_version"

    def __init__(self, shop, folder):
        self.shop, self.folder, self.previous = shop, folder, None
        (folder / "alembic.ini").write_text("[alembic]\nscript_location = .\n")
        (folder / "env.py").write_text(ENV)
        (folder / "versions").mkdir()

    def migrate(self, step):
        body = indent(dedent(STEPS[step]), "    ")
        revision = REVISION.format(step=step, previous=self.previous, body=body)
        (self.folder / f"versions/{step}.py").write_text(revision)
        self.previous = step
        self.shop.run(sys.executable, "-m", "alembic", "upgrade", "head", folder=self.folder)
