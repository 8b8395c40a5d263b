//! Partitions are logged under the table that was enabled.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const WHERE: &str = "op, table_name, record_id";
    /// Another column order than the parent's, and a dropped column.
    const LOOSE: &str = "
        CREATE TABLE loose (junk int, card text, n int, zone int NOT NULL, id int NOT NULL);
        ALTER TABLE loose DROP junk";
    const ATTACH: &str = "ALTER TABLE sales ATTACH PARTITION loose FOR VALUES IN (3)";

    /// The tables belong to `maker`, who is neither superuser nor administrator.
    fn sales() {
        role("maker", None);
        run_as(
            "maker",
            "CREATE TABLE sales (id int, zone int, n int, card text, PRIMARY KEY (id, zone))
                 PARTITION BY LIST (zone);
             CREATE TABLE zone1 PARTITION OF sales FOR VALUES IN (1);
             CREATE TABLE zone2 PARTITION OF sales FOR VALUES IN (2) PARTITION BY RANGE (id);
             CREATE TABLE zone2_low PARTITION OF zone2 FOR VALUES FROM (0) TO (100)",
        );
        run("SELECT audit.enable('sales', redact => '{card}')");
    }

    #[track_caller]
    fn assert_captured(table: &str, id: i32, zone: i32) {
        let write =
            format!("INSERT INTO {table} (id, zone, n, card) VALUES ({id}, {zone}, 7, 'hush')");
        let values = json!({"id": id, "zone": zone, "n": 7, "card": REDACTED});
        assert_eq!(
            logged(&write, &format!("{WHERE}, new_values")),
            json!([["INSERT", "public.sales", format!("[{id}, {zone}]"), values]])
        );
        assert_empty(problems());
    }

    #[pg_test]
    fn writes_at_every_level() {
        sales();
        for (id, table) in [(0, "sales"), (1, "zone2"), (2, "zone2_low")] {
            assert_captured(table, id, 2);
        }
        run("UPDATE zone2 SET n = 8 WHERE id = 0; DELETE FROM zone2_low WHERE id = 0");
        assert_eq!(history("sales", "0, 2", "op"), json!([["INSERT"], ["UPDATE"], ["DELETE"]]));
        assert!(value("SELECT DISTINCT table_id FROM audit.audit_log").is_string());
    }

    #[pg_test]
    fn truncate_at_every_level_logs_each_lost_row_once() {
        sales();
        for (tables, zones) in [
            ("zone1", vec![1]),
            ("zone2_low", vec![2]),
            ("zone2", vec![2]),
            ("sales", vec![1, 2]),
            ("zone1, sales, zone2_low", vec![1, 2]),
        ] {
            run(&format!("INSERT INTO sales SELECT 1, unnest(ARRAY{zones:?}), 0, '{SECRET}'"));
            let lost = |zone| json!(["TRUNCATE", "public.sales", format!("[1, {zone}]")]);
            let expected: Value = zones.into_iter().map(lost).collect();
            assert_eq!(sorted(logged(&format!("TRUNCATE {tables}"), WHERE)), expected, "{tables}");
        }
        assert_no_leak();
    }

    #[pg_test]
    fn a_truncate_without_rows_is_one_entry() {
        sales();
        let bare = json!(["TRUNCATE", "public.sales", null]);
        assert_eq!(logged("TRUNCATE sales", WHERE), json!([bare]));
        assert_eq!(logged("TRUNCATE zone1; TRUNCATE zone1", WHERE), json!([bare, bare]));
        run("INSERT INTO sales VALUES (1, 2)");
        assert_eq!(
            logged("TRUNCATE sales", WHERE),
            json!([["TRUNCATE", "public.sales", "[1, 2]"]])
        );
        run("INSERT INTO sales VALUES (1, 1), (1, 2);
             SELECT audit.enable('sales', truncate_rows => false)");
        assert_eq!(logged("TRUNCATE sales", WHERE), json!([bare]));
    }

    #[pg_test]
    fn a_partition_made_in_replica_mode_or_inside_create_schema() {
        sales();
        run("CREATE SCHEMA far CREATE TABLE zone3 PARTITION OF public.sales FOR VALUES IN (3);
             SET session_replication_role = replica;
             CREATE TABLE zone4 PARTITION OF sales FOR VALUES IN (4)");
        assert_captured("far.zone3", 50, 3);
        assert_captured("zone4", 50, 4);
    }

    #[pg_test]
    fn under_a_schema_rule_a_detached_partition_is_a_table_of_its_own() {
        sales();
        run("SELECT audit.enable_schema('public'); INSERT INTO sales VALUES (1, 1)");
        let detach = "ALTER TABLE sales DETACH PARTITION zone1";
        assert_eq!(
            sorted(logged_by("maker", detach, "op, action, table_name")),
            json!([
                ["ADMIN", "enable", "public.zone1"],
                ["DDL", "ALTER TABLE", "public.sales"],
                ["TRUNCATE", "ALTER TABLE", "public.sales"]
            ])
        );
        run("UPDATE zone1 SET card = 'hush'");
        assert_eq!(
            history("zone1", "1, 1", "table_name, new_values"),
            json!([["public.zone1", {"card": REDACTED}]])
        );
        assert_eq!(history("sales", "1, 1", "op"), json!([["INSERT"], ["TRUNCATE"]]));
    }

    #[pg_test]
    fn an_audited_table_brings_its_secrets_to_its_new_parent() {
        sales();
        run_as("maker", LOOSE);
        run("SELECT audit.enable('loose', exclude => '{n}')");
        run(ATTACH);
        assert_eq!(
            logged("INSERT INTO sales VALUES (1, 3, 5, 'hush')", "table_name, new_values"),
            json!([["public.sales", {"id": 1, "zone": 3, "card": REDACTED}]])
        );
        assert_empty(problems());
    }

    #[pg_test]
    fn an_unaudited_parent_does_not_end_capture() {
        sales();
        run_as(
            "maker",
            "CREATE TABLE everything (LIKE sales) PARTITION BY RANGE (zone);
             ALTER TABLE everything ATTACH PARTITION sales DEFAULT",
        );
        assert_captured("everything", 50, 1);
        run_as("maker", "ALTER TABLE everything DETACH PARTITION sales");
        assert_captured("sales", 50, 2);
    }

    #[pg_test]
    fn a_partition_cannot_be_enabled_or_disabled_alone() {
        sales();
        for function in ["enable", "disable"] {
            for partition in ["zone1", "zone2"] {
                fails(
                    ERRCODE_WRONG_OBJECT_TYPE,
                    &format!("SELECT audit.{function}('{partition}')"),
                );
            }
        }
        assert_captured("zone1", 50, 1);
    }

    #[pg_test]
    fn disable_covers_later_partitions_and_enable_brings_them_in() {
        sales();
        run("SELECT audit.disable('sales')");
        run_as("maker", "CREATE TABLE zone3 PARTITION OF sales FOR VALUES IN (3)");
        assert_empty(logged(
            "INSERT INTO sales VALUES (1, 1), (1, 2), (1, 3); TRUNCATE sales",
            "op",
        ));
        run("SELECT audit.enable('sales')");
        assert_captured("zone3", 50, 3);
    }
}
