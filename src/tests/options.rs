//! Turning auditing on and off, and what the options of `enable` do to entries.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    fn acts() -> Value {
        column("SELECT action FROM audit.audit_log WHERE op = 'ADMIN' ORDER BY seq")
    }

    #[pg_test]
    fn enable_and_disable_are_entries() {
        run("CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1);
             SET audit.actor = 'root'; SET audit.reason = 'policy';
             SELECT audit.enable('t'); INSERT INTO t VALUES (2);
             SELECT audit.disable('t'); INSERT INTO t VALUES (3); TRUNCATE t;
             SELECT audit.enable('t'); INSERT INTO t VALUES (4)");
        assert_eq!(
            entries("op, action, record_id", "true"),
            json!([
                ["ADMIN", "enable", null],
                ["INSERT", null, "2"],
                ["ADMIN", "disable", null],
                ["ADMIN", "enable", null],
                ["INSERT", null, "4"],
            ])
        );
        let shared =
            "SELECT table_name, actor, reason FROM audit.audit_log GROUP BY 1, 2, 3, table_id";
        assert_eq!(row(shared), json!(["public.t", "root", "policy"]));
    }

    #[pg_test]
    fn call_that_changes_nothing_writes_nothing() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title,n}', require_actor => true)");
        for options in [
            "",
            ", redact => '{n,title,n}'",
            ", require_actor => true, truncate_rows => true, full_rows => false",
            ", reveal => '{id}', exclude => '{}'",
            ", NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL",
        ] {
            run(&format!("SELECT audit.enable('posts' {options})"));
            assert_eq!(acts(), json!(["enable", "enable"]), "{options}");
        }
        run("SELECT audit.disable('posts'); SELECT audit.disable('posts')");
        assert_eq!(acts(), json!(["enable", "enable", "disable"]));
    }

    #[pg_test]
    fn only_users_tables_can_be_enabled() {
        posts();
        run("CREATE VIEW a_view AS SELECT 1;
             CREATE MATERIALIZED VIEW a_copy AS SELECT 1;
             CREATE SEQUENCE a_sequence;
             CREATE TYPE a_type AS (n int);
             CREATE TEMP TABLE a_temp (n int);
             CREATE FOREIGN DATA WRAPPER nowhere;
             CREATE SERVER nowhere FOREIGN DATA WRAPPER nowhere;
             CREATE FOREIGN TABLE a_foreign (n int) SERVER nowhere");
        let own = texts(
            "SELECT oid::regclass::text FROM pg_class
             WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'p')",
        );
        let others =
            ["a_view", "a_copy", "a_sequence", "a_type", "a_temp", "a_foreign", "posts_pkey"];
        for target in own.iter().map(String::as_str).chain(others).chain(["pg_class"]) {
            let call = format!("SELECT audit.enable('{target}')");
            fails_with(ERRCODE_WRONG_OBJECT_TYPE, target.trim_start_matches("audit."), &call);
        }
        assert_eq!(acts(), json!(["enable"]));
    }

    #[pg_test]
    fn every_option_refuses_a_column_that_does_not_exist() {
        posts();
        for name in ["nope", "Title", "ctid"] {
            let lists = ["exclude", "redact", "ignore", "reveal", "key", "context_columns"]
                .map(|option| format!("{option} => '{{{name}}}'"));
            let singles =
                ["tenant_column", "soft_delete"].map(|option| format!("{option} => '{name}'"));
            for option in lists.into_iter().chain(singles) {
                let call = format!("SELECT audit.enable('posts', {option})");
                fails_with(ERRCODE_UNDEFINED_COLUMN, name, &call);
            }
        }
        assert_eq!(acts(), json!(["enable"]));
    }

    #[pg_test]
    fn ignored_column_is_logged_only_beside_another_change() {
        posts();
        run("SELECT audit.enable('posts', ignore => '{n}');
             UPDATE posts SET n = 1;
             UPDATE posts SET n = 2, title = 'b';
             SELECT audit.enable('posts', reveal => '{n}');
             UPDATE posts SET n = 3");
        assert_eq!(
            writes("old_values, new_values"),
            json!([[{"title": "a", "n": 1}, {"title": "b", "n": 2}], [{"n": 2}, {"n": 3}]])
        );
    }

    #[pg_test]
    fn full_rows() {
        posts();
        run("SELECT audit.enable('posts', full_rows => true);
             UPDATE posts SET n = 1; UPDATE posts SET n = 1;
             SELECT audit.enable('posts', full_rows => false);
             UPDATE posts SET n = 2");
        assert_eq!(
            writes("old_values, new_values"),
            json!([
                [{"id": 1, "title": "a", "n": 0}, {"id": 1, "title": "a", "n": 1}],
                [{"n": 1}, {"n": 2}],
            ])
        );
    }

    #[pg_test]
    fn require_actor() {
        posts();
        run("SELECT audit.enable('posts', require_actor => true);
             SELECT audit.enable('posts', redact => '{title}')");
        for statement in [
            "INSERT INTO posts VALUES (2)",
            "UPDATE posts SET n = 1",
            "DELETE FROM posts",
            "TRUNCATE posts",
            "SET LOCAL audit.actor = ''; UPDATE posts SET n = 1",
            "SET LOCAL session_replication_role = replica; UPDATE posts SET n = 1",
        ] {
            fails_with(ERRCODE_NOT_NULL_VIOLATION, "audit.actor", statement);
        }
        run("SET LOCAL audit.actor = 'alice'; UPDATE posts SET n = 2; RESET audit.actor;
             SELECT audit.enable('posts', require_actor => false);
             UPDATE posts SET n = 3");
        assert_eq!(writes("actor, old_values"), json!([["alice", {"n": 0}], [null, {"n": 2}]]));
    }

    #[pg_test]
    fn context_columns_are_merged_over_the_setting() {
        posts();
        run(r#"SELECT audit.enable('posts', context_columns => '{title}');
               UPDATE posts SET n = 1;
               SET audit.metadata = '{"title": "claimed", "ticket": 7}';
               UPDATE posts SET title = 'b'; DELETE FROM posts;
               SELECT audit.enable('posts', context_columns => '{}');
               INSERT INTO posts VALUES (2)"#);
        assert_eq!(
            writes("metadata"),
            json!([
                [{"title": "a"}],
                [{"title": "b", "ticket": 7}],
                [{"title": "b", "ticket": 7}],
                [{"title": "claimed", "ticket": 7}],
            ])
        );
    }

    #[pg_test]
    fn soft_delete() {
        run("CREATE TABLE dated (id int PRIMARY KEY, gone date);
             CREATE TABLE flagged (id int PRIMARY KEY, gone boolean);
             INSERT INTO dated VALUES (1);
             INSERT INTO flagged VALUES (1);
             SELECT audit.enable('dated', soft_delete => 'gone');
             SELECT audit.enable('flagged', soft_delete => 'gone')");
        for gone in ["'2026-01-01'", "'2026-01-02'", "NULL"] {
            run(&format!("UPDATE dated SET gone = {gone}"));
        }
        for gone in [false, true, false] {
            run(&format!("UPDATE flagged SET gone = {gone}"));
        }
        run("SELECT audit.enable('flagged', soft_delete => ''); UPDATE flagged SET gone = true");
        let (deleted, restored) = (Some("soft_delete"), Some("restore"));
        let actions = [deleted, None, restored, None, deleted, restored, None];
        assert_eq!(writes("op, action"), json!(actions.map(|action| ("UPDATE", action))));
    }

    #[pg_test]
    fn ops_picks_the_kinds_of_write() {
        posts();
        run("DELETE FROM posts");
        for (ops, expected) in [
            ("{Update,DELETE}", json!([["UPDATE"], ["DELETE"]])),
            ("{truncate}", json!([["TRUNCATE"]])),
            ("{}", json!([["INSERT"], ["UPDATE"], ["DELETE"], ["TRUNCATE"]])),
        ] {
            run(&format!("SELECT audit.enable('posts', ops => '{ops}')"));
            let every_op = "INSERT INTO posts VALUES (2); UPDATE posts SET n = 1 WHERE id = 2;
                            DELETE FROM posts; TRUNCATE posts";
            assert_eq!(logged(every_op, "op"), expected, "{ops}");
        }
        let call = "SELECT audit.enable('posts', ops => '{select}')";
        fails_with(ERRCODE_INVALID_PARAMETER_VALUE, "select", call);
    }
}
