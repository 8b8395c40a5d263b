//! An update logs the columns whose stored values changed, and nothing else.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    #[pg_test]
    fn update_that_changes_nothing_writes_nothing() {
        posts();
        run("UPDATE posts SET id = 1, title = 'a' || '', n = n + 0;
             UPDATE posts SET n = 5 WHERE false; DELETE FROM posts WHERE false");
        assert_empty(writes("op"));
    }

    #[pg_test]
    fn null_on_either_side() {
        posts();
        for title in ["NULL", "NULL", "''"] {
            run(&format!("UPDATE posts SET title = {title}"));
        }
        assert_eq!(
            writes("old_values, new_values"),
            json!([[{"title": "a"}, {"title": null}], [{"title": null}, {"title": ""}]])
        );
    }

    #[pg_test]
    fn values_that_compare_equal_or_print_alike_are_changes() {
        let cases = [
            ("numeric", "'1.0'", "'1.00'", "1.0", "1.00"),
            ("jsonb", "NULL", "'null'", "null", "null"),
            ("jsonb", "'null'", "NULL", "null", "null"),
            ("jsonb", "'[1.0]'", "'[1.00]'", "[1.0]", "[1.00]"),
            ("json", r#"'{"a":1}'"#, r#"'{"a": 1}'"#, r#"{"a": 1}"#, r#"{"a": 1}"#),
            ("float8", "'0'", "'-0'", "0", "0"),
            ("interval", "'1 day'", "'24 hours'", r#""1 day""#, r#""24:00:00""#),
            ("int[]", "'{1,2}'", "'[0:1]={1,2}'", "[1, 2]", "[1, 2]"),
            ("bpchar", "'a'", "'a '", r#""a""#, r#""a ""#),
            ("point", "'(1,2)'", "'(1,2.0000001)'", r#""(1,2)""#, r#""(1,2.0000001)""#),
            ("box", "'(1,1),(0,0)'", "'(2,2),(1,1)'", r#""(1,1),(0,0)""#, r#""(2,2),(1,1)""#),
        ];
        for (n, (kind, old, new, old_json, new_json)) in cases.into_iter().enumerate() {
            run(&format!(
                "CREATE TABLE t{n} (id int PRIMARY KEY, v {kind});
                 INSERT INTO t{n} VALUES (1, {old});
                 SELECT audit.enable('t{n}')"
            ));
            let twice = format!("UPDATE t{n} SET v = {new}; UPDATE t{n} SET v = {new}");
            let expected = [old_json, new_json].map(|side| format!(r#"{{"v": {side}}}"#));
            assert_eq!(
                logged(&twice, "old_values::text, new_values::text"),
                json!([expected]),
                "{kind}: {old} to {new}"
            );
        }
    }

    #[pg_test]
    fn same_value_written_afresh_is_no_change() {
        let same =
            "(1, 'NaN', 'NaN', '{a,NULL}', '(1,x)', '<a/>', '[1,3)', 'abc', '10:00+02', '::1')";
        run(&format!(
            "CREATE TYPE pair AS (n int, s text);
             CREATE TABLE t (id int PRIMARY KEY, f float8, d numeric, a text[], p pair, x xml,
                             r int4range, m name, z timetz, i inet);
             INSERT INTO t VALUES {same};
             SELECT audit.enable('t');
             UPDATE t SET (id, f, d, a, p, x, r, m, z, i) = {same};
             UPDATE t SET a[1] = 'a', p.n = 1"
        ));
        assert_empty(writes("new_values"));
    }

    #[pg_test]
    fn toasted_value_is_logged_only_when_it_changes() {
        let body = noise(1000);
        run(&format!(
            "CREATE TABLE files (id int PRIMARY KEY, body text, n int);
             INSERT INTO files VALUES (1, '{body}', 0);
             SELECT audit.enable('files');
             UPDATE files SET n = 1;
             UPDATE files SET body = left(body, -1) || '!'"
        ));
        let edited = format!("{}!", &body[..body.len() - 1]);
        assert_eq!(
            writes("old_values, new_values"),
            json!([[{"n": 0}, {"n": 1}], [{"body": body}, {"body": edited}]])
        );
    }

    #[pg_test]
    fn dropped_columns_and_defaults_that_old_rows_do_not_store() {
        run("CREATE TABLE t (gone text, id int PRIMARY KEY, n int);
             INSERT INTO t VALUES ('x', 1, 0), ('y', 2, 0), ('z', 3, 0);
             ALTER TABLE t DROP gone, ADD state text DEFAULT 'new';
             SELECT audit.enable('t');
             UPDATE t SET n = 1 WHERE id = 1; DELETE FROM t WHERE id < 3; TRUNCATE t");
        assert_eq!(
            sorted(writes("record_id, op, old_values")),
            json!([
                ["1", "DELETE", {"id": 1, "n": 1, "state": "new"}],
                ["1", "UPDATE", {"n": 0}],
                ["2", "DELETE", {"id": 2, "n": 0, "state": "new"}],
                ["3", "TRUNCATE", {"id": 3, "n": 0, "state": "new"}],
            ])
        );
    }

    #[pg_test]
    fn stored_generated_columns() {
        run("CREATE TABLE t (id int PRIMARY KEY, n int,
                             twice int GENERATED ALWAYS AS (n * 2) STORED);
             SELECT audit.enable('t');
             INSERT INTO t VALUES (1, 2); UPDATE t SET n = 3");
        assert_eq!(
            writes("new_values"),
            json!([[{"id": 1, "n": 2, "twice": 4}], [{"n": 3, "twice": 6}]])
        );
    }

    #[pg_test]
    fn key_change_keeps_the_rest_of_the_row_aside() {
        posts();
        run("UPDATE posts SET id = 2, n = 1");
        assert_eq!(
            writes("old_values, new_values, unchanged"),
            json!([[{"id": 1, "n": 0}, {"id": 2, "n": 1}, {"title": "a"}]])
        );
    }
}
