//! Shows an entry: as a heading with a line for each changed field, or as one line of JSON.

use super::output::{BAD, FAINT, GOOD, NOTABLE, Output, PLAIN, STRONG};
use super::values;
use ledger::columns::{self, *};
use ledger::past::diff::{self, Difference, Step};
use std::io;

pub fn show(output: &mut Output, entry: &Entry) -> io::Result<()> {
    if output.is_json { output.json(&to_json(entry)) } else { describe(output, entry) }
}

fn text(entry: &Entry, column: usize) -> Option<String> {
    entry.0[column].map(|bytes| values::to_text(columns::ALL[column].1, bytes))
}

/// The seed stays behind: a copy of it would outlive an erasure.
pub fn shown_columns() -> impl Iterator<Item = usize> {
    (0..COUNT).filter(|column| ![SEED, ERASURE].contains(column))
}

/// The logged JSON is copied as text, so that numbers keep every digit.
pub fn to_json(entry: &Entry) -> String {
    let member = |column: usize| {
        let (name, kind) = columns::ALL[column];
        let value = match (kind, text(entry, column)) {
            (_, None) => "null".into(),
            (Kind::Integer | Kind::Xid | Kind::Bool | Kind::Json, Some(text)) => text,
            (_, Some(text)) => serde_json::Value::String(text).to_string(),
        };
        format!("\"{name}\":{value}")
    };
    let members: Vec<_> = shown_columns().map(member).collect();
    format!("{{{}}}", members.join(","))
}

fn describe(output: &mut Output, entry: &Entry) -> io::Result<()> {
    let labelled = |label: &str, column| {
        text(entry, column).map(|text| format!("{label}{text}")).unwrap_or_default()
    };
    let at = entry.integer(AT).and_then(values::timestamp).map(values::local_time);
    let op = labelled("", OP);
    let style = match op.as_str() {
        "INSERT" => GOOD,
        "DELETE" | "TRUNCATE" => BAD,
        _ => NOTABLE,
    };
    let former_key =
        text(entry, OLD_RECORD_ID).map(|key| format!(" (was {key})")).unwrap_or_default();
    output.line(&[
        (FAINT, &format!("#{} {} ", entry.seq(), at.unwrap_or_default())),
        (style.bold(), &(op + &labelled(" ", ACTION))),
        (STRONG, &(labelled(" ", TABLE_NAME) + &labelled(" ", RECORD_ID) + &former_key)),
        (PLAIN, &labelled(" by ", ACTOR)),
        (
            FAINT,
            &[
                (" role ", DB_ROLE),
                (" tx ", TX),
                (" tenant ", TENANT),
                (" request ", REQUEST_ID),
                (" imported from ", SOURCE),
            ]
            .map(|(label, column)| labelled(label, column))
            .concat(),
        ),
        (NOTABLE, if entry.0[ERASED] == Some(&[1]) { " (erased in part or whole)" } else { "" }),
    ])?;
    for (label, column) in [("    reason: ", REASON), ("    metadata: ", METADATA)] {
        if entry.0[column].is_some() {
            output.line(&[(FAINT, &labelled(label, column))])?;
        }
    }
    for Difference { path, before, after } in diff::of(entry, 0, |_, _| false) {
        let label = match &path[..] {
            [Step::Key(field)] => format!("{}: ", String::from_utf8_lossy(field)),
            _ => String::new(),
        };
        let arrow = if before.is_some() && after.is_some() { " -> " } else { "" };
        let [old, new] =
            [before, after].map(|value| String::from_utf8_lossy(value.map_or(&[], |text| text.0)));
        output.line(&[
            (PLAIN, "    "),
            (PLAIN, &label),
            (BAD, &old),
            (PLAIN, arrow),
            (GOOD, &new),
        ])?;
    }
    Ok(())
}
