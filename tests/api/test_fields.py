"""What the API says of a value that is not simply known, and of a record that has moved or gone."""

import json

import pytest

from api.story import TOKENS

CARD = {"table": "cards", "record_id": "1"}


@pytest.fixture(params=["with SELECT", "without SELECT", "a tenant"])
def reader(request, log, serve):
    log.sql.run("SET audit.tenant = acme")
    if request.param == "with SELECT":
        return serve(log.db)
    role = log.db.role("reader", "audit_reader, audit_tenant_reader")
    api = serve(log.db, PGUSER=role, AUDIT_SPINE_TENANT_TOKENS=json.dumps(TOKENS))
    return api.using(TOKENS["acme"]) if request.param == "a tenant" else api


@pytest.mark.extension_only("the values that a migration gave a new column")
def test_each_kind_of_missing_value_has_its_own_word(log, reader):
    log.sql.run("""
        CREATE TABLE cards (
            id int PRIMARY KEY, pin text, cost int, owner text, seen int, blank text, doc jsonb,
            payment jsonb, remark text
        );
        SELECT audit.enable(
            'cards', redact => '{pin,payment.card}', exclude => '{cost}', ignore => '{seen}'
        );
        INSERT INTO cards VALUES (
            1, 'xq-pin', 5, 'xq-owner', 0, NULL, 'null', '{"card": "xq-card", "n": 1}', '[redacted]'
        );
    """)
    seq = log.seqs()[-1]
    log.sql.run("UPDATE cards SET seen = 1; ALTER TABLE cards ADD extra int")
    log.sql.run("SELECT audit.erase('cards', '1', 'asked', '{owner}')")
    expected = {
        "pin": "hidden",
        "cost": "hidden",
        "owner": "erased",
        "seen": "ignored",
        "doc": "json_null",
        "payment": "partly_hidden",
    }
    state, (version,) = reader.get("state", **CARD, seq=seq), reader.rows("versions", **CARD)
    assert state["fields"] == version["fields"] == expected | {"extra": "later"}
    assert reader.get("state", **CARD, at="0s")["fields"] == expected
    for values in (state["values"], version["version"]):
        assert (values["blank"], values["remark"], values["payment"]["n"]) == (
            None,
            "[redacted]",
            1,
        )

    record = reader.get("record", **CARD)
    statuses = {row["field"]: row["status"] for row in record["blame"] if row["status"]}
    assert statuses | {"cost": "hidden"} == expected
    assert sorted(record["entries"][0]["hidden"]) == [["payment", "card"], ["pin"]]
    assert "xq-" not in str([state, version, record])


def test_the_logs_own_mark_is_told_from_the_same_text(log, reader):
    log.sql.run("INSERT INTO posts VALUES (1, '[redacted]')")
    log.sql.run("SELECT audit.enable('posts', redact => '{title}')")
    log.sql.run("UPDATE posts SET title = 'b'")
    log.sql.run("ALTER TABLE posts RENAME title TO name; UPDATE posts SET name = 'c'")
    log.sql.run("""SELECT audit.record_event('e', 'posts', '1', NULL, '{"name": "[redacted]"}')""")
    entries = reader.get("entries", op=["insert", "update", "event"])["entries"][::-1]
    assert [entry["hidden"] for entry in entries] == [[], [["title"]], [["name"]], []]


def test_a_former_key_leads_to_the_whole_history(log, reader):
    log.add(1)
    for statement in ["SET id = 2", "SET id = 3", "SET title = 'last'"]:
        log.sql.run(f"UPDATE posts {statement}")
    for key in "123":
        record = {"table": "posts", "record_id": key}
        found = reader.get("record", **record)
        assert (found["record_id"], found["total"], found["label"]) == ("3", 4, "last")
        assert [row["version"]["id"] for row in reader.rows("versions", **record)] == [1, 2, 3, 3]
        assert reader.get("state", **record, at="0s")["values"]["id"] == 3


@pytest.mark.parametrize("ddl_rows", ["100", "0"], ids=["rows logged", "rows not logged"])
def test_a_dropped_tables_row_does_not_exist(log, reader, ddl_rows):
    log.configure("ddl_rows", ddl_rows)
    log.add(1)
    record, seq = {"table": "public.posts", "record_id": "1"}, log.seqs()[-1]
    assert not reader.get("record", **record)["is_dropped"]
    log.sql.run("DROP TABLE posts")
    assert reader.get("record", **record)["is_dropped"]
    assert not reader.get("state", **record, at="0s")["exists"]
    assert reader.get("state", **record, seq=seq)["values"]["title"] == "post 1"
    assert reader.rows("versions", **record)[0]["version"]["title"] == "post 1"


def test_an_entrys_own_time_includes_it(log, reader):
    log.add(1)
    log.sql.run("UPDATE posts SET n = 1")
    log.sql.run("UPDATE posts SET n = 2")
    record = {"table": "posts", "record_id": "1"}
    for n, entry in enumerate(reader.get("record", **record)["entries"][::-1]):
        state = reader.get("state", **record, at=entry["at"])
        assert (state["values"]["n"], state["entry"]["seq"]) == (n, entry["seq"])


def test_a_state_names_its_neighbours(log, reader):
    log.add(1)
    log.sql.run("SELECT audit.record_event('viewed', 'public.posts', '1')")
    log.sql.run("UPDATE posts SET n = 1")
    log.sql.run("DELETE FROM posts")
    record, seqs = {"table": "posts", "record_id": "1"}, [seq for (seq,) in log.sql.writes("seq")]
    states = [reader.get("state", **record, seq=seq) for seq in seqs]
    assert [state["entry"]["seq"] for state in states] == seqs
    assert [state["earlier"] for state in states] == [None, *seqs[:-1]]
    assert [state["later"] for state in states] == [*seqs[1:], None]
    before = [reader.get("state", **record, before=seq)["values"] for seq in seqs]
    assert before == [None, *(state["values"] for state in states[:-1])]


def test_what_a_delete_removed_if_that_is_the_only_entry(log, reader):
    log.sql.run("""
        CREATE TABLE cards (id int PRIMARY KEY, name text);
        INSERT INTO cards VALUES (1, 'old');
        SELECT audit.enable('cards');
    """)
    log.sql.run("DELETE FROM cards")
    assert reader.get("state", **CARD, before=log.seqs()[-1])["values"] == {"id": 1, "name": "old"}
