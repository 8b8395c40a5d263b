//! `as_of` and reverting, as far as one transaction can show them.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    fn all_posts() -> Value {
        rows("SELECT * FROM posts ORDER BY id")
    }

    #[pg_test]
    fn a_future_moment_gives_todays_rows() {
        posts();
        run("UPDATE posts SET n = 1");
        for moment in ["clock_timestamp() + interval '1 day'", "'infinity'"] {
            let query = format!("SELECT * FROM audit.as_of(NULL::posts, {moment})");
            assert_eq!(rows(&query), json!([[1, "a", 1]]), "{moment}");
        }
    }

    #[pg_test]
    fn as_of_refuses_bad_arguments() {
        posts();
        for (arguments, code) in [
            ("NULL", ERRCODE_NULL_VALUE_NOT_ALLOWED),
            ("now(), 1, 2", ERRCODE_INVALID_PARAMETER_VALUE),
            ("now(), 'one'", ERRCODE_INVALID_TEXT_REPRESENTATION),
        ] {
            fails(code, &format!("SELECT * FROM audit.as_of(NULL::posts, {arguments})"));
        }
    }

    #[pg_test]
    fn as_of_refuses_a_moment_before_auditing_began() {
        posts();
        let call = "SELECT * FROM audit.as_of(NULL::posts, now() - interval '1 day')";
        let error = fails(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, call);
        assert!(error.contains("auditing began later") && error.contains("earliest"), "{error}");
    }

    #[pg_test]
    fn as_of_gives_one_record_without_its_hidden_columns() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}');
             INSERT INTO posts VALUES (2, 'hush', 5)");
        let record =
            |id: i32| rows(&format!("SELECT * FROM audit.as_of(NULL::posts, 'infinity', {id})"));
        assert_eq!(record(2), json!([[2, null, 5]]));
        assert_empty(record(3));
    }

    #[pg_test]
    fn revert_entry_undoes_one_entry_of_a_transaction() {
        posts();
        run("INSERT INTO posts VALUES (2, 'b', 0), (3, 'c', 0);
             UPDATE posts SET n = 1; DELETE FROM posts WHERE id = 3");
        let updated =
            value("SELECT seq FROM audit.audit_log WHERE op = 'UPDATE' AND record_id = '2'");
        let deleted = value("SELECT seq FROM audit.audit_log WHERE op = 'DELETE'");
        let planned = row(&format!("SELECT * FROM audit.revert_entry({updated}, dry_run => true)"));
        let undo = "UPDATE public.posts SET n = 0 WHERE id = 2;";
        assert_eq!(planned, json!([updated, "public.posts", "2", undo]));
        assert_eq!(all_posts(), json!([[1, "a", 1], [2, "b", 1]]));

        let revert = format!("SELECT * FROM audit.revert_entry({updated})");
        assert_eq!(row(&revert), planned);
        run(&format!("SELECT audit.revert_entry({deleted})"));
        assert_eq!(all_posts(), json!([[1, "a", 1], [2, "b", 0], [3, "c", 1]]));
        fails(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, &revert);
    }

    #[pg_test]
    fn what_is_no_row_change_cannot_be_reverted() {
        posts();
        run("SELECT audit.record_event('login'); SELECT audit.snapshot('posts');
             ALTER TABLE posts ADD rank int");
        for op in ["EVENT", "ADMIN", "SNAPSHOT", "DDL"] {
            let seq = seqs(&format!("op = '{op}'")).pop().unwrap();
            let call = format!("SELECT * FROM audit.revert_entry({seq})");
            fails(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, &call);
        }
        let unused = last_seq() + 404;
        for function in ["revert_entry", "revert_transaction"] {
            fails(ERRCODE_NO_DATA_FOUND, &format!("SELECT * FROM audit.{function}({unused})"));
        }
    }

    #[pg_test]
    fn a_transaction_can_revert_its_own_writes() {
        posts();
        run("UPDATE posts SET n = 1; INSERT INTO posts VALUES (2, 'b', 0);
             DELETE FROM posts WHERE id = 1");
        let tx = value("SELECT DISTINCT tx FROM audit.audit_log");
        assert_eq!(
            logged(&format!("SELECT audit.revert_transaction({tx})"), "op, record_id"),
            json!([["INSERT", "1"], ["DELETE", "2"], ["UPDATE", "1"]])
        );
        assert_eq!(all_posts(), json!([[1, "a", 0]]));
    }

    #[pg_test]
    fn a_hidden_value_is_restored_only_from_fill() {
        posts();
        run("SELECT audit.enable('posts', redact => '{title}'); DELETE FROM posts");
        let seq = last_seq();
        let call = format!("SELECT audit.revert_entry({seq})");
        fails_with(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "title", &call);
        run(&format!(r#"SELECT audit.revert_entry({seq}, fill => '{{"title": "!"}}')"#));
        assert_eq!(all_posts(), json!([[1, "!", 0]]));
    }
}
