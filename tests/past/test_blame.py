"""audit.blame: who last set each field of a row."""

from past.helpers import PARTITIONED, arguments
from support import refused


def act(sql, actor, statements):
    sql.run(f"SET LOCAL audit.actor = '{actor}'; {statements}")


def blame(sql, table, *key):
    found = sql.rows(f"SELECT field, value, actor FROM audit.blame({arguments(table, *key)})")
    fields = {field: (value, actor) for field, value, actor in found}
    assert len(fields) == len(found), found
    return fields


def test_each_field_names_its_last_writer_and_entry(sql, posts):
    act(sql, "alice", "INSERT INTO posts VALUES (2, 'b', 0)")
    act(sql, "bob", "UPDATE posts SET n = 1, title = 'c' WHERE id = 2")
    act(sql, "carol", "UPDATE posts SET n = NULL, title = title WHERE id = 2")
    alice, bob, carol = sql.writes("at, actor, seq")
    assert sql.rows("SELECT * FROM audit.blame('posts', 2) ORDER BY field") == [
        ("id", 2, *alice),
        ("n", None, *carol),
        ("title", "c", *bob),
    ]


def test_fields_that_the_log_never_saw_set_are_left_out(sql, posts):
    assert blame(sql, "posts", 1) == {}
    assert blame(sql, "posts", 404) == {}
    act(sql, "alice", "UPDATE posts SET n = 1")
    assert blame(sql, "posts", 1) == {"n": (1, "alice")}


def test_whole_rows_and_snapshots_do_not_take_the_blame(sql, posts):
    sql.run("SELECT audit.enable('posts', full_rows => true)")
    act(sql, "alice", "UPDATE posts SET title = 'b'")
    act(sql, "bob", "UPDATE posts SET n = 1")
    assert blame(sql, "posts", 1) == {"title": ("b", "alice"), "n": (1, "bob")}
    act(sql, "operator", "SELECT audit.snapshot('posts')")
    fields = blame(sql, "posts", 1)
    assert (fields["title"], fields["n"]) == (("b", "alice"), (1, "bob"))


def test_follows_a_key_change(sql, posts):
    act(sql, "alice", "UPDATE posts SET title = 'b'")
    act(sql, "bob", "UPDATE posts SET id = 9")
    assert blame(sql, "posts", 9) == {"id": (9, "bob"), "title": ("b", "alice")}
    assert blame(sql, "posts", 1) == {}


def test_a_reused_key_owes_nothing_to_the_row_that_had_it(sql, posts):
    act(sql, "alice", "INSERT INTO posts VALUES (2, 'b', 5)")
    act(sql, "bob", "DELETE FROM posts WHERE id = 2")
    assert blame(sql, "posts", 2) == {}
    act(sql, "carol", "UPDATE posts SET id = 2")
    assert blame(sql, "posts", 2) == {"id": (2, "carol")}


def test_follows_a_swap_in_one_statement(sql):
    sql.run("CREATE TABLE seats (id int PRIMARY KEY DEFERRABLE, guest text)")
    sql.run("SELECT audit.enable('seats')")
    act(sql, "alice", "INSERT INTO seats VALUES (1, 'a')")
    act(sql, "bob", "INSERT INTO seats VALUES (2, 'b')")
    act(sql, "carol", "UPDATE seats SET id = 3 - id")
    assert blame(sql, "seats", 1) == {"id": (1, "carol"), "guest": ("b", "bob")}
    assert blame(sql, "seats", 2) == {"id": (2, "carol"), "guest": ("a", "alice")}


def test_a_row_that_moved_between_partitions(sql):
    sql.run(PARTITIONED)
    act(sql, "alice", "UPDATE parts SET id = 12 WHERE id = 1")
    act(sql, "bob", "UPDATE parts SET n = 1 WHERE id = 12")
    fields = blame(sql, "parts", 12)
    assert (fields["id"], fields["n"]) == ((12, "alice"), (1, "bob"))


def test_gives_todays_columns(sql, posts):
    act(sql, "alice", "UPDATE posts SET n = 1, title = 'b'")
    sql.run("ALTER TABLE posts DROP title; ALTER TABLE posts RENAME n TO title")
    sql.run("ALTER TABLE posts ADD n int DEFAULT 7; ALTER TABLE posts RENAME TO articles")
    assert blame(sql, "articles", 1) == {"title": (1, "alice")}


def test_secrets_stay_hidden(sql, posts):
    sql.run("SELECT audit.enable('posts', redact => '{title}', exclude => '{n}')")
    act(sql, "alice", "INSERT INTO posts VALUES (2, 'secret', 1)")
    act(sql, "bob", "UPDATE posts SET title = 'other secret', n = 2 WHERE id = 2")
    assert blame(sql, "posts", 2) == {"id": (2, "alice"), "title": ("[redacted]", "bob")}


def test_a_triggers_write_comes_after_the_write_that_fired_it(sql, posts):
    sql.run("""
        CREATE FUNCTION fix() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN UPDATE posts SET n = 100 WHERE id = NEW.id; RETURN NULL; END $$;
        CREATE TRIGGER a_fix AFTER INSERT ON posts FOR EACH ROW EXECUTE FUNCTION fix();
    """)
    act(sql, "alice", "INSERT INTO posts VALUES (2, 'b', 0)")
    assert blame(sql, "posts", 2)["n"] == (100, "alice")


def test_keys_are_read_as_the_key_columns_types(sql):
    token = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"
    sql.run("CREATE TABLE lines (token uuid, line int, n int, PRIMARY KEY (token, line))")
    sql.run("SELECT audit.enable('lines')")
    act(sql, "alice", f"INSERT INTO lines VALUES ('{token}', 7, 1)")
    assert blame(sql, "lines", token.upper(), "7")["n"] == (1, "alice")
    with refused("22023"):
        blame(sql, "lines", token)


def test_a_table_that_was_never_audited_is_refused(sql):
    sql.run("CREATE TABLE plain (id int PRIMARY KEY)")
    with refused("55000", "plain"):
        blame(sql, "plain", 1)
