//! Segments, retention and the feed's registered consumers.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    fn positions() -> Value {
        rows("SELECT name, position FROM audit.consumers")
    }

    #[pg_test]
    fn an_unused_log_has_no_segments() {
        assert_empty(rows("TABLE audit.segments"));
    }

    #[pg_test]
    fn a_rotation_without_a_committed_spare_waits_for_the_commit() {
        posts();
        assert_empty(logged("SELECT audit.rotate()", "op"));
        run("UPDATE posts SET n = 1");
        assert_eq!(
            rows("SELECT number, entries, sealed, current FROM audit.segments"),
            json!([[0, 2, false, true]])
        );
    }

    #[pg_test]
    fn retention_never_drops_the_current_segment() {
        posts();
        run("SELECT audit.configure('retention', '1 ms'); SELECT pg_sleep(0.002)");
        let before = whole_log();
        run("SELECT audit.maintain()");
        assert_eq!(value("SELECT audit.prune('infinity')"), 0);
        assert_eq!(whole_log(), before);
    }

    #[pg_test]
    fn a_position_never_goes_back_and_moving_it_is_no_entry() {
        posts();
        run("SELECT audit.register_consumer('siem')");
        let end = last_seq();
        for seq in [end.to_string().as_str(), "1", "NULL"] {
            run(&format!("SELECT audit.advance_consumer('siem', {seq})"));
            assert_eq!((positions(), last_seq()), (json!([["siem", end]]), end), "{seq}");
        }
    }

    #[pg_test]
    fn bad_and_unknown_consumers_are_refused() {
        posts();
        for name in ["NULL", "''", "repeat('x', 256)"] {
            let call = format!("SELECT audit.register_consumer({name})");
            fails(ERRCODE_INVALID_PARAMETER_VALUE, &call);
        }
        for call in ["advance_consumer('nobody', 1)", "drop_consumer('nobody')"] {
            fails_with(ERRCODE_UNDEFINED_OBJECT, "nobody", &format!("SELECT audit.{call}"));
        }
        assert_empty(positions());
    }

    #[pg_test]
    fn a_position_past_the_end_is_refused() {
        posts();
        run("SELECT audit.register_consumer('siem')");
        for seq in [last_seq() + 1, i64::MAX] {
            for call in [
                format!("SELECT audit.advance_consumer('siem', {seq})"),
                format!("SELECT audit.register_consumer('lake', {seq})"),
            ] {
                fails_with(ERRCODE_INVALID_PARAMETER_VALUE, "past the end", &call);
            }
        }
        assert_eq!(positions(), json!([["siem", 0]]));
    }
}
