//! Odd names, and names that shadow the extension's.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    #[pg_test]
    fn table_name_is_quoted_as_format_does() {
        run(r#"CREATE SCHEMA "Shop.EU"; CREATE SCHEMA "user""#);
        for (schema, table) in [
            ("public", "order"),
            ("public", "LineItem"),
            ("public", "a.b"),
            ("public", "1st"),
            ("Shop.EU", r#"say "hi""#),
            ("Shop.EU", r"it's \ $$ ; --"),
            ("user", "größe 🙂"),
        ] {
            let name = format!("{}.{}", identifier(schema), identifier(table));
            let expected =
                text(&format!("SELECT format('%I.%I', {}, {})", literal(schema), literal(table)));
            run(&format!(
                "SET quote_all_identifiers = on;
                 CREATE TABLE {name} (id int PRIMARY KEY);
                 SELECT audit.enable({});
                 INSERT INTO {name} VALUES (1)",
                literal(&name)
            ));
            assert_eq!(history(&name, "1", "table_name"), json!([[expected]]));
            run("RESET quote_all_identifiers");
            let named = format!("table_name = {}", literal(&expected));
            assert_eq!(entries("op", &named), json!([["ADMIN"], ["INSERT"]]));
        }
    }

    #[pg_test]
    fn odd_column_names_as_json_keys_and_in_options() {
        let special @ [key, redacted, _excluded] = [r#"Item "No""#, r"it's \ {a,b} %s", "NULL"];
        let longest = "z".repeat(63);
        let plain = ["b", "aa", "B", "é", longest.as_str(), "new\nline", "seq", " "];
        let define = |name: &&str| format!("{} int DEFAULT 1", identifier(name));
        let columns: Vec<String> = special.iter().chain(&plain).map(define).collect();
        run(&format!("CREATE TABLE odd ({})", columns.join(", ")));
        let [keys, redact, exclude] = special.map(|name| format!("ARRAY[{}]", literal(name)));
        run(&format!(
            "SELECT audit.enable('odd', key => {keys}, redact => {redact}, exclude => {exclude});
             INSERT INTO odd DEFAULT VALUES"
        ));

        let mut expected = json!({key: 1, redacted: REDACTED});
        for name in plain {
            expected[name] = json!(1);
        }
        assert_eq!(writes("record_id, new_values"), json!([["1", expected]]));
        // Finding a key is a binary search, which only works if the keys are in jsonb's order.
        for (name, field) in expected.as_object().unwrap() {
            let lookup = format!("new_values -> {}", literal(name));
            assert_eq!(history("odd", "1", &lookup), json!([[field]]));
        }
        assert_eq!(writes("new_values = new_values::text::jsonb"), json!([[true]]));
    }

    #[pg_test]
    fn same_name_in_two_schemas() {
        posts();
        run("CREATE SCHEMA other;
             CREATE TABLE other.posts (id int PRIMARY KEY);
             SELECT audit.enable('other.posts');
             INSERT INTO other.posts VALUES (1); DELETE FROM posts");
        assert_eq!(
            history("other.posts", "1", "table_name, op"),
            json!([["other.posts", "INSERT"]])
        );
        assert_eq!(history("posts", "1", "op"), json!([["DELETE"]]));
    }

    #[pg_test]
    fn search_path_and_temporary_tables_do_not_divert_entries() {
        run("CREATE TABLE tags (id int PRIMARY KEY);
             CREATE TEMP TABLE audit_log (LIKE audit.audit_log);
             CREATE TEMP TABLE audit_log_000000 (LIKE audit.audit_log);
             CREATE TEMP TABLE pg_class (n int);
             CREATE TEMP TABLE pg_trigger (n int);
             CREATE TEMP TABLE pg_attribute (n int);
             CREATE TEMP SEQUENCE audit_log_seq;
             SET search_path = '';
             SELECT audit.enable('public.tags'); INSERT INTO public.tags VALUES (1)");
        assert_eq!(history("public.tags", "1", "op"), json!([["INSERT"]]));
        assert_eq!(value("SELECT op FROM audit.history_for('public.tags', '1')"), "INSERT");
        run("SELECT audit.disable('public.tags')");
        assert_empty(rows("TABLE pg_temp.audit_log UNION ALL TABLE pg_temp.audit_log_000000"));
        assert_eq!(writes("new_values"), json!([[{"id": 1}]]));
    }
}
