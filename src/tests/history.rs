//! `history` and `history_for`.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    #[pg_test]
    fn key_is_read_as_the_key_columns_type() {
        posts();
        run("UPDATE posts SET n = 1");
        for key in [
            "1",
            "'1'",
            "' 01'",
            "1::bigint",
            "1::smallint",
            "1::numeric",
            "'1'::varchar",
            "VARIADIC ARRAY['1']",
        ] {
            assert_eq!(history("posts", key, "op"), json!([["UPDATE"]]), "{key}");
        }
        fails(ERRCODE_INVALID_TEXT_REPRESENTATION, "SELECT op FROM audit.history('posts', 'one')");
    }

    #[pg_test]
    fn history_is_called_for_each_row_of_a_query() {
        posts();
        run("INSERT INTO posts VALUES (2), (3); UPDATE posts SET n = 1 WHERE id < 3");
        let counts = "SELECT posts.id, count(*) FROM posts, audit.history('posts', posts.id)
                      GROUP BY 1 ORDER BY 1";
        assert_eq!(rows(counts), json!([[1, 1], [2, 2], [3, 1]]));
    }

    #[pg_test]
    fn questions_without_an_answer() {
        posts();
        run("CREATE TABLE pairs (a int, b int, PRIMARY KEY (a, b));
             CREATE TABLE loose (a int);
             CREATE TABLE never (a int PRIMARY KEY);
             SELECT audit.enable('pairs'), audit.enable('loose')");
        for (table, key, code) in [
            ("posts", "1, 2", ERRCODE_INVALID_PARAMETER_VALUE),
            ("pairs", "1", ERRCODE_INVALID_PARAMETER_VALUE),
            ("loose", "1", ERRCODE_INVALID_PARAMETER_VALUE),
            ("never", "1", ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
        ] {
            fails_with(code, table, &format!("SELECT op FROM audit.history('{table}', {key})"));
        }
    }

    #[pg_test]
    fn row_is_followed_back_through_key_changes() {
        posts();
        for change in ["n = 1", "id = 2", "n = 2", "id = 3", "n = 3"] {
            run(&format!("UPDATE posts SET {change}"));
        }
        let changes = json!([[{"n": 1}], [{"id": 2}], [{"n": 2}], [{"id": 3}], [{"n": 3}]]);
        for (key, count) in [("3", 5), ("2", 4), ("1", 2)] {
            let expected = &changes.as_array().unwrap()[..count];
            assert_eq!(history("posts", key, "new_values"), json!(expected), "{key}");
        }
    }

    #[pg_test]
    fn keys_shifted_by_one_statement() {
        run("CREATE TABLE ranks (id int PRIMARY KEY DEFERRABLE, name text);
             SELECT audit.enable('ranks');
             INSERT INTO ranks VALUES (1, 'ann'), (2, 'bob');
             UPDATE ranks SET id = id + 1");
        assert_eq!(
            history("ranks", "3", "new_values"),
            json!([[{"id": 2, "name": "bob"}], [{"id": 3}]])
        );
    }

    #[pg_test]
    fn history_outlasts_disable_and_history_for_outlasts_the_table() {
        posts();
        run("UPDATE posts SET n = 1; SELECT audit.disable('posts')");
        assert_eq!(history("posts", "1", "op"), json!([["UPDATE"]]));
        run("DROP TABLE posts");
        assert_eq!(value("SELECT op FROM audit.history_for('public.posts', '1')"), "UPDATE");
    }

    #[pg_test]
    fn history_for_matches_text_exactly() {
        posts();
        run("UPDATE posts SET n = 1");
        for arguments in ["'posts', '1'", "'public.posts', '01'", "'public.%', '1'"] {
            assert_empty(rows(&format!("SELECT * FROM audit.history_for({arguments})")));
        }
    }
}
