//! How a row's key becomes its `record_id`.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const IDS: &str = "record_id, old_record_id";

    #[pg_test]
    fn one_column_of_each_common_type() {
        let cases = [
            ("int2", "-7", "-7"),
            ("int8", "9223372036854775807", "9223372036854775807"),
            ("text", r#"say "hi" \ é"#, r#"say "hi" \ é"#),
            ("text", "", ""),
            ("bool", "t", "true"),
            ("uuid", "A0EEBC999C0B4EF8BB6D6BB9BD380A11", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"),
            ("date", "2026-01-02", "2026-01-02"),
            ("timestamp", "2026-01-02 03:04:05.6", "2026-01-02T03:04:05.6"),
            ("timestamptz", "2026-01-02 12:00+09", "2026-01-02T03:00:00+00:00"),
            ("interval", "1 day 2 hours", "1 day 02:00:00"),
            ("float8", "0.30000000000000004", "0.30000000000000004"),
            ("bytea", r"\x00ff", r"\x00ff"),
            ("inet", "10.0.0.1", "10.0.0.1"),
            ("int[]", "{1,2}", "[1, 2]"),
        ];
        for (n, (kind, given, record_id)) in cases.into_iter().enumerate() {
            let (table, given) = (format!("public.t{n}"), literal(given));
            run(&format!("CREATE TABLE {table} (id {kind} PRIMARY KEY)"));
            run(&format!("SELECT audit.enable('{table}')"));
            let insert = format!("INSERT INTO {table} VALUES ({given})");
            assert_eq!(under_odd_settings(|| logged(&insert, "record_id")), json!([[record_id]]));
            for key in [format!("{given}::{kind}"), format!("{given}::text")] {
                let read = || history(&table, &key, "record_id");
                assert_eq!(read(), json!([[record_id]]), "{key}");
                assert_eq!(under_odd_settings(read), json!([[record_id]]), "{key}");
            }
        }
    }

    #[pg_test]
    fn several_columns_are_a_json_array_in_key_order() {
        let code = literal("z\", \\ \n\x01é");
        run(&format!(
            "CREATE TABLE lines (n int, note text, code text, day date,
                                 PRIMARY KEY (code, n, day) INCLUDE (note));
             SELECT audit.enable('lines');
             INSERT INTO lines VALUES (7, '', 'z', '2026-01-02'), (8, '', {code}, '2026-01-02')"
        ));
        let awkward = r#"["z\", \\ \n\u0001é", 8, "2026-01-02"]"#;
        assert_eq!(writes("record_id"), json!([[r#"["z", 7, "2026-01-02"]"#], [awkward]]));
        let key = format!("{code}::text, 8, '2026-01-02'");
        assert_eq!(history("lines", &key, "new_values -> 'n'"), json!([[8]]));
    }

    #[pg_test]
    fn equal_numbers_give_equal_text() {
        run("CREATE TABLE prices (id numeric PRIMARY KEY);
             CREATE TABLE pairs (a numeric(10, 2), b float8, PRIMARY KEY (a, b));
             SELECT audit.enable('prices'), audit.enable('pairs');
             INSERT INTO prices VALUES (1.0), (100), (0.50), (0.00), (1e20), ('NaN');
             INSERT INTO pairs VALUES (10, '-0')");
        let expected = ["1", "100", "0.5", "0", "100000000000000000000", "NaN", "[10, 0]"];
        assert_eq!(writes("record_id"), json!(expected.map(|id| [id])));

        run("UPDATE prices SET id = 1.000 WHERE id = 1");
        assert_eq!(
            entries(&format!("{IDS}, new_values::text"), "op = 'UPDATE'"),
            json!([["1", null, r#"{"id": 1.000}"#]])
        );
        for key in ["1", "1.00", "'1.0'"] {
            assert_eq!(history("prices", key, "op"), json!([["INSERT"], ["UPDATE"]]), "{key}");
        }
        assert_eq!(history("pairs", "10, 0", "op"), json!([["INSERT"]]));
    }

    #[pg_test]
    fn padded_key_is_found_without_its_padding() {
        run("CREATE TABLE codes (id char(5) PRIMARY KEY); SELECT audit.enable('codes');
             INSERT INTO codes VALUES ('ab'), ('abcde')");
        assert_eq!(history("codes", "'ab'", "new_values"), json!([[{"id": "ab   "}]]));
    }

    #[pg_test]
    fn old_record_id_is_set_only_when_the_key_changes() {
        posts();
        run("UPDATE posts SET id = 1, n = 1; UPDATE posts SET id = 7; DELETE FROM posts");
        assert_eq!(writes(IDS), json!([["1", null], ["7", "1"], ["7", null]]));
    }

    #[pg_test]
    fn change_to_one_part_of_a_key() {
        run("CREATE TABLE pairs (a text, b int, PRIMARY KEY (a, b));
             INSERT INTO pairs VALUES ('z', 7);
             SELECT audit.enable('pairs');
             UPDATE pairs SET b = 8");
        assert_eq!(
            writes(&format!("{IDS}, new_values")),
            json!([[r#"["z", 8]"#, r#"["z", 7]"#, {"b": 8}]])
        );
    }

    #[pg_test]
    fn table_without_a_key_logs_whole_rows() {
        run("CREATE TABLE loose (a int UNIQUE, b int); SELECT audit.enable('loose');
             INSERT INTO loose VALUES (1, 1); UPDATE loose SET b = 1; UPDATE loose SET b = 2");
        assert_eq!(
            writes(&format!("{IDS}, old_values, new_values")),
            json!([
                [null, null, null, {"a": 1, "b": 1}],
                [null, null, {"a": 1, "b": 1}, {"a": 1, "b": 2}],
            ])
        );
    }

    #[pg_test]
    fn key_is_the_option_else_the_primary_key_else_replica_identity() {
        let tables = [("chosen", "PRIMARY KEY"), ("keyed", "PRIMARY KEY"), ("other", "")];
        for (table, constraint) in tables {
            run(&format!(
                "CREATE TABLE {table} (a int {constraint}, b int NOT NULL, c int);
                 CREATE UNIQUE INDEX {table}_b ON {table} (b);
                 ALTER TABLE {table} REPLICA IDENTITY USING INDEX {table}_b"
            ));
        }
        run("SELECT audit.enable('chosen', key => '{c,a}');
             SELECT audit.enable('keyed'), audit.enable('other')");
        for (table, _) in tables {
            run(&format!("INSERT INTO {table} VALUES (1, 2, 3)"));
        }
        run("SELECT audit.enable('chosen', key => '{}'); DELETE FROM chosen");
        assert_eq!(writes("record_id"), json!([["[3, 1]"], ["1"], ["2"], ["1"]]));
    }

    #[pg_test]
    fn chosen_key_may_be_null() {
        run("CREATE TABLE one (a int, n int);
             CREATE TABLE two (a int, b int);
             SELECT audit.enable('one', key => '{a}'), audit.enable('two', key => '{a,b}');
             INSERT INTO one VALUES (NULL, 0); INSERT INTO two VALUES (1, NULL)");
        assert_eq!(
            writes("record_id, new_values"),
            json!([[null, {"a": null, "n": 0}], ["[1, null]", {"a": 1, "b": null}]])
        );
    }

    #[pg_test]
    fn long_keys_that_fit_the_tables_index_fit_the_logs() {
        let table = "a_table_whose_name_is_as_long_as_a_name_can_be_in_postgresql_63";
        run(&format!("CREATE TABLE {table} (id text PRIMARY KEY); SELECT audit.enable('{table}')"));
        let noise = noise(90);
        let keys = [
            noise[..2400].to_owned(),
            noise[..2401].to_owned(),
            format!("{}a", &noise[..2680]),
            format!("{}b", &noise[..2680]),
            "x".repeat(50_000),
            "é".repeat(5000),
            format!("a{}", "é".repeat(5000)),
        ];
        for key in &keys {
            run(&format!("INSERT INTO {table} VALUES ('{key}')"));
        }

        let ids = texts("SELECT record_id FROM audit.audit_log WHERE op = 'INSERT' ORDER BY seq");
        assert_eq!(ids.iter().collect::<std::collections::BTreeSet<_>>().len(), keys.len());
        assert_eq!(ids[0], keys[0]);
        for key in &keys {
            for source in [
                format!("history('{table}', '{key}'::text)"),
                format!("history_for('public.{table}', '{key}')"),
            ] {
                assert_eq!(text(&format!("SELECT new_values ->> 'id' FROM audit.{source}")), *key);
            }
        }

        run(&format!("UPDATE {table} SET id = 'short' WHERE id = '{}'", keys[2]));
        assert_eq!(history(table, "'short'", IDS), json!([[ids[2], null], ["short", ids[2]]]));
    }

    #[pg_test]
    fn key_that_grows_when_printed() {
        let blob =
            text("SELECT string_agg(sha256(n::text::bytea), '') FROM generate_series(1, 80) n");
        let key = format!("'{blob}'::bytea, 1e9000");
        run(&format!(
            "CREATE TABLE blobs (a bytea, b numeric, PRIMARY KEY (a, b));
             SELECT audit.enable('blobs');
             INSERT INTO blobs VALUES ({key})"
        ));
        assert_eq!(history("blobs", &key, "op"), json!([["INSERT"]]));
    }
}
