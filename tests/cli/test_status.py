"""What `status` says of consumers and archives, and its metrics."""

import pytest

from cli.running import samples_of

AGE = "SELECT extract(epoch FROM now() - at)::float FROM audit.audit_log WHERE seq = %s"


@pytest.fixture
def busy(log, archive):
    """Eight entries are sealed and four are not."""
    log.add(5)
    log.rotate()
    archive.update(log)
    log.sql.run("SELECT audit.register_consumer('slow', %s)", log.seqs()[2])
    log.seal()
    log.sql.run("SELECT audit.erase('posts', '1', 'asked')")
    log.add(2)
    log.sql.run("SELECT audit.register_consumer(%s)", 'a "quick\\" one')
    log.sql.run("SELECT audit.advance_consumer(%s, %s)", 'a "quick\\" one', log.seqs()[-1])
    return log


def metrics(log, **options):
    return samples_of(log.run("status", "--prometheus", **options).out)


def test_consumers_and_archives(busy, archive):
    seqs, location = busy.seqs(), str(archive.folder.resolve())
    reader = {"PGUSER": busy.db.role("reader", "audit_reader")}
    least = busy.sql.value(AGE, seqs[3])
    lines = busy.json("status", env=reader)
    _, quick, slow, archived, log = (line for line in lines if line["kind"] != "blocker")
    (blocker,) = (line for line in lines if line["kind"] == "blocker")
    assert "Consumer 'slow' holds back retention" in blocker["description"]
    assert least <= float(slow.pop("lag_seconds")) <= busy.sql.value(AGE, seqs[3])
    assert slow == {"kind": "consumer", "name": "slow", "position": seqs[2], "waiting": 9}
    assert (quick["position"], quick["waiting"], quick["lag_seconds"]) == (seqs[-1], 0, 0)
    expected = {"kind": "archive", "location": location, "segments": 1, "pending_erasures": 1}
    assert archived == expected
    assert [log[name] for name in ["sealed", "unsealed", "entries", "segments"]] == [8, 4, 12, 2]
    text = busy.run("status").out
    assert "consumer slow: 9 entries waiting" in text
    assert f"archive {location}: 1 segment(s), 1 erasure(s) pending" in text


def test_prometheus(busy, archive):
    seqs = busy.seqs()
    lags = {"sealing_lag_seconds": seqs[8], 'consumer_lag_seconds{consumer="slow"}': seqs[3]}
    least = {name: busy.sql.value(AGE, seq) for name, seq in lags.items()}
    samples = metrics(busy)
    for name, seq in lags.items():
        assert least[name] <= samples.pop(name) <= busy.sql.value(AGE, seq)
    size = busy.sql.value("SELECT sum(pg_total_relation_size(name)) FROM audit.segments")
    assert samples.pop("oldest_blocker_seconds") >= 0
    assert samples == {
        "holds": 0,
        "tables_audited": 1,
        "table_problems": 0,
        "log_entries": 12,
        "log_bytes": size,
        "log_segments": 2,
        "sealed_entries": 8,
        "unsealed_entries": 4,
        'consumer_waiting_entries{consumer="slow"}': 9,
        r'consumer_waiting_entries{consumer="a \"quick\\\" one"}': 0,
        r'consumer_lag_seconds{consumer="a \"quick\\\" one"}': 0,
        f'archive_pending_erasures{{location="{archive.folder.resolve()}"}}': 1,
    }


def test_metrics_show_problems_without_failing(log):
    log.sql.run("ALTER TABLE posts DISABLE TRIGGER audit_spine_row")
    log.sql.run("SELECT audit.register_consumer(E'two\\nlines')")
    assert metrics(log)["table_problems"] == 1


def test_metrics_after_pruning(log):
    log.add(5)
    log.rotate()
    assert log.prune() == 6
    samples = metrics(log)
    assert [samples[name] for name in ["log_entries", "log_segments", "sealed_entries"]] == [
        1,
        1,
        6,
    ]


def test_it_fails_if_nothing_is_audited(log):
    log.run("status")
    log.sql.run("SELECT audit.disable('posts')")
    result = log.run("status", status=1)
    assert "not audited (disabled)" in result.out and "nothing is audited" in result.out
    assert metrics(log)["tables_audited"] == 0


def test_with_all_it_fails_for_a_forgotten_table(log):
    log.sql.run("""
        CREATE SCHEMA shop;
        SELECT audit.enable_schema('shop', except_tables => '{cache}');
        CREATE TABLE shop.cache (n int) PARTITION BY LIST (n);
        CREATE TABLE shop.cached PARTITION OF shop.cache DEFAULT;
        CREATE TABLE shop.noisy (n int) PARTITION BY LIST (n);
        SELECT audit.disable('shop.noisy');
        CREATE TABLE shop.noise PARTITION OF shop.noisy DEFAULT;
        CREATE TEMP TABLE scratch ();
    """)
    assert "not audited (excepted)" in log.run("status", "--all").out
    log.sql.run("CREATE TABLE forgotten ()")
    log.run("status")
    assert "problem: not audited: public.forgotten." in log.run("status", "--all", status=1).out
    tables = [line for line in log.json("status", "--all", status=1) if line["kind"] == "table"]
    assert {each["table_name"]: (each["disabled"], each["excepted"]) for each in tables} == {
        "public.forgotten": (False, False),
        "public.posts": (False, False),
        "shop.cache": (False, True),
        "shop.cached": (False, True),
        "shop.noise": (True, False),
        "shop.noisy": (True, False),
    }


def test_all_passes_over_another_extensions_tables(log):
    log.sql.run("CREATE TABLE theirs (); ALTER EXTENSION plpgsql ADD TABLE theirs")
    log.run("status", "--all")
