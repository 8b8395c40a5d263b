"""What `verify` takes and says, on a log that nobody has touched."""

import pytest

from proof.helpers import add, counts, seal, sealed, verify
from support import refused

pytestmark = pytest.mark.usefixtures("posts")


def test_the_notice_counts_checked_and_unsealed_entries(db, sql):
    assert counts(sql) == (0, 1)
    add(sql, 2, 300)
    seal(sql)
    assert counts(sql) == (300, 0)
    add(sql, 301, 307)
    db.connect().run("BEGIN; INSERT INTO posts VALUES (400)")
    assert counts(sql) == (300, 7)
    assert sql.rows("SELECT * FROM audit.verify()") == []


def test_every_earlier_checkpoint_holds(sql):
    kept, last = [sealed(sql)], 1
    for size in [2, 3, 4, 7, 255, 256, 257, 513]:
        add(sql, last + 1, size)
        kept.append(sealed(sql))
        last = size
    assert [verify(sql, checkpoint) for checkpoint in kept] == [[]] * 9


@pytest.mark.extension_only("it seals inside a DO block")
def test_a_log_of_many_small_seals(sql):
    sql.run("""DO $$BEGIN FOR n IN 2..450 LOOP
                   INSERT INTO posts VALUES (n); COMMIT; PERFORM audit.seal(); COMMIT;
               END LOOP; END$$""")
    assert (verify(sql, sealed(sql)), counts(sql)) == ([], (450, 0))


@pytest.mark.extension_only("the command takes only a signed checkpoint")
def test_a_checkpoint_is_read_as_it_may_have_been_kept(sql):
    kept = sealed(sql)
    for text in [kept.strip(), f"\n{kept}\n", kept.replace("\n", "\r\n"), f"{kept}\n— key AAAA\n"]:
        assert verify(sql, text) == []


@pytest.mark.extension_only("the command takes only a signed checkpoint")
def test_a_checkpoint_that_the_log_never_had_is_a_problem(sql):
    add(sql, 2, 5)
    origin, size, root = sealed(sql).splitlines()
    for lines, expected in [
        ([origin + "x", size, root], "another log"),
        ([origin, "0", root], "rewritten"),
        ([origin, "4", root], "rewritten"),
        ([origin, size, "A" * 43 + "="], "rewritten"),
        ([origin, "6", root], "cut short"),
        ([origin, str(2**62 - 1), root], "cut short"),
    ]:
        ((problem, *_),) = verify(sql, "\n".join(lines))
        assert expected in problem
    with refused("22023", "size"):
        verify(sql, "\n".join([origin, str(2**64 - 1), root]))


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
@pytest.mark.extension_only("it verifies inside a transaction")
def test_seals_and_erasures_since_the_callers_snapshot_raise_no_alarm(db, sql, level):
    add(sql, 2, 5)
    earlier = sealed(sql)
    auditor = db.connect()
    auditor.run(f"BEGIN ISOLATION LEVEL {level}; SELECT count(*) FROM audit.audit_log")
    add(sql, 6, 9)
    sql.run("SELECT audit.erase('posts', '2', 'why')")
    later = sealed(sql)
    assert verify(auditor, earlier) == verify(auditor, later) == []
