//! `enable_schema` and `disable_schema`.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const KIND: &str = "op, action, table_name";

    fn shop() {
        run("CREATE SCHEMA shop;
             CREATE TABLE shop.carts (id int PRIMARY KEY, note text);
             SELECT audit.enable_schema('shop', except_tables => '{%_sessions}',
                 exclude => '{%blob}', redact => '{%password%}', ignore => '{updated_at}')");
    }

    #[pg_test]
    fn a_rule_covers_todays_tables_and_nothing_else() {
        run(r#"CREATE SCHEMA "My Shop";
               CREATE TABLE outside (id int);
               SET search_path = "My Shop";
               CREATE TABLE "Carts" (id int PRIMARY KEY);
               INSERT INTO "Carts" VALUES (1);
               CREATE TABLE web_sessions (id int);
               CREATE TABLE sales (id int) PARTITION BY LIST (id);
               CREATE TABLE sales_rest PARTITION OF sales DEFAULT;
               CREATE TABLE young_carts () INHERITS ("Carts");
               CREATE VIEW a_view AS SELECT 1;
               CREATE MATERIALIZED VIEW a_summary AS SELECT 1"#);
        let (carts, sales) = (r#""My Shop"."Carts""#, r#""My Shop".sales"#);
        let call = r#"SELECT audit.enable_schema('"My Shop"', except_tables => '{%_sessions}')"#;
        run(call);
        assert_eq!(sorted(entries("table_name", "action = 'enable'")), json!([[carts], [sales]]));
        assert_eq!(
            entries("op, action", "action IS DISTINCT FROM 'enable'"),
            json!([["ADMIN", "enable_schema"]])
        );
        assert_empty(logged(call, KIND));
        for table in [r#""Carts""#, "web_sessions", "sales", "young_carts", "public.outside"] {
            run(&format!("INSERT INTO {table} VALUES (2)"));
        }
        assert_eq!(writes("table_name"), json!([[carts], [sales], [carts]]));
    }

    #[pg_test]
    fn every_way_to_make_a_table_is_covered() {
        shop();
        for create in [
            "CREATE UNLOGGED TABLE shop.t (id int)",
            "CREATE TABLE shop.t (LIKE shop.carts INCLUDING ALL)",
            "CREATE TYPE pair AS (id int, n int); CREATE TABLE shop.t OF pair",
            "CREATE TABLE shop.t AS SELECT 1 AS id WITH NO DATA",
            "DO $$BEGIN CREATE TABLE shop.t (id int); END$$",
            "SET session_replication_role = replica; CREATE TABLE shop.t (id int)",
            "SET search_path = ''; CREATE TABLE shop.t (id int)",
            "CREATE TABLE shop.t (id int) PARTITION BY LIST (id);
             CREATE TABLE public.elsewhere PARTITION OF shop.t DEFAULT",
        ] {
            undone(|| {
                run(create);
                assert_eq!(
                    logged("INSERT INTO shop.t VALUES (1)", KIND),
                    json!([["INSERT", null, "shop.t"]]),
                    "{create}"
                );
            });
        }
    }

    #[pg_test]
    fn rows_that_a_table_arrives_with_become_snapshots() {
        shop();
        run(&format!(
            "CREATE TABLE shop.cards (id int PRIMARY KEY, number text, cvc text);
             SELECT audit.enable('shop.cards', redact => '{{number}}', exclude => '{{cvc}}');
             CREATE TABLE source AS
                 SELECT generate_series(1, 2) AS id, s AS password, s AS number, s AS cvc
                 FROM CAST('{SECRET}' AS text) s"
        ));
        let columns = format!("{KIND}, CASE op WHEN 'SNAPSHOT' THEN new_values END");
        let hidden = |id: i32| json!({"id": id, "password": REDACTED, "number": REDACTED});
        for arrive in [
            "CREATE TABLE shop.t AS TABLE source",
            "SELECT * INTO shop.t FROM source",
            "PREPARE q AS TABLE source; CREATE TABLE shop.t AS EXECUTE q",
            "ALTER TABLE source RENAME TO t; ALTER TABLE t SET SCHEMA shop",
        ] {
            undone(|| {
                assert_eq!(
                    logged(arrive, &columns),
                    json!([
                        ["ADMIN", "enable", "shop.t", null],
                        ["SNAPSHOT", null, "shop.t", hidden(1)],
                        ["SNAPSHOT", null, "shop.t", hidden(2)],
                    ]),
                    "{arrive}"
                );
                run("UPDATE shop.t SET number = number || '2', cvc = cvc || '2'");
                assert_no_leak();
            });
        }
    }

    #[pg_test]
    fn temporary_tables_and_views_are_left_alone() {
        shop();
        let script = "CREATE TEMP TABLE scratch AS SELECT 1;
                      CREATE VIEW shop.a_view AS SELECT 1;
                      CREATE MATERIALIZED VIEW shop.a_summary AS SELECT 1;
                      CREATE SEQUENCE shop.a_sequence;
                      CREATE TABLE IF NOT EXISTS shop.carts AS SELECT 1";
        assert_empty(logged(script, KIND));
    }

    #[pg_test]
    fn a_column_stays_hidden_when_renamed_out_of_the_pattern() {
        shop();
        run("ALTER TABLE shop.carts ADD password text;
             ALTER TABLE shop.carts RENAME password TO word;
             INSERT INTO shop.carts VALUES (1, NULL, 'hush')");
        assert_eq!(writes("new_values ->> 'word'"), json!([[REDACTED]]));
    }

    #[pg_test]
    fn a_revealed_column_stays_revealed() {
        shop();
        run("ALTER TABLE shop.carts ADD password_set boolean;
             SELECT audit.enable('shop.carts', reveal => '{password_set}');
             ALTER TABLE shop.carts ADD other int;
             INSERT INTO shop.carts VALUES (1, NULL, true)");
        assert_eq!(writes("new_values -> 'password_set'"), json!([[true]]));
    }

    #[pg_test]
    fn tenant_column_and_require_actor_apply_where_they_can() {
        run("CREATE TABLE early (id int PRIMARY KEY, org text);
             CREATE TABLE lacking (id int PRIMARY KEY);
             SELECT audit.enable_schema('public', tenant_column => 'org', require_actor => true);
             CREATE TABLE late (id int PRIMARY KEY, org text)");
        for table in ["early", "lacking", "late"] {
            fails(ERRCODE_NOT_NULL_VIOLATION, &format!("INSERT INTO {table} VALUES (1)"));
        }
        run("SET audit.actor = 'ann';
             INSERT INTO early VALUES (1, 'a');
             INSERT INTO late VALUES (1, 'b');
             INSERT INTO lacking VALUES (1);
             ALTER TABLE lacking ADD org text;
             INSERT INTO lacking VALUES (2, 'c')");
        assert_eq!(writes("tenant"), json!([["a"], ["b"], [null], ["c"]]));
    }

    #[pg_test]
    fn a_second_call_adds_to_the_patterns() {
        shop();
        run(&format!(
            "SELECT audit.enable_schema('shop', redact => '{{note}}');
             CREATE TABLE shop.t (note text, password text);
             CREATE TABLE shop.web_sessions (id int);
             INSERT INTO shop.carts VALUES (1, '{SECRET}');
             INSERT INTO shop.t VALUES ('{SECRET}', '{SECRET}')"
        ));
        assert_eq!(audited(), json!(["shop.carts", "shop.t"]));
        assert_eq!(writes("op"), json!([["INSERT"], ["INSERT"]]));
        assert_no_leak();
    }

    #[pg_test]
    fn a_disabled_table_stays_so() {
        shop();
        run("SELECT audit.disable('shop.carts');
             ALTER TABLE shop.carts ADD n int;
             ALTER TABLE shop.carts RENAME TO baskets;
             ALTER TABLE shop.baskets SET SCHEMA public;
             ALTER TABLE baskets SET SCHEMA shop;
             SELECT audit.enable_schema('shop', redact => '{note}');
             INSERT INTO shop.baskets VALUES (1)");
        assert_empty(writes("op"));
        assert_eq!(status("shop.baskets", "audited, problem"), json!([false, null]));
    }

    #[pg_test]
    fn the_rule_follows_a_renamed_schema() {
        shop();
        run("ALTER SCHEMA shop RENAME TO store;
             CREATE SCHEMA shop CREATE TABLE fresh (id int);
             CREATE TABLE store.users (password text);
             INSERT INTO store.users VALUES ('hush')");
        // It also stays with the old name.
        assert_eq!(audited(), json!(["shop.fresh", "store.carts", "store.users"]));
        assert_eq!(writes("new_values"), json!([[{"password": REDACTED}]]));
    }

    #[pg_test]
    fn disable_schema_ends_capture_and_the_rule() {
        shop();
        posts();
        run("INSERT INTO shop.carts VALUES (1)");
        let call = "SELECT audit.disable_schema('shop')";
        assert_eq!(sorted(logged(call, "action")), json!([["disable"], ["disable_schema"]]));
        assert_empty(logged(call, KIND));
        assert_empty(logged("CREATE TABLE shop.t AS SELECT 1; DELETE FROM shop.carts", KIND));
        assert_eq!(audited(), json!(["public.posts"]));
        assert_empty(problems());
        assert_eq!(history("shop.carts", "1", "op"), json!([["INSERT"]]));
    }
}
