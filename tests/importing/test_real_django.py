"""Logs by the real django-auditlog and django-simple-history, beside capture of the same writes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from cli.helpers import Command
from support import Database
from support.database import copy_of_install

ENABLE = """
    SELECT audit.enable('django_shop_customer', redact => '{dx, card, profile.auth.password}'),
           audit.enable('django_shop_coupon', redact => '{card}'),
           audit.enable('django_shop_lineitem'), audit.enable('django_shop_tag'),
           audit.enable('bills')
"""
PRESET = ["import", "--preset", "django-auditlog"]
MODEL = ["--model", "django_shop.invoice=bills"]
FIELDS = ["diagnosis=dx", "number=invoice_no", "payer=paid_by", "total=total_cents"]
COLUMNS = [word for field in FIELDS for word in ["--rename-column", field]]
# The text format spells the text "None" as it spells NULL.
TAKEN_FOR_NULL = {"text": ["nickname", "nickname", "label"], "json": []}


def shop(database, step):
    env = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    command = [sys.executable, "-B", "-m", "importing.django_shop", step]
    subprocess.run(
        command, cwd=Path(__file__).parents[1], env=env | database.environment(), check=True
    )


def changes(sql, where="true"):
    """Numbers stay text, so that 5 differs from 5.00."""
    rows = sql.writes("table_name, record_id, op, old_values::text, new_values::text", where)
    spelled = {"parse_int": lambda text: (text,), "parse_float": lambda text: (text,)}
    return [
        (tuple(what), *(json.loads(side or "{}", **spelled) for side in (old, new)))
        for *what, old, new in rows
    ]


@pytest.fixture(scope="module")
def copy_of(server):
    made = []

    def make(template=None):
        options = f"TEMPLATE {template.name}" if template else copy_of_install(server)
        made.append(Database(server, options, extension=False))
        return made[-1]

    yield make
    for database in made:
        database.drop()


@pytest.fixture(scope="module")
def migrated(copy_of):
    database = copy_of()
    shop(database, "migrate")
    return database


@pytest.fixture(scope="module")
def captured(copy_of, migrated):
    sql = (database := copy_of(migrated)).connect()
    sql.run(ENABLE)
    shop(database, "json")
    return sql


@pytest.fixture(scope="module")
def written(copy_of, migrated):
    """For each format, a database in which only Django's packages saw the writes."""
    databases = {name: copy_of(migrated) for name in TAKEN_FOR_NULL}
    for name, database in databases.items():
        shop(database, name)
    return databases


@pytest.fixture
def old_log(written, new_database, program, tmp_path):
    def make(name="text", enable=ENABLE):
        database = new_database(f"TEMPLATE {written[name].name}", extension=False)
        sql = database.connect()
        sql.run(enable)
        return Command(program, tmp_path, **database.environment()), sql

    return make


def secrets(sql):
    return sql.column("SELECT e::text FROM audit.audit_log e WHERE e::text LIKE '%SECRET%'")


@pytest.mark.parametrize("name", TAKEN_FOR_NULL)
def test_values_are_spelled_as_capture_spells_them(name, old_log, captured):
    command, sql = old_log(name)
    said = command.run(*PRESET, *MODEL, *COLUMNS).out
    imported, expected = changes(sql), changes(captured)
    assert [what for what, *_ in imported] == [what for what, *_ in expected]

    taken_for_null = []
    for (what, *sides), (_, *true_sides) in zip(imported, expected, strict=True):
        for side, true_side in zip(sides, true_sides, strict=True):
            assert side.keys() <= true_side.keys(), what
            for column, value in true_side.items():
                if column not in side:  # It leaves these out of a create or a delete.
                    assert what[2] != "UPDATE" and value in (None, "None", ""), (what, column)
                elif (value, side[column]) == ("None", None):
                    taken_for_null.append(column)
                else:
                    assert side[column] == value, (what, column)
    assert taken_for_null == TAKEN_FOR_NULL[name]

    assert secrets(sql) == secrets(captured) == []
    assert "still holds values of hidden columns" in said and "django_shop_customer.dx" in said
    assert "Added 0 entries" in command.run(*PRESET, *MODEL, *COLUMNS).out


def test_context_accesses_and_many_to_many(old_log):
    command, sql = old_log()
    command.run(*PRESET, *MODEL, *COLUMNS)
    first, *_ = sql.writes("actor, request_id, host(ip), metadata")
    additional_data = {"shop": "north", "login": {"password": "[redacted]"}}
    assert first == ("1", "request-1", "192.0.2.1", additional_data)
    events = """
        SELECT action, new_values #>> '{tags, operation}' FROM audit.history_for(%s, '1')
        WHERE op = 'EVENT'
    """
    assert sql.rows(events, "public.django_shop_customer") == [("access", None)]
    assert sql.rows(events, "public.django_shop_lineitem") == [
        ("m2m", operation) for operation in ["add", "delete", "delete"]
    ]


def test_nothing_is_guessed_about_a_table_or_a_column(old_log):
    command, sql = old_log()
    assert "--rename-column django_shop_customer.diagnosis=" in command.error(*PRESET, *MODEL)
    assert "django_shop.invoice" in command.error(*PRESET, *COLUMNS)
    assert changes(sql) == []


@pytest.mark.parametrize("name", TAKEN_FOR_NULL)
def test_a_masked_value_is_not_taken_for_the_value(name, old_log):
    command, sql = old_log(name, ENABLE.replace("dx, card,", "dx,"))
    command.run(*PRESET, *MODEL, *COLUMNS)
    sides = [side for _, *both in changes(sql, "table_name ~ 'customer'") for side in both]
    assert sides and {side.get("card") for side in sides} <= {None, "[redacted]"}


def test_the_whole_record_is_kept_without_its_secrets(old_log):
    command, sql = old_log()
    command.run(*PRESET, *MODEL, *COLUMNS, "--map", "metadata=serialized_data")
    labels = sql.writes("metadata #>> '{fields, label}'", "table_name ~ 'coupon'")
    assert labels == [("None",), ("Spring",), (None,), (None,)]
    assert secrets(sql) == []


def test_simple_history_gives_whole_rows(old_log, captured):
    command, sql = old_log()
    tables = [
        f"django_shop_historical{name}=django_shop_{name}" for name in ["customer", "lineitem"]
    ]
    command.run(
        *["import", "--table", tables[0], "--table", tables[1], "--map", "values=*"],
        *["--map", "source_id=history_id", "--map", "at=history_date", "--map", "op=history_type"],
        *["--map", "actor=history_user_id", "--map", "reason=history_change_reason"],
        *["--op", "+=insert", "--op", "~=update", "--op=-=delete"],
    )
    for table in ["django_shop_customer", "django_shop_lineitem"]:
        versions = f"SELECT op, version::text FROM audit.versions(NULL::{table}, 1)"
        assert sql.rows(versions) == captured.rows(versions) != []
    assert secrets(sql) == []
