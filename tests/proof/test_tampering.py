"""`verify` finds and locates what a superuser did to sealed entries, or to the seals."""

import pytest

from proof.helpers import (
    SEGMENT,
    add,
    assert_located,
    checkpoint,
    counts,
    seal,
    sealed,
    seqs,
    unguarded,
    verify,
)
from proof.undoing import undone
from support import Database, refused
from support.edition import IS_SQL

# Entries run from 1 to LAST, without those of GAPS. One gap is between two seals.
LAST = 1300
GAPS = (100, 258)
# Entry FULL has something in every column that may be NULL; entry BARE has as little as it can.
FULL, BARE = 700, 701
CHANGES = {
    "bigint": ["{} + 1"],
    "uuid": ["gen_random_uuid()"],
    "timestamp with time zone": ["{} + interval '1 microsecond'", "'infinity'"],
    "xid8": ["({}::text::bigint + 4294967296)::text::xid8"],
    "text": ["{} || ' '", "upper({})", "''"],
    "jsonb": [
        """{} || '{{"more": null}}'""",
        "{} - 'a'",
        "replace({}::text, '1.0', '1.00')::jsonb",
        """replace({}::text, '"a"', '"b"')::jsonb""",
        "'{{}}'",
        "'null'",
    ],
    "inet": ["{} + 1", "set_masklen({}, 24)", "'::ffff:192.0.2.7'"],
    "boolean": ["NOT {}"],
    "bytea": ["set_bit({0}, 0, 1 - get_bit({0}, 0))", "''"],
}
SOMETHING = {
    "bigint": "0",
    "uuid": "'00000000-0000-0000-0000-000000000000'",
    "xid8": "'7'",
    "text": "'some'",
    "jsonb": """'{"a": 1.0, "z": 2}'""",
    "inet": "'192.0.2.7'",
}
COLUMNS = """SELECT attname, atttypid::regtype::text, attnotnull FROM pg_attribute
             WHERE attrelid = 'audit.audit_log'::regclass AND attnum > 0 ORDER BY attnum"""


@pytest.fixture(scope="module")
def log(server):
    """A superuser without guards on a sealed log, and that log's checkpoint."""
    database = Database(server)
    database.connect().run("""CREATE TABLE posts (id int PRIMARY KEY, title text, n int);
                              SELECT audit.enable('posts')""")
    sql = unguarded(database)
    sql.run("SELECT setval('audit.audit_log_seq', 10000)")
    add(sql, 2, LAST)
    sql.run(f"UPDATE {SEGMENT} SET seq = coalesce(record_id::int, 1)")
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq IN {GAPS}")
    for name, type_, is_required in sql.rows(COLUMNS):
        if not is_required and name not in ("seed", "erasure"):
            sql.run(f"UPDATE {SEGMENT} SET {name} = {SOMETHING[type_]} WHERE seq = {FULL}")
            sql.run(f"UPDATE {SEGMENT} SET {name} = NULL WHERE seq = {BARE}")
    kept = sealed(sql)
    assert sql.rows("SELECT first_seq, last_seq FROM audit.spine_seals ORDER BY 1") == [
        (1, 257),
        (259, 514),
        (515, 770),
        (771, 1026),
        (1027, 1282),
        (1283, LAST),
    ]
    assert verify(sql, kept) == []
    yield sql, kept
    database.drop()


@pytest.fixture
def sql(log):
    """Whatever a test does is taken back."""
    with undone(log[0]):
        yield log[0]


@pytest.fixture
def kept(log):
    return log[1]


def after(sql, statements, checkpoint=None):
    with undone(sql):
        sql.run(statements)
        return verify(sql, checkpoint)


def copy_entry(seq, to):
    return f"""INSERT INTO {SEGMENT} SELECT changed.* FROM {SEGMENT} l,
               jsonb_populate_record(l, '{{"seq": {to}}}') changed WHERE l.seq = {seq}"""


def reseal(sql, from_seq=0):
    sql.run("DELETE FROM audit.spine_seals WHERE last_seq >= %s", from_seq)
    return sealed(sql)


def test_every_change_of_every_column(sql):
    # A short log, since each change takes a pass over it.
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq NOT IN (1, {FULL}, {BARE}, 900, {LAST})")
    reseal(sql)
    assert verify(sql) == []
    for name, type_, is_required in sql.rows(COLUMNS):
        changes = [(FULL, change.format(name)) for change in CHANGES[type_]]
        if not is_required:
            changes += [(FULL, "NULL"), *((BARE, value) for value in emptiest(type_))]
        if name == "seq":
            changes = [(1, "seq + 1"), (FULL, "seq - 1"), (BARE, "seq + 1"), (LAST, "seq + 1")]
        tried = 0
        for seq, value in changes:
            differs = f"{name}::text IS DISTINCT FROM ({value})::{type_}::text"
            if seqs(sql, f"seq = {seq} AND {differs}"):
                problems = after(sql, f"UPDATE {SEGMENT} SET {name} = {value} WHERE seq = {seq}")
                assert problems, f"{name} = {value}"
                assert_located(problems, seq)
                tried += 1
        assert tried, name


def emptiest(type_):
    """The values that an encoding could mistake for NULL."""
    known = {"text": ["''"], "bytea": ["''"], "jsonb": ["'{}'", "'null'", "'[]'"]}
    return known.get(type_) or [SOMETHING[type_]]


@pytest.mark.parametrize(
    "change",
    [
        "old_values = new_values, new_values = old_values || '{\"z\": 3}'",
        "old_values = new_values, new_values = NULL",
        "new_exact = new_values, new_values = NULL",
        "metadata = new_values, new_values = NULL",
        "new_values = new_values - 'n', unchanged = '{\"n\": 0}'",
        "table_name = 'public.post', record_id = 's' || record_id",
        "db_user = db_user || db_role, db_role = ''",
        "old_record_id = record_id, record_id = NULL",
    ],
)
def test_a_value_moved_to_another_column(sql, change):
    assert_located(after(sql, f"UPDATE {SEGMENT} SET {change} WHERE seq = 600"), 600)


@pytest.mark.parametrize("seq", [1, 257, 259, 600, LAST])
def test_a_changed_or_removed_entry(sql, kept, seq):
    assert_located(after(sql, f"UPDATE {SEGMENT} SET actor = 'eve' WHERE seq = {seq}", kept), seq)
    problems = after(sql, f"DELETE FROM {SEGMENT} WHERE seq = {seq}", kept)
    assert_located(problems, seq)
    assert "missing" in problems[0][0]


@pytest.mark.parametrize("seq", [0, *GAPS])
def test_an_entry_slipped_in(sql, seq):
    problems = after(sql, copy_entry(50, seq))
    assert_located(problems, seq)
    assert "slipped in" in problems[0][0]


def test_one_entry_removed_and_another_slipped_in_beside_it(sql):
    assert_located(after(sql, f"UPDATE {SEGMENT} SET seq = 100 WHERE seq = 101"), 100, 101)


def test_an_entry_that_repeats_a_number(sql):
    alter = f"SET LOCAL audit.allow_drop = on; ALTER TABLE {SEGMENT}"
    sql.run(f"{alter} DROP CONSTRAINT audit_log_000000_pkey")
    assert_located(after(sql, copy_entry(600, 600)), 600)
    if IS_SQL:  # Nothing is rolled back there.
        sql.run(f"{alter} ADD PRIMARY KEY (seq)")


@pytest.mark.parametrize(("one", "other"), [(600, 601), (10, 1290)])
def test_two_entries_that_swap_places(sql, one, other):
    moves = [(one, 0), (other, one), (0, other)]
    swap = "".join(f"UPDATE {SEGMENT} SET seq = {to} WHERE seq = {seq};" for seq, to in moves)
    assert_located(after(sql, swap), one, other)


def test_each_of_several_problems_is_reported(sql):
    sql.run(f"UPDATE {SEGMENT} SET reason = 'x' WHERE seq IN (5, 1290)")
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq BETWEEN 515 AND 770")
    assert [found[1:] for found in verify(sql)] == [(1, 257), (515, 770), (1283, LAST)]


def test_an_emptied_log(sql):
    assert_located(after(sql, f"TRUNCATE {SEGMENT}"), 1, 300, 600, 900, 1200, LAST)


def test_sealing_on_does_not_cover_a_change(sql):
    sql.run(f"UPDATE {SEGMENT} SET actor = 'eve' WHERE seq = {LAST}")
    sql.run(copy_entry(50, LAST + 1))
    assert seal(sql) == 1
    assert_located(verify(sql, checkpoint(sql)), LAST)


def test_a_cut_tail(sql):
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq > 1200")
    assert_located(verify(sql), 1201, LAST)


@pytest.mark.parametrize("last", [0, 1026, 1200, LAST - 1])
def test_a_tail_cut_with_its_seals_needs_a_checkpoint(sql, kept, last):
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq > {last}")
    reseal(sql, last + 1)
    assert verify(sql) == []
    ((problem, first, _),) = verify(sql, kept)
    assert ("cut short" in problem, first) == (True, last + 1)


@pytest.mark.parametrize(
    "rewrite",
    [
        f"UPDATE {SEGMENT} SET actor = 'eve' WHERE seq = 600",
        f"DELETE FROM {SEGMENT} WHERE seq = 600; {copy_entry(50, LAST + 1)}",
        copy_entry(50, 100),
    ],
    ids=["changed", "removed", "added"],
)
def test_a_history_sealed_again_needs_a_checkpoint(sql, kept, rewrite):
    sql.run(rewrite)
    assert verify(sql, reseal(sql)) == []
    ((problem, first, last),) = verify(sql, kept)
    assert ("rewritten" in problem, first <= 100, last >= 600) == (True, True, True)


def test_a_checkpoint_from_before_the_rewritten_entry_still_holds(sql):
    sql.run("CREATE TEMP TABLE tail AS SELECT * FROM audit.audit_log WHERE seq >= 600")
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq >= 600")
    earlier = reseal(sql)
    sql.run(f"UPDATE tail SET actor = 'eve'; INSERT INTO {SEGMENT} TABLE tail")
    reseal(sql)
    assert verify(sql, earlier) == []


def test_a_change_whose_seals_are_gone_needs_a_checkpoint(sql, kept):
    sql.run("DELETE FROM audit.spine_seals WHERE first_seq > 1000")
    assert (verify(sql, kept), counts(sql)) == ([], (1024, 274))
    sql.run(f"UPDATE {SEGMENT} SET actor = 'eve' WHERE seq = 1100")
    assert verify(sql) == []
    ((problem, first, last),) = verify(sql, kept)
    assert ("rewritten" in problem, first <= 1100 <= last) == (True, True)


def test_a_change_with_only_its_own_seal_made_again(sql):
    sql.run("CREATE TEMP TABLE later AS SELECT * FROM audit.spine_seals WHERE first_seq > 770")
    sql.run(f"UPDATE {SEGMENT} SET actor = 'eve' WHERE seq = 600")
    reseal(sql, 600)
    sql.run("DELETE FROM audit.spine_seals WHERE first_seq > 770")
    sql.run("INSERT INTO audit.spine_seals TABLE later")
    assert_located(verify(sql), 600)


@pytest.mark.parametrize(("first", "last"), [(515, 770), (1283, LAST)], ids=["middle", "last"])
@pytest.mark.parametrize(
    "change",
    [
        "first_index = first_index + 1",
        "size = size - 1",
        "size = 0",
        "first_seq = first_seq + 1",
        "first_seq = first_seq - 1",
        "last_seq = last_seq + 1",
        "last_seq = last_seq - 1",
        "frontier = set_bit(frontier, 0, 1 - get_bit(frontier, 0))",
        "frontier = ''",
        "nodes = set_bit(nodes, 0, 1 - get_bit(nodes, 0))",
        "nodes = nodes || nodes",
    ],
)
def test_a_changed_seal(sql, change, first, last):
    problems = after(sql, f"UPDATE audit.spine_seals SET {change} WHERE first_seq = {first}")
    assert problems
    assert first - 256 <= problems[0][1] <= problems[0][2] <= last + 1, problems[0]


def test_one_changed_seal_does_not_implicate_the_rest_of_the_log(sql):
    change = "UPDATE audit.spine_seals SET nodes = sha256(nodes) WHERE first_seq = 1"
    assert [found for found in after(sql, change) if found[2] > 1024] == []


def test_extreme_numbers_in_a_seal_are_a_problem_and_no_error(sql):
    for column in ["first_index", "size", "first_seq", "last_seq"]:
        for value in [-(2**63), -1, 2**63 - 1]:
            change = f"UPDATE audit.spine_seals SET {column} = {value} WHERE first_seq = 1283"
            assert after(sql, change), change


def test_nothing_is_sealed_on_top_of_a_damaged_seal(sql):
    sql.run("UPDATE audit.spine_seals SET nodes = '' WHERE first_seq = 1283")
    for call in [seal, checkpoint]:
        with refused("XX001", "damaged"), undone(sql):
            call(sql)


@pytest.mark.parametrize(("first", "last"), [(1, 257), (515, 770)])
@pytest.mark.parametrize("entries_too", [False, True])
def test_a_removed_seal(sql, kept, first, last, entries_too):
    sql.run(f"DELETE FROM audit.spine_seals WHERE first_seq = {first}")
    sql.run(f"DELETE FROM {SEGMENT} WHERE seq BETWEEN {first} AND {last} AND {entries_too}")
    problems = verify(sql)
    assert_located(problems[:1], first, last)
    # The seal before the hole is a suspect too.
    assert all(max(first - 256, 0) <= low <= high <= last + 2 for _, low, high in problems)
    assert any("checkpoint" in problem for problem, *_ in verify(sql, kept))


def test_a_changed_origin_needs_a_checkpoint(sql, kept):
    ((problem, *_),) = after(sql, "UPDATE audit.spine_origin SET origin = 'other'", kept)
    assert "another log" in problem
