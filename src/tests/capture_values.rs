//! Values whose JSON is surprising, or is not enough to read them back.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    /// Inserts and deletes one value under odd settings. Gives its JSON and its exact text.
    fn round_trip(kind: &str, given: Option<&str>) -> Value {
        let given = given.map_or("NULL".to_owned(), literal);
        run(&format!(
            "CREATE TABLE t (id int PRIMARY KEY, v {kind});
             CREATE TABLE source (LIKE t);
             SELECT audit.enable('t');
             INSERT INTO source VALUES (1, {given})"
        ));
        let before = last_seq();
        under_odd_settings(|| {
            run("INSERT INTO public.t TABLE public.source; DELETE FROM public.t")
        });
        let columns = "(coalesce(new_values, old_values) -> 'v')::text,
                       coalesce(new_exact, old_exact) ->> 'v'";
        let both = entries(columns, &format!("seq > {before}"));
        let [inserted, deleted]: [Value; 2] = serde_json::from_value(both).unwrap();
        assert_eq!(inserted, deleted);
        run("DROP TABLE t, source");
        inserted
    }

    #[pg_test]
    fn values_print_as_under_utc_and_default_settings() {
        let huge = format!("1{}", "0".repeat(400));
        for (kind, given, expected) in [
            ("timestamptz", "2026-01-02 12:04:05+09", r#""2026-01-02T03:04:05+00:00""#),
            ("timestamptz", "-infinity", r#""-infinity""#),
            ("date", "0044-03-15 BC", r#""0044-03-15 BC""#),
            ("daterange", "[2026-01-02,2026-02-01)", r#""[2026-01-02,2026-02-01)""#),
            ("tstzrange", "[2026-01-02 09:00+09,)", r#""[\"2026-01-02 00:00:00+00\",)""#),
            ("interval", "-1 day +2 hours", r#""-1 days +02:00:00""#),
            ("float8", "0.30000000000000004", "0.30000000000000004"),
            ("float4", "NaN", r#""NaN""#),
            ("point", "(0.30000000000000004,1)", r#""(0.30000000000000004,1)""#),
            ("numeric", "12345678901234567890.10", "12345678901234567890.10"),
            ("numeric", "1e400", huge.as_str()),
            ("bigint", "-9223372036854775808", "-9223372036854775808"),
            ("text", "9e9999999", r#""9e9999999""#),
            ("text", "null", r#""null""#),
            ("bytea", "a", r#""\\x61""#),
            ("money", "1234.5", r#""$1,234.50""#),
            ("regclass", "public.t", r#""t""#),
        ] {
            assert_eq!(round_trip(kind, Some(given))[0], expected, "{kind}: {given}");
        }
    }

    #[pg_test]
    fn exact_text_is_kept_where_json_loses_something() {
        for (kind, given, expected) in [
            ("jsonb", "null", "null"),
            ("json", "null", "null"),
            ("float8", "-0", "0"),
            ("float4[]", "{1,-0}", "[1, 0]"),
            ("int[]", "[0:1]={1,2}", "[1, 2]"),
            ("jsonb[]", r#"{"null",NULL}"#, "[null, null]"),
            ("jsonb[]", "{[1],[2]}", "[[1], [2]]"),
        ] {
            assert_eq!(round_trip(kind, Some(given)), json!([expected, given]), "{kind}");
        }
    }

    #[pg_test]
    fn no_exact_text_where_json_is_enough() {
        for (kind, given) in [
            ("jsonb", None),
            ("jsonb", Some("[null]")),
            ("float8", Some("-1.5")),
            ("int[]", Some("{{1,2},{3,NULL}}")),
            ("timestamptz", Some("2026-01-02")),
        ] {
            assert_eq!(round_trip(kind, given)[1], Value::Null, "{kind}: {given:?}");
        }
    }

    #[pg_test]
    fn json_that_jsonb_refuses_is_a_string_of_its_text() {
        for given in [r#""\u0000""#, r#"{"\u0000": 1}"#, r#""\ud800""#, "1e999999", "[1e-999999]"] {
            let as_string = text(&format!("SELECT to_jsonb({}::text)::text", literal(given)));
            assert_eq!(round_trip("json", Some(given)), json!([as_string, given]));
        }
    }

    #[pg_test]
    fn json_that_jsonb_refuses_inside_other_types() {
        run("CREATE TYPE wrapped AS (j json); CREATE DOMAIN document AS json");
        for (kind, given, expected) in [
            ("json[]", "{1,1e999999}", r#"[1, "1e999999"]"#),
            ("wrapped", "(1e999999)", r#"{"j": "1e999999"}"#),
            ("document", "1e999999", r#""1e999999""#),
        ] {
            assert_eq!(round_trip(kind, Some(given)), json!([expected, given]));
        }
    }
}
