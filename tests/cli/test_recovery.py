"""The commands that find what went wrong and put it right, run by someone who is no superuser."""

import os
import signal
import subprocess
from contextlib import contextmanager

import pytest

from support.waiting import PATIENCE, wait_until

GOOD, BAD = [10, 20, 30], [0, 0, 30]


@pytest.fixture
def shop(log):
    """After the mark `deploy`, the actor `job` has set two of three posts' `n` to 0."""
    role = log.db.role("oncall", "audit_admin")
    log.sql.run(f"GRANT ALL ON posts TO {role}")
    log.env["PGUSER"] = role
    act(log, "alice", "INSERT INTO posts SELECT g, 'post', g * 10 FROM generate_series(1, 3) g")
    log.run("mark", "deploy")
    for key in (1, 2):
        act(log, "job", f"UPDATE posts SET n = 0 WHERE id = {key}")
    return log


def act(log, actor, statement):
    log.sql.run(f"SELECT audit.set_context('{actor}', request_id => 'by {actor}'); {statement}")


def numbers(log):
    return log.sql.column("SELECT n FROM posts ORDER BY id")


@contextmanager
def asked(log, *args):
    """Runs on a terminal up to its question. Gives what it has shown, and a function that types
    an answer and returns the exit status."""
    ours, theirs = os.openpty()
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
    command = [log.program, "--color=never", *map(str, args)]
    with subprocess.Popen(command, env=log.env, **streams) as process, open(ours, "r+b", 0) as tty:
        os.close(theirs)

        def answer(keys):
            tty.write(keys.encode())
            return process.wait(PATIENCE)

        try:
            shown = b""
            while b"[y/N]" not in shown:
                shown += tty.read(4096)
            yield shown.decode(), answer
        finally:
            process.kill()


def test_mark_deploy_and_undo(shop):
    shop.run("revert", "--since", "deploy", "--yes", "--as", "erin", "--reason", "incident 7")
    assert numbers(shop) == GOOD
    written = shop.sql.writes("actor, reason, db_role::text", "extra ? 'reverts'")
    assert written == [("erin", "incident 7", shop.env["PGUSER"])] * 2
    shop.run("revert", "--actor", "erin", "--yes")
    assert numbers(shop) == BAD


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--request-id", "by job"], GOOD),
        (["--db-role", "postgres", "--since", "deploy", "--until", "now"], GOOD),
        (["--table", "posts", "--matching", "$.old_values.n == 20"], [0, 20, 30]),
        (["--actor", "job", "--max-rows", "2"], GOOD),
        (["--actor", "job", "--leave", "n"], BAD),
        (["--actor", "nobody"], BAD),
    ],
    ids=str,
)
def test_what_a_revert_chooses(shop, arguments, expected):
    shop.run("revert", "--yes", *arguments)
    assert numbers(shop) == expected


def test_a_preview_changes_nothing(shop):
    before = shop.seqs()
    *steps, totals = shop.json("revert", "--actor", "job", "--dry-run")
    assert [(step["record_id"], step["conflict"]) for step in steps] == [("2", None), ("1", None)]
    assert totals == {"kind": "totals", "dry_run": True, "undone": 2, "conflicts": 0}
    result = shop.run("revert", "--actor", "job", status=2)
    assert steps[0]["undo"] in result.out and "--yes" in result.err
    assert (numbers(shop), shop.seqs()) == (BAD, before)


@pytest.mark.extension_only("reverting")
@pytest.mark.parametrize("keys", ["y\n", " YES \n", "\n", "n\n", "yep\n", "\x04"], ids=repr)
def test_only_yes_goes_ahead(shop, keys):
    with asked(shop, "revert", "--actor", "job") as (shown, answer):
        assert "2 row change(s) would be undone" in shown
        # While it asks, it keeps no writer waiting.
        shop.sql.run("SELECT FROM posts FOR UPDATE NOWAIT")
        outcome = answer(keys), numbers(shop)
    assert outcome == ((0, GOOD) if keys.strip().lower() in ("y", "yes") else (2, BAD))


@pytest.mark.extension_only("reverting")
@pytest.mark.parametrize(("actor", "key"), [("job", 3), ("bob", 1)], ids=["more", "a conflict"])
def test_what_happens_while_it_asks_is_not_agreed_to(shop, actor, key):
    with asked(shop, "revert", "--actor", "job") as (_, answer):
        act(shop, actor, f"UPDATE posts SET n = 5 WHERE id = {key}")
        before = numbers(shop)
        assert answer("y\n") == 2
    assert numbers(shop) == before


def test_conflicts(shop):
    act(shop, "bob", "UPDATE posts SET n = n + 5 WHERE id = 1")
    result = shop.run("revert", "--actor", "job", status=1)
    assert "conflict in public.posts 1" in result.out and "--skip-conflicts" in result.err
    shop.error("revert", "--actor", "job", "--yes")
    assert numbers(shop) == [5, 0, 30]
    *_, totals = shop.json("revert", "--actor", "job", "--yes", "--skip-conflicts")
    assert (totals["undone"], totals["conflicts"], numbers(shop)) == (1, 1, [5, 20, 30])
    tx = shop.sql.writes("tx", "actor = 'job'")[0][0]
    shop.run("revert", "--tx", tx, "--relative", "n", "--yes")
    assert numbers(shop) == [15, 20, 30]


def test_mistakes_change_nothing(shop):
    for arguments, cause in [
        ("revert --yes", "filter"),
        ("revert --yes --table psots", "psots"),
        ("revert --yes --since deplyo", "--since"),
        ("revert --yes --since now --until deploy", "later than"),
        ("revert --yes --actor job --max-rows 1", "max_rows"),
        ("revert --yes --actor job --matching price==", "jsonpath"),
        ("revert --yes --actor job --fill {", "json"),
        ("revert --yes --actor job --leave nn", "nn"),
        ("revert --yes --dry-run --actor job", "cannot be used with"),
        ("restore --yes 999", "999"),
        ("erase --yes posts 1", "--reason"),
        ("erase --yes --reason r posts", "--column"),
        ("erase --yes --reason r psots 1", "no entry for this record"),
        ("erase --yes --reason r --matching ab", "3"),
        ("erase --yes --reason r --tenant a --actor b", "cannot be used with"),
        ("mark 2h", "reads as a time"),
        ("versions posts one", "one"),
        ("diff psots --since deploy", "psots"),
        ("mark yesterday", "reads as a time"),
    ]:
        before = shop.seqs()
        assert cause in shop.error(*arguments.split()), arguments
        assert shop.seqs() == before, arguments


def test_a_reader_changes_nothing(shop):
    env = {"PGUSER": shop.db.role("reader", "audit_reader")}
    shop.sql.run(f"GRANT SELECT ON posts TO {env['PGUSER']}")
    before = shop.seqs()
    for arguments in ["revert -y --actor job", "erase -y --reason r posts 1", "mark m"]:
        error = shop.error(*arguments.split(), env=env)
        assert "permission denied" in error or "only an administrator" in error, arguments
    assert shop.seqs() == before


@pytest.mark.extension_only("reverting")
def test_restore(shop):
    first, *_ = shop.json("versions", "posts", "01")
    with asked(shop, "restore", first["seq"]) as (_, answer):
        assert answer("y\n") == 0
    assert numbers(shop) == [10, 0, 30]
    assert shop.json("restore", first["seq"])[-1]["undone"] == 0


def test_restoring_a_deleted_record_that_has_a_secret(shop):
    shop.sql.run("ALTER TABLE posts ADD password text NOT NULL DEFAULT 'old'")
    act(shop, "job", "DELETE FROM posts WHERE id = 3")
    (seq,) = shop.seqs("op = 'DELETE'")
    assert "password" in "".join(shop.run("restore", seq, status=(1, 2)))
    shop.run("restore", seq, "--yes", "--fill", '{"password": "new"}')
    assert shop.sql.rows("SELECT n, password FROM posts WHERE id = 3") == [(30, "new")]


@pytest.mark.extension_only("reverting")
def test_ctrl_c_stops_the_server_and_leaves_nothing_half_done(shop):
    shop.add(5000)
    act(shop, "job", "UPDATE posts SET title = 'spoilt'")
    shop.sql.run("""
        CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN PERFORM pg_sleep(3600); RETURN NULL; END';
        CREATE TRIGGER stall AFTER UPDATE ON posts
          FOR EACH ROW WHEN (NEW.id = 2500) EXECUTE FUNCTION stall();
    """)
    before = shop.seqs()
    waits = f"SELECT wait_event FROM pg_stat_activity WHERE usename = '{shop.env['PGUSER']}'"
    with shop.start("revert", "--actor", "job", "--yes") as process:
        try:
            wait_until(lambda: "PgSleep" in shop.sql.column(waits))
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 130
        finally:
            process.kill()
    wait_until(lambda: not shop.sql.column(waits))
    assert shop.sql.column("SELECT DISTINCT title FROM posts") == ["spoilt"]
    assert shop.seqs() == before


@pytest.mark.parametrize(
    ("arguments", "gone", "kept"),
    [
        (["posts", "04"], "Jane", "alice"),
        (["posts", "4", "--column", "title"], "Jane", "4711"),
        (["posts", "--column", "title"], "Jane", "4711"),
        (["--matching", "jane"], "Jane", "4711"),
        (["--tenant", "acme"], "Jane", "alice"),
        (["--actor", "mallory"], "mallory", "Jane"),
    ],
    ids=str,
)
def test_erase_asks_first(shop, arguments, gone, kept):
    def logged():
        return str(shop.sql.writes("actor, old_values, new_values"))

    shop.sql.run("""
        SELECT audit.set_context('mallory', 'acme'); INSERT INTO posts VALUES (4, 'Jane', 4711)
    """)
    erase, before = ["erase", "--reason", "asked", *arguments], shop.seqs()
    (preview,) = shop.json(*erase, "--dry-run")
    with asked(shop, *erase) as (shown, answer):
        assert "cannot be undone" in shown and answer("\n") == 2
    assert gone in logged() and shop.seqs() == before
    assert shop.json(*erase, "--yes", "--as", "erin") == [preview | {"dry_run": False}]
    assert preview["erased"] > 0 and gone not in logged() and kept in logged()
    assert shop.seqs("op = 'ADMIN' AND actor = 'erin' AND reason = 'asked'") != []


def test_erase_takes_a_former_name(shop):
    shop.sql.run("ALTER TABLE posts RENAME TO articles; UPDATE articles SET title = 'Jane'")
    shop.run("erase", "posts", "1", "--reason", "asked", "--yes")
    assert shop.json("log", "--contains", "jane", "--record", "1") == []


def test_a_conflict_in_a_restore_names_no_option_that_it_lacks(shop):
    shop.sql.run("DELETE FROM posts WHERE id = 2; UPDATE posts SET n = 10 WHERE id = 3")
    shop.sql.run("ALTER TABLE posts ADD UNIQUE (n)")
    result = shop.run("restore", shop.seqs("op = 'INSERT'")[0], status=1)
    assert "conflict in public.posts 1" in result.out and "--skip-conflicts" not in result.err


def test_transactions(shop):
    act(shop, "bob", "DELETE FROM posts WHERE id = 3; UPDATE posts SET title = 'x'; TRUNCATE posts")
    act(shop, "eve", "INSERT INTO posts VALUES (9)")

    def actors(*arguments):
        return [row["actor"] for row in shop.json("transactions", *arguments)]

    assert actors() == actors("-n", "0") == ["alice", "job", "job", "bob", "eve"]
    assert actors("-n", "2") == ["bob", "eve"]
    assert actors("--largest", "-n", "2") == ["alice", "bob"]
    assert actors("--until", "deploy", "--table", "posts") == ["alice"]
    line = shop.run("transactions", "--actor", "bob").out
    assert "2 updated 1 deleted 2 truncated in public.posts by bob" in line
    assert shop.run("transactions", "--actor", "nobody") == ("", "No changes.\n")


def test_versions_diff_and_activity_by_a_former_name(shop):
    shop.sql.run("""
        ALTER TABLE posts RENAME TO articles;
        CREATE TABLE notes (id int PRIMARY KEY, post_id int REFERENCES articles ON DELETE CASCADE);
        SELECT audit.enable('notes', parent => 'post_id');
        INSERT INTO notes VALUES (8, 1), (9, 2);
        DELETE FROM articles WHERE id = 1;
    """)
    versions = [row["version"] for row in shop.json("versions", "posts", "1")]
    assert [version and version["n"] for version in versions] == [10, 0, None]
    assert '"n":10' in shop.run("versions", "posts", "1").out
    assert sorted(shop.run("diff", "posts", "--since", "deploy").out.splitlines()) == [
        'DELETE 1 {"n": 10, "id": 1, "title": "post"}',
        'UPDATE 2 {"n": 20} -> {"n": 0}',
    ]
    activity = shop.json("activity", "posts", "1")
    assert [entry["seq"] for entry in activity] == shop.seqs("record_id IN ('1', '8')")
