//! Nobody changes or removes an entry.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const PARTS: [&str; 3] =
        ["audit.audit_log", "audit.audit_log_000000", "audit.audit_log_000001"];
    const APPEND_ONLY: &str = "audit_log is append-only";

    fn edits(part: &str) -> [(&'static str, String); 3] {
        [
            ("UPDATE", format!("UPDATE {part} SET actor = 'x'")),
            ("DELETE", format!("DELETE FROM {part}")),
            ("TRUNCATE", format!("TRUNCATE {part}")),
        ]
    }

    fn log_stays_the_same(attempts: impl FnOnce()) {
        posts();
        run("UPDATE posts SET n = 1");
        let before = whole_log();
        attempts();
        assert_eq!(whole_log(), before);
    }

    #[pg_test]
    fn superuser_is_refused() {
        log_stays_the_same(|| {
            for mode in ["origin", "replica"] {
                run(&format!("SET session_replication_role = {mode}; SET audit.allow_drop = on"));
                for (verb, statement) in PARTS.into_iter().flat_map(edits) {
                    let message = format!("{APPEND_ONLY}; {verb} is not permitted");
                    fails_with(ERRCODE_INSUFFICIENT_PRIVILEGE, &message, &statement);
                }
            }
        });
    }

    #[cfg(not(feature = "pg14"))]
    #[pg_test]
    fn merge_is_refused() {
        log_stays_the_same(|| {
            for mode in ["origin", "replica"] {
                run(&format!("SET session_replication_role = {mode}"));
                for part in &PARTS[..2] {
                    for action in ["DELETE", "UPDATE SET actor = 'x'"] {
                        let merge = format!(
                            "MERGE INTO {part} USING posts ON true WHEN MATCHED THEN {action}"
                        );
                        fails_with(ERRCODE_INSUFFICIENT_PRIVILEGE, APPEND_ONLY, &merge);
                    }
                }
            }
        });
    }

    #[pg_test]
    fn indirect_edits_are_refused() {
        log_stays_the_same(|| {
            run("CREATE VIEW everything AS TABLE audit.audit_log");
            for statement in [
                "DELETE FROM everything",
                "UPDATE everything SET erased = true, new_values = NULL",
                "WITH gone AS (DELETE FROM audit.audit_log RETURNING 1) SELECT 1",
                "UPDATE audit.audit_log SET seq = seq + 10000000000",
                "TRUNCATE posts, audit.audit_log",
                "INSERT INTO audit.audit_log_000000 TABLE audit.audit_log_000000
                 ON CONFLICT (seq) DO UPDATE SET actor = 'x'",
            ] {
                fails_with(ERRCODE_INSUFFICIENT_PRIVILEGE, APPEND_ONLY, statement);
            }
        });
    }

    #[pg_test]
    fn other_roles_can_neither_edit_nor_insert() {
        log_stays_the_same(|| {
            for (user, group) in [
                ("stranger", None),
                ("keeper", Some("audit_admin")),
                ("reader", Some("audit_reader")),
                ("tenant_reader", Some("audit_tenant_reader")),
            ] {
                role(user, group);
                acting_as(user, || {
                    for part in PARTS {
                        for (_, statement) in edits(part) {
                            fails(ERRCODE_INSUFFICIENT_PRIVILEGE, &statement);
                        }
                        let insert = format!("INSERT INTO {part} (seq) VALUES (99)");
                        fails(ERRCODE_INSUFFICIENT_PRIVILEGE, &insert);
                    }
                    fails(
                        ERRCODE_INSUFFICIENT_PRIVILEGE,
                        "SELECT setval('audit.audit_log_seq', 1)",
                    );
                });
            }
        });
    }

    #[pg_test]
    fn grants_do_not_open_the_log() {
        log_stays_the_same(|| {
            role("grantee", Some("audit_reader"));
            run("GRANT ALL ON ALL TABLES IN SCHEMA audit TO grantee");
            let free = last_seq() + 99;
            acting_as("grantee", || {
                for part in &PARTS[..2] {
                    for (_, statement) in edits(part) {
                        fails_with(ERRCODE_INSUFFICIENT_PRIVILEGE, APPEND_ONLY, &statement);
                    }
                    let insert = format!(
                        "INSERT INTO {part}
                         SELECT (jsonb_populate_record(l, jsonb_build_object('seq', {free}))).*
                         FROM audit.audit_log l LIMIT 1"
                    );
                    fails(ERRCODE_INSUFFICIENT_PRIVILEGE, &insert);
                }
            });
        });
    }
}
