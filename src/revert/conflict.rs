//! What stands in the way of an undo.

use crate::past::subject::Subject;

/// Why a record cannot be put back.
pub struct Conflict {
    pub cause: String,
    pub hint: String,
}

pub type Outcome<T = ()> = Result<T, Conflict>;

impl Conflict {
    pub fn new(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { cause: cause.into(), hint: hint.into() }
    }

    pub fn gone() -> Self {
        Self::new("it has been deleted or changed since", "Revert the later change first.")
    }

    pub fn taken() -> Self {
        Self::new("another row has taken its key since", "Revert the later change first.")
    }

    pub fn lacking(column: &str, why: &str) -> Self {
        Self::new(
            format!("the value of column \"{column}\" {why}"),
            format!("Give a value for it in fill: {{\"{column}\": ...}}."),
        )
    }

    pub fn changed(subject: &Subject, position: usize) -> Self {
        let name = &subject.columns[position].stored.name;
        Self::new(
            format!("column \"{name}\" has changed since"),
            "Revert the later change first: audit.blame() finds it.",
        )
    }
}
