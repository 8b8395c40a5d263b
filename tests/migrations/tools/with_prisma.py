"""Edits the schema, has `prisma migrate diff` write the migration, and runs that.

The script is sent whole, as by `prisma migrate deploy`, which tests/frameworks runs.
"""

import shutil
from pathlib import Path

import pytest

from support.programs import CACHE

MODULES = CACHE / "prisma/node_modules"
# With this generator, Prisma needs no native query engine.
HEAD = """
generator client {
  provider   = "prisma-client"
  output     = "client"
  engineType = "client"
}
datasource db {
  provider = "postgresql"
  url      = env("DATABASE_URL")
}
"""
MODELS = """
enum status {
  active
  closed
  unused
}
model orgs {
  id       Int @id @default(autoincrement())
  accounts accounts[]
}
model accounts {
  id            Int @id
  org_id        Int
  org           orgs @relation(fields: [org_id], references: [id])
  name          String? @db.VarChar(40)
  status        status? @default(active)
  visits        Int?
  price         Int?
  settings      Json? @db.Json
  note          String?
  diagnosis     String?
  password_hash String?
}
"""
COUPONS = """
model coupons {
  id     Int @id @default(autoincrement())
  org_id Int
  code   String?
}
"""
NOTE = "  note          String?\n"
EDITS = {
    "create": {},
    # To take a label away, Prisma makes a new type and swaps the two.
    "change_statuses": {"unused": "paused"},
    # It drops the primary key for this, and adds it again.
    "widen_key": {"id            Int @id": "id BigInt @id"},
    "retype": {
        " @db.VarChar(40)": "",
        "price         Int?": "price Decimal? @db.Decimal(10, 2)",
        " @db.Json": "",
    },
    "rename_note": {NOTE: "  remark String?\n"},
    "drop": {NOTE: "", COUPONS: ""},
}
# Prisma would drop the column and add another, so its manual says to edit the migration.
BY_HAND = {"rename_note": 'ALTER TABLE "accounts" RENAME COLUMN "note" TO "remark";'}


class Prisma:
    versions = None

    def __init__(self, shop, folder):
        if not (MODULES / "prisma").exists():
            pytest.skip("needs Prisma, which scripts/setup-migration-tools installs")
        self.shop, self.folder, self.models = shop, folder, MODELS + COUPONS
        (folder / "node_modules").symlink_to(MODULES)
        shutil.copy(Path(__file__).parent / "prisma/prisma.config.mjs", folder)
        (folder / "schema.prisma").write_text(HEAD)

    def migrate(self, step):
        if step == "add_again":
            self.models = MODELS + COUPONS
        else:
            for old, new in EDITS[step].items():
                assert old in self.models, old
                self.models = self.models.replace(old, new)
        (self.folder / "schema.prisma").replace(self.folder / "before.prisma")
        (self.folder / "schema.prisma").write_text(HEAD + self.models)
        self.shop.owner.run(BY_HAND.get(step) or self._diff())

    def _diff(self):
        db = self.shop.db
        return self.shop.run(
            *["node", MODULES / "prisma/build/index.js", "migrate", "diff", "--script"],
            *["--from-schema-datamodel=before.prisma", "--to-schema-datamodel=schema.prisma"],
            folder=self.folder,
            DATABASE_URL=f"postgresql://{self.shop.role}@localhost/{db.name}?host={db.server.folder}",
            CHECKPOINT_DISABLE=1,  # Or it would report its use to its makers.
            PRISMA_QUERY_ENGINE_LIBRARY="/dev/null",  # Or it would download one.
            PRISMA_SCHEMA_ENGINE_BINARY="/dev/null",
        )
