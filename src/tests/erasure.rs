//! What the erase functions blank, leave and refuse, before anything is sealed.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    /// Record 1 has three entries and is gone; record 2 has one, and stays.
    fn people() {
        run(&format!(
            "CREATE TABLE people (id int PRIMARY KEY, name text, email text, n int);
             SELECT audit.enable('people');
             INSERT INTO people VALUES (1, 'Ann', '{SECRET}-1', 0), (2, 'Bob', 'bob@b.org', 0);
             UPDATE people SET email = '{SECRET}-2', n = 1 WHERE id = 1;
             DELETE FROM people WHERE id = 1"
        ));
    }

    /// Four entries of one actor, of every kind, and one of another.
    fn acts() {
        posts();
        run(&format!(
            r#"SELECT audit.set_context('{SECRET}', 'acme', 'r1', '192.0.2.77', 'why',
                                        '{{"via": "web"}}');
               UPDATE posts SET n = 1;
               ALTER TABLE posts ADD body text;
               SELECT audit.configure('node', 'eu-1');
               RESET ALL;
               SELECT audit.set_context('{SECRET}'); SELECT audit.record_event('login');
               SELECT audit.set_context(lower('{SECRET}'), ip => '::1'); UPDATE posts SET n = 2;
               RESET ALL"#
        ));
    }

    const ERASE_ANN: &str = "SELECT audit.erase('people', '1', 'request 17')";

    fn erase_actor(actor: &str) -> String {
        format!("SELECT audit.erase_actor('{actor}', 'request 17')")
    }

    #[pg_test]
    fn the_admin_entry_names_entries_and_fields() {
        people();
        let [insert, update, delete]: [i64; 3] = seqs("record_id = '1'").try_into().unwrap();
        run("SET audit.actor = 'officer'; SET audit.reason = 'not this one';
             SELECT audit.erase('people', '1', 'request 17', '{name,email}')");
        let account = json!([
            {"fields": ["value:email"], "seqs": [update]},
            {"fields": ["value:email", "value:name"], "seqs": [insert, delete]},
        ]);
        assert_eq!(
            entries("op, actor, reason, old_values, new_values -> 'erased'", "action = 'erase'"),
            json!([["ADMIN", "officer", "request 17", null, account]])
        );
        let by = seqs("action = 'erase'");
        assert_eq!(entries("erasure -> 'by'", "record_id = '1'"), json!([[by], [by], [by]]));
    }

    #[pg_test]
    fn erasing_again_reaches_newer_entries() {
        people();
        run(ERASE_ANN);
        run(&format!("INSERT INTO people VALUES (1, '{SECRET}'); DELETE FROM people WHERE id = 1"));
        assert_eq!(value(ERASE_ANN), 2);
        assert_no_leak();
    }

    #[pg_test]
    fn no_match_for_an_erasure_is_an_error() {
        people();
        run("CREATE TABLE plain (id int PRIMARY KEY); INSERT INTO plain VALUES (1)");
        let before = whole_log();
        for (entity, record_id) in [
            ("people", "3"),
            ("plain", "1"),
            ("persons", "1"),
            ("no.such.table.here", "1"),
            ("\"", "1"),
            ("", ""),
        ] {
            let call = format!("SELECT audit.erase('{entity}', '{record_id}', 'request 17')");
            fails(ERRCODE_NO_DATA_FOUND, &call);
        }
        assert_eq!(whole_log(), before);
    }

    #[pg_test]
    fn wrong_arguments_erase_nothing() {
        people();
        let before = whole_log();
        for (arguments, code, mention) in [
            ("'people', '1', 'why', '{name,emial}'", ERRCODE_UNDEFINED_COLUMN, "emial"),
            ("'people', '1', 'why', '{}'", ERRCODE_INVALID_PARAMETER_VALUE, "columns"),
            ("NULL, '1', 'why'", ERRCODE_NULL_VALUE_NOT_ALLOWED, ""),
            ("'people', NULL, 'why'", ERRCODE_NULL_VALUE_NOT_ALLOWED, ""),
        ] {
            fails_with(code, mention, &format!("SELECT audit.erase({arguments})"));
        }
        assert_eq!(whole_log(), before);
    }

    #[pg_test]
    fn the_log_is_guarded_again_after_an_erasure() {
        people();
        run(ERASE_ANN);
        let edit = "UPDATE audit.audit_log SET actor = NULL";
        fails_with(ERRCODE_INSUFFICIENT_PRIVILEGE, "append-only", edit);
    }

    #[pg_test]
    fn an_unknown_or_erased_actor_is_no_match() {
        acts();
        run(&erase_actor(SECRET));
        let before = whole_log();
        for actor in [SECRET, "sek%", ""] {
            fails(ERRCODE_NO_DATA_FOUND, &erase_actor(actor));
        }
        fails(ERRCODE_NULL_VALUE_NOT_ALLOWED, "SELECT audit.erase_actor(NULL, 'request 17')");
        assert_eq!(whole_log(), before);
    }

    #[pg_test]
    fn its_own_entry_names_the_eraser_unless_that_is_who_is_erased() {
        acts();
        for (eraser, named) in
            [(SECRET, json!([null, null])), ("officer", json!(["officer", "2001:db8::7"]))]
        {
            undone(|| {
                run(&format!("SET audit.actor = '{eraser}'; SET audit.ip = '2001:db8::7'"));
                assert_eq!(value(&erase_actor(SECRET)), 4);
                assert_eq!(entries("actor, host(ip)", "action = 'erase'"), json!([named]));
                assert_no_leak();
            });
        }
    }
}
