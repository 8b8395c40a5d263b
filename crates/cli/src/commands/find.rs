//! `transactions`, `versions`, `diff` and `mark`.

use crate::db::Database;
use crate::db::recovery::Call;
use crate::recovery;
use crate::render::output::{self, BAD, FAINT, GOOD, NOTABLE, Output, PLAIN, STRONG};
use crate::session::{Session, Verdict};
use anyhow::Result;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

#[derive(clap::Args)]
#[group(skip)]
pub struct Transactions {
    /// Show the newest N, oldest first; 0 shows all
    #[arg(short = 'n', long, default_value_t = 50, value_name = "N")]
    limit: usize,
    /// Show those with the most changes instead, the largest last
    #[arg(long)]
    largest: bool,
    #[command(flatten)]
    filter: recovery::Transactions,
}

#[derive(clap::Args)]
pub struct Mark {
    /// What to call this moment. Wherever a time is asked for, it stands for the last mark of its name
    name: String,
    /// Why
    #[arg(long)]
    reason: Option<String>,
}

/// A row of a result, whose numbers keep every digit.
pub struct Fields(BTreeMap<String, Box<RawValue>>);

impl Fields {
    pub fn of(json: &str) -> Result<Self> {
        Ok(Self(serde_json::from_str(json)?))
    }

    /// Empty for null.
    pub fn text(&self, name: &str) -> String {
        let json = self.0.get(name).map_or("null", |json| json.get());
        serde_json::from_str::<Option<String>>(json).map_or(json.into(), Option::unwrap_or_default)
    }

    fn labelled(&self, label: &str, name: &str) -> String {
        Some(self.text(name))
            .filter(|text| !text.is_empty())
            .map(|text| format!("{label}{text}"))
            .unwrap_or_default()
    }

    fn time(&self, name: &str) -> String {
        self.text(name).parse().map(crate::render::values::local_time).unwrap_or_default()
    }
}

fn show(
    output: &mut Output,
    json: &str,
    describe: fn(&mut Output, &Fields) -> std::io::Result<()>,
) -> Result<()> {
    Ok(if output.is_json {
        output.json(&json.replace('\n', " "))
    } else {
        describe(output, &Fields::of(json)?)
    }?)
}

fn show_all(
    session: &mut Session,
    database: &Database,
    call: &Call,
    describe: fn(&mut Output, &Fields) -> std::io::Result<()>,
) -> Result<Verdict> {
    database.begin_reading()?;
    let mut is_empty = true;
    database.for_each_result(call, |json| {
        is_empty = false;
        show(&mut session.output, &json, describe)
    })?;
    if is_empty && !session.output.is_json {
        output::tell("No changes.");
    }
    Ok(Verdict::Fine)
}

fn describe_transaction(output: &mut Output, row: &Fields) -> std::io::Result<()> {
    let count = |name: &str, word: &str| {
        Some(row.text(name))
            .filter(|count| count != "0")
            .map(|count| format!(" {count} {word}"))
            .unwrap_or_default()
    };
    let tables: Vec<String> = serde_json::from_str(&row.text("tables")).unwrap_or_default();
    output.line(&[
        (FAINT, &format!("tx {} {}", row.text("tx"), row.time("first_at"))),
        (GOOD, &count("inserts", "inserted")),
        (NOTABLE, &count("updates", "updated")),
        (BAD, &(count("deletes", "deleted") + &count("truncates", "truncated"))),
        (STRONG, &format!(" in {}", tables.join(", "))),
        (PLAIN, &row.labelled(" by ", "actor")),
        (FAINT, &(row.labelled(" role ", "db_role") + &row.labelled(" request ", "request_id"))),
    ])
}

impl Transactions {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        let call = self.filter.call(&database)?;
        if self.limit == 0 && !self.largest {
            return show_all(session, &database, &call, describe_transaction);
        }
        database.begin_reading()?;
        let count = Some(self.limit).filter(|&limit| limit > 0).unwrap_or(i32::MAX as usize);
        let rows = database.results(&call.newest(i64::MAX, count, self.largest))??;
        if rows.is_empty() && !session.output.is_json {
            output::tell("No changes.");
        }
        rows.iter()
            .rev()
            .try_for_each(|json| show(&mut session.output, json, describe_transaction))?;
        Ok(Verdict::Fine)
    }
}

pub fn versions(session: &mut Session, record: &super::read::Record) -> Result<Verdict> {
    let database = session.connect()?;
    let call = Call::about_record("versions", &database.require_table(&record.table)?, &record.key);
    show_all(session, &database, &call, |output, row| {
        output.line(&[
            (FAINT, &format!("#{} {} ", row.text("seq"), row.time("at"))),
            (NOTABLE.bold(), &row.text("op")),
            (PLAIN, &row.labelled(" by ", "actor")),
        ])?;
        Some(row.labelled("    ", "version"))
            .filter(|line| !line.is_empty())
            .map_or(Ok(()), |line| output.line(&[(PLAIN, &line)]))
    })
}

pub fn diff(session: &mut Session, difference: &recovery::Difference) -> Result<Verdict> {
    let database = session.connect()?;
    show_all(session, &database, &difference.call(&database)?, |output, row| {
        let [old, new] = ["old_values", "new_values"].map(|name| row.labelled(" ", name));
        let arrow = if old.is_empty() || new.is_empty() { "" } else { " ->" };
        output.line(&[
            (NOTABLE.bold(), &row.text("op")),
            (STRONG, &row.labelled(" ", "record_id")),
            (BAD, &old),
            (PLAIN, arrow),
            (GOOD, &new),
        ])
    })
}

impl Mark {
    pub fn run(self, session: &mut Session) -> Result<Verdict> {
        let database = session.connect()?;
        // It could not be told from the time or age that it looks like.
        anyhow::ensure!(
            crate::filter::plain_moment(&self.name).is_none()
                && !database.reads_as_time(&self.name)?,
            "{} reads as a time\nChoose another name, such as before-deploy.",
            self.name
        );
        let seq = database
            .call(&Call::new("mark").with("name", Some(&self.name)).with("reason", self.reason))?;
        let line = format!("Marked as {}, at entry {seq}.", self.name);
        session.output.either(
            &serde_json::json!({ "kind": "mark", "name": self.name, "seq": seq }),
            &[(PLAIN, &line)],
        )?;
        Ok(Verdict::Fine)
    }
}
