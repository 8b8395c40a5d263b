"""Reverting across foreign keys."""

import pytest

from past.helpers import PARTITIONED, assert_reverts, printed, revert, revert_entry, rows, write
from support import refused

pytestmark = pytest.mark.extension_only("reverting")

FAMILY = ("posts", "notes", "likes")


def make_family(sql, action=""):
    sql.run(f"""
        CREATE TABLE posts (id int PRIMARY KEY, title text);
        CREATE TABLE notes (id int PRIMARY KEY, post int DEFAULT 2 REFERENCES posts {action});
        CREATE TABLE likes (id int PRIMARY KEY, note int REFERENCES notes {action});
        INSERT INTO posts VALUES (1, 'a'), (2, 'b');
        INSERT INTO notes VALUES (10, 1), (11, 1), (20, 2);
        INSERT INTO likes VALUES (100, 10), (200, 20);
        SELECT audit.enable('posts'), audit.enable('notes'), audit.enable('likes');
    """)


def contents(sql):
    return [printed(sql, table) for table in FAMILY]


CHILDREN_FIRST = "DELETE FROM likes; DELETE FROM notes; DELETE FROM posts"
PARENTS_FIRST = """
    INSERT INTO posts VALUES (3, 'c'); INSERT INTO notes VALUES (30, 3);
    INSERT INTO likes VALUES (300, 30)"""
CASES = {
    "children first": ("", CHILDREN_FIRST),
    "restrict": ("ON DELETE RESTRICT", PARENTS_FIRST),
    "inserts that could cascade": ("ON DELETE CASCADE", PARENTS_FIRST),
    "move children to a new parent": (
        "ON DELETE CASCADE",
        """INSERT INTO posts VALUES (3, 'c'); UPDATE notes SET post = 3;
           DELETE FROM posts WHERE id < 3""",
    ),
    "delete cascade": ("ON DELETE CASCADE", "DELETE FROM posts WHERE id = 1"),
    "delete set null": ("ON DELETE SET NULL", "DELETE FROM posts WHERE id = 1"),
    "delete set default": ("ON DELETE SET DEFAULT", "DELETE FROM posts WHERE id = 1"),
    "update cascade": ("ON UPDATE CASCADE", "UPDATE posts SET id = id + 5"),
    "update cascade on two levels": (
        "ON UPDATE CASCADE",
        "UPDATE posts SET id = -id; UPDATE notes SET id = -id",
    ),
    "swap with update cascade": (
        "ON UPDATE CASCADE",
        "UPDATE posts SET id = -id; UPDATE posts SET id = 3 + id",
    ),
    "update set null": ("ON UPDATE SET NULL", "UPDATE posts SET id = 9 WHERE id = 1"),
    "truncate cascade": ("", "TRUNCATE posts CASCADE"),
    "one statement": (
        "",
        """WITH p AS (DELETE FROM posts), n AS (DELETE FROM notes) DELETE FROM likes""",
    ),
    "deferred, parents deleted first": (
        "DEFERRABLE INITIALLY DEFERRED",
        "DELETE FROM posts; DELETE FROM notes; DELETE FROM likes",
    ),
    "deferrable, child inserted first": (
        "DEFERRABLE",
        """SET CONSTRAINTS ALL DEFERRED;
           INSERT INTO notes VALUES (30, 3); INSERT INTO posts VALUES (3, 'c')""",
    ),
    "deferred, parent replaced": (
        "DEFERRABLE INITIALLY DEFERRED",
        "DELETE FROM posts WHERE id = 1; INSERT INTO posts VALUES (1, 'new')",
    ),
}


@pytest.mark.parametrize(("action", "change"), CASES.values(), ids=CASES)
def test_parents_and_children(sql, action, change):
    make_family(sql, action)
    assert_reverts(sql, change, *FAMILY)


@pytest.mark.parametrize("case", ["delete cascade", "delete set null", "update cascade"])
def test_the_returned_sql_undoes_a_cascade(sql, case):
    action, change = CASES[case]
    make_family(sql, action)
    before = contents(sql)
    tx = write(sql, change)
    statements = [undo for *_, undo in revert(sql, tx, dry_run=True)]
    with sql.transaction():
        for statement in statements:
            sql.run(statement)
    assert contents(sql) == before


TREES = {
    "delete all": ("", "DELETE FROM nodes"),
    "delete cascade": ("ON DELETE CASCADE", "DELETE FROM nodes WHERE id IN (2, 5)"),
    "set null": ("ON DELETE SET NULL", "DELETE FROM nodes WHERE id IN (2, 3)"),
    "update cascade": ("ON UPDATE CASCADE", "UPDATE nodes SET id = id + 10"),
    "renumber": ("", "UPDATE nodes SET id = id + 10, parent = parent + 10"),
    "insert a branch": ("ON DELETE CASCADE", "INSERT INTO nodes VALUES (8, 9), (9, 1), (7, 8)"),
    "truncate": ("", "TRUNCATE nodes"),
}


@pytest.mark.parametrize(("action", "change"), TREES.values(), ids=TREES)
def test_a_table_that_refers_to_itself(sql, action, change):
    # A root that is its own parent, children on either side of their parents, and a ring.
    sql.run(f"""
        CREATE TABLE nodes (id int PRIMARY KEY, parent int REFERENCES nodes {action});
        INSERT INTO nodes VALUES (1, 3), (2, 2), (3, 2), (4, 1), (5, 6), (6, 5);
        SELECT audit.enable('nodes');
    """)
    assert_reverts(sql, change, "nodes")


@pytest.mark.parametrize(
    ("action", "change"),
    [
        ("ON DELETE CASCADE", "DELETE FROM teams"),
        ("", "WITH t AS (DELETE FROM teams) DELETE FROM people"),
        ("DEFERRABLE INITIALLY DEFERRED", "DELETE FROM teams; DELETE FROM people"),
    ],
    ids=["cascade", "one statement", "deferred"],
)
def test_tables_that_refer_to_each_other(sql, action, change):
    sql.run(f"""
        CREATE TABLE teams (id int PRIMARY KEY, leader int NOT NULL);
        CREATE TABLE people (id int PRIMARY KEY, team int NOT NULL REFERENCES teams {action});
        INSERT INTO teams VALUES (1, 10); INSERT INTO people VALUES (10, 1), (11, 1);
    """)
    sql.run(f"""
        ALTER TABLE teams ADD FOREIGN KEY (leader) REFERENCES people {action};
        SELECT audit.enable('teams'), audit.enable('people');
    """)
    assert_reverts(sql, change, "teams", "people")


def test_a_cascade_into_the_childs_key(sql):
    sql.run("""
        CREATE TABLE orders (id int PRIMARY KEY);
        CREATE TABLE lines (of_order int REFERENCES orders ON UPDATE CASCADE ON DELETE CASCADE,
            line int, PRIMARY KEY (of_order, line));
        INSERT INTO orders VALUES (1); INSERT INTO lines VALUES (1, 1), (1, 2);
        SELECT audit.enable('orders'), audit.enable('lines');
    """)
    assert_reverts(sql, "UPDATE orders SET id = 2", "orders", "lines")
    assert_reverts(sql, "DELETE FROM orders", "orders", "lines")


@pytest.mark.parametrize(
    ("action", "audited", "sqlstate"),
    [
        ("ON DELETE CASCADE", True, "55000"),
        ("ON DELETE CASCADE", False, "55000"),
        ("ON DELETE SET NULL", True, "55000"),
        ("", True, "23503"),
    ],
    ids=["cascade", "cascade unaudited", "set null", "no action"],
)
def test_undoing_an_insert_spares_children_added_later(sql, action, audited, sqlstate):
    make_family(sql, action)
    if not audited:
        sql.run("SELECT audit.disable('notes')")
    tx = write(sql, "INSERT INTO posts VALUES (3, 'c')")
    sql.run("INSERT INTO notes VALUES (30, 3)")
    before = contents(sql)
    with refused(sqlstate):
        revert(sql, tx)
    assert contents(sql) == before


@pytest.mark.parametrize("action", ["", "DEFERRABLE INITIALLY DEFERRED"])
def test_a_child_is_not_restored_without_its_parent(sql, action):
    make_family(sql, action)
    tx = write(sql, "DELETE FROM likes WHERE id = 200")
    sql.run("DELETE FROM notes WHERE id = 20")
    for dry_run in (True, False):
        with refused("23503"):
            revert(sql, tx, dry_run=dry_run)
    assert rows(sql, "likes") == [(100, 10)]


def test_revert_entry_restores_the_parent_alone(sql):
    make_family(sql, "ON DELETE CASCADE")
    sql.run("DELETE FROM posts WHERE id = 1")
    ((seq,),) = sql.writes("seq", "table_name = 'public.posts'")
    revert_entry(sql, seq)
    assert (rows(sql, "posts"), rows(sql, "notes")) == ([(1, "a"), (2, "b")], [(20, 2)])


def test_the_callers_constraints_keep_their_timing(sql):
    make_family(sql, "DEFERRABLE")
    tx = write(sql, CHILDREN_FIRST)
    sql.run("BEGIN")
    revert(sql, tx)
    with refused("23503"):
        sql.run("INSERT INTO notes VALUES (40, 404)")
    sql.run("ROLLBACK; BEGIN; SET CONSTRAINTS ALL DEFERRED; INSERT INTO notes VALUES (40, 4)")
    revert(sql, tx)
    sql.run("INSERT INTO notes VALUES (41, 4); INSERT INTO posts VALUES (4, 'd'); COMMIT")
    assert sql.value("SELECT count(*) FROM notes") == 5


@pytest.mark.parametrize("target", ["parts", "high", "whole"])
def test_no_cascade_by_a_key_to_a_partition_or_a_parent(sql, target):
    sql.run(f"""{PARTITIONED}
        CREATE TABLE whole (LIKE parts INCLUDING INDEXES) PARTITION BY RANGE (id);
        ALTER TABLE whole ATTACH PARTITION parts DEFAULT;
        CREATE TABLE pins (part int REFERENCES {target} (id) ON DELETE CASCADE);
    """)
    tx = write(sql, "INSERT INTO parts VALUES (12, 'l', 0)")
    sql.run("INSERT INTO pins VALUES (12)")
    with refused("55000", "cascade to rows of public.pins"):
        revert(sql, tx)
    sql.run("UPDATE pins SET part = 11")
    revert(sql, tx)
    assert (rows(sql, "pins"), len(rows(sql, "parts"))) == ([(11,)], 3)


def test_no_cascade_by_a_key_to_a_childs_own_column(sql, posts):
    sql.run("""
        CREATE TABLE drafts (tag int UNIQUE) INHERITS (posts);
        CREATE TABLE pins (tag int REFERENCES drafts (tag) ON DELETE CASCADE);
    """)
    tx = write(sql, "INSERT INTO drafts VALUES (2, 'b', 0, 7)")
    sql.run("INSERT INTO pins VALUES (7)")
    with refused("55000", "cascade to public.pins"):
        revert(sql, tx)
