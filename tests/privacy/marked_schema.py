"""The tables of `marked_shop`, and what its model knows of a record."""

import re
from dataclasses import dataclass, field

MARKER = re.compile(r"zq\d{5}x")
SCHEMA = """
    CREATE TABLE orgs (id text PRIMARY KEY);
    CREATE TABLE people (
      id int PRIMARY KEY, org_id text REFERENCES orgs ON DELETE CASCADE, name text, nick text,
      password_hash text, diagnosis text, remarks text, prefs jsonb, secret_answer text,
      shouted text GENERATED ALWAYS AS (upper(secret_answer)) STORED);
    CREATE TABLE orders (
      id int PRIMARY KEY, person_id int REFERENCES people ON DELETE CASCADE,
      address text, cvv text);
    CREATE TABLE subscribers (id text PRIMARY KEY, greeting text, topic text);
    CREATE TABLE api_tokens (id text PRIMARY KEY, label text, purpose text);
    SELECT audit.enable_schema('public', tenant_column => 'org_id', redact => '{People.Diagnosis}');
    SELECT audit.enable('people', exclude => '{remarks}', redact => '{prefs.bank.pin}');
"""
PARENTS = {"people": ("org_id", "orgs"), "orders": ("person_id", "people")}


@dataclass(eq=False)
class Column:
    name: str
    is_hidden: bool = False
    is_excluded: bool = False
    is_json: bool = False
    is_read_by_another: bool = False


@dataclass(eq=False)
class Table:
    kind: str
    name: str
    columns: list[Column]


@dataclass(eq=False)
class Record:
    table: Table
    key: object = None
    parent: "Record | None" = None
    exists: bool = True
    is_erased: bool = False
    former_parents: list = field(default_factory=list)
    # Each logged marker, with its column, or else "key", "event" or "actor".
    markers: dict = field(default_factory=dict)

    def line(self):
        return [self, *(self.parent.line() if self.parent else [])]


def tables():
    people = [
        *map(Column, ["name", "nick"]),
        *(Column(name, is_hidden=True) for name in ["password_hash", "diagnosis"]),
        Column("remarks", is_hidden=True, is_excluded=True),
        Column("prefs", is_hidden=True, is_json=True),
        Column("secret_answer", is_hidden=True, is_read_by_another=True),
    ]
    columns = {
        "orgs": [],
        "people": people,
        "orders": [Column("address"), Column("cvv", is_hidden=True)],
        "subscribers": [Column("greeting"), Column("topic")],
        "api_tokens": [Column("label"), Column("purpose")],
    }
    return {kind: Table(kind, kind, own) for kind, own in columns.items()}
