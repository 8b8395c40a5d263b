"""Inheritance children are logged under the table that was enabled."""

import pytest

from support import refused
from support.edition import IS_SQL

from .checks import (
    REDACTED,
    SECRET,
    SIZES,
    history,
    leaks,
    log_no_rows_for_ddl,
    logged,
    migration,
    problems,
    status,
)

ENTRY = "table_name, record_id, new_values"
GAP = "op, action, table_name, structure -> 'gap' ->> 'kind' IS NOT NULL"

# The SQL edition refuses them.
unlike_children = pytest.mark.extension_only("children with own columns or several parents")
joining = pytest.mark.extension_only("in the SQL edition, an audited table joins no parent")
at_once = pytest.mark.needs_event_triggers("it expects DDL to be followed at once")


@pytest.fixture
def owner(db):
    return db.connect(db.role("owner"))


@pytest.fixture(autouse=True)
def people(sql, owner):
    own_column = "" if IS_SQL else "desk int"
    owner.run(f"""
        CREATE TABLE people (id int PRIMARY KEY, pin text);
        CREATE TABLE staff ({own_column}) INHERITS (people);
    """)
    sql.run("SELECT audit.enable('people', redact => '{pin}')")


@unlike_children
def test_children_old_and_new_with_their_own_columns(sql, owner):
    owner.run(f"""
        CREATE TABLE chiefs (car text) INHERITS (staff);
        INSERT INTO staff VALUES (1, '{SECRET}', 10);
        INSERT INTO chiefs VALUES (2, '{SECRET}', 20, 'red');
        UPDATE people SET pin = NULL WHERE id = 2;
        UPDATE chiefs SET car = 'blue';
    """)
    assert sql.writes(ENTRY) == [
        ("public.people", "1", {"id": 1, "pin": REDACTED, "desk": 10}),
        ("public.people", "2", {"id": 2, "pin": REDACTED, "desk": 20, "car": "red"}),
        ("public.people", "2", {"pin": None}),
        ("public.people", "2", {"car": "blue"}),
    ]
    assert history(sql, "people", 2) == [("INSERT",), ("UPDATE",), ("UPDATE",)]
    assert problems(sql) == []


def test_truncate_logs_exactly_the_rows_lost(sql):
    for target, lost in [("ONLY people", ["1"]), ("staff", ["2"]), ("people", ["1", "2"])]:
        sql.run("DELETE FROM people; INSERT INTO people VALUES (1); INSERT INTO staff VALUES (2)")
        assert sorted(logged(sql, f"TRUNCATE {target}", "table_name, record_id")) == [
            ("public.people", key) for key in lost
        ]
    assert logged(sql, "TRUNCATE people", "op, record_id") == [("TRUNCATE", None)]


@pytest.mark.parametrize("rows", [False, True], ids=["empty", "with rows"])
@at_once
def test_inherit_and_no_inherit(db, sql, owner, rows):
    if IS_SQL:
        owner.run("ALTER TABLE people ADD host int")
    else:
        log_no_rows_for_ddl(sql)
    writer = db.connect()
    owner.run("CREATE TABLE guests (pin text, host int, id int NOT NULL)")
    writer.run("INSERT INTO guests (id) VALUES (1)" + ("" if rows else "; DELETE FROM guests"))
    entry = [("DDL", "ALTER TABLE", "public.people", rows)]
    # The SQL edition notes only gaps, and cannot tell that a child which left was empty.
    joined, left = (entry * rows, [(*entry[0][:3], True)]) if IS_SQL else (entry, entry)
    write = f"INSERT INTO guests VALUES ('{SECRET}', 9, 2)"

    assert logged(sql, "ALTER TABLE guests INHERIT people", GAP, by=owner) == joined
    assert logged(sql, write, ENTRY, by=writer) == [
        ("public.people", "2", {"id": 2, "pin": REDACTED, "host": 9})
    ]
    writer.run("DELETE FROM guests WHERE id = 2")

    assert logged(sql, "ALTER TABLE guests NO INHERIT people", GAP, by=owner) == left
    assert logged(sql, write, by=writer) == []
    assert status(sql, "guests") == (False, None)


@at_once
def test_a_subtree_joins_and_leaves_whole(sql, owner):
    owner.run("""
        CREATE TABLE guests (LIKE people);
        CREATE TABLE vips () INHERITS (guests);
        ALTER TABLE guests INHERIT people;
    """)
    assert logged(sql, "INSERT INTO vips VALUES (1)") == [("INSERT", None, "public.people")]
    owner.run("ALTER TABLE guests NO INHERIT people")
    assert logged(sql, "INSERT INTO vips VALUES (2)") == []


@pytest.mark.parametrize("is_large", SIZES)
@at_once
def test_a_dropped_childs_rows_are_logged_or_a_gap(sql, owner, is_large):
    sql.run("INSERT INTO staff VALUES (1)")
    if is_large and not IS_SQL:
        log_no_rows_for_ddl(sql)
    ops = ["DDL"] if is_large else ["TRUNCATE", "DDL"]
    assert logged(sql, "DROP TABLE staff", GAP, by=owner) == [
        (op, "DROP TABLE", "public.people", is_large) for op in ops
    ]
    assert logged(sql, "INSERT INTO people VALUES (2)") == [("INSERT", None, "public.people")]


@unlike_children
def test_a_child_that_inherits_twice_is_logged_once(sql, owner):
    owner.run("""
        CREATE TABLE students () INHERITS (people);
        CREATE TABLE tutors () INHERITS (staff, students);
    """)
    once = [("INSERT", None, "public.people")]
    assert logged(sql, "INSERT INTO tutors VALUES (1)") == once
    assert logged(sql, "TRUNCATE people", "record_id") == [("1",)]
    owner.run("ALTER TABLE tutors NO INHERIT staff")
    assert logged(sql, "INSERT INTO tutors VALUES (1)") == once


@at_once
def test_an_unaudited_first_parent_does_not_hide_the_audited_one(sql, owner):
    child = "CREATE TABLE stamped (day int); CREATE TABLE both_kinds () INHERITS (stamped, people)"
    if IS_SQL:
        with refused("0A000", "both_kinds"):
            owner.run(child)
        return
    owner.run(f"{child}; INSERT INTO both_kinds VALUES (3, 1, '{SECRET}')")
    assert sql.writes(ENTRY) == [("public.people", "1", {"day": 3, "id": 1, "pin": REDACTED})]


@unlike_children
def test_a_child_of_two_audited_tables_keeps_the_secrets_of_both(sql, owner):
    owner.run("CREATE TABLE cards (pan text)")
    sql.run("SELECT audit.enable('cards', redact => '{pan}')")
    owner.run(f"""
        CREATE TABLE holders () INHERITS (people, cards);
        INSERT INTO holders VALUES (1, '{SECRET}', '{SECRET}');
    """)
    assert sql.writes("new_values") == [({"id": 1, "pin": REDACTED, "pan": REDACTED},)]


def test_a_child_cannot_be_enabled_or_disabled_alone(sql):
    for call in ("enable", "disable"):
        with refused("42809"):
            sql.run(f"SELECT audit.{call}('staff')")


@joining
def test_an_audited_table_that_joins_keeps_its_secrets(sql, owner):
    owner.run("CREATE TABLE guests (LIKE people, passport text)")
    sql.run("SELECT audit.enable('guests', redact => '{passport}')")
    owner.run(f"""
        ALTER TABLE guests INHERIT people;
        ALTER TABLE guests RENAME passport TO papers;
        INSERT INTO guests VALUES (1, '{SECRET}', '{SECRET}');
    """)
    assert sql.writes(ENTRY) == [
        ("public.people", "1", {"id": 1, "pin": REDACTED, "papers": REDACTED})
    ]


@joining
def test_enabling_a_parent_keeps_the_secrets_of_an_audited_child(sql):
    sql.run(f"""
        CREATE TABLE base (id int PRIMARY KEY, code text);
        CREATE TABLE derived () INHERITS (base);
        SELECT audit.enable('derived', redact => '{{code}}');
        SELECT audit.enable('base');
        INSERT INTO derived VALUES (1, '{SECRET}');
    """)
    assert sql.writes(ENTRY) == [("public.base", "1", {"id": 1, "code": REDACTED})]


@unlike_children
def test_a_childs_own_column_can_be_hidden(sql):
    sql.run("SELECT audit.enable('people', exclude => '{desk}')")
    assert logged(sql, "INSERT INTO staff VALUES (1, NULL, 5)", "new_values") == [
        ({"id": 1, "pin": None},)
    ]
    assert logged(sql, "INSERT INTO people VALUES (2)", "new_values") == [({"id": 2, "pin": None},)]


@unlike_children
def test_schema_patterns_reach_a_childs_own_columns(sql, owner):
    sql.run("SELECT audit.enable_schema('public', redact => '{%password}')")
    owner.run(f"""
        CREATE TABLE admins (password text) INHERITS (people);
        ALTER TABLE staff ADD old_password text;
        INSERT INTO admins VALUES (1, NULL, '{SECRET}');
        INSERT INTO staff VALUES (2, NULL, 1, '{SECRET}');
    """)
    assert sql.writes("table_name") == [("public.people",)] * 2
    assert leaks(sql) == []


@unlike_children
def test_a_secret_that_only_the_parent_drops_stays_hidden_in_the_child(sql, owner):
    owner.run(f"ALTER TABLE ONLY people DROP pin; INSERT INTO staff VALUES (1, '{SECRET}')")
    owner.run(f"ALTER TABLE staff RENAME pin TO code; UPDATE staff SET code = '{SECRET}2'")
    assert sql.writes("new_values") == [
        ({"id": 1, "pin": REDACTED, "desk": None},),
        ({"code": REDACTED},),
    ]


def test_a_rename_in_an_unaudited_parent_reaches_the_audited_child(sql):
    sql.run("""
        CREATE TABLE base (id int, code text);
        CREATE TABLE derived (PRIMARY KEY (id)) INHERITS (base);
        SELECT audit.enable('derived', redact => '{code}');
    """)
    assert logged(sql, migration("ALTER TABLE base RENAME code TO word")) == [
        ("DDL", "ALTER TABLE", "public.derived")
    ]
    assert logged(sql, f"INSERT INTO derived VALUES (1, '{SECRET}')", ENTRY) == [
        ("public.derived", "1", {"id": 1, "word": REDACTED})
    ]


def test_a_temporary_child_is_harmless(db, sql):
    session = db.connect()
    session.run(f"""
        CREATE TEMP TABLE passing () INHERITS (people);
        INSERT INTO passing VALUES (1, '{SECRET}');
    """)
    sql.run("SELECT audit.enable('people', full_rows => true)")
    assert logged(sql, "INSERT INTO people VALUES (2)") == [("INSERT", None, "public.people")]
    assert leaks(sql) == []


@joining
def test_a_rewrite_by_way_of_a_parent_that_is_not_audited(sql, owner):
    owner.run("""
        CREATE TABLE numbered (id int); ALTER TABLE people INHERIT numbered;
        INSERT INTO people VALUES (1);
    """)
    rewrite = "ALTER TABLE numbered ALTER id TYPE int USING 0"
    assert logged(sql, rewrite, GAP, owner) == [("DDL", "ALTER TABLE", "public.people", True)]


@unlike_children
def test_a_childs_own_secret_that_is_renamed_while_auditing_is_off(sql, owner):
    owner.run("CREATE TABLE chiefs (code text) INHERITS (staff)")
    sql.run("SELECT audit.enable('people', redact => '{code}'); SELECT audit.disable('people')")
    owner.run("INSERT INTO chiefs (id) VALUES (1); ALTER TABLE chiefs RENAME code TO word")
    assert sql.rows("SELECT * FROM audit.status WHERE audited OR problem IS NOT NULL") == []
    sql.run("SELECT audit.enable('people')")
    owner.run(f"INSERT INTO chiefs (id, word) VALUES (2, '{SECRET}')")
    assert sql.writes("record_id, new_values ->> 'word'") == [("2", REDACTED)]
    assert not leaks(sql)
    assert not problems(sql)


@unlike_children
def test_a_child_of_two_stays_captured_when_one_is_disabled(sql, owner):
    owner.run("""
        CREATE TABLE cars (plate text);
        CREATE TABLE drivers (code text) INHERITS (people, cars);
    """)
    sql.run("SELECT audit.enable('people', redact => '{code}'), audit.enable('cars')")
    sql.run("SELECT audit.disable('people')")
    write = f"INSERT INTO drivers (id, pin, code) VALUES (1, '{SECRET}', '{SECRET}')"
    assert logged(sql, write, "op, table_name") == [("INSERT", "public.cars")]
    assert not leaks(sql)
    assert not problems(sql)


@unlike_children
def test_a_child_of_a_disabled_table_comes_under_its_other_parent(sql, owner):
    owner.run("""
        CREATE TABLE cars (plate text);
        CREATE TABLE drivers (code text) INHERITS (people, cars);
    """)
    sql.run("SELECT audit.enable('people', redact => '{code}'); SELECT audit.disable('people')")
    sql.run("SELECT audit.enable('cars')")
    write = f"INSERT INTO drivers (id, code) VALUES (1, '{SECRET}')"
    assert logged(sql, write, "op, table_name") == [("INSERT", "public.cars")]
    assert not leaks(sql)


@unlike_children
def test_a_childs_secret_is_followed_while_its_parent_is_disabled(sql, owner):
    owner.run("""
        CREATE TABLE cars (plate text);
        CREATE TABLE drivers (code text) INHERITS (people, cars);
    """)
    sql.run("SELECT audit.enable('people', redact => '{code}'); SELECT audit.disable('people')")
    owner.run("ALTER TABLE drivers RENAME code TO licence")
    sql.run("SELECT audit.enable('cars')")
    assert logged(sql, f"INSERT INTO drivers (id, licence) VALUES (1, '{SECRET}')", "op")
    assert not leaks(sql)


@pytest.mark.parametrize("hidden", ["{pin}", "{pin,code}"])
@pytest.mark.parametrize(
    "enable", ["enable('other.cars')", "enable('other.drivers')", "enable_schema('other')"]
)
@unlike_children
def test_a_disabled_parents_secret_stays_hidden_in_its_child(sql, hidden, enable):
    sql.run(f"""
        CREATE SCHEMA other; CREATE TABLE other.cars (plate text);
        CREATE TABLE other.drivers (code text) INHERITS (people, other.cars);
        SELECT audit.enable('people', redact => '{hidden}'); SELECT audit.disable('people');
        SELECT audit.{enable};
    """)
    write = f"INSERT INTO other.drivers (id, pin) VALUES (1, '{SECRET}')"
    assert logged(sql, write, "new_values ->> 'pin'") == [(REDACTED,)]
    assert not problems(sql)
