"""`erase` finds a record whatever has happened to its table, key and columns since."""

import pytest

from privacy import test_erasure
from support.edition import HAS_EVENT_TRIGGERS

office = test_erasure.office

COLUMNS = "id int PRIMARY KEY, name text, email text, n int"
ERASE = "erase(%s, %s, 'request 17')"
ERASE_COLUMNS = "erase(%s, %s, 'request 17', %s)"


@pytest.fixture
def people(office):
    office.table("people", COLUMNS)
    office.run(
        "INSERT INTO people VALUES (1, 'xq-ann', 'xq-mail', 0), (2, 'keep-bob', 'keep-mail', 0)",
        "UPDATE people SET name = name || '-2'",
    )


COPY = "CREATE TABLE people_new (LIKE people INCLUDING ALL); INSERT INTO people_new TABLE people"
SWAP = "ALTER TABLE people RENAME TO people_old; ALTER TABLE people_new RENAME TO people"
ENABLE = "SELECT audit.enable('people')"
REBUILDS = {
    "copy and swap": [COPY, f"{SWAP}; {ENABLE}"],
    "copy, swap and drop": [COPY, SWAP, "DROP TABLE people_old", ENABLE],
    "audited copy": [
        "CREATE TABLE people_new (LIKE people INCLUDING ALL); SELECT audit.enable('people_new')",
        "INSERT INTO people_new TABLE people",
        "DROP TABLE people; ALTER TABLE people_new RENAME TO people",
    ],
    "dump, drop and create": [
        "CREATE TEMP TABLE dump AS TABLE people",
        "DROP TABLE people",
        f"CREATE TABLE people ({COLUMNS}); {ENABLE}",
        "INSERT INTO people TABLE dump",
    ],
    "swap, then rename": [COPY, SWAP, ENABLE, "ALTER TABLE people RENAME TO folk"],
    "twice": [COPY, SWAP, "DROP TABLE people_old", ENABLE] * 2,
    "not audited since": [COPY, SWAP, "DROP TABLE people_old"],
    "wider": [
        "ALTER TABLE people RENAME TO people_old",
        f"CREATE TABLE people ({COLUMNS}, a int, b int, c int, d int, e int); {ENABLE}",
        "INSERT INTO people SELECT * FROM people_old",
        "DROP TABLE people_old",
    ],
}


@pytest.mark.parametrize("kind", REBUILDS)
def test_a_rebuilt_table(office, people, kind):
    name = "folk" if "rename" in kind else "people"
    office.run(*REBUILDS[kind], f"DELETE FROM {name} WHERE id = 1")
    office.forgets(ERASE, name, "1")


@pytest.mark.needs_event_triggers("it expects a new table to be audited at once")
@pytest.mark.parametrize("swap", [REBUILDS["audited copy"][-1], SWAP], ids=["drop", "rename"])
@pytest.mark.parametrize("is_copy_audited", [False, True])
def test_a_key_that_changes_after_a_rebuild(office, people, swap, is_copy_audited):
    if is_copy_audited:
        office.run("SELECT audit.enable_schema('public')")
    office.run(COPY, swap, "DROP TABLE IF EXISTS people_old")
    office.run("UPDATE people SET id = 7 WHERE id = 1", "DELETE FROM people WHERE id = 7")
    office.forgets(ERASE, "people", "7")


@pytest.mark.parametrize(
    ("migration", "asked"),
    [
        ("ALTER TABLE people RENAME TO folk", "folk"),
        ("ALTER TABLE people RENAME TO folk", "people"),
        pytest.param(
            "ALTER TABLE people RENAME TO folk; DROP TABLE folk",
            "folk",
            marks=pytest.mark.needs_event_triggers("the log never learns that name"),
        ),
        ("ALTER TABLE people RENAME TO folk; DROP TABLE folk", "public.people"),
        ("DROP TABLE people", "people"),
    ],
)
def test_a_renamed_or_dropped_table(office, people, migration, asked):
    office.run("DELETE FROM people WHERE id = 1", migration)
    office.forgets(ERASE, asked, "1")


def test_another_table_that_gave_up_the_name_is_left_alone(office):
    office.table("people", "id int PRIMARY KEY, sku text, price int")
    office.run("INSERT INTO people VALUES (1, 'keep-sku')", "ALTER TABLE people RENAME TO goods")
    office.table("people", COLUMNS)
    office.run("INSERT INTO people VALUES (1, 'xq-ann')", "DELETE FROM people")
    office.forgets(ERASE, "people", "1")


def test_events_under_each_of_the_tables_names(office, people):
    event = "SELECT audit.record_event('mail', '{}', '{}', NULL, '{{\"to\": \"{}\"}}')"
    office.run(
        event.format("public.people", 1, "xq-to"),
        event.format("public.people", 2, "keep-to"),
        "ALTER TABLE people RENAME TO folk",
        event.format("folk", 1, "xq-cc"),
        "DELETE FROM folk WHERE id = 1",
    )
    office.forgets(ERASE, "folk", "1")


@pytest.mark.parametrize("asked", ["1", "xq-mail"])
@pytest.mark.parametrize("row", ["deleted", "anonymised"])
def test_an_address_gave_way_to_an_id(office, asked, row):
    office.table("people", "email text PRIMARY KEY, name text")
    office.run(
        "INSERT INTO people VALUES ('xq-mail', 'xq-ann'), ('keep-mail', 'keep-bob')",
        "UPDATE people SET name = name || '-2' WHERE email = 'xq-mail'",
        "ALTER TABLE people ADD id int",
        "UPDATE people SET id = CASE email WHEN 'xq-mail' THEN 1 ELSE 2 END",
        "ALTER TABLE people DROP CONSTRAINT people_pkey, ADD PRIMARY KEY (id)",
        "UPDATE people SET name = name || '-3'",
        "DELETE FROM people WHERE id = 1"
        if row == "deleted"
        else "UPDATE people SET name = NULL, email = 'gone' WHERE id = 1",
    )
    office.forgets_or_refuses(ERASE, "people", asked)


UUID = "00000000-0000-4000-8000-000000000001"
AS_UUID = "('00000000-0000-4000-8000-00000000000' || id)::uuid"


@pytest.mark.parametrize("asked", ["1", UUID])
@pytest.mark.parametrize("is_recent", [False, True])
def test_an_integer_gave_way_to_a_uuid(office, people, asked, is_recent):
    office.run("ALTER TABLE people ADD new_id uuid", f"UPDATE people SET new_id = {AS_UUID}")
    office.run("""ALTER TABLE people DROP id; ALTER TABLE people RENAME new_id TO id;
        ALTER TABLE people ADD PRIMARY KEY (id)""")
    if is_recent:
        office.shelve()
    office.run("UPDATE people SET name = name || '-3'", f"DELETE FROM people WHERE id = '{UUID}'")
    office.forgets_or_refuses(ERASE, "people", asked)


def test_an_integer_was_widened_by_a_swap(office, people):
    office.run(
        "ALTER TABLE people ADD id_new bigint",
        "UPDATE people SET id_new = id",
        """ALTER TABLE people DROP id; ALTER TABLE people RENAME id_new TO id;
           ALTER TABLE people ADD PRIMARY KEY (id)""",
        "DELETE FROM people WHERE id = 1",
    )
    office.forgets_or_refuses(ERASE, "people", "1")


def test_a_primary_key_was_added_later(office):
    office.table("people", "id int, name text")
    office.run(
        "INSERT INTO people VALUES (1, 'xq-ann'), (2, 'keep-bob')",
        "UPDATE people SET name = name || '-2'",
        "ALTER TABLE people ADD PRIMARY KEY (id)",
        "DELETE FROM people WHERE id = 1",
    )
    office.forgets(ERASE, "people", "1")


@pytest.mark.parametrize(
    ("columns", "migration", "key"),
    [
        ("id int, name text", "ADD number serial PRIMARY KEY", "number"),
        ("id int PRIMARY KEY, name text", "ALTER id TYPE bigint USING 3 - id", "id"),
    ],
    ids=["numbered later", "computed anew"],
)
@pytest.mark.parametrize("ddl_rows", [0, 100])
def test_it_erases_nothing_where_it_cannot_be_sure(office, columns, migration, key, ddl_rows):
    office.table("people", columns)
    office.run(
        f"SELECT audit.configure('ddl_rows', '{ddl_rows}')",
        "INSERT INTO people VALUES (1, 'xq-ann'), (2, 'keep-bob')",
        f"ALTER TABLE people {migration}",
    )
    asked = office.app.value(f"DELETE FROM people WHERE name = 'xq-ann' RETURNING {key}::text")
    if key == "id" and ddl_rows:
        # The rewrite's own entries tell the row, unless they have been pruned.
        office.forgets_or_refuses(ERASE, "people", asked)
        return
    office.refuses("55000", ERASE, "people", asked, mentions="erase_matching")
    office.forgets("erase_matching('xq-ann', 'request 17')")


def test_a_record_that_came_after_the_change_of_key_is_no_doubt(office):
    office.table("people", "name text")
    office.run(
        "INSERT INTO people VALUES ('keep-bob')", "ALTER TABLE people ADD id serial PRIMARY KEY"
    )
    office.shelve()
    office.run("INSERT INTO people VALUES ('xq-ann')", "DELETE FROM people WHERE id = 2")
    assert office.forgets(ERASE, "people", "2") == 2


SHADOW = ["ALTER TABLE t ADD mail_new text", "UPDATE t SET mail_new = mail"]
COLUMN_MIGRATIONS = {
    "renamed": (["ALTER TABLE t RENAME mail TO email"], "email"),
    "by its former name": (["ALTER TABLE t RENAME mail TO email"], "mail"),
    "shadow, not yet swapped": (SHADOW, "mail"),
    "swapped for a shadow": (
        [*SHADOW, "ALTER TABLE t DROP mail; ALTER TABLE t RENAME mail_new TO mail"],
        "mail",
    ),
    "swapped, and the old one kept": (
        [*SHADOW, "ALTER TABLE t RENAME mail TO legacy; ALTER TABLE t RENAME mail_new TO mail"],
        "mail",
    ),
    "swapped, then renamed": (
        [
            "ALTER TABLE t ADD tmp text; UPDATE t SET tmp = mail",
            "ALTER TABLE t DROP mail; ALTER TABLE t RENAME tmp TO mail",
            "ALTER TABLE t RENAME mail TO email",
        ],
        "email",
    ),
    "names exchanged": (
        [f"ALTER TABLE t RENAME {step}" for step in ["mail TO x", "city TO mail", "x TO city"]],
        "city",
    ),
    "rebuilt, then renamed": (
        [
            "CREATE TABLE t_new (LIKE t INCLUDING ALL); INSERT INTO t_new TABLE t",
            "DROP TABLE t; ALTER TABLE t_new RENAME TO t; SELECT audit.enable('t')",
            "ALTER TABLE t RENAME mail TO email",
        ],
        "email",
    ),
}


@pytest.mark.parametrize("kind", COLUMN_MIGRATIONS)
@pytest.mark.parametrize("call", ["erase", "erase_column"])
def test_a_column_is_followed(office, kind, call):
    migration, column = COLUMN_MIGRATIONS[kind]
    office.table("t", "id int PRIMARY KEY, mail text, city text")
    others = "keep-mail" if call == "erase" else "xq-other"
    office.run(f"INSERT INTO t VALUES (1, 'xq-mail', 'keep-city'), (2, '{others}', 'keep-town')")
    office.run(*migration, "DELETE FROM t")
    # Without event triggers, a drop and a rename can be seen as one change, which leaves a doubt.
    forgets = office.forgets if HAS_EVENT_TRIGGERS else office.forgets_or_refuses
    if call == "erase":
        forgets(ERASE_COLUMNS, "t", "1", [column])
    else:
        forgets("erase_column('t', %s, 'request 17')", column)
