//! Hidden columns stay out of every part of the log.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    fn logins() {
        run("CREATE TABLE logins (id int PRIMARY KEY, pin text, seen text, n int);
             SELECT audit.enable('logins', redact => '{pin}', exclude => '{seen}')");
    }

    #[pg_test]
    fn redacted_change_shows_and_excluded_change_does_not() {
        logins();
        run(&format!(
            "INSERT INTO logins VALUES (1, NULL, '{SECRET}', 0);
             UPDATE logins SET seen = '{SECRET}2';
             UPDATE logins SET pin = '{SECRET}3';
             UPDATE logins SET pin = '{SECRET}3';
             UPDATE logins SET pin = '{SECRET}4';
             UPDATE logins SET pin = NULL;
             UPDATE logins SET seen = '{SECRET}5', n = 1"
        ));
        assert_eq!(
            writes("old_values, new_values"),
            json!([
                [null, {"id": 1, "pin": null, "n": 0}],
                [{"pin": null}, {"pin": REDACTED}],
                [{"pin": REDACTED}, {"pin": REDACTED}],
                [{"pin": REDACTED}, {"pin": null}],
                [{"n": 0}, {"n": 1}],
            ])
        );
        assert_no_leak();
    }

    #[pg_test]
    fn no_kind_of_entry_leaks() {
        // Arrays with odd bounds would have their exact text kept too.
        let odd = format!("text[] DEFAULT '[0:0]={{{SECRET}}}'");
        for options in ["key => '{id}'", "key => '{id}', full_rows => true", "key => '{}'"] {
            undone(|| {
                run(&format!(
                    "CREATE TABLE vault (id int, pin {odd}, seen {odd}, n int);
                     SELECT audit.enable('vault', redact => '{{pin}}', exclude => '{{seen}}',
                                         {options});
                     INSERT INTO vault (id) VALUES (1), (2);
                     UPDATE vault SET n = 1 WHERE id = 1;
                     UPDATE vault SET pin[0] = '{SECRET}2', seen[0] = '{SECRET}2' WHERE id = 1;
                     UPDATE vault SET seen[0] = '{SECRET}3';
                     UPDATE vault SET id = 3 WHERE id = 1;
                     DELETE FROM vault WHERE id = 3;
                     TRUNCATE vault;
                     SELECT audit.disable('vault')"
                ));
                let ops = ["INSERT", "INSERT", "UPDATE", "UPDATE", "UPDATE", "DELETE", "TRUNCATE"];
                assert_eq!(writes("op"), json!(ops.map(|op| [op])), "{options}");
                assert_eq!(
                    entries("old_values", "op = 'TRUNCATE'"),
                    json!([[{"id": 2, "pin": REDACTED, "n": null}]])
                );
                assert_no_leak();
            });
        }
    }

    #[pg_test]
    fn only_reveal_uncovers_a_secret() {
        logins();
        for options in [
            "",
            ", redact => '{n}'",
            ", redact => '{}', exclude => '{}', reveal => '{}'",
            ", redact => NULL, exclude => NULL",
            ", ignore => '{pin,seen}'",
            ", full_rows => true",
        ] {
            run(&format!("SELECT audit.enable('logins' {options})"));
        }
        run("SELECT audit.disable('logins');
             SELECT audit.enable('logins');
             INSERT INTO logins VALUES (1, 'hush', 'hush', 0);
             SELECT audit.enable('logins', reveal => '{seen,n}');
             INSERT INTO logins VALUES (2, 'hush', 'today', 0)");
        assert_eq!(
            writes("new_values"),
            json!([
                [{"id": 1, "pin": REDACTED, "n": REDACTED}],
                [{"id": 2, "pin": REDACTED, "seen": "today", "n": 0}],
            ])
        );
    }

    #[pg_test]
    fn hidden_column_cannot_be_copied_into_the_open() {
        logins();
        for name in ["pin", "seen"] {
            for option in
                [format!("tenant_column => '{name}'"), format!("context_columns => '{{{name}}}'")]
            {
                let call = format!("SELECT audit.enable('logins', {option})");
                fails_with(ERRCODE_INVALID_PARAMETER_VALUE, name, &call);
            }
        }
    }

    #[pg_test]
    fn column_that_is_copied_cannot_be_hidden() {
        posts();
        run("SELECT audit.enable('posts', tenant_column => 'title', context_columns => '{n}')");
        for name in ["title", "n"] {
            for option in ["redact", "exclude"] {
                let call = format!("SELECT audit.enable('posts', {option} => '{{{name}}}')");
                fails_with(ERRCODE_INVALID_PARAMETER_VALUE, name, &call);
            }
        }
    }
}
