//! What the columns of an entry hold, for row changes and for TRUNCATE.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    #[pg_test]
    fn columns_and_their_types() {
        let columns = rows(
            "SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute
             WHERE attrelid = 'audit.audit_log'::regclass AND attnum > 0 ORDER BY attnum LIMIT 26",
        );
        let expected = json!([
            ["seq", "bigint"],
            ["id", "uuid"],
            ["at", "timestamp with time zone"],
            ["tx", "bigint"],
            ["xid", "xid8"],
            ["op", "text"],
            ["action", "text"],
            ["table_name", "text"],
            ["table_id", "uuid"],
            ["record_id", "text"],
            ["old_record_id", "text"],
            ["old_values", "jsonb"],
            ["new_values", "jsonb"],
            ["actor", "text"],
            ["tenant", "text"],
            ["request_id", "text"],
            ["reason", "text"],
            ["ip", "inet"],
            ["metadata", "jsonb"],
            ["db_user", "text"],
            ["db_role", "text"],
            ["application", "text"],
            ["node", "text"],
            ["source", "text"],
            ["source_id", "text"],
            ["erased", "boolean"],
        ]);
        assert_eq!(columns, expected);
    }

    #[pg_test]
    fn insert_update_and_delete() {
        posts();
        run("INSERT INTO posts VALUES (2, 'b', NULL);
             UPDATE posts SET title = 'c', n = NULL WHERE id = 2;
             DELETE FROM posts WHERE id = 2");
        let first = json!({"id": 2, "title": "b", "n": null});
        let last = json!({"id": 2, "title": "c", "n": null});
        assert_eq!(
            writes("op, action, table_name, record_id, old_record_id, old_values, new_values"),
            json!([
                ["INSERT", null, "public.posts", "2", null, null, first],
                ["UPDATE", null, "public.posts", "2", null, {"title": "b"}, {"title": "c"}],
                ["DELETE", null, "public.posts", "2", null, last, null],
            ])
        );
        assert_eq!(
            writes("old_values IS NULL, new_values IS NULL"),
            json!([[true, false], [false, false], [false, true]])
        );
    }

    #[pg_test]
    fn table_id_tells_tables_apart() {
        posts();
        run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags');
             UPDATE posts SET n = 1; INSERT INTO tags VALUES (1); DELETE FROM posts");
        let [[post], [tag], [post_again]]: [[String; 1]; 3] =
            serde_json::from_value(writes("table_id")).unwrap();
        assert_eq!(post, post_again);
        assert_ne!(post, tag);
    }

    #[pg_test]
    fn truncate_logs_one_entry_a_row_with_the_whole_row() {
        posts();
        run("INSERT INTO posts VALUES (2, NULL, 5);
             SET LOCAL audit.actor = 'alice'; TRUNCATE posts");
        assert_eq!(
            entries("record_id, actor, old_values, new_values", "op = 'TRUNCATE'"),
            json!([
                ["1", "alice", {"id": 1, "title": "a", "n": 0}, null],
                ["2", "alice", {"id": 2, "title": null, "n": 5}, null],
            ])
        );
    }

    #[pg_test]
    fn empty_table_gets_one_entry_a_statement() {
        posts();
        run("DELETE FROM posts; TRUNCATE posts; TRUNCATE posts");
        assert_eq!(
            entries("record_id, old_values, new_values", "op = 'TRUNCATE'"),
            json!([[null, null, null], [null, null, null]])
        );
    }

    #[pg_test]
    fn truncate_without_rows() {
        posts();
        run("SELECT audit.enable('posts', truncate_rows => false);
             INSERT INTO posts VALUES (2); TRUNCATE posts");
        assert_eq!(
            entries("table_name, record_id, old_values", "op = 'TRUNCATE'"),
            json!([["public.posts", null, null]])
        );
    }

    #[pg_test]
    fn truncate_of_several_tables_and_cascade() {
        posts();
        run("CREATE TABLE notes (id int PRIMARY KEY, post int REFERENCES posts);
             CREATE TABLE tags (id int PRIMARY KEY);
             INSERT INTO notes VALUES (7, 1);
             SELECT audit.enable('notes'), audit.enable('tags');
             TRUNCATE posts, tags CASCADE");
        assert_eq!(
            sorted(writes("table_name, record_id")),
            json!([["public.notes", "7"], ["public.posts", "1"], ["public.tags", null]])
        );
    }

    #[pg_test]
    fn truncate_logs_rows_that_the_writer_may_not_see() {
        posts();
        role("janitor", None);
        run("ALTER TABLE posts ENABLE ROW LEVEL SECURITY; GRANT TRUNCATE ON posts TO janitor");
        run_as("janitor", "TRUNCATE posts");
        assert_eq!(entries("record_id, old_values -> 'n'", "op = 'TRUNCATE'"), json!([["1", 0]]));
    }
}
