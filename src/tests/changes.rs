//! `changes`: one entry as a list of fields.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const DEEP: &str = ", deep => true";

    /// The newest entry's fields, with values as JSON text so that `null` is not NULL.
    fn changes(options: &str) -> Value {
        rows(&format!(
            "SELECT c.field, c.before::text, c.after::text
             FROM audit.audit_log l, audit.changes(l{options}) c
             WHERE l.seq = (SELECT max(seq) FROM audit.audit_log) ORDER BY c.field"
        ))
    }

    fn docs() {
        run("CREATE TABLE docs (id int PRIMARY KEY, settings jsonb, price numeric);
             INSERT INTO docs VALUES (1, NULL, 1.0);
             SELECT audit.enable('docs')");
    }

    #[pg_test]
    fn an_update_lists_its_changed_fields() {
        posts();
        run("UPDATE posts SET title = 'b', n = 1");
        assert_eq!(changes(""), json!([["n", "0", "1"], ["title", r#""a""#, r#""b""#]]));
        run("UPDATE posts SET id = 2");
        assert_eq!(changes(""), json!([["id", "1", "2"]]));
    }

    #[pg_test]
    fn whole_rows_list_every_field() {
        posts();
        run("INSERT INTO posts VALUES (2, 'b', NULL)");
        assert_eq!(
            changes(""),
            json!([["id", null, "2"], ["n", null, "null"], ["title", null, r#""b""#]])
        );
        run("DELETE FROM posts WHERE id = 2");
        assert_eq!(
            changes(""),
            json!([["id", "2", null], ["n", "null", null], ["title", r#""b""#, null]])
        );
        run("TRUNCATE posts");
        assert_eq!(
            changes(""),
            json!([["id", "1", null], ["n", "0", null], ["title", r#""a""#, null]])
        );
    }

    #[pg_test]
    fn unchanged_fields_of_a_whole_row_update_are_left_out() {
        posts();
        for cause in
            ["SELECT audit.enable('posts', full_rows => true)", "ALTER TABLE posts DROP id"]
        {
            undone(|| {
                run(&format!("{cause}; UPDATE posts SET n = 1"));
                assert_eq!(changes(""), json!([["n", "0", "1"]]), "{cause}");
            });
        }
    }

    #[pg_test]
    fn a_redacted_change_shows() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}'); UPDATE posts SET title = 'b'");
        for options in ["", DEEP] {
            assert_eq!(changes(options), json!([["title", r#""[redacted]""#, r#""[redacted]""#]]));
        }
    }

    #[pg_test]
    fn changes_that_jsonb_calls_equal_show() {
        docs();
        run("UPDATE docs SET price = 1.00, settings = 'null'");
        for options in ["", DEEP] {
            assert_eq!(
                changes(options),
                json!([["price", "1.0", "1.00"], ["settings", "null", "null"]])
            );
        }
    }

    #[pg_test]
    fn deep_names_the_path_of_each_change() {
        docs();
        let old = r#"{"tags": [1, 2], "theme": {"gone": 1, "size": 1, "color": "red"}}"#;
        let new = r#"{"tags": [1, 3], "theme": {"new": null, "size": 1, "color": "blue"}}"#;
        run(&format!("UPDATE docs SET settings = '{old}'"));
        run(&format!("UPDATE docs SET settings = '{new}', price = 2"));
        assert_eq!(changes(""), json!([["price", "1.0", "2"], ["settings", old, new]]));
        assert_eq!(
            changes(DEEP),
            json!([
                ["price", "1.0", "2"],
                ["settings.tags", "[1, 2]", "[1, 3]"],
                ["settings.theme.color", r#""red""#, r#""blue""#],
                ["settings.theme.gone", "1", null],
                ["settings.theme.new", null, "null"],
            ])
        );
    }

    #[pg_test]
    fn deep_stops_where_one_side_is_no_object() {
        docs();
        run(r#"UPDATE docs SET settings = '{"a": {"b": 1}}';
               UPDATE docs SET settings = '{"a": 5}'"#);
        assert_eq!(changes(DEEP), json!([["settings.a", r#"{"b": 1}"#, "5"]]));
    }

    #[pg_test]
    fn an_event_has_changes_too() {
        run(r#"SELECT audit.record_event('plan.changed', 'account', '7',
                   '{"plan": "free", "seats": 1}', '{"plan": "team", "seats": 1}')"#);
        assert_eq!(changes(""), json!([["plan", r#""free""#, r#""team""#]]));
        run("SELECT audit.record_event('login.failed')");
        assert_empty(changes(""));
    }

    #[pg_test]
    fn the_rows_of_history_can_be_passed() {
        posts();
        run("UPDATE posts SET n = 1; UPDATE posts SET title = 'b'");
        let query =
            "SELECT c.* FROM audit.history('posts', 1) h, audit.changes(h) c ORDER BY h.seq";
        assert_eq!(rows(query), json!([["n", 0, 1], ["title", "a", "b"]]));
    }
}
