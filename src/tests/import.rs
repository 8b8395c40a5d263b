//! `import`: what it stores, what it refuses, and that it adds an entry only once.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const LONG_AGO: &str = "2020-05-06 07:08:09+00";

    /// A query for an array of objects, with text in every column. By default a row is an insert
    /// into `posts`, long ago, with its position as `source_id`.
    fn query_of(given: &Value) -> String {
        let mut all = Vec::new();
        for (index, fields) in given.as_array().unwrap().iter().enumerate() {
            let mut whole = json!({
                "source_id": index + 1, "at": LONG_AGO, "op": "insert", "table_name": "posts",
            });
            whole.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
            all.push(whole);
        }
        let names: std::collections::BTreeSet<&String> =
            all.iter().flat_map(|whole| whole.as_object().unwrap().keys()).collect();
        let columns: Vec<String> = names.iter().map(|name| format!("{name} text")).collect();
        let all = literal(&json!(all).to_string());
        format!("SELECT * FROM json_to_recordset({all}) AS given ({})", columns.join(", "))
    }

    fn call(source: &str, query: &str, dry_run: bool) -> String {
        format!("SELECT audit.import({}, {}, {dry_run})", literal(source), literal(query))
    }

    fn import_of(given: &Value) -> String {
        call("old", &query_of(given), false)
    }

    fn dry_run_of(given: &Value) -> String {
        call("old", &query_of(given), true)
    }

    /// Gives the number of new entries.
    fn bring(given: Value) -> Value {
        value(&import_of(&given))
    }

    fn imported(columns: &str) -> Value {
        entries(columns, "source IS NOT NULL")
    }

    #[pg_test]
    fn every_column_is_kept() {
        posts();
        let given = json!({
            "source_id": "a-1",
            "op": "UPDATE",
            "action": "restore",
            "table_name": "public.posts",
            "record_id": "2",
            "old_record_id": "1",
            "old_values": r#"{"n": 1.10}"#,
            "new_values": r#"{"n": 12345678901234567890.120}"#,
            "actor": "alice",
            "tenant": "acme",
            "request_id": "r-9",
            "reason": "it's\ta \\ test\n",
            "ip": "192.0.2.0/24",
            "metadata": r#"{"via": "api"}"#,
            "db_user": "app",
            "db_role": "writer",
            "application": "shop",
            "node": "eu-1",
            "xid": "5000000000",
        });
        assert_eq!(bring(json!([given])), 1);
        for (name, field) in given.as_object().unwrap() {
            assert_eq!(imported(&format!("{name}::text")), json!([[field]]), "{name}");
        }
        assert_eq!(
            imported(&format!("source, at = '{LONG_AGO}', erased")),
            json!([["old", true, false]])
        );
    }

    #[pg_test]
    fn a_time_without_a_zone_is_in_the_sessions() {
        for kind in ["timestamp", "text", "timestamptz"] {
            run("SET TimeZone = 'Asia/Kolkata'; SET DateStyle = 'German'");
            let at = format!("'2020-05-06 07:08:09.123456'::{kind}");
            let query = format!("SELECT 1 AS source_id, {at} AS at, 'i' AS op, 't' AS table_name");
            run(&call(kind, &query, false));
            run("RESET ALL");
            assert_eq!(
                entries("at AT TIME ZONE 'UTC'", &format!("source = '{kind}'")),
                json!([["2020-05-06T01:38:09.123456"]])
            );
        }
    }

    #[pg_test]
    fn spellings_of_op() {
        let (mut given, mut expected) = (Vec::new(), Vec::new());
        for (op, words) in [
            ("INSERT", "insert inserted create created add added i c"),
            ("UPDATE", "update updated modify modified change changed edit edited u"),
            ("DELETE", "delete deleted destroy destroyed remove removed d"),
            ("TRUNCATE", "truncate truncated t"),
            ("SNAPSHOT", "snapshot"),
        ] {
            for word in words.split(' ') {
                let capitalised = word[..1].to_uppercase() + &word[1..];
                for spelling in [word.to_owned(), word.to_uppercase(), capitalised] {
                    given.push(json!({"op": spelling, "reason": spelling}));
                    expected.push(json!([spelling, op]));
                }
            }
        }
        bring(json!(given));
        assert_eq!(imported("reason, op"), json!(expected));
    }

    #[pg_test]
    fn an_imported_event_needs_no_table() {
        bring(json!([{"op": "event", "action": "login", "table_name": null, "new_values": [1]}]));
        assert_eq!(
            imported("op, action, table_name, table_id, new_values"),
            json!([["EVENT", "login", null, null, [1]]])
        );
    }

    #[pg_test]
    fn an_imported_rows_values_are_objects() {
        for values in ["5", "[1]", r#""{}""#] {
            let import = import_of(&json!([{"new_values": values}]));
            fails_with(ERRCODE_INVALID_PARAMETER_VALUE, "new_values", &import);
        }
        // How PHP writes an empty object.
        bring(json!([{"old_values": []}]));
        assert_eq!(imported("old_values"), json!([[null]]));
    }

    #[pg_test]
    fn a_dry_run_counts_and_leaves_no_trace() {
        posts();
        bring(json!([{}]));
        let before = whole_log();
        assert_eq!(value(&dry_run_of(&json!([{}, {}, {}]))), 2);
        let bad = dry_run_of(&json!([{}, {"op": "upsert"}]));
        fails_with(ERRCODE_INVALID_PARAMETER_VALUE, "row 2 of the query", &bad);
        assert_eq!(whole_log(), before);
        assert_eq!(bring(json!([{}, {}, {}])), 2);
    }

    #[pg_test]
    fn a_bad_row_is_named_and_nothing_is_added() {
        posts();
        let before = whole_log();
        let from_now = |span: &str| value(&format!("SELECT now() + interval '{span}'"));
        let (missing, invalid) = (ERRCODE_NOT_NULL_VIOLATION, ERRCODE_INVALID_PARAMETER_VALUE);
        let too_long = ERRCODE_STRING_DATA_RIGHT_TRUNCATION;
        for (bad, code, mention) in [
            (json!({"source_id": null}), missing, "source_id"),
            (json!({"source_id": ""}), missing, "source_id"),
            (json!({"at": null}), missing, "at"),
            (json!({"op": null}), missing, "op"),
            (json!({"table_name": null}), missing, "table_name"),
            (json!({"op": "event"}), missing, "action"),
            (json!({"op": "upsert"}), invalid, "upsert"),
            (json!({"op": "DDL"}), invalid, "DDL"),
            (json!({"op": "ADMIN", "action": "erase"}), invalid, "ADMIN"),
            (json!({"metadata": [1]}), invalid, "metadata"),
            (json!({"at": "infinity"}), invalid, "at"),
            (json!({"at": "-infinity"}), invalid, "at"),
            (json!({"at": "0001-01-01 BC"}), invalid, "at"),
            (json!({"at": from_now("48 hours")}), invalid, "at"),
            (json!({"source_id": "é".repeat(513)}), too_long, "source_id"),
            (json!({"actor": "x".repeat(1025)}), too_long, "actor"),
            (json!({"tenant": "x".repeat(1025)}), too_long, "tenant"),
            (json!({"request_id": "x".repeat(1025)}), too_long, "request_id"),
            (json!({"action": "x".repeat(1025)}), too_long, "action"),
            (json!({"table_name": "x".repeat(3000)}), too_long, "table_name"),
        ] {
            fails_with(code, "row 2 of the query: ", &import_of(&json!([{}, bad, {}])));
            fails_with(code, mention, &import_of(&json!([bad])));
        }
        assert_eq!(whole_log(), before);
        let at_the_limits = json!([{}, {"source_id": "é".repeat(512)}, {"at": from_now("23 hours"), "op": "event", "action": "due"}]);
        assert_eq!(bring(at_the_limits), 3);
    }

    #[pg_test]
    fn bad_columns_and_arguments_of_an_import() {
        let whole =
            format!("SELECT 1 AS source_id, '{LONG_AGO}' AS at, 'i' AS op, 't' AS table_name");
        for name in ["source_id", "at", "op"] {
            let without = whole.replace(&format!("AS {name},"), "AS reason,");
            fails_with(ERRCODE_UNDEFINED_COLUMN, name, &call("old", &without, false));
        }
        let unknown = format!("{whole}, 'ann' AS author WHERE false");
        fails_with(ERRCODE_UNDEFINED_COLUMN, "author", &call("old", &unknown, false));
        let twice = format!("{whole}, 'u' AS op");
        fails_with(ERRCODE_DUPLICATE_COLUMN, "op", &call("old", &twice, false));
        for source in [String::new(), "é".repeat(128)] {
            fails_with(ERRCODE_INVALID_PARAMETER_VALUE, "source", &call(&source, &whole, false));
        }
        for arguments in [format!("NULL, {}", literal(&whole)), "'old', NULL".to_owned()] {
            fails(ERRCODE_NULL_VALUE_NOT_ALLOWED, &format!("SELECT audit.import({arguments})"));
        }
        assert_eq!(value(&call(&"x".repeat(255), &whole, false)), 1);
    }

    #[pg_test]
    fn source_and_id_do_not_run_together() {
        posts();
        for (source, id) in
            [("a", "bc"), ("ab", "c"), ("A", "bc"), ("a", "BC"), ("a", "1"), ("a", "01")]
        {
            let query = query_of(&json!([{"source_id": id}]));
            assert_eq!(value(&call(source, &query, false)), 1, "{source}, {id}");
        }
    }

    #[pg_test]
    fn a_repeat_within_one_call_is_added_once() {
        posts();
        let given = json!([{"source_id": "a"}, {"source_id": "a"}]);
        assert_eq!(value(&dry_run_of(&given)), 1);
        assert_eq!(bring(given), 1);
    }

    #[pg_test]
    fn one_id_for_two_entries_of_a_call_is_refused() {
        posts();
        for (name, other) in
            [("at", "2021-01-01"), ("op", "delete"), ("table_name", "t"), ("record_id", "9")]
        {
            let given = json!([{"source_id": "twice"}, {"source_id": "twice", name: other}]);
            for import in [import_of(&given), dry_run_of(&given)] {
                fails_with(ERRCODE_UNIQUE_VIOLATION, "twice", &import);
            }
        }
        assert_empty(imported("seq"));
    }
}
