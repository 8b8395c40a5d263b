//! `reconcile`: the traces of writes that capture did not see.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    fn write_unseen(table: &str, sql: &str) {
        run(&format!("ALTER TABLE {table} DISABLE TRIGGER ALL"));
        run(sql);
        run(&format!("ALTER TABLE {table} ENABLE TRIGGER ALL"));
    }

    fn reconcile(table: &str) -> Value {
        rows(&format!("SELECT * FROM audit.reconcile('{table}') ORDER BY 1, 2, 3"))
    }

    fn records_and_fields(table: &str) -> Value {
        rows(&format!("SELECT record_id, field FROM audit.reconcile('{table}') ORDER BY 1, 2"))
    }

    #[pg_test]
    fn each_field_that_differs() {
        posts();
        run("INSERT INTO posts VALUES (2, 'b', 0), (3, 'c', 0)");
        write_unseen("posts", "UPDATE posts SET n = 99, title = NULL WHERE id = 2");
        assert_eq!(reconcile("posts"), json!([["2", "n", 0, 99], ["2", "title", "b", null]]));
    }

    #[pg_test]
    fn a_trace_after_a_key_change() {
        posts();
        run("UPDATE posts SET n = 1; UPDATE posts SET id = 9");
        write_unseen("posts", "UPDATE posts SET n = 99");
        assert_eq!(reconcile("posts"), json!([["9", "n", 1, 99]]));
    }

    #[pg_test]
    fn a_trace_under_a_renamed_column() {
        posts();
        run("UPDATE posts SET n = 1; ALTER TABLE posts RENAME n TO likes");
        write_unseen("posts", "UPDATE posts SET likes = 99");
        assert_eq!(reconcile("posts"), json!([["1", "likes", 1, 99]]));
    }

    #[pg_test]
    fn rows_that_went_or_came_back() {
        posts();
        run("INSERT INTO posts VALUES (2, 'b', 0); DELETE FROM posts WHERE id = 1");
        write_unseen("posts", "DELETE FROM posts; INSERT INTO posts VALUES (1, 'back', 0)");
        assert_eq!(records_and_fields("posts"), json!([["1", null], ["2", null]]));
    }

    #[pg_test]
    fn a_row_with_no_entries_counts_once_the_log_knows_every_row() {
        posts();
        write_unseen("posts", "UPDATE posts SET n = 5; INSERT INTO posts VALUES (2, 'b', 0)");
        assert_empty(reconcile("posts"));
        run("SELECT audit.snapshot('posts')");
        write_unseen("posts", "INSERT INTO posts VALUES (3, 'c', 0)");
        assert_eq!(records_and_fields("posts"), json!([["3", null]]));
    }

    #[pg_test]
    fn differences_that_json_equality_misses() {
        run("CREATE TABLE items (id int PRIMARY KEY, doc jsonb, price numeric, weight float8);
             SELECT audit.enable('items');
             INSERT INTO items VALUES (1, NULL, 1.0, 0)");
        write_unseen("items", "UPDATE items SET doc = 'null', price = 1.00, weight = '-0'");
        assert_eq!(
            records_and_fields("items"),
            json!([["1", "doc"], ["1", "price"], ["1", "weight"]])
        );
    }

    #[pg_test]
    fn hidden_and_ignored_columns_are_skipped() {
        run("CREATE TABLE users (id int PRIMARY KEY, a text, b text, c text, d text);
             SELECT audit.enable('users', exclude => '{a}', redact => '{b}', ignore => '{c}');
             INSERT INTO users SELECT generate_series(1, 2), 'old', 'old', 'old', 'old'");
        write_unseen(
            "users",
            "UPDATE users SET (a, b, c, d) = ('secret', 'secret', 'new', 'new') WHERE id = 1;
             DELETE FROM users WHERE id = 2",
        );
        assert_eq!(records_and_fields("users"), json!([["1", "d"], ["2", null]]));
        write_unseen("users", "INSERT INTO users VALUES (3, 'secret', 'secret', 'new', 'new')");
        let found = reconcile("users").to_string();
        assert!(!found.contains("secret"), "{found}");
    }

    #[pg_test]
    fn a_trace_in_one_partition() {
        parts();
        run("SELECT audit.snapshot('parts'); UPDATE parts SET id = 12 WHERE id = 1");
        assert_empty(reconcile("parts"));
        write_unseen("high", "UPDATE high SET n = 99 WHERE id = 12");
        assert_eq!(reconcile("parts"), json!([["12", "n", 0, 99]]));
    }

    #[pg_test]
    fn reconcile_refuses_a_table_that_was_never_audited() {
        run("CREATE TABLE plain (id int PRIMARY KEY)");
        let call = "SELECT * FROM audit.reconcile('plain')";
        fails_with(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "plain", call);
    }
}
