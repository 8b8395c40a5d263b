"""The ways through closed segments and past bulk changes give what a plain query does."""

import pytest

from api.client import moment

ORDERS = {None: "seq DESC", "2000-01-01": "at DESC, seq DESC"}


@pytest.fixture
def kinds(log):
    """Three indexed segments and the current one, with a few unusual entries among many."""
    clerk = log.db.role("clerk")
    log.sql.run(f"GRANT ALL ON posts TO {clerk}")
    other = log.db.connect(clerk, application_name="till")
    log.sql.run("SET audit.actor = 'job'")
    for first in range(0, 6000, 1500):
        log.sql.run(
            "INSERT INTO posts (id) SELECT generate_series(%s + 1, %s + 1500)", first, first
        )
        if first != 3000:
            other.run("DELETE FROM posts WHERE id BETWEEN %s + 1 AND %s + 3", first, first)
        if first != 4500:
            log.rotate()
    log.sql.run("SELECT audit.maintain()")
    assert log.sql.value("SELECT to_regclass('audit.audit_log_000002_kind') IS NOT NULL")
    return log, clerk


def test_filters_with_few_values(kinds, serve):
    log, clerk = kinds
    api = serve(log.db)
    # Time and seq disagree, within a segment and across them.
    log.tamper("UPDATE audit.audit_log SET at = at - interval '1 day' WHERE seq % 7 = 0")
    for given, where in [
        ({"op": "delete"}, "op = 'DELETE'"),
        ({"op": ["delete", "admin"]}, "op IN ('DELETE', 'ADMIN')"),
        ({"no_actor": "true"}, "actor IS NULL"),
        ({"db_role": clerk}, f"db_role = '{clerk}'"),
        ({"application": "till", "op": "delete"}, "application = 'till'"),
        ({"application": "till", "table": "posts"}, "application = 'till'"),
        ({"actor": "job", "op": "insert"}, "op = 'INSERT'"),
    ]:
        for since, order in ORDERS.items():
            expected = log.sql.column(
                f"SELECT seq FROM audit.audit_log WHERE {where} ORDER BY {order}"
            )
            limit = 2 if len(expected) < 100 else 500
            assert api.seqs(since=since, limit=limit, **given) == expected != [], (given, since)
        assert api.get("counts", **given)["total"] == len(expected)


def test_a_role_is_not_taken_for_one_that_only_starts_like_it(log, serve):
    log.add(2)
    log.tamper("UPDATE audit.audit_log SET db_role = repeat('r', 5000) || record_id")
    log.rotate()
    log.sql.run("SELECT audit.maintain()")
    assert serve(log.db).seqs(db_role="r" * 5000 + "2") == log.seqs("record_id = '2'")


@pytest.mark.parametrize("limit", [1, 3, 50])
def test_transactions_that_overlap_are_each_listed_once_and_whole(log, serve, limit):
    slow = [log.db.connect() for _ in range(3)]
    for round_ in range(4):
        for number, sql in enumerate(slow):
            first = 10_000 * round_ + 1000 * number
            sql.run(f"BEGIN; INSERT INTO posts (id) SELECT {first} + generate_series(1, 400)")
        log.sql.run(f"INSERT INTO posts (id) VALUES (-1 - {round_})")
        slow[round_ % 3].run("COMMIT")
    for sql in slow:
        sql.run("COMMIT")
    found = serve(log.db).rows("transactions", limit=limit)
    lines = [(row["tx"], row["inserts"], moment(row["last_at"])) for row in found]
    assert lines == log.sql.rows("""
        SELECT tx, count(*), max(at) FROM audit.audit_log WHERE op = 'INSERT'
        GROUP BY tx ORDER BY tx DESC
    """)


def test_a_long_backlog_of_unsealed_entries_is_marked_as_estimated(log, serve):
    log.add(3)
    log.seal()
    api = serve(log.db)
    log.sql.run("INSERT INTO posts (id) SELECT generate_series(10, 100100)")
    log.sql.run("BEGIN; DELETE FROM posts WHERE id < 60; ROLLBACK")
    log.sql.run("DELETE FROM posts WHERE id = 10")
    proof = api.get("proof")
    assert proof["is_estimate"]
    assert 0 <= proof["unsealed"] - (len(log.seqs()) - proof["sealed"]) < 100
