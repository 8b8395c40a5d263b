//! `blame`: who last set each field of a row.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    fn act(actor: &str, sql: &str) {
        run(&format!("SET LOCAL audit.actor = '{actor}'; {sql}; RESET audit.actor"));
    }

    /// Each field with its value and actor.
    fn blame(table: &str, key: &str) -> Value {
        rows(&format!("SELECT field, value, actor FROM audit.blame('{table}', {key}) ORDER BY 1"))
    }

    #[pg_test]
    fn a_row_that_is_put_back_unchanged_keeps_its_authors() {
        run(
            "CREATE TABLE notes (id int PRIMARY KEY, n int, pin text); SELECT audit.enable('notes')",
        );
        act("alice", "INSERT INTO notes VALUES (1, 0, 'x')");
        act("bob", "UPDATE notes SET n = 1");
        for _ in 0..2 {
            act("mover", "DELETE FROM notes; INSERT INTO notes VALUES (1, 1, 'x')");
        }
        let expected = json!([["id", 1, "alice"], ["n", 1, "bob"], ["pin", "[redacted]", "mover"]]);
        assert_eq!(blame("notes", "1"), expected);

        act("carol", "DELETE FROM notes; INSERT INTO notes VALUES (1, 2, NULL)");
        assert_eq!(
            blame("notes", "1"),
            json!([["id", 1, "carol"], ["n", 2, "carol"], ["pin", null, "carol"]])
        );
    }

    #[pg_test]
    fn each_field_names_its_last_writer_and_entry() {
        posts();
        act("alice", "INSERT INTO posts VALUES (2, 'b', 0)");
        act("bob", "UPDATE posts SET n = 1, title = 'c' WHERE id = 2");
        act("carol", "UPDATE posts SET n = NULL, title = title WHERE id = 2");
        let [alice, bob, carol]: [Value; 3] = serde_json::from_value(writes("at, seq")).unwrap();
        assert_eq!(
            rows("SELECT * FROM audit.blame('posts', 2) ORDER BY field"),
            json!([
                ["id", 2, alice[0], "alice", alice[1]],
                ["n", null, carol[0], "carol", carol[1]],
                ["title", "c", bob[0], "bob", bob[1]],
            ])
        );
    }

    #[pg_test]
    fn fields_that_the_log_never_saw_set_are_left_out() {
        posts();
        assert_empty(blame("posts", "1"));
        assert_empty(blame("posts", "404"));
        act("alice", "UPDATE posts SET n = 1");
        assert_eq!(blame("posts", "1"), json!([["n", 1, "alice"]]));
    }

    #[pg_test]
    fn whole_rows_and_snapshots_do_not_take_the_blame() {
        posts();
        run("SELECT audit.enable('posts', full_rows => true)");
        act("alice", "UPDATE posts SET title = 'b'");
        act("bob", "UPDATE posts SET n = 1");
        assert_eq!(blame("posts", "1"), json!([["n", 1, "bob"], ["title", "b", "alice"]]));
        act("operator", "SELECT audit.snapshot('posts')");
        assert_eq!(
            blame("posts", "1"),
            json!([["id", 1, null], ["n", 1, "bob"], ["title", "b", "alice"]])
        );
    }

    #[pg_test]
    fn blame_follows_a_key_change() {
        posts();
        act("alice", "UPDATE posts SET title = 'b'");
        act("bob", "UPDATE posts SET id = 9");
        assert_eq!(blame("posts", "9"), json!([["id", 9, "bob"], ["title", "b", "alice"]]));
        assert_empty(blame("posts", "1"));
    }

    #[pg_test]
    fn a_reused_key_owes_nothing_to_the_row_that_had_it() {
        posts();
        act("alice", "INSERT INTO posts VALUES (2, 'b', 5)");
        act("bob", "DELETE FROM posts WHERE id = 2");
        assert_empty(blame("posts", "2"));
        act("carol", "UPDATE posts SET id = 2");
        assert_eq!(blame("posts", "2"), json!([["id", 2, "carol"]]));
    }

    #[pg_test]
    fn blame_follows_a_swap_in_one_statement() {
        run("CREATE TABLE seats (id int PRIMARY KEY DEFERRABLE, guest text);
             SELECT audit.enable('seats')");
        act("alice", "INSERT INTO seats VALUES (1, 'a')");
        act("bob", "INSERT INTO seats VALUES (2, 'b')");
        act("carol", "UPDATE seats SET id = 3 - id");
        assert_eq!(blame("seats", "1"), json!([["guest", "b", "bob"], ["id", 1, "carol"]]));
        assert_eq!(blame("seats", "2"), json!([["guest", "a", "alice"], ["id", 2, "carol"]]));
    }

    #[pg_test]
    fn a_row_that_moved_between_partitions() {
        parts();
        act("alice", "UPDATE parts SET id = 12 WHERE id = 1");
        act("bob", "UPDATE parts SET n = 1 WHERE id = 12");
        assert_eq!(
            blame("parts", "12"),
            json!([["id", 12, "alice"], ["n", 1, "bob"], ["title", "a", "alice"]])
        );
    }

    #[pg_test]
    fn blame_gives_todays_columns() {
        posts();
        act("alice", "UPDATE posts SET n = 1, title = 'b'");
        run("ALTER TABLE posts DROP title; ALTER TABLE posts RENAME n TO title;
             ALTER TABLE posts ADD n int DEFAULT 7; ALTER TABLE posts RENAME TO articles");
        assert_eq!(blame("articles", "1"), json!([["title", 1, "alice"]]));
    }

    #[pg_test]
    fn blame_keeps_secrets_hidden() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}', exclude => '{n}')");
        act("alice", "INSERT INTO posts VALUES (2, 'secret', 1)");
        act("bob", "UPDATE posts SET title = 'other secret', n = 2 WHERE id = 2");
        assert_eq!(blame("posts", "2"), json!([["id", 2, "alice"], ["title", REDACTED, "bob"]]));
    }

    #[pg_test]
    fn a_triggers_write_comes_after_the_write_that_fired_it() {
        posts();
        run("CREATE FUNCTION fix() RETURNS trigger LANGUAGE plpgsql AS
                 $$ BEGIN UPDATE posts SET n = 100 WHERE id = NEW.id; RETURN NULL; END $$;
             CREATE TRIGGER a_fix AFTER INSERT ON posts FOR EACH ROW EXECUTE FUNCTION fix()");
        act("alice", "INSERT INTO posts VALUES (2, 'b', 0)");
        assert_eq!(
            blame("posts", "2"),
            json!([["id", 2, "alice"], ["n", 100, "alice"], ["title", "b", "alice"]])
        );
    }

    #[pg_test]
    fn keys_are_read_as_the_key_columns_types() {
        let uid = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
        run("CREATE TABLE lines (uid uuid, line int, n int, PRIMARY KEY (uid, line));
             SELECT audit.enable('lines')");
        act("alice", &format!("INSERT INTO lines VALUES ('{uid}', 7, 1)"));
        assert_eq!(
            blame("lines", &format!("'{}', '7'", uid.to_uppercase())),
            json!([["line", 7, "alice"], ["n", 1, "alice"], ["uid", uid, "alice"]])
        );
        let half_a_key = format!("SELECT * FROM audit.blame('lines', '{uid}')");
        fails(ERRCODE_INVALID_PARAMETER_VALUE, &half_a_key);
    }

    #[pg_test]
    fn blame_refuses_a_table_that_was_never_audited() {
        run("CREATE TABLE plain (id int PRIMARY KEY)");
        let call = "SELECT * FROM audit.blame('plain', 1)";
        fails_with(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "plain", call);
    }
}
