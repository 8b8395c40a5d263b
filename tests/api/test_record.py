"""`record` and `state`: one row's history, and what it held."""

from decimal import Decimal

import pytest

from api.client import moment, seqs_of
from api.story import AWKWARD, BIG, ITEMS, NAMES, PRECISE, first
from support.edition import IS_SQL

POST = {"table": "public.posts", "record_id": "1"}


@pytest.fixture
def bare(log, serve):
    """Its role may not read the table, so the log is replayed."""
    return serve(log.db, PGUSER=log.db.role("reader", "audit_reader"))


def now(log):
    return log.sql.value("SELECT clock_timestamp()").isoformat()


def state(api, record=POST, **when):
    """Checks that a doubtful answer says why."""
    found = api.get("state", **record, **when)
    assert found["complete"] or found["note"]
    assert found["exists"] == (found["values"] is not None)
    return found["values"], found["basis"], found["complete"]


@pytest.mark.parametrize(
    ("table", "record_id", "history", "total"),
    [
        ("public.posts", "1", "history('posts', 1)", 2),
        ("posts", "72", "history('posts', 72)", 4),
        ("posts", "2", "history('posts', 72)", 4),
        ("posts", "3", "history('posts', 3)", 2),
        (ITEMS, f'["z", {BIG}]', f"history('{ITEMS}', 'z', {BIG})", 1),
        ("public.drafts", "1", "history_for('public.drafts', '1')", 1 if IS_SQL else 2),
        ("user", "bob", "history_for('user', 'bob')", 1),
        (AWKWARD, AWKWARD, f"history_for($${AWKWARD}$$, $${AWKWARD}$$)", 1),
    ],
    ids=["plain", "new key", "old key", "deleted", "two columns", "dropped", "event", "awkward"],
)
def test_history_agrees_with_sql(api, story, table, record_id, history, total):
    expected = story.sql.column(f"SELECT seq FROM audit.{history}")[::-1]
    pages = api.pages("record", table=table, record_id=record_id, limit=1)
    assert list(map(seqs_of, pages)) == [[seq] for seq in expected]
    assert [page["total"] for page in pages] == [total] * total


@pytest.mark.parametrize(
    ("table", "record_id"),
    [
        ("posts", "999"),
        ("posts", "no number"),
        ("posts", "9" * 30),
        ("posts", "[1, 2]"),
        (ITEMS, "z"),
        (ITEMS, '["z"]'),
        (ITEMS, '["z", null]'),
        (ITEMS, '["\\u0000", 1]'),
        ("unwatched", "1"),
        ("people", "1"),
        ("pg_class", "1"),
        ("a.b.c.d", "1"),
    ],
)
def test_a_record_without_entries(api, story, table, record_id):
    record = {"table": table, "record_id": record_id}
    empty = {"entries": [], "total": 0, "next": None, "blame": [], "actors": {}, "note": None}
    found = api.get("record", **record)
    assert {name: found[name] for name in empty} == empty
    assert not api.get("state", **record, at=now(story))["exists"]


def test_blame_agrees_with_sql(api, story):
    page = api.get("record", table="posts", record_id="72", limit=1)
    found = [(b["field"], b["value"], moment(b["at"]), b["actor"], b["seq"]) for b in page["blame"]]
    assert found == story.sql.rows("SELECT * FROM audit.blame('posts', 72)")
    assert page["actors"] == {actor: NAMES[actor] for actor in ["alice", "bob"]}


def test_numbers_keep_every_digit(api, story):
    blame = {each["field"]: each["value"] for each in api.get("record", **POST)["blame"]}
    by_seq, _, _ = state(api, seq=first(story, "seq", "actor = 'bob'"))
    by_time, _, _ = state(api, at=now(story))
    assert [str(values["n"]) for values in (blame, by_seq, by_time)] == [PRECISE] * 3


def test_true_order_where_a_trigger_writes_first(log, serve):
    log.sql.run("""
        CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql AS
          'BEGIN UPDATE posts SET n = 1 WHERE id = NEW.id; RETURN NULL; END';
        CREATE TRIGGER a AFTER INSERT ON posts FOR EACH ROW EXECUTE FUNCTION stamp();
        INSERT INTO posts VALUES (1, 'a', 0);
    """)
    api, (update, insert) = serve(log.db), log.seqs("record_id = '1'")
    assert api.seqs("record", **POST, limit=1) == [update, insert]
    assert [state(api, seq=seq)[0]["n"] for seq in (insert, update)] == [0, 1]


def test_a_long_history_is_paged_while_it_grows(log, serve):
    log.add(1)
    log.sql.run("DO 'BEGIN FOR i IN 1..600 LOOP UPDATE posts SET n = i; END LOOP; END'")
    api, expected = serve(log.db), log.seqs("record_id = '1'")[::-1]
    assert len(api.get("record", **POST)["entries"]) == 50
    page = api.get("record", **POST, limit=9999)
    log.sql.run("UPDATE posts SET n = 0")
    rest = api.get("record", **POST, limit=9999, cursor=page["next"])
    assert (seqs_of(page), seqs_of(rest), rest["next"]) == (expected[:500], expected[500:], None)


def test_a_reused_name_still_leads_to_the_dropped_tables_entries(log, serve):
    log.add(1)
    log.sql.run("DROP TABLE posts; CREATE TABLE posts (id int PRIMARY KEY)")
    log.sql.run("SELECT audit.enable('posts')")
    assert serve(log.db).seqs("record", **POST) == log.seqs("record_id = '1'")[::-1]


def test_state_after_each_entry(api, story):
    record = {"table": "posts", "record_id": "72"}
    row = {"id": 2, "title": "post", "n": 0, "org": "acme", "password": None}
    changes = [{}, {"n": 7}, {"id": 72}, {"title": "moved"}]
    for seq, change in zip(api.seqs("record", **record)[::-1], changes, strict=True):
        row |= change
        assert state(api, record, seq=seq) == (row, "table", True)
    deleted = {"table": "posts", "record_id": "3"}
    assert state(api, deleted, seq=first(story, "seq", "op = 'DELETE'")) == (None, "table", True)
    api.error(404, "state", **record, seq=first(story, "seq", "record_id = '1'"))
    api.error(404, "state", **record, seq=BIG)


def test_state_at_a_moment_agrees_with_as_of(api, story):
    moments = story.sql.column(
        "SELECT max(at) + '1 ms' FROM audit.audit_log WHERE op = 'UPDATE' GROUP BY tx"
    )
    for at in moments:
        for key in (3, 4, 60):
            rows = story.sql.column(
                "SELECT to_jsonb(p) FROM audit.as_of(NULL::posts, %s, %s) p", at, key
            )
            found = state(api, {"table": "posts", "record_id": key}, at=at.isoformat())
            assert found == (rows[0] if rows else None, "table", True), (at, key)


def test_without_rights_on_the_table_the_log_is_replayed(api, story):
    record = {"table": ITEMS, "record_id": f'["z", {BIG}]'}
    row = {"cart": "z", "line": BIG, "price": Decimal("0.10")}
    assert state(api, record, at=now(story)) == (row, "log", True)


def test_a_replay_agrees_with_the_table(log, serve):
    """Through a key change, a reused key, and a moment in the middle of a transaction."""
    moments = [now(log)]
    for statements in [
        "INSERT INTO posts VALUES (1, 'a', 0)",
        "UPDATE posts SET id = 2",
        "INSERT INTO posts VALUES (1, 'b', NULL)",
        "BEGIN; UPDATE posts SET n = 5 WHERE id = 1",
        "UPDATE posts SET title = 'c' WHERE id = 1; COMMIT",
        "TRUNCATE posts",
    ]:
        log.sql.run(statements)
        moments.append(now(log))
    owner, reader = serve(log.db), serve(log.db, PGUSER=log.db.role("reader", "audit_reader"))
    for step, at in enumerate(moments):
        for key in "12":
            record = {"table": "posts", "record_id": key}
            (expected, basis, _), replayed = (
                state(owner, record, at=at),
                state(reader, record, at=at),
            )
            assert (basis, replayed[:2]) == ("table", (expected, "log")), (step, key)


@pytest.mark.parametrize(
    "trouble",
    [
        "SELECT audit.disable('posts'); UPDATE posts SET title = 'x'; SELECT audit.enable('posts')",
        "SELECT audit.configure('ddl_rows', '0'); ALTER TABLE posts ALTER title TYPE text USING 7",
        "SELECT audit.erase('posts', '1', 'asked', '{title}')",
        "SELECT audit.erase('posts', '1', 'asked')",
    ],
    ids=["gap", "unlogged rewrite", "erased column", "erased"],
)
def test_a_replay_admits_what_it_cannot_know(log, bare, trouble):
    log.add(1)
    log.sql.run(trouble)
    log.sql.run("UPDATE posts SET n = 1")
    assert state(bare, seq=log.seqs()[-1])[1:] == ("log", False)


@pytest.mark.parametrize("deleted", [False, True])
def test_a_gap_since_the_records_last_entry(log, serve, deleted):
    log.add(1)
    log.sql.run("DELETE FROM posts WHERE %s", deleted)
    log.sql.run("SELECT audit.disable('posts'); DELETE FROM posts")
    log.sql.run("INSERT INTO posts VALUES (1, 'unseen')")
    api = serve(log.db)
    assert state(api, at=now(log))[1:] == ("log", False)
    assert state(api, seq=log.seqs("op = 'INSERT'")[0])[1:] == ("log", True)


def test_a_row_from_before_auditing(db, sql, posts, serve):
    sql.run("UPDATE posts SET n = 1")
    api, ((seq, at),) = serve(db), sql.writes("seq, at")
    assert state(api, seq=seq) == ({"id": 1, "title": "a", "n": 1}, "table", True)
    values, basis, complete = state(serve(db, PGUSER=db.role("reader", "audit_reader")), seq=seq)
    assert (values["n"], "title" in values, basis, complete) == (1, False, "log", False)
    assert state(api, at=at.isoformat()) == ({"id": 1, "title": "a", "n": 1}, "table", True)
    assert state(api, at="2000-01-01")[1:] == ("log", False)


def test_a_schema_that_the_role_cannot_use(api):
    blame = api.get("record", table=ITEMS, record_id=f'["z", {BIG}]')["blame"]
    assert [each["field"] for each in blame] == ["cart", "line", "price"]


def test_writes_that_the_ops_option_leaves_out(log, serve):
    log.sql.run("SELECT audit.enable('posts', ops => '{insert}')")
    log.add(1)
    log.sql.run("UPDATE posts SET n = 5")
    api = serve(log.db)
    assert state(api, at=now(log))[1:] == ("log", False)
    assert state(api, seq=log.seqs("op = 'INSERT'")[0])[0]["n"] == 0


def test_the_databases_notices_are_passed_on(log, serve):
    log.add(1)
    api = serve(log.db)
    assert api.get("record", **POST)["note"] is None
    log.sql.run("SELECT audit.disable('posts'); SELECT audit.enable('posts', ignore => '{n}')")
    assert "without an entry" in api.get("record", **POST)["note"]
    assert api.get("state", **POST, at=now(log))["fields"] == {"n": "ignored"}


def test_the_page_around_an_entry(log, serve):
    log.add(1)
    log.sql.run("DO 'BEGIN FOR i IN 1..6 LOOP UPDATE posts SET n = i; END LOOP; END'")
    api = serve(log.db)
    for route in ("record", "activity"):
        pages = api.pages(route, **POST, limit=3)
        assert [page["cursor"] for page in pages] == [None, pages[0]["next"], pages[1]["next"]]
        for page in pages:
            for seq in seqs_of(page):
                assert api.get(route, **POST, limit=3, around=seq) == page
        assert api.get(route, **POST, limit=3, around=BIG) == pages[0]
    oldest_first = api.rows("versions", **POST, limit=3)
    assert api.rows("versions", **POST, limit=3, newest_first=True) == oldest_first[::-1]


def test_blame_covers_what_only_imported_entries_set(log, serve):
    log.sql.run("""
        CREATE TABLE notes (id int PRIMARY KEY, body text, n int);
        INSERT INTO notes VALUES (1, 'a', 0);
        SELECT audit.enable('notes');
    """)
    line = {
        "id": "1",
        "at": "2020-01-01T00:00Z",
        "op": "insert",
        "table_name": "notes",
        "record_id": "1",
    }
    line |= {"actor": "ann", "new_values": {"id": 1, "body": "a", "n": 0}}
    log.run("import", log.write("old.jsonl", line), "--source", "old")
    log.sql.run("UPDATE notes SET n = 1")
    blame = serve(log.db).get("record", table="notes", record_id="1")["blame"]
    assert {row["field"]: (row["actor"], row["imported"]) for row in blame} == {
        "id": ("ann", True),
        "body": ("ann", True),
        "n": (None, False),
    }
