//! The feed, checkpoints and `verify`, on a log whose entries are not yet committed.

#[pgrx::pg_schema]
mod tests {
    use crate::tests::fixtures::*;
    use crate::tests::support::*;

    /// The SHA-256 of nothing, in Base64.
    const EMPTY_ROOT: &str = "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=";

    fn checkpoint() -> String {
        text("SELECT audit.checkpoint()")
    }

    fn origin() -> String {
        checkpoint().lines().next().unwrap().to_owned()
    }

    fn verify(checkpoint: &str) -> String {
        format!("SELECT problem FROM audit.verify({})", literal(checkpoint))
    }

    #[pg_test]
    fn an_unused_log_has_an_empty_feed() {
        assert_empty(rows("SELECT * FROM audit.feed(0, 10)"));
    }

    #[pg_test]
    fn uncommitted_entries_are_neither_fed_nor_sealed() {
        let empty = checkpoint();
        assert_eq!(empty, format!("{}\n0\n{EMPTY_ROOT}\n", origin()));
        posts();
        run("UPDATE posts SET n = 1");
        assert_empty(rows("SELECT * FROM audit.feed()"));
        assert_eq!(value("SELECT audit.seal()"), 0);
        assert_eq!(checkpoint(), empty);
        assert_empty(rows(&verify(&empty)));
    }

    #[pg_test]
    fn a_malformed_checkpoint_is_refused() {
        posts();
        let (origin, root) = (origin(), EMPTY_ROOT);
        for malformed in [
            String::new(),
            origin.clone(),
            format!("{origin}\n1"),
            format!("1\n{root}"),
            format!("{origin}\n-1\n{root}"),
            format!("{origin}\n{}\n{root}", "9".repeat(30)),
            format!("{origin}\n1\n{}", &root[4..]),
            format!("{origin}\n1\nnot base64"),
        ] {
            fails_with(ERRCODE_INVALID_PARAMETER_VALUE, "checkpoint", &verify(&malformed));
        }
    }

    #[pg_test]
    fn a_checkpoint_that_the_empty_tree_never_had_is_a_problem() {
        let origin = origin();
        for (foreign, expected) in [
            (format!("{origin}x\n0\n{EMPTY_ROOT}"), "another log"),
            (format!("{origin}\n0\n{}=", "A".repeat(43)), "rewritten"),
            (format!("{origin}\n1\n{EMPTY_ROOT}"), "cut short"),
        ] {
            let problem = text(&verify(&foreign));
            assert!(problem.contains(expected), "{problem}");
        }
    }
}
