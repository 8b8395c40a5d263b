"""`tail`. Each test ends on a known entry, which shows that nothing else came before it."""

from cli.helpers import parse
from support.waiting import PATIENCE


def take(next_line, count):
    return [parse(next_line())["seq"] for _ in range(count)]


def test_it_starts_with_the_newest_and_follows(log):
    log.add(20)
    with log.following("--json") as ten, log.following("--json", "-n", "2") as two:
        assert take(ten, 10) == log.seqs()[-10:]
        assert take(two, 2) == log.seqs()[-2:]
        log.add(3)
        assert take(ten, 3) == take(two, 3) == log.seqs()[-3:]


def test_after_misses_nothing_of_a_long_backlog(log):
    log.add(2100)
    seqs = log.seqs()
    with log.following("--json", "--after", seqs[5]) as next_line:
        assert take(next_line, len(seqs) - 6) == seqs[6:]


def test_filters_pass_over_any_number_of_other_entries(log):
    log.sql.run("SELECT audit.record_event('login', 'users', '1')")
    with log.following("--action", "login", "--table", "users") as next_line:
        assert "EVENT login users 1 " in next_line()
        log.add(2100)
        log.sql.run("SELECT audit.record_event('login', 'robots', '2')")
        log.sql.run("SELECT audit.record_event('login', 'users', '3')")
        assert "EVENT login users 3 " in next_line()


def test_a_late_commit_is_shown_in_its_place(log):
    slow = log.db.connect()
    log.sql.run(f"ALTER DATABASE {log.db.name} SET default_transaction_isolation = serializable")
    with log.following("--json") as next_line:
        assert take(next_line, 1) == log.seqs()
        slow.run("BEGIN; INSERT INTO posts VALUES (-1, 'late', 0)")
        log.sql.run("BEGIN; INSERT INTO posts VALUES (-2, 'never', 0); ROLLBACK")
        log.add(2)
        slow.run("COMMIT")
        assert [parse(next_line())["record_id"] for _ in range(3)] == ["-1", "1", "2"]


def test_a_lost_connection_ends_it(log):
    with log.start("tail", "-n", "1", "--interval", "10ms") as process:
        try:
            process.stdout.readline()
            ended = log.sql.column("""
                SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                WHERE datname = current_database() AND application_name = 'audit-spine'
            """)
            assert ended == [True]
            assert process.wait(PATIENCE) == 2
            assert b"error: " in process.stderr.read()
        finally:
            process.kill()


def test_a_position_that_pruning_has_passed(log):
    log.add(3)
    log.rotate()
    assert log.prune() > 0
    with log.following("--after", 2) as next_line:
        assert "may have been pruned" in next_line()
