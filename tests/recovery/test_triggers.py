"""What the application's own triggers and sequences make of a revert."""

import pytest

from past.helpers import reconcile, rows
from recovery.helpers import add_trigger, by, call, last, restore, revert, skipped

pytestmark = pytest.mark.extension_only("reverting")

FIRST_FOLDER = "INSERT INTO folders (account, name) VALUES (NEW.id, 'Inbox'); RETURN NULL"


@pytest.fixture
def accounts(app):
    app.run("""
        CREATE TABLE accounts (id int PRIMARY KEY, folder_count int NOT NULL DEFAULT 0);
        CREATE TABLE folders (
            id serial PRIMARY KEY, account int REFERENCES accounts ON DELETE CASCADE, name text);
        SELECT audit.enable('accounts'), audit.enable('folders');
    """)


@pytest.fixture(params=["a_folder", "z_folder"], ids=["ahead of capture", "after capture"])
def first_folder(app, accounts, request):
    add_trigger(app, request.param, "AFTER INSERT ON accounts", FIRST_FOLDER)
    app.run("INSERT INTO accounts VALUES (1), (2)")


@pytest.fixture
def counter(app, accounts):
    count = """
        UPDATE accounts SET folder_count = folder_count - 1 WHERE id = OLD.account;
        UPDATE accounts SET folder_count = folder_count + 1 WHERE id = NEW.account;
        RETURN NULL"""
    add_trigger(app, "count_folders", "AFTER INSERT OR DELETE ON folders", count)


def test_an_undeleted_account_has_its_one_first_folder(app, first_folder):
    by(app, "bad", "DELETE FROM accounts")
    revert(app, actor="bad")
    assert rows(app, "folders") == [(1, 1, "Inbox"), (2, 2, "Inbox")]
    assert reconcile(app, "folders") == []
    revert(app, txs=[last(app, "tx")])
    assert (rows(app, "accounts"), rows(app, "folders")) == ([], [])


def test_also_where_a_second_one_would_break_a_unique_key(app, first_folder):
    app.run("ALTER TABLE folders ADD UNIQUE (account, name)")
    by(app, "bad", "DELETE FROM accounts")
    revert(app, actor="bad")
    assert app.rows("SELECT account, name FROM folders ORDER BY 1") == [(1, "Inbox"), (2, "Inbox")]


def test_an_account_that_had_no_folder_left_comes_back_without_one(app, first_folder):
    app.run("DELETE FROM folders")
    by(app, "bad", "DELETE FROM accounts")
    revert(app, actor="bad")
    assert (len(rows(app, "accounts")), rows(app, "folders")) == (2, [])


def test_the_folder_that_is_taken_out_again_is_not_counted(app, counter, first_folder):
    by(app, "bad", "DELETE FROM accounts")
    revert(app, actor="bad")
    assert rows(app, "accounts") == [(1, 1), (2, 1)]


@pytest.mark.parametrize("function", ["revert_entry", "restore"])
def test_one_record_comes_back_alone_and_keeps_what_its_triggers_add(app, first_folder, function):
    app.run("DELETE FROM accounts WHERE id = 1")
    call(app, function, seq=app.writes("seq", "table_name = 'public.accounts'")[-1][0])
    assert rows(app, "folders") == [(2, 2, "Inbox"), (3, 1, "Inbox")]


def test_what_triggers_write_elsewhere_stays_and_is_marked(app, accounts):
    app.run("CREATE TABLE outbox (id serial PRIMARY KEY); SELECT audit.enable('outbox')")
    app.run("INSERT INTO accounts VALUES (1)")
    deletion = by(app, "bad", "DELETE FROM accounts")
    announce = "INSERT INTO outbox DEFAULT VALUES; RETURN NULL"
    add_trigger(app, "announce", "AFTER INSERT ON accounts", announce)
    revert(app, actor="bad")
    app.run("INSERT INTO accounts VALUES (2)")
    assert app.writes("table_name, extra", f"seq > {deletion}") == [
        ("public.outbox", {"in_revert": True}),
        ("public.accounts", {"reverts": deletion}),
        ("public.outbox", None),
        ("public.accounts", None),
    ]


def test_what_triggers_write_in_a_revert_is_no_later_write(app, counter):
    app.run("INSERT INTO accounts VALUES (1)")
    txs = [by(app, "bad", "INSERT INTO folders (account) VALUES (1)") for _ in range(3)]
    for tx in reversed(txs):
        revert(app, txs=[tx])
    assert rows(app, "accounts") == [(1, 0)]


@pytest.fixture
def two_folders(app, counter):
    app.run("INSERT INTO accounts VALUES (1)")
    by(app, "bad", "INSERT INTO folders (account) VALUES (1)")
    by(app, "good", "INSERT INTO folders (account) VALUES (1)")


def test_a_relative_counter_keeps_the_good_rows(app, two_folders):
    revert(app, actor="bad", relative=["folder_count"])
    assert (rows(app, "accounts"), rows(app, "folders")) == ([(1, 1)], [(2, 1, None)])


def test_a_counter_that_is_left_is_kept_by_its_trigger(app, two_folders):
    revert(app, actor="bad", leave=["folder_count"])
    assert rows(app, "accounts") == [(1, 1)]


def test_a_counter_that_is_skipped_is_kept_by_its_trigger(app, two_folders):
    assert skipped(revert(app, actor="bad", skip_conflicts=True)) == {("accounts", "1")}
    assert rows(app, "accounts") == [(1, 1)]


def test_a_row_that_is_skipped_is_still_counted(app, counter):
    app.run("INSERT INTO accounts VALUES (1)")
    by(app, "bad", "INSERT INTO folders (account) VALUES (1)")
    by(app, "good", "UPDATE folders SET name = 'mine'")
    assert ("folders", "1") in skipped(revert(app, actor="bad", skip_conflicts=True))
    assert (rows(app, "accounts"), rows(app, "folders")) == ([(1, 1)], [(1, 1, "mine")])


def test_a_triggers_refusal_is_a_conflict(app, items):
    by(app, "bad", "UPDATE items SET price = 0")
    veto = "IF NEW.id = 2 THEN RAISE 'frozen'; END IF; RETURN NEW"
    add_trigger(app, "veto", "BEFORE UPDATE ON items", veto)
    listed = revert(app, actor="bad", skip_conflicts=True)
    assert [(row.record_id, row.conflict) for row in listed if row.conflict] == [("2", "frozen")]
    assert app.column("SELECT price FROM items ORDER BY id") == [10, 0, 30]


KEYS = ["serial", "int GENERATED ALWAYS AS IDENTITY", "bigint GENERATED BY DEFAULT AS IDENTITY"]


def make_tickets(app, key):
    app.run(f"CREATE TABLE tickets (id {key} PRIMARY KEY, n int); SELECT audit.enable('tickets')")
    app.run("INSERT INTO tickets (n) VALUES (1), (2), (3)")


def next_ticket(app):
    return app.value("INSERT INTO tickets (n) VALUES (0) RETURNING id")


@pytest.mark.parametrize("key", KEYS)
def test_a_restarted_sequence_moves_past_the_keys_that_come_back(app, key):
    make_tickets(app, key)
    by(app, "bad", "TRUNCATE tickets RESTART IDENTITY")
    revert(app, actor="bad")
    assert next_ticket(app) == 4


@pytest.mark.parametrize("key", KEYS)
def test_a_sequence_that_is_ahead_stays(app, key):
    make_tickets(app, key)
    by(app, "bad", "DELETE FROM tickets WHERE id = 1")
    revert(app, actor="bad")
    assert next_ticket(app) == 4


@pytest.mark.parametrize(("start", "expected"), [(3, 4), (100, 100)])
def test_a_sequence_that_was_restarted_at_a_number_never_goes_back(app, start, expected):
    make_tickets(app, "serial")
    by(app, "bad", "DELETE FROM tickets")
    app.run(f"ALTER SEQUENCE tickets_id_seq RESTART {start}")
    revert(app, actor="bad")
    assert next_ticket(app) in (expected, expected + 1)


def test_a_descending_sequence_of_no_table_moves_too(app):
    app.run("CREATE SEQUENCE down INCREMENT -1")
    make_tickets(app, "int DEFAULT nextval('down')")
    by(app, "bad", "DELETE FROM tickets; ALTER SEQUENCE down RESTART")
    revert(app, actor="bad")
    assert next_ticket(app) == -4


def test_a_dry_run_moves_no_sequence(app):
    make_tickets(app, "serial")
    by(app, "bad", "TRUNCATE tickets RESTART IDENTITY")
    assert len(revert(app, actor="bad", dry_run=True)) == 3
    assert next_ticket(app) == 1


def test_a_restore_moves_the_sequence_for_a_role_without_rights_on_it(db, app):
    make_tickets(app, "serial")
    app.run("TRUNCATE tickets RESTART IDENTITY")
    ((seq,),) = app.writes("seq", "op = 'TRUNCATE' AND record_id = '3'")
    editor = db.role("editor", "audit_reader")
    app.run(f"GRANT ALL ON tickets TO {editor}")
    restore(db.connect(editor), seq)
    assert next_ticket(app) == 4
