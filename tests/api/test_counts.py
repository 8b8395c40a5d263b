"""`counts`: totals over a bounded window."""

from collections import Counter
from datetime import timedelta

from api.client import moment
from api.story import NAMES, filters

LISTS = {"ops": "op", "tables": "table_name", "by_actor": "actor"}
DAY = {"since": "2020-01-01", "until": "2020-01-02"}


def tally(items):
    return {item["name"]: item["count"] for item in items}


def test_each_filter_agrees_with_sql(api, story):
    for given, where in [({}, "true"), *filters(story)]:
        counts = api.get("counts", **given, buckets=3)
        assert (counts["total"], counts["truncated"]) == (len(story.seqs(where)), False), given
        assert sum(bucket["total"] for bucket in counts["buckets"]) == counts["total"]
        for name, column in LISTS.items():
            expected = Counter(
                story.sql.column(f"SELECT {column} FROM audit.audit_log WHERE {where}")
            )
            assert tally(counts[name]) == expected, (given, name)
        assert counts["actors"] == {
            a: n for a, n in NAMES.items() if a in tally(counts["by_actor"])
        }


def test_the_default_window_is_the_week_before_until(api, story):
    before = story.sql.value("SELECT now()")
    counts = api.get("counts")
    since, until = moment(counts["since"]), moment(counts["until"])
    assert before <= until <= story.sql.value("SELECT now()")
    assert (until - since, len(counts["buckets"])) == (timedelta(days=7), 60)
    counts = api.get("counts", until="2020-01-08", buckets=500)
    assert moment(counts["since"]) == moment("2020-01-01T00:00:00Z")
    assert [bucket["total"] for bucket in counts["buckets"]] == [0] * 500


def test_a_bucket_holds_its_start_and_not_its_end(log, serve):
    offsets = ["-1 us", "0", "6 h -1 us", "6 h", "6 h", "24 h -1 us", "24 h"]
    log.add(len(offsets))
    log.sql.run("DELETE FROM posts WHERE id = 2")
    log.tamper(f"""
        UPDATE audit.audit_log
        SET at = '2020-01-01'::date + (ARRAY{offsets})[record_id::int]::interval
        WHERE record_id IS NOT NULL
    """)
    counts = serve(log.db).get("counts", **DAY, buckets=4)
    assert (counts["total"], counts["bucket_seconds"]) == (6, 6 * 3600)
    assert [(moment(b["at"]).hour, b["total"], b["ops"]) for b in counts["buckets"]] == [
        (0, 3, {"INSERT": 2, "DELETE": 1}),
        (6, 2, {"INSERT": 2}),
        (12, 0, {}),
        (18, 1, {"INSERT": 1}),
    ]


def test_a_window_shorter_than_its_buckets(api, story):
    at = story.sql.value("SELECT max(at) FROM audit.audit_log")
    until = at + timedelta(microseconds=1)
    counts = api.get("counts", since=at.isoformat(), until=until.isoformat())
    assert counts["total"] == len(story.seqs(f"at = '{at}'"))
    assert (len(counts["buckets"]), sum(b["total"] for b in counts["buckets"])) == (
        60,
        counts["total"],
    )


def test_lists_hold_the_ten_largest(log, serve):
    for number in range(1, 13):
        log.sql.run(f"""
            SET LOCAL audit.actor = 'n{number}';
            SELECT audit.record_event('e', 'n{number}') FROM generate_series(1, {number})
        """)
    counts = serve(log.db).get("counts", op="event")
    expected = [{"name": f"n{number}", "count": number} for number in range(12, 2, -1)]
    assert (counts["tables"], counts["by_actor"], counts["total"]) == (expected, expected, 78)


def test_counts_of_a_large_log_say_that_they_are_cut(log, serve):
    log.add(50_100)
    api = serve(log.db, "--timeout", "60s")
    counts = api.get("counts")
    assert (counts["total"], counts["truncated"]) == (50_000, True)
    assert sum(bucket["total"] for bucket in counts["buckets"]) == 50_000
    oldest = log.sql.value("SELECT at FROM audit.audit_log ORDER BY at DESC OFFSET 49999 LIMIT 1")
    assert moment(counts["since"]) == moment(counts["buckets"][0]["at"]) == oldest
    assert not api.get("counts", op="admin")["truncated"]
