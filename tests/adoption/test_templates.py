"""Databases that are made from one template have logs of their own."""

import pytest

from adoption.holders import holder
from coverage.checks import history


@pytest.fixture
def copies(db, new_database):
    """Of a template as the first day leaves it."""
    holder(db, "configure")
    db.close()
    return [new_database(f"TEMPLATE {db.name}", extension=False).connect() for _ in range(2)]


def test_their_checkpoints_have_different_names(copies):
    for sql in copies:
        sql.run("SELECT audit.record_event('first')")
        sql.run("SELECT audit.seal()")
    assert len({sql.value("SELECT audit.checkpoint()").split("\n")[0] for sql in copies}) == 2


def test_they_hash_a_hidden_key_differently(copies):
    for sql in copies:
        sql.run("""
            CREATE TABLE cards (pin int PRIMARY KEY); SELECT audit.enable('cards');
            INSERT INTO cards VALUES (1234);
        """)
    assert len({sql.writes("record_id")[0] for sql in copies}) == 2


def test_a_name_and_a_secret_that_are_in_use_stay(db, sql, new_database):
    sql.run("CREATE TABLE cards (pin int PRIMARY KEY); SELECT audit.enable('cards')")
    sql.run("INSERT INTO cards VALUES (1234)")
    sql.run("SELECT audit.seal()")
    checkpoint = sql.value("SELECT audit.checkpoint()")
    db.close()
    copy = new_database(f"TEMPLATE {db.name}", extension=False).connect()
    copy.run("CREATE TABLE later (); SELECT audit.enable('later'); DELETE FROM cards")
    copy.run("SELECT audit.seal()")
    assert history(copy, "cards", 1234) == [("INSERT",), ("DELETE",)]
    assert copy.rows("SELECT audit.verify(%s)", checkpoint) == []
