//! The report as one page, which needs no other file and prints well.

use super::evidence::Evidence;
use crate::render::output::printable;
use indicatif::HumanCount;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::Value;
use serde_json::value::RawValue;
use std::collections::BTreeSet;

/// To the second.
fn time(text: &str) -> String {
    text.get(..19).unwrap_or(text).replace('T', " ")
}

fn count(number: u64) -> String {
    HumanCount(number).to_string()
}

fn section<const N: usize>(
    title: &str,
    about: &str,
    heads: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Markup {
    let rows: Vec<_> = rows.into_iter().collect();
    html! {
        section {
            h2 { (title) }
            p.about { (about) }
            @if rows.is_empty() { p.none { "None." } } @else {
                table {
                    thead { tr { @for head in heads { th scope="col" { (head) } } } }
                    tbody { @for row in rows { tr { @for cell in row { td { (printable(&cell)) } } } } }
                }
            }
        }
    }
}

/// From `role=rw/grantor`, which may follow a column's name: each role and right.
fn privileges(item: &str) -> Vec<(String, String)> {
    const NAMES: [(char, &str); 8] = [
        ('r', "SELECT"),
        ('a', "INSERT"),
        ('w', "UPDATE"),
        ('d', "DELETE"),
        ('D', "TRUNCATE"),
        ('x', "REFERENCES"),
        ('t', "TRIGGER"),
        ('m', "MAINTAIN"),
    ];
    let Some((role, rest)) = item.rsplit_once('=') else {
        return vec![(item.into(), "a right".into())];
    };
    let (role, letters) = (
        if role.is_empty() || role.ends_with(": ") { format!("{role}PUBLIC") } else { role.into() },
        rest.split('/').next().unwrap_or_default(),
    );
    let spell = |(letter, name): &(char, &str)| {
        let option =
            if letters.contains(&format!("{letter}*")) { " WITH GRANT OPTION" } else { "" };
        letters.contains(*letter).then(|| (role.clone(), format!("{name}{option}")))
    };
    NAMES.iter().filter_map(spell).collect()
}

/// The paths at which two sides differ, each with its values.
fn differences(path: &str, old: &Value, new: &Value, found: &mut Vec<String>) {
    let names: BTreeSet<_> =
        [old, new].into_iter().filter_map(Value::as_object).flat_map(|side| side.keys()).collect();
    let plain = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
    match (old, new) {
        _ if old == new => {}
        _ if !names.is_empty()
            && [old, new].iter().all(|side| side.is_object() || side.is_null()) =>
        {
            names.into_iter().for_each(|name| {
                differences(format!("{path} {name}").trim_start(), &old[name], &new[name], found)
            })
        }
        _ if path.is_empty() => {}
        (Value::Array(old), Value::Array(new)) if path.ends_with("grants") => {
            let [old, new] = [old, new].map(|items| {
                items.iter().filter_map(Value::as_str).flat_map(privileges).collect::<BTreeSet<_>>()
            });
            let place = path.trim_end_matches("grants");
            found.extend(
                new.difference(&old).map(|(role, right)| format!("{place}{role} gains {right}")),
            );
            found.extend(
                old.difference(&new).map(|(role, right)| format!("{place}{role} loses {right}")),
            );
        }
        (Value::Null, _) => found.push(format!("{path}: {}", plain(new))),
        (_, Value::Null) => found.push(format!("{path}: {} → none", plain(old))),
        _ => found.push(format!("{path}: {} → {}", plain(old), plain(new))),
    }
}

fn acts(title: &str, about: &str, entries: &[Box<RawValue>]) -> Markup {
    let row = |json: &RawValue| {
        let (entry, mut found): (Value, _) =
            (serde_json::from_str(json.get()).unwrap_or_default(), Vec::new());
        let text = |name: &str| entry[name].as_str().unwrap_or_default().to_string();
        differences("", &entry["old_values"], &entry["new_values"], &mut found);
        match (&*text("action"), entry["old_values"].is_null()) {
            ("disable", _) => found = vec!["auditing stopped".into()],
            ("enable", true) => found.insert(0, "auditing began".into()),
            _ => {}
        }
        let mut what = found.join("; ");
        if let Some((end, _)) = what.char_indices().nth(600) {
            what.replace_range(end.., "… (the entry has the rest)");
        }
        let role = match [text("db_user"), text("db_role")] {
            [login, role] if login != role => format!("{login} as {role}"),
            [_, role] => role,
        };
        let who = entry["actor"].as_str().map_or(role.clone(), |actor| format!("{actor} ({role})"));
        [
            time(&text("at")),
            entry["seq"].to_string(),
            text("action"),
            text("table_name"),
            who,
            what,
            text("reason"),
        ]
    };
    section(
        title,
        about,
        ["When", "Entry", "Act", "Table", "Who", "What", "Reason"],
        entries.iter().map(|json| row(json)),
    )
}

impl Evidence {
    fn verdict(&self) -> Markup {
        let (result, kept) = (&self.verification, &self.kept_checkpoints);
        html! {
            section {
                h2 { "Verification" }
                @if result.intact && result.checked + result.archived == 0 {
                    p.verdict.warning { "No entry has been sealed yet, so none could be verified." }
                } @else if result.intact {
                    p.verdict.good { "The log is intact: no sealed entry of any period has been altered or removed." }
                } @else {
                    p.verdict.bad { "Verification has found " (result.problems.len()) " problem(s)." }
                    ul { @for problem in &result.problems {
                        li { (printable(problem["problem"].as_str().unwrap_or_default())) @if let Some(seq) = problem["first_seq"].as_i64() { " (from entry " (seq) ")" } }
                    } }
                }
                p {
                    "The hashes of " (count(result.checked)) " entries in the database and of " (count(result.archived))
                    " in archives were computed again. " (count(result.unsealed)) " entries were not sealed yet, and could not be checked."
                }
                @match kept.latest_size {
                    Some(size) => p {
                        "The log was compared with " (kept.count) " checkpoint(s) that had been kept outside the database. The latest covers its first "
                        (count(size)) " entries, and has the root " code { (kept.latest_root.as_deref().unwrap_or_default()) } ". "
                        @match &kept.key {
                            Some(key) => { "Their signatures were checked with the key " code { (printable(key)) } "." },
                            None => "Their signatures were not checked.",
                        }
                    },
                    None => p.warning { "No checkpoint from outside the database was given, so a log that was rewritten and sealed again would pass." },
                }
                @if let Some(missing) = &self.missing { p.warning { "This report is not complete: " (printable(missing)) "." } }
                @if let Some(checkpoint) = &self.checkpoint {
                    p { "The log's checkpoint, which a later report can be checked against:" }
                    pre { (checkpoint) }
                }
            }
        }
    }

    pub fn html(&self) -> String {
        let (period, moment) = (
            format!("{} to {} UTC", time(&self.since), time(&self.until)),
            |at: &Option<String>, or: &str| at.as_deref().map_or(or.into(), time),
        );
        let tables = self.tables.iter().map(|table| {
            let state = match (table.exists, table.audited) {
                (false, _) => "no table has this name today",
                (_, true) => "audited",
                _ => "not audited",
            };
            [
                table.table_name.clone(),
                state.into(),
                count(table.writes),
                table.hidden.join(", "),
                table.problem.clone().unwrap_or_default(),
            ]
        });
        let gaps = self.gaps.iter().map(|gap| {
            [
                gap.table_name.clone(),
                moment(&gap.since, "the start"),
                moment(&gap.until, "still open"),
                gap.cause.clone(),
                gap.seq.to_string(),
            ]
        });
        let anonymous = self.without_actor.iter().map(|group| {
            [
                group.table_name.clone(),
                group.db_role.clone(),
                group.application.clone(),
                count(group.writes),
                time(&group.first_at),
                time(&group.last_at),
            ]
        });
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { "Audit report, " (period) }
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    h1 { "Audit report" }
                    dl {
                        dt { "Period" } dd { (period) }
                        @if let Some(database) = &self.database { dt { "Database" } dd { (printable(database)) } }
                        dt { "Log" } dd { (printable(self.origin.as_deref().unwrap_or("never sealed"))) }
                        dt { "Entries in the period" } dd { (count(self.entries)) }
                        dt { "Gaps in coverage" } dd { (self.gaps.len()) }
                        dt { "Tables not audited" } dd { (self.tables.iter().filter(|table| table.exists && !table.audited).count()) }
                        dt { "Writes with no actor" } dd { (count(self.without_actor.iter().map(|group| group.writes).sum())) }
                        dt { "Made" } dd { (time(&self.generated_at)) " UTC, by audit-spine " (env!("CARGO_PKG_VERSION")) }
                    }
                    p.about { "All times are in UTC, and the period's end is not part of it. Entries' numbers may skip." }
                    (self.verdict())
                    (section("Coverage", "Each table as it is today, and its logged writes in the period.", ["Table", "State", "Writes", "Hidden columns", "Problem"], tables))
                    (section("Gaps", "Where a table may have changed without entries, in or across the period.", ["Table", "From", "Until", "Cause", "Entry"], gaps))
                    (acts("Administrative acts", "What was done to the log and its settings.", &self.administration))
                    (section("Upkeep", "Routine acts, counted.", ["Act", "Times"], self.routine.iter().map(|(act, times)| [act.clone(), count(*times)])))
                    (acts("Changes of schema and rights", "Commands that changed an audited table, or who may use it.", &self.changes))
                    (section("Writes with no actor", "The application named nobody for these, so only the database role is known.", ["Table", "Role", "Application", "Writes", "First", "Last"], anonymous))
                }
            }
        };
        page.into_string()
    }
}
