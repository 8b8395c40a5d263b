"""A log without ids is added once, however it is saved and whichever version added it."""

import json
from hashlib import sha256

import pytest

from importing.helpers import LONG_AGO, ROW, bring, imported, jsonl, utc

UUID = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
MICROSECONDS = int((utc(LONG_AGO[:-3]) - utc("2000-01-01 00:00")).total_seconds()) * 10**6
MOMENT = MICROSECONDS.to_bytes(8, "big")


def saved(table, key, column="record_id"):
    return f'at,op,table_name,{column}\n{LONG_AGO},update,{table},"{key}"\n'


def plain_id(table, key):
    """As 0.1.0 makes it."""
    names = json.dumps(["UPDATE", table, key]).encode()
    return f"{sha256(MOMENT + names).hexdigest()[:24]}-1"


def remembered_by_0_1_0(log, source_id, table, key):
    """Its fingerprint has the table's name as the command passed it on."""
    digest = sha256(MOMENT + f"UPDATE\0{table}\0{key}\0".encode()).digest()
    fingerprint = int.from_bytes(digest[:8], "big", signed=True)
    with log.db.connect() as superuser:
        bring(superuser, {"source_id": source_id}, source=log.source)
        owner, log.sql = log.sql, superuser
        log.tamper(f"""
            UPDATE audit.spine_imported SET contents = NULL WHERE source = '{log.source}';
            UPDATE audit.spine_imported SET fingerprint = {fingerprint}
            WHERE (source, source_id) = ('{log.source}', '{source_id}')
        """)
        log.sql = owner


def test_equal_rows_stay_apart_and_a_longer_file_adds_the_rest(shared):
    one, other = (ROW | {"record_id": key} for key in (1, 2))
    for rows, total in [([one, one], 2), ([one, one], 2), ([other, one, other, one, one], 5)]:
        shared.load(jsonl(*rows))
        assert len(shared.entries("seq")) == total


def test_the_key_in_the_values_tells_records_apart(shared):
    for id in (1, 2):
        shared.load(jsonl(ROW | {"new_values": {"id": id}}))
    assert shared.entries("record_id") == [("1",), ("2",)]


@pytest.mark.parametrize(
    "again", [("POSTS", "1"), ("public.posts", "1"), ("posts", "1.0"), ("posts", "001")], ids=str
)
@pytest.mark.parametrize("in_values", [False, True])
def test_saved_again(shared, again, in_values):
    options = ["--map=values=*", "--map=table_name=table_name"] if in_values else []
    for table, key in [again, ("posts", "1"), again]:
        shared.load(saved(table, key, "id" if in_values else "record_id"), *options)
    assert shared.entries("table_name, record_id") == [("public.posts", "1")]


@pytest.mark.parametrize(
    ("columns", "spellings", "count"),
    [
        ("a uuid", [UUID, UUID.upper()], 1),
        ("a numeric", ["1.50", "1.5"], 1),
        ("a int, b int", ["[1,2]", "[1, 2]"], 1),
        ("a text", ["1", "1.0", "01"], 3),
    ],
)
def test_keys_of_other_types(owner, columns, spellings, count):
    key = ", ".join(column[0] for column in columns.split(", "))
    owner.sql.run(f"CREATE TABLE t ({columns}, PRIMARY KEY ({key})); SELECT audit.enable('t')")
    for spelling in spellings:
        owner.load(saved("t", spelling))
    assert len(owner.entries("seq")) == count


def test_under_another_search_path(owner):
    for path in ["public", "pg_catalog"]:
        arguments = owner.file_arguments(saved("public.posts", 1), "log.csv")
        owner.run(*arguments, env={"PGOPTIONS": f"-c search_path={path}"})
    assert len(owner.entries("seq")) == 1


@pytest.mark.parametrize("name", ["posts", "POSTS"])
def test_after_the_table_is_renamed(owner, name):
    owner.load(saved(name, 1))
    owner.sql.run("ALTER TABLE posts RENAME TO articles")
    owner.load(saved(name, 1))
    assert len(owner.entries("seq")) == 1


@pytest.mark.parametrize("table", ["posts", "POSTS", "public.posts"])
@pytest.mark.parametrize("key", ["1", "1.0"])
def test_a_log_that_0_1_0_imported(shared, table, key):
    remembered_by_0_1_0(shared, plain_id(table, key), table, key="1")
    assert "Added 0 " in shared.load(saved(table, key)).out


def test_a_log_that_0_1_0_imported_and_that_has_grown(shared):
    remembered_by_0_1_0(shared, plain_id("posts", "1"), "posts", key="1")
    longer = f"{saved('posts', 1)}{LONG_AGO},update,posts,1\n{LONG_AGO},update,posts,2\n"
    assert ["Added 2 " in shared.load(longer).out, "Added 0 " in shared.load(longer).out] == [
        True
    ] * 2


@pytest.mark.parametrize("table", ["posts", "public.posts"])
def test_a_log_with_ids_that_0_1_0_imported(shared, table):
    remembered_by_0_1_0(shared, "7", table, key="1")
    row = {"id": 7, "op": "update", "table_name": table, "record_id": 1}
    assert "Added 0 " in shared.load(jsonl(ROW | row)).out


def test_the_id_confirms_no_guess_at_a_hidden_key(owner):
    owner.sql.run("CREATE TABLE people (ssn text PRIMARY KEY)")
    owner.sql.run("SELECT audit.enable('people', redact => '{ssn}')")
    for _ in range(2):
        owner.load(saved("people", "078-05-1120"))
    ((source_id,),) = imported(owner.sql, "source_id")
    guess = sha256(MOMENT + b"UPDATE\0public.people\0" + b"078-05-1120\0").hexdigest()
    assert source_id not in [f"{guess[:16]}-1", plain_id("people", "078-05-1120")]
