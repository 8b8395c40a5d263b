"""`erase(children => true)` follows foreign keys, past and present."""

import pytest

from privacy import test_erasure

office = test_erasure.office

ERASE = "erase('customers', '1', 'request 17', children => true)"
TABLES = """
    CREATE TABLE customers (id int PRIMARY KEY, name text);
    CREATE TABLE orders (id int PRIMARY KEY, customer_id int REFERENCES customers ON DELETE CASCADE,
        ship_to text);
    CREATE TABLE lines (order_id int REFERENCES orders ON DELETE CASCADE, n int, note text,
        PRIMARY KEY (order_id, n));
"""
ROWS = """
    INSERT INTO customers VALUES (1, 'xq-ann'), (2, 'keep-bob');
    INSERT INTO orders VALUES (10, 1, 'xq-home'), (11, 1, 'xq-work'), (1, 2, 'keep-home');
    INSERT INTO lines VALUES (10, 1, 'xq-gift'), (11, 1, 'xq-card'), (1, 1, 'keep-gift');
"""
CHANGES = "UPDATE orders SET ship_to = ship_to || '-2'; UPDATE lines SET note = note || '-2'"
DELETE = "DELETE FROM customers WHERE id = 1"


def enable(*tables):
    return "; ".join(f"SELECT audit.enable('{table}')" for table in tables)


@pytest.fixture
def shop(office):
    office.run(TABLES, enable("customers", "orders", "lines"), ROWS, CHANGES)


@pytest.mark.parametrize(
    "since",
    [
        "SELECT",
        DELETE,
        "DELETE FROM orders WHERE id = 10",
        "ALTER TABLE orders RENAME customer_id TO buyer; ALTER TABLE orders RENAME TO sales",
        f"{DELETE}; DROP TABLE lines",
        f"{DELETE}; ALTER TABLE orders DROP CONSTRAINT orders_customer_id_fkey",
    ],
    ids=["present", "all deleted", "one deleted", "renamed", "table dropped", "key dropped"],
)
def test_children_and_grandchildren(office, shop, since):
    office.run(since)
    office.forgets(ERASE)


@pytest.mark.parametrize(
    "migration",
    [
        """CREATE TABLE lines_new (LIKE lines INCLUDING ALL); INSERT INTO lines_new TABLE lines;
           DROP TABLE lines; ALTER TABLE lines_new RENAME TO lines; SELECT audit.enable('lines');
           ALTER TABLE lines ADD FOREIGN KEY (order_id) REFERENCES orders""",
        """ALTER TABLE orders ADD customer_id_new bigint REFERENCES customers;
           UPDATE orders SET customer_id_new = customer_id;
           ALTER TABLE orders DROP customer_id;
           ALTER TABLE orders RENAME customer_id_new TO customer_id""",
    ],
    ids=["table rebuilt", "column swapped"],
)
def test_children_that_went_before_a_migration(office, shop, migration):
    office.run("DELETE FROM orders WHERE id = 10", migration)
    office.forgets_or_refuses(ERASE)


def test_children_in_partitions(office):
    office.table("customers", "id int PRIMARY KEY, name text")
    office.run(
        """CREATE TABLE visits (id int PRIMARY KEY, who int REFERENCES customers, place text)
               PARTITION BY RANGE (id);
           CREATE TABLE early PARTITION OF visits FOR VALUES FROM (0) TO (10);
           CREATE TABLE late PARTITION OF visits DEFAULT""",
        enable("visits"),
        "INSERT INTO customers VALUES (1, 'xq-ann'), (2, 'keep-bob')",
        "INSERT INTO visits VALUES (1, 1, 'xq-a'), (11, 1, 'xq-b'), (12, 2, 'keep-a')",
        "DELETE FROM visits WHERE id = 1",
    )
    office.forgets(ERASE)


def test_row_security_hides_no_child(office):
    office.run(TABLES, ROWS, enable("customers", "orders", "lines"), CHANGES)
    office.run("ALTER TABLE orders ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")
    office.forgets(ERASE)


def test_without_the_option_they_stay(office, shop):
    office.call("erase('customers', '1', 'request 17')")
    assert "xq-ann" not in office.markers()
    assert {"xq-home", "xq-gift"} <= office.markers()


def test_they_are_found_after_the_parent_was_erased_alone(office, shop):
    office.run(DELETE)
    office.call("erase('customers', '1', 'request 17')")
    office.forgets(ERASE)


def test_a_child_that_was_detached(office, shop):
    office.run("UPDATE orders SET customer_id = NULL WHERE customer_id = 1")
    office.shelve()
    office.run(CHANGES, DELETE)
    office.forgets(ERASE)


def test_the_parent_changed_its_key(office, shop):
    office.run(
        "DELETE FROM orders WHERE customer_id = 1",
        "UPDATE customers SET id = 3 WHERE id = 1",
        "INSERT INTO customers VALUES (1, 'keep-eve'); INSERT INTO orders VALUES (12, 1, 'keep-x')",
    )
    office.forgets_or_refuses("erase('customers', '3', 'request 17', children => true)")


def test_rows_that_are_older_than_the_log(office):
    office.run(TABLES, ROWS, enable("customers", "orders", "lines"), CHANGES)
    office.forgets(ERASE)


@pytest.mark.parametrize("audited", [("customers", "lines"), ("lines",)])
def test_through_tables_that_are_not_audited(office, audited):
    office.run(TABLES, enable(*audited), ROWS, CHANGES)
    office.forgets_or_refuses(ERASE)


def test_through_a_table_that_is_not_audited_after_a_cascade(office):
    """Nothing tells whose orders the lines belonged to."""
    office.run(TABLES, enable("customers", "lines"), ROWS, DELETE)
    office.refuses("55000", ERASE, mentions="public.lines")


def test_a_cycle(office):
    office.table("customers", "id int PRIMARY KEY, name text, referrer int REFERENCES customers")
    office.run(
        """INSERT INTO customers VALUES
           (1, 'xq-1', 3), (2, 'xq-2', 1), (3, 'xq-3', 2), (4, 'keep-4', 4)""",
        "DELETE FROM customers",
    )
    office.forgets(ERASE)


def test_a_key_to_another_unique_column_from_a_table_with_no_key(office):
    office.table("customers", "id int PRIMARY KEY, email text UNIQUE")
    office.table("mails", "email text REFERENCES customers (email) ON DELETE CASCADE, body text")
    office.run(
        "INSERT INTO customers VALUES (1, 'xq-mail'), (2, 'keep-mail')",
        "INSERT INTO mails VALUES ('xq-mail', 'xq-body'), ('keep-mail', 'keep-body')",
        DELETE,
    )
    office.forgets_or_refuses(ERASE)


@pytest.mark.parametrize("options", ["", ", redact => '{email}'"], ids=["shown", "hidden"])
def test_a_text_key(office, options):
    office.table("customers", "email text PRIMARY KEY, name text", options)
    office.table("mails", "id int PRIMARY KEY, email text REFERENCES customers, body text")
    office.run(
        "INSERT INTO customers VALUES ('xq-mail', 'xq-ann'), ('keep-mail', 'keep-bob')",
        "INSERT INTO mails VALUES (1, 'xq-mail', 'xq-body'), (2, 'keep-mail', 'keep-body')",
        "DELETE FROM mails; DELETE FROM customers",
    )
    call = "erase('customers', 'xq-mail', 'request 17', children => true)"
    if options:
        office.refuses("55000", call, mentions="mails")
    else:
        office.forgets(call)


def test_only_the_named_columns(office, shop):
    office.forgets("erase('customers', '1', 'why', '{name, ship_to, note}', children => true)")
    assert '"customer_id": 1' in office.everything()


@pytest.mark.extension_only("it reads the notices of audit.erase()")
def test_a_dry_run_counts_by_table(office, shop):
    office.shelve()
    before = office.entries()
    count = office.call("erase('customers', '1', 'request 17', children => true, dry_run => true)")
    assert office.entries() == before
    notices = [notice for notice in office.notices if notice.startswith("NOTICE")]
    if office.is_pruned:
        assert (count, len(notices)) == (0, 1) and "not counted" in notices[0]
    else:
        assert notices == [
            f"NOTICE: would erase in {n} entries of public.{table}"
            for table, n in [("customers", 1), ("lines", 4), ("orders", 4)]
        ]
    assert office.forgets(ERASE) == count


def test_an_unaudited_table_in_between_is_no_doubt_for_a_plain_erasure(office):
    office.run(TABLES, enable("customers", "lines"), ROWS, DELETE)
    office.call("erase('customers', '1', 'request 17')")
    assert office.markers() == {"xq-gift", "xq-card"}
