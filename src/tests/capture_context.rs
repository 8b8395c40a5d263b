//! Who made a change and why, and events, which are no row change.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const BUMP: &str = "UPDATE posts SET n = n + 1";

    fn events(columns: &str) -> Value {
        entries(columns, "op = 'EVENT'")
    }

    #[pg_test]
    fn reason_and_metadata_may_be_long() {
        posts();
        let long = noise(2000);
        let metadata = json!({"a": long});
        run(&format!("SELECT audit.set_context(reason => '{long}', metadata => '{metadata}')"));
        run(&format!("{BUMP}; {BUMP}"));
        assert_eq!(writes("reason, metadata"), json!([[long, metadata], [long, metadata]]));
    }

    #[pg_test]
    fn context_set_on_a_function_ends_with_it() {
        posts();
        run(&format!(
            "CREATE FUNCTION bill() RETURNS void SET audit.actor = 'system:billing'
               LANGUAGE sql AS '{BUMP}';
             SET LOCAL audit.actor = 'alice'; SELECT bill(); {BUMP}"
        ));
        assert_eq!(writes("actor"), json!([["system:billing"], ["alice"]]));
    }

    #[pg_test]
    fn metadata_keeps_every_digit() {
        posts();
        let metadata = r#"{"n": 12345678901234567890.10, "deep": {"list": [1.0, null]}}"#;
        run(&format!("SET LOCAL audit.metadata = '{metadata}'; {BUMP}"));
        assert_eq!(writes("metadata::text"), json!([[metadata]]));
    }

    #[pg_test]
    fn set_context_refuses_what_the_settings_refuse() {
        posts();
        for (argument, code, name) in [
            ("ip => 'nowhere'", ERRCODE_INVALID_PARAMETER_VALUE, "audit.ip"),
            ("metadata => '[1]'", ERRCODE_INVALID_PARAMETER_VALUE, "audit.metadata"),
            ("actor => repeat('x', 1025)", ERRCODE_STRING_DATA_RIGHT_TRUNCATION, "actor"),
        ] {
            fails_with(code, name, &format!("SELECT audit.set_context({argument}); {BUMP}"));
        }
        assert_empty(writes("op"));
    }

    #[pg_test]
    fn own_metadata_is_merged_over_the_settings() {
        run(r#"SET LOCAL audit.metadata = '{"a": 1, "b": {"x": 1}}';
               SELECT audit.record_event('one', metadata => '{"b": {"y": 2}, "c": 3}');
               SELECT audit.record_event('two')"#);
        assert_eq!(
            events("metadata"),
            json!([[{"a": 1, "b": {"y": 2}, "c": 3}], [{"a": 1, "b": {"x": 1}}]])
        );
    }

    #[pg_test]
    fn an_events_values_may_be_any_json() {
        run("SELECT audit.record_event('x', old_values => 'null', new_values => '[1.0]')");
        assert_eq!(events("old_values::text, new_values::text"), json!([["null", "[1.0]"]]));
    }

    #[pg_test]
    fn event_cannot_pose_as_a_change() {
        posts();
        run(r#"SELECT audit.record_event('UPDATE', 'public.posts', '1', '{"n": 0}', '{"n": 9}');
               SELECT audit.record_event('disable', 'public.posts');
               UPDATE posts SET n = 1"#);
        assert_eq!(history("posts", "1", "new_values"), json!([[{"n": 1}]]));
        assert_eq!(
            rows("SELECT op, table_id IS NULL FROM audit.history_for('public.posts', '1')"),
            json!([["EVENT", true], ["UPDATE", false]])
        );
    }

    #[pg_test]
    fn bad_events_are_refused() {
        for (arguments, code) in [
            ("NULL", ERRCODE_INVALID_PARAMETER_VALUE),
            ("''", ERRCODE_INVALID_PARAMETER_VALUE),
            ("'x', metadata => '[1]'", ERRCODE_INVALID_PARAMETER_VALUE),
            ("repeat('x', 1025)", ERRCODE_STRING_DATA_RIGHT_TRUNCATION),
            ("'x', entity => repeat('x', 257)", ERRCODE_STRING_DATA_RIGHT_TRUNCATION),
        ] {
            fails(code, &format!("SELECT audit.record_event({arguments})"));
        }
        assert_empty(events("action"));
    }
}
