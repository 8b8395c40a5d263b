//! Who may call, read and change what, and which tenant's entries a reader sees.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    fn owned_posts() {
        posts();
        role("maker", None);
        run("ALTER TABLE posts OWNER TO maker");
    }

    /// Bill 1 is zenith's, bill 2 is acme's, and bill 3 went from zenith to acme.
    fn bills() {
        role("reader", Some("audit_tenant_reader"));
        run("CREATE TABLE bills (id int PRIMARY KEY, org text, note text, total int);
             SELECT audit.enable('bills', tenant_column => 'org');
             GRANT SELECT (id, org, total) ON bills TO reader;
             INSERT INTO bills VALUES
                 (1, 'zenith', 'hush', 1), (2, 'acme', 'ours', 2), (3, 'zenith', 'hush', 3),
                 (4, NULL, 'hush', 4), (5, '', 'hush', 5);
             UPDATE bills SET org = 'acme' WHERE id = 3");
    }

    fn as_acme<T>(body: impl FnOnce() -> T) -> T {
        run("SET audit.tenant = 'acme'");
        acting_as("reader", body)
    }

    #[pg_test]
    fn a_row_that_was_nobodys_does_not_show_its_earlier_values() {
        bills();
        run("UPDATE bills SET org = NULL WHERE id = 1");
        run("UPDATE bills SET org = 'acme', note = 'new' WHERE id = 1");
        let seen = as_acme(|| history("bills", "1", "op, old_values, new_values ->> 'note'"));
        assert_eq!(seen, json!([["SNAPSHOT", null, "new"]]));
    }

    #[pg_test]
    fn an_owner_may_enable_a_table_with_any_options() {
        owned_posts();
        run_as("maker", "CREATE TABLE mine (id int PRIMARY KEY, a text, b text)");
        let call = "SELECT audit.enable('mine', exclude => '{a}', full_rows => true)";
        assert_eq!(logged_by("maker", call, "action, db_role"), json!([["enable", "maker"]]));
        assert_empty(logged_by("maker", call, "op"));
        assert_eq!(
            logged_by("maker", "INSERT INTO mine VALUES (1, 'a', 'b')", "new_values"),
            json!([[{"id": 1, "b": "b"}]])
        );
    }

    #[pg_test]
    fn afterwards_an_owner_may_only_add_to_redact() {
        owned_posts();
        run_as("maker", "SELECT audit.enable('posts', redact => '{title}')");
        let before = setup();
        for option in [
            "exclude => '{n}'",
            "ignore => '{n}'",
            "reveal => '{title}'",
            "full_rows => true",
            "key => '{n}'",
            "require_actor => true",
            "tenant_column => 'n'",
            "context_columns => '{n}'",
            "soft_delete => 'n'",
            "ops => '{insert}'",
            "truncate_rows => false",
            "redact => '{n}', ops => '{insert}'",
        ] {
            let call = format!("SELECT audit.enable('posts', {option})");
            acting_as("maker", || fails(ERRCODE_INSUFFICIENT_PRIVILEGE, &call));
        }
        assert_eq!(setup(), before);
        assert_eq!(
            logged_by("maker", "UPDATE posts SET title = 'hush'", "new_values"),
            json!([[{"title": REDACTED}]])
        );
    }

    #[pg_test]
    fn only_the_owner_may_enable_not_a_grantee() {
        posts();
        role("grantee", None);
        run("CREATE TABLE theirs (id int, a text); GRANT ALL ON theirs, posts TO grantee");
        for arguments in ["'theirs'", "'posts', redact => '{title}'"] {
            let call = format!("SELECT audit.enable({arguments})");
            acting_as("grantee", || fails(ERRCODE_INSUFFICIENT_PRIVILEGE, &call));
        }
    }

    #[pg_test]
    fn administrator_need_not_own_the_table_and_others_may_do_nothing() {
        role("stranger", Some("audit_reader"));
        role("keeper", Some("audit_admin"));
        run("CREATE TABLE t (id int PRIMARY KEY); GRANT ALL ON t TO stranger");
        for function in ["enable", "disable"] {
            let call = format!("SELECT audit.{function}('t')");
            acting_as("stranger", || fails(ERRCODE_INSUFFICIENT_PRIVILEGE, &call));
            run_as("keeper", &call);
        }
        assert_eq!(
            entries("action, db_role", "true"),
            json!([["enable", "keeper"], ["disable", "keeper"]])
        );
    }

    #[pg_test]
    fn the_reading_functions_are_filtered_by_tenant() {
        bills();
        as_acme(|| {
            assert_empty(history("bills", "1", "op"));
            assert_eq!(history("bills", "2", "op"), json!([["INSERT"]]));
            assert_eq!(history("bills", "3", "op"), json!([["SNAPSHOT"]]));
            assert_empty(rows("SELECT * FROM audit.history_for('public.bills', '1')"));
            assert_empty(rows("SELECT * FROM audit.blame('bills', 1)"));
            assert_eq!(
                row("SELECT field, value FROM audit.blame('bills', 3) WHERE field = 'org'"),
                json!(["org", "acme"])
            );
        });
    }

    #[pg_test]
    fn a_key_change_does_not_lead_into_another_tenant() {
        bills();
        run("UPDATE bills SET id = 9, org = 'acme' WHERE id = 1");
        assert_eq!(
            as_acme(|| history("bills", "9", "op, new_values")),
            json!([["SNAPSHOT", {"id": 9, "org": "acme", "note": "hush", "total": 1}]])
        );
    }

    #[pg_test]
    fn what_needs_the_whole_log_is_refused_to_a_tenant() {
        bills();
        run("GRANT ALL ON bills TO reader");
        as_acme(|| {
            let first = entries("seq, tx", "true")[0].take();
            for call in [
                "as_of(NULL::bills, now())",
                "reconcile('bills')",
                &format!("revert_transaction({}, dry_run => true)", first[1].as_i64().unwrap()),
            ] {
                fails(ERRCODE_INSUFFICIENT_PRIVILEGE, &format!("SELECT * FROM audit.{call}"));
            }
        });
    }

    #[pg_test]
    fn a_binding_survives_a_rename_of_the_role() {
        bills();
        run("SELECT audit.bind_tenant('reader', 'zenith'); ALTER ROLE reader RENAME TO renamed;
             SET audit.tenant = 'acme'");
        assert_eq!(
            acting_as("renamed", || entries("tenant, record_id", "true")),
            json!([["zenith", "1"], ["zenith", "3"], ["zenith", "3"]])
        );
    }

    #[pg_test]
    fn a_binding_alone_grants_nothing() {
        bills();
        role("stranger", None);
        run("SELECT audit.bind_tenant('stranger', 'acme')");
        let read = "SELECT tenant, record_id FROM audit.audit_log";
        acting_as("stranger", || fails(ERRCODE_INSUFFICIENT_PRIVILEGE, read));
    }

    #[pg_test]
    fn events_belong_to_the_tenant_of_their_context() {
        bills();
        run("SELECT audit.record_event('untenanted', 'login', 'a');
             SET LOCAL audit.tenant = 'acme';
             SELECT audit.record_event('ours', 'login', 'a')");
        assert_eq!(as_acme(|| value("SELECT action FROM audit.history_for('login', 'a')")), "ours");
    }
}
