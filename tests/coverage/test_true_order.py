"""`history` gives changes as they happened, even where triggers log them in another order."""

import pytest

from .checks import history

STEPS = "op, old_values -> 'n', new_values -> 'n'"

pytestmark = pytest.mark.usefixtures("posts")


@pytest.fixture(params=["A_first", "zzz_last"])
def trigger(sql, request):
    """Adds a trigger that fires ahead of capture, or behind it: triggers go by name."""

    def create(when, body, scope="FOR EACH ROW", table="posts"):
        result = "NEW" if when.startswith("BEFORE") else "NULL"
        function = f"on_{table}_{when.replace(' ', '_')}"
        sql.run(f"""
            CREATE FUNCTION {function}() RETURNS trigger LANGUAGE plpgsql AS
                $$BEGIN {body}; RETURN {result}; END$$;
            CREATE TRIGGER "{request.param}_{function}" {when} ON {table} {scope}
                EXECUTE FUNCTION {function}();
        """)

    return create


def steps(sql, key):
    return history(sql, "posts", key, STEPS)


def test_an_insert_whose_trigger_updates_the_statements_rows(sql, trigger):
    trigger("AFTER INSERT", "UPDATE posts SET n = n + 1 WHERE id >= NEW.id")
    sql.run("INSERT INTO posts VALUES (2, 'b', 0), (3, 'c', 0)")
    assert steps(sql, 2) == [("INSERT", None, 0), ("UPDATE", 0, 1)]
    assert steps(sql, 3) == [("INSERT", None, 0), ("UPDATE", 0, 1), ("UPDATE", 1, 2)]
    assert sql.rows("SELECT op FROM audit.history_for('public.posts', '3')") == [
        ("INSERT",),
        ("UPDATE",),
        ("UPDATE",),
    ]


def test_updates_that_fire_further_updates(sql, trigger):
    trigger("AFTER UPDATE", "UPDATE posts SET n = n + 1 WHERE n % 4 <> 0")
    sql.run("BEGIN; UPDATE posts SET n = 1; UPDATE posts SET n = 5; COMMIT")
    sql.run("UPDATE posts SET n = 9")
    assert steps(sql, 1) == [("UPDATE", n, n + 1) for n in range(12)]


def test_an_insert_whose_trigger_deletes_the_row(sql, trigger):
    trigger("AFTER INSERT", "DELETE FROM posts WHERE id = NEW.id")
    sql.run(
        "BEGIN; INSERT INTO posts VALUES (2, 'b', 1); INSERT INTO posts VALUES (2, 'b', 2); END"
    )
    assert steps(sql, 2) == [
        ("INSERT", None, 1),
        ("DELETE", 1, None),
        ("INSERT", None, 2),
        ("DELETE", 2, None),
    ]


def test_a_delete_whose_trigger_puts_the_row_back(sql, trigger):
    trigger("AFTER DELETE", "INSERT INTO posts VALUES (OLD.id, 'back', OLD.n + 1)")
    sql.run("BEGIN; DELETE FROM posts; DELETE FROM posts; COMMIT")
    assert steps(sql, 1) == [
        ("DELETE", 0, None),
        ("INSERT", None, 1),
        ("DELETE", 1, None),
        ("INSERT", None, 2),
    ]


def test_an_insert_whose_before_trigger_makes_room(sql, trigger):
    """The trigger's command starts later than the INSERT's, yet writes first."""
    trigger(
        "BEFORE INSERT",
        "UPDATE posts SET n = n + 1 WHERE id = NEW.id; DELETE FROM posts WHERE id = NEW.id",
    )
    sql.run("INSERT INTO posts VALUES (1, 'new', 10)")
    assert steps(sql, 1) == [("UPDATE", 0, 1), ("DELETE", 1, None), ("INSERT", None, 10)]


@pytest.mark.extension_only("statement triggers do not see this order")
def test_a_before_trigger_that_replaces_a_row_of_its_own_statement(sql, trigger):
    trigger("BEFORE INSERT", "DELETE FROM posts WHERE id = NEW.id")
    sql.run("INSERT INTO posts VALUES (1, 'b', 1), (1, 'c', 2)")
    assert steps(sql, 1) == [
        ("DELETE", 0, None),
        ("INSERT", None, 1),
        ("DELETE", 1, None),
        ("INSERT", None, 2),
    ]


def test_before_and_after_triggers_around_one_insert(sql, trigger):
    trigger("BEFORE INSERT", "DELETE FROM posts WHERE id = NEW.id")
    trigger("AFTER INSERT", "UPDATE posts SET n = n + 1 WHERE id = NEW.id")
    sql.run("INSERT INTO posts VALUES (1, 'new', 10)")
    assert steps(sql, 1) == [("DELETE", 0, None), ("INSERT", None, 10), ("UPDATE", 10, 11)]


def test_a_before_trigger_that_frees_the_key_being_taken(sql, trigger):
    sql.run("INSERT INTO posts VALUES (2, 'b', 5)")
    trigger("BEFORE UPDATE", "DELETE FROM posts WHERE id = NEW.id AND id <> OLD.id")
    sql.run("UPDATE posts SET id = 2, n = 1 WHERE id = 1")
    assert steps(sql, 2) == [("INSERT", None, 5), ("DELETE", 5, None), ("UPDATE", 0, 1)]


def test_an_insert_whose_trigger_changes_the_key(sql, trigger):
    trigger("AFTER INSERT", "UPDATE posts SET id = id + 100 WHERE id = NEW.id")
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    for key in (2, 102):
        assert history(sql, "posts", key, "op, record_id") == [("INSERT", "2"), ("UPDATE", "102")]


def test_a_write_that_comes_back_through_another_table(sql, trigger):
    sql.run("CREATE TABLE notes (post int)")
    trigger("AFTER INSERT", "INSERT INTO notes VALUES (NEW.id)")
    trigger("AFTER INSERT", "UPDATE posts SET n = n + 1 WHERE id = NEW.post", table="notes")
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    assert steps(sql, 2) == [("INSERT", None, 0), ("UPDATE", 0, 1)]


def test_a_trigger_with_subtransactions(sql, trigger):
    trigger(
        "AFTER INSERT",
        """BEGIN UPDATE posts SET n = 9 WHERE id = NEW.id; RAISE 'undo';
           EXCEPTION WHEN raise_exception THEN END;
           BEGIN UPDATE posts SET n = 1 WHERE id = NEW.id; EXCEPTION WHEN others THEN RAISE; END""",
    )
    sql.run("INSERT INTO posts VALUES (2, 'b', 0)")
    assert steps(sql, 2) == [("INSERT", None, 0), ("UPDATE", 0, 1)]


def test_statement_triggers_around_an_update(sql, trigger):
    once = "IF pg_trigger_depth() = 1 THEN UPDATE posts SET n = n + 1; END IF"
    trigger("AFTER UPDATE", once, scope="FOR EACH STATEMENT")
    sql.run("UPDATE posts SET n = 1")
    assert steps(sql, 1) == [("UPDATE", 0, 1), ("UPDATE", 1, 2)]


def test_one_statement_that_deletes_and_inserts_a_key(sql):
    sql.run("""WITH gone AS (DELETE FROM posts RETURNING *)
               INSERT INTO posts SELECT id, title, n + 1 FROM gone""")
    assert steps(sql, 1) == [("DELETE", 0, None), ("INSERT", None, 1)]


@pytest.mark.extension_only("statement triggers do not see this order")
def test_a_function_that_updates_rows_of_the_statement_calling_it(sql):
    sql.run("""
        CREATE FUNCTION bump(int) RETURNS int LANGUAGE plpgsql AS
            $$BEGIN UPDATE posts SET n = n + 1 WHERE id = $1; RETURN 0; END$$;
        INSERT INTO posts SELECT i, 'b', bump(i - 1) FROM generate_series(2, 3) i;
    """)
    assert steps(sql, 2) == [("INSERT", None, 0), ("UPDATE", 0, 1)]


def test_a_cascade_onto_the_row_that_caused_it(sql):
    sql.run("""
        CREATE TABLE nodes (id int PRIMARY KEY, up int REFERENCES nodes ON UPDATE CASCADE);
        INSERT INTO nodes VALUES (1, 1);
        SELECT audit.enable('nodes');
        UPDATE nodes SET id = 2;
    """)
    assert history(sql, "nodes", 2, "new_values") == [({"id": 2},), ({"up": 2},)]


def test_transactions_count_by_when_they_changed_the_row(db, sql):
    early = db.connect()
    early.run("BEGIN; INSERT INTO posts VALUES (2, 'b', 0)")
    sql.run("UPDATE posts SET n = 1 WHERE id = 1")
    early.run("UPDATE posts SET n = 2 WHERE id = 1; COMMIT")
    assert steps(sql, 1) == [("UPDATE", 0, 1), ("UPDATE", 1, 2)]
