//! `status` tells the truth about every table, and `config_sql` repeats the set-up.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    #[track_caller]
    fn problem(table: &str) -> String {
        let problem = status(table, "problem")[0].as_str().unwrap_or_default().to_owned();
        assert!(!problem.is_empty(), "{table} has no problem");
        problem
    }

    #[pg_test]
    fn every_user_table_has_one_row() {
        posts();
        run(r#"CREATE SCHEMA "My Shop" CREATE TABLE "Carts" (id int);
               CREATE UNLOGGED TABLE fast (id int);
               CREATE TABLE old_posts () INHERITS (posts);
               CREATE TABLE sales (id int) PARTITION BY LIST (id);
               CREATE TABLE sales_rest PARTITION OF sales DEFAULT;
               SELECT audit.enable('sales');
               CREATE TEMP TABLE scratch (id int);
               CREATE VIEW a_view AS SELECT 1;
               CREATE MATERIALIZED VIEW a_summary AS SELECT 1"#);
        assert_eq!(
            rows("SELECT table_name, audited, logged_as, problem FROM audit.status ORDER BY 1"),
            json!([
                [r#""My Shop"."Carts""#, false, null, null],
                ["public.fast", false, null, null],
                ["public.old_posts", true, "public.posts", null],
                ["public.posts", true, "public.posts", null],
                ["public.sales", true, "public.sales", null],
                ["public.sales_rest", true, "public.sales", null],
            ])
        );
    }

    #[pg_test]
    fn status_works_before_anything_is_audited() {
        run("CREATE TABLE t (id int); SET transaction_read_only = on");
        assert_eq!(status("public.t", "audited, problem"), json!([false, null]));
    }

    #[pg_test]
    fn status_shows_the_options() {
        run("CREATE TABLE t (id int PRIMARY KEY, a text, b text, c text, d text, e text, f boolean);
             SELECT audit.enable('t', exclude => '{a}', redact => '{b}', ignore => '{c}',
                 full_rows => true, key => '{e,d}', require_actor => true, tenant_column => 'd',
                 context_columns => '{e}', soft_delete => 'f', ops => '{Update}',
                 truncate_rows => false)");
        assert_eq!(
            status("public.t", OPTIONS),
            json!([
                ["a"],
                ["b"],
                ["c"],
                true,
                ["e", "d"],
                true,
                "d",
                ["e"],
                "f",
                ["update"],
                false
            ])
        );
    }

    #[pg_test]
    fn status_shows_the_defaults_in_effect() {
        posts();
        let columns = "key, full_rows, require_actor, tenant_column, soft_delete, truncate_rows";
        assert_eq!(
            status("public.posts", columns),
            json!([["id"], false, false, null, null, true])
        );
        let ops = status("public.posts", "ops")[0].take();
        assert_eq!(sorted(ops), json!(["delete", "insert", "truncate", "update"]));
    }

    #[pg_test]
    fn each_broken_trigger_is_a_problem_that_enable_repairs() {
        posts();
        run("SELECT audit.enable('posts', exclude => '{title}')");
        for trigger in ["audit_spine_row", "audit_spine_truncated", "zz_audit_spine_before"] {
            for damage in [
                format!("ALTER TABLE posts DISABLE TRIGGER {trigger}"),
                format!("DROP TRIGGER {trigger} ON posts"),
                format!(
                    "UPDATE pg_trigger SET tgenabled = 'O'
                     WHERE tgrelid = 'posts'::regclass AND tgname = '{trigger}'"
                ),
            ] {
                run(&damage);
                problem("public.posts");
                assert_eq!(
                    logged("SELECT audit.enable('posts')", "op, action, table_name"),
                    json!([["ADMIN", "enable", "public.posts"]]),
                    "{damage}"
                );
                assert_eq!(
                    status("public.posts", "audited, problem, exclude"),
                    json!([true, null, ["title"]])
                );
            }
        }
    }

    #[pg_test]
    fn a_broken_partition_is_a_problem() {
        run("CREATE TABLE sales (id int) PARTITION BY LIST (id);
             CREATE TABLE sales1 PARTITION OF sales FOR VALUES IN (1);
             CREATE TABLE sales2 PARTITION OF sales FOR VALUES IN (2);
             SELECT audit.enable('sales');
             ALTER TABLE sales2 DISABLE TRIGGER ALL");
        problem("public.sales2");
        assert_eq!(status("public.sales1", "audited, problem"), json!([true, null]));
        run("SELECT audit.enable('sales')");
        assert_empty(problems());
    }

    #[pg_test]
    fn ddl_that_is_no_longer_followed_is_a_problem() {
        posts();
        run("ALTER EVENT TRIGGER audit_spine_follow DISABLE");
        problem("public.posts");
        run("SELECT audit.enable('posts')");
        assert_empty(problems());
    }

    #[pg_test]
    fn a_publication_that_would_send_the_log_is_a_problem() {
        posts();
        run("CREATE PUBLICATION listed FOR TABLE posts");
        assert_empty(problems());
        run("ALTER EVENT TRIGGER audit_spine_guard DISABLE;
             CREATE PUBLICATION everything FOR ALL TABLES;
             ALTER EVENT TRIGGER audit_spine_guard ENABLE ALWAYS");
        let problem = problem("public.posts");
        assert!(problem.contains("everything"), "{problem}");
    }

    #[pg_test]
    fn nothing_set_up_prints_nothing() {
        assert_empty(column("SELECT audit.config_sql()"));
    }

    #[pg_test]
    fn the_calls_use_todays_names() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}');
             CREATE TABLE dropped (id int);
             SELECT audit.enable('dropped');
             DROP TABLE dropped;
             ALTER TABLE posts RENAME title TO headline;
             ALTER TABLE posts RENAME TO articles");
        let call = text("SELECT audit.config_sql()");
        assert!(call.contains("public.articles") && call.contains("headline"), "{call}");
        assert_empty(logged(&call, "op"));
    }

    #[pg_test]
    fn the_calls_still_run_after_a_hidden_column_was_dropped() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}'); ALTER TABLE posts DROP title");
        assert_empty(logged(&text("SELECT audit.config_sql()"), "op"));
    }
}
