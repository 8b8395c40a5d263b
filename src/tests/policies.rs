//! Policy that lives in the database.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    const WRITE: &str = "UPDATE posts SET n = n + 1";

    fn changed_policies() -> Value {
        rows("SELECT name, value FROM audit.config WHERE value IS NOT NULL")
    }

    #[pg_test]
    fn a_change_of_policy_is_shown_and_is_an_entry() {
        posts();
        assert_eq!(
            column("SELECT name FROM audit.config ORDER BY 1"),
            json!([
                "actor_fallback",
                "ddl_rows",
                "node",
                "require_archive",
                "retention",
                "rotate_every",
                "statements",
                "strict_context",
                "tenant_fallback"
            ])
        );
        assert_empty(changed_policies());
        for (given, shown) in [("'eu-1'", json!("eu-1")), ("NULL", Value::Null)] {
            let call = format!("SELECT audit.configure('node', {given})");
            assert_eq!(logged(&call, "op, action"), json!([["ADMIN", "configure"]]));
            assert_eq!(value("SELECT value FROM audit.config WHERE name = 'node'"), shown);
        }
    }

    #[pg_test]
    fn bad_policy_names_and_values_are_refused() {
        posts();
        for arguments in ["'colour', 'red'", "'strict_context', 'sometimes'"] {
            fails(ERRCODE_INVALID_PARAMETER_VALUE, &format!("SELECT audit.configure({arguments})"));
        }
        assert_empty(changed_policies());
    }

    #[pg_test]
    fn bad_values_of_growth_policies_are_refused() {
        for name in ["rotate_every", "retention", "require_archive"] {
            for given in ["soon", "-1 day", "0 days", "1 day ago", "infinity", "100000000 years"] {
                let call = format!("SELECT audit.configure('{name}', '{given}')");
                fails_with(ERRCODE_INVALID_PARAMETER_VALUE, name, &call);
            }
        }
        assert_empty(changed_policies());
    }

    #[pg_test]
    fn the_fallback_counts_as_an_actor() {
        posts();
        run("SELECT audit.configure('actor_fallback', 'app.user_id');
             SELECT audit.enable('posts', require_actor => true)");
        let write_as = |user: &str| format!("SET LOCAL app.user_id = '{user}'; {WRITE}");
        fails(ERRCODE_NOT_NULL_VIOLATION, WRITE);
        fails(ERRCODE_STRING_DATA_RIGHT_TRUNCATION, &write_as(&"x".repeat(1025)));
        assert_eq!(logged(&write_as("7"), "actor"), json!([["7"]]));
    }
}
