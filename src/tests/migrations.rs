//! Following DDL on an audited table.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const DESCRIBED: &str = "op, action, old_values, new_values";

    /// `posts` as a DDL entry describes it, under this name.
    fn shape(name: &str) -> Value {
        let columns = json!({"id": "integer", "title": "text", "n": "integer"});
        json!({"table": name, "columns": columns, "key": ["id"]})
    }

    #[pg_test]
    fn a_new_table_under_the_old_name_continues_the_old() {
        posts();
        for (vacate, gone) in
            [("ALTER TABLE posts RENAME TO old", "DELETE"), ("DROP TABLE posts", "TRUNCATE")]
        {
            undone(|| {
                run(&format!("UPDATE posts SET n = 1; {vacate}"));
                run("CREATE TABLE posts (id int PRIMARY KEY); INSERT INTO posts VALUES (1)");
                let ops = column(
                    "SELECT op FROM audit.history('posts', 1) WHERE extra -> 'dropped' IS NULL",
                );
                assert_eq!(ops, json!(["UPDATE", gone, "INSERT"]));
            });
        }
    }

    #[pg_test]
    fn a_whole_migration_in_one_transaction() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}');
             UPDATE posts SET n = 1;
             ALTER TABLE posts RENAME title TO headline;
             ALTER TABLE posts DROP n, ADD lang text DEFAULT 'en';
             ALTER TABLE posts ALTER id TYPE bigint;
             ALTER TABLE posts RENAME TO articles;
             UPDATE articles SET headline = 'hush', lang = 'de'");
        assert_eq!(
            history("articles", "1", "new_values"),
            json!([[{"n": 1}], [{}], [{"headline": REDACTED, "lang": "de"}]])
        );
        let continues =
            "old_values -> 'columns' = lag(new_values -> 'columns') OVER (ORDER BY seq)";
        assert_eq!(entries(continues, "op = 'DDL'"), json!([[null], [true], [true], [true]]));
    }

    #[pg_test]
    fn the_owner_can_drop_the_table_and_its_entries_stay() {
        posts();
        role("maker", None);
        run("UPDATE posts SET n = 1; ALTER TABLE posts OWNER TO maker");
        for (statement, tag) in [
            ("DROP TABLE posts", "DROP TABLE"),
            ("DROP SCHEMA public CASCADE", "DROP SCHEMA"),
            ("DROP OWNED BY CURRENT_USER", "DROP OWNED"),
        ] {
            undone(|| {
                if tag == "DROP SCHEMA" {
                    run("ALTER SCHEMA public OWNER TO maker");
                }
                assert_eq!(
                    logged_by("maker", statement, DESCRIBED),
                    json!([["TRUNCATE", tag, {"id": 1, "n": 1, "title": "a"}, null], ["DDL", tag, shape("public.posts"), null]])
                );
                assert_eq!(
                    column("SELECT op FROM audit.history_for('public.posts', '1')"),
                    json!(["UPDATE", "TRUNCATE"])
                );
            });
        }
    }

    #[pg_test]
    fn one_drop_of_two_tables_is_two_entries() {
        posts();
        run("CREATE TABLE a (id int); CREATE TABLE b (id int); SELECT audit.enable('a')");
        assert_eq!(
            sorted(logged("DROP TABLE a, b, posts", "op, action, table_name")),
            json!([
                ["DDL", "DROP TABLE", "public.a"],
                ["DDL", "DROP TABLE", "public.posts"],
                ["TRUNCATE", "DROP TABLE", "public.posts"]
            ])
        );
    }

    #[pg_test]
    fn ddl_run_by_another_event_trigger_is_followed() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}');
             CREATE FUNCTION tidy() RETURNS event_trigger LANGUAGE plpgsql AS
                 $$BEGIN ALTER TABLE posts RENAME title TO headline; END$$;
             CREATE EVENT TRIGGER a_tidy ON ddl_command_end WHEN TAG IN ('COMMENT')
                 EXECUTE FUNCTION tidy()");
        assert_eq!(
            logged("COMMENT ON TABLE posts IS 'go'", "op, action"),
            json!([["DDL", "ALTER TABLE"]])
        );
        assert_eq!(
            logged("UPDATE posts SET headline = 'hush'", "new_values"),
            json!([[{"headline": REDACTED}]])
        );
    }

    #[pg_test]
    fn migrations_need_no_actor() {
        posts();
        run("SELECT audit.enable('posts', require_actor => true)");
        assert_eq!(logged("ALTER TABLE posts ADD x int", "op, actor"), json!([["DDL", null]]));
    }

    #[pg_test]
    fn a_typed_table_follows_its_type() {
        run("CREATE TYPE login AS (id int, word text);
             CREATE TABLE logins OF login (PRIMARY KEY (id));
             SELECT audit.enable('logins', redact => '{word}')");
        let rename = "ALTER TYPE login RENAME ATTRIBUTE word TO phrase CASCADE";
        assert_eq!(
            logged(rename, "op, action, table_name"),
            json!([["DDL", "ALTER TYPE", "public.logins"]])
        );
        assert_eq!(
            logged("INSERT INTO logins VALUES (1, 'hush')", "new_values"),
            json!([[{"id": 1, "phrase": REDACTED}]])
        );
    }
}
