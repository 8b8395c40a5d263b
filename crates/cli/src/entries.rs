//! Shows an entry: as a heading with a line for each changed field, or as one line of JSON.

use crate::output::{BAD, FAINT, GOOD, NOTABLE, Output, PLAIN, STRONG};
use crate::values;
use ledger::columns::{self, *};
use ledger::json;
use std::collections::BTreeSet;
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
    let at = entry
        .integer(AT)
        .and_then(values::timestamp)
        .map(|at| at.to_zoned(jiff::tz::TimeZone::system()).strftime("%F %T%:z").to_string());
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
    let [old, new] = [OLD_VALUES, NEW_VALUES].map(|column| entry.0[column]);
    if [old, new].into_iter().flatten().any(|values| !json::is_object(values)) {
        return change(output, "", old, new);
    }
    let member = |column: usize, key| {
        json::members(entry.0[column]?).find(|(own, _)| *own == key).map(|(_, value)| value)
    };
    let keys: BTreeSet<_> =
        [old, new].into_iter().flatten().flat_map(json::members).map(|(key, _)| key).collect();
    for key in keys {
        let [old, new, old_exact, new_exact] =
            [OLD_VALUES, NEW_VALUES, OLD_EXACT, NEW_EXACT].map(|column| member(column, key));
        if old != new || old_exact != new_exact {
            change(output, &format!("{}: ", json::unescape(key)), old, new)?;
        }
    }
    Ok(())
}

fn change(
    output: &mut Output,
    label: &str,
    old: Option<&[u8]>,
    new: Option<&[u8]>,
) -> io::Result<()> {
    let arrow = if old.is_some() && new.is_some() { " -> " } else { "" };
    let [old, new] = [old, new].map(|value| String::from_utf8_lossy(value.unwrap_or_default()));
    output.line(&[(PLAIN, "    "), (PLAIN, label), (BAD, &old), (PLAIN, arrow), (GOOD, &new)])
}
