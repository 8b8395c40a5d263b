//! The options that choose entries, on the command line and in the API.

use crate::db::condition::Condition;
use crate::log::Log;
use crate::render::values;
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use ledger::columns::{Entry, OLD_RECORD_ID, RECORD_ID};
use ledger::op::Op;
use serde::Deserialize;

/// An entry must pass each filter that is given. One that is repeated takes any of its values.
#[derive(clap::Args, Clone, Default, Deserialize, utoipa::IntoParams)]
#[command(next_help_heading = "Filters", about = None, long_about = None)]
#[into_params(parameter_in = Query)]
#[serde(default)]
pub struct Filter {
    /// A table, by any name that it has had, or an event's entity
    #[arg(long)]
    pub table: Vec<String>,
    /// A key; for one of several columns, a JSON array
    #[arg(long, visible_alias = "record", value_name = "ID", allow_hyphen_values = true)]
    record_id: Vec<String>,
    /// A column that changed
    #[arg(long, value_name = "NAME")]
    field: Vec<String>,
    /// Part of a value or a key, in any letter case
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    contains: Vec<String>,
    /// Who made the change
    #[arg(long)]
    pub actor: Vec<String>,
    /// Entries that name no actor
    #[arg(long)]
    no_actor: bool,
    /// The database role that made the change
    #[arg(long, value_name = "ROLE")]
    db_role: Vec<String>,
    /// The connection's application_name
    #[arg(long, value_name = "NAME")]
    application: Vec<String>,
    /// Whose data it was
    #[arg(long)]
    pub tenant: Vec<String>,
    /// The kind of entry
    #[arg(long, ignore_case = true, value_parser = OpName::parser())]
    #[param(value_type = Vec<String>)]
    op: Vec<OpName>,
    /// An event's name, a DDL command or an administrative act
    #[arg(long)]
    action: Vec<String>,
    /// The request or job that made the change
    #[arg(long, value_name = "ID")]
    request_id: Vec<String>,
    /// A transaction, by the log's tx
    #[arg(long)]
    tx: Vec<i64>,
    /// From this time on: 2026-03-01 09:00, an age such as 2h, or a mark's name
    #[arg(long, value_name = "TIME")]
    pub since: Option<String>,
    /// Before this time
    #[arg(long, value_name = "TIME")]
    pub until: Option<String>,
}

/// A value that an option or a parameter does not take.
#[derive(Debug)]
pub struct Invalid {
    pub name: &'static str,
    pub cause: String,
}

impl std::error::Error for Invalid {}

impl std::fmt::Display for Invalid {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "invalid value for --{}: {}", self.name.replace('_', "-"), self.cause)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct OpName(Op);

impl OpName {
    fn parser() -> impl TypedValueParser<Value = Self> {
        PossibleValuesParser::new(Op::ALL.map(Op::name)).try_map(Self::try_from)
    }
}

impl TryFrom<String> for OpName {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let op = Op::named(text.to_ascii_uppercase().as_bytes());
        op.map(Self).ok_or_else(|| format!("expected one of {}", Op::ALL.map(Op::name).join(", ")))
    }
}

/// ISO 8601 or an age, which need no server. A time without a zone is local time.
pub fn plain_moment(text: &str) -> Option<Timestamp> {
    let local = || {
        Some(
            text.parse::<jiff::civil::DateTime>()
                .ok()?
                .to_zoned(TimeZone::system())
                .ok()?
                .timestamp(),
        )
    };
    let ago = || Timestamp::now().checked_sub(values::age(text).ok()?).ok();
    text.parse().ok().or_else(local).or_else(ago)
}

/// As the server takes it.
pub fn zone_name(zone: &TimeZone) -> String {
    zone.iana_name()
        .map_or_else(|| format!("UTC{}", zone.to_offset(Timestamp::now()).negate()), String::from)
}

/// As `plain_moment`, else a mark's name or whatever the server reads.
pub fn moment(log: &Log, name: &'static str, text: Option<&str>) -> Result<Option<Timestamp>> {
    let Some(text) = text else { return Ok(None) };
    let found = match plain_moment(text) {
        None => {
            let zone = zone_name(&TimeZone::system());
            let read = log.database.map(|database| database.moment(text, &zone)).transpose()?;
            match read
                .and_then(Result::ok)
                .map_or_else(|| log.archived_mark(text), |at| Ok(Some(at)))?
            {
                Some(i64::MIN) => Some(values::YEAR_ONE),
                Some(i64::MAX) => Some(Timestamp::MAX),
                at => at.and_then(values::timestamp),
            }
        }
        found => found,
    };
    let cause =
        "expected a time such as 2026-03-01 09:00, an age such as 2h, or a mark's name".into();
    Ok(Some(found.filter(|moment| *moment >= values::YEAR_ONE).ok_or(Invalid { name, cause })?))
}

pub fn range(
    log: &Log,
    since: Option<&str>,
    until: Option<&str>,
) -> Result<[Option<Timestamp>; 2]> {
    let (since, until) = (moment(log, "since", since)?, moment(log, "until", until)?);
    if since.zip(until).is_some_and(|(since, until)| until < since) {
        return Err(Invalid { name: "since", cause: "it is later than until".into() }.into());
    }
    Ok([since, until])
}

impl Filter {
    pub fn containing(text: &str, table: Option<String>) -> Self {
        Self { contains: vec![text.into()], table: table.into_iter().collect(), ..Self::default() }
    }

    /// Without the tests that have to read each entry's values; `None` if it has none.
    pub fn without_searches(&self) -> Option<Self> {
        (!self.contains.is_empty() || !self.field.is_empty()).then(|| Self {
            contains: Vec::new(),
            field: Vec::new(),
            ..self.clone()
        })
    }

    /// With its ages and marks replaced by the times that they stand for now.
    pub fn pinned(&self, log: &Log) -> Result<Self> {
        let moments = range(log, self.since.as_deref(), self.until.as_deref())?;
        let [since, until] = moments.map(|moment| moment.map(|moment| moment.to_string()));
        Ok(Self { since, until, ..self.clone() })
    }

    /// A table's names, keys and columns change with time.
    pub fn is_about_tables(&self) -> bool {
        !self.table.is_empty()
    }

    /// Whether the entry gives one of the records a key that is new to the filter, which takes it on.
    pub fn follow(&mut self, entry: &Entry) -> bool {
        let [old, new] = [OLD_RECORD_ID, RECORD_ID]
            .map(|column| entry.0[column].map(|id| String::from_utf8_lossy(id).into_owned()));
        let new = new.filter(|new| {
            old.is_some_and(|old| self.record_id.contains(&old)) && !self.record_id.contains(new)
        });
        new.map(|new| self.record_id.push(new)).is_some()
    }

    /// One for each server. A name needs to be known to only one of them.
    pub fn conditions(&self, logs: &[Log]) -> Result<Vec<Condition>> {
        let mut pinned: Vec<_> = logs.iter().map(|log| self.pinned(log)).collect();
        let known = pinned.iter().find_map(|filter| filter.as_ref().ok()).cloned();
        let Some(known) = known else { return pinned.remove(0).map(|_| Vec::new()) };
        let mut found = Vec::new();
        for (log, own) in logs.iter().zip(pinned) {
            let mut own = own.unwrap_or_else(|_| known.clone());
            let knows = |log: &Log, table: &str| {
                !log.meanings(table, &[], &[])
                    .is_ok_and(|found| found.is_ok_and(|found| found.is_empty()))
            };
            own.table
                .retain(|table| knows(log, table) || !logs.iter().any(|other| knows(other, table)));
            let mut condition = own.condition(log)?;
            if self.is_about_tables() && !own.is_about_tables() {
                condition.exclude_all();
            }
            found.push(condition);
        }
        Ok(found)
    }

    pub fn condition(&self, log: &Log) -> Result<Condition> {
        let (mut condition, mut meanings) = (Condition::default(), Vec::new());
        for table in &self.table {
            let found =
                log.meanings(table, &self.record_id, &self.field)?.map_err(|refusal| Invalid {
                    name: if refusal.state.starts_with("22") { "record_id" } else { "table" },
                    cause: refusal.to_string(),
                })?;
            if found.is_empty() {
                return Err(Invalid {
                    name: "table",
                    cause: format!("the log has never seen the name {table}"),
                }
                .into());
            }
            meanings.extend(found);
        }
        if meanings.is_empty() {
            condition.add_any("record_id", &self.record_id);
        } else {
            condition.add_tables(&meanings);
            for field in &self.field {
                if !meanings.iter().any(|table| table.fields.contains(field))
                    && !log.has_field(&meanings, field)?
                {
                    let cause =
                        format!("{} never had a column named {field}", self.table.join(" or "));
                    return Err(Invalid { name: "field", cause }.into());
                }
            }
        }
        condition.add_actors(&self.actor, self.no_actor);
        for (column, values) in [
            ("tenant", &self.tenant),
            ("action", &self.action),
            ("request_id", &self.request_id),
            ("db_role", &self.db_role),
            ("application", &self.application),
        ] {
            condition.add_any(column, values);
        }
        condition.add_any("op", self.op.iter().map(|op| op.0.name()));
        condition.add_any("tx", &self.tx);
        let [since, until] = range(log, self.since.as_deref(), self.until.as_deref())?;
        condition.add_times(since, until);
        condition.add_changed_fields(
            self.field.iter().chain(meanings.iter().flat_map(|table| &table.fields)),
        );
        condition.add_contained(&self.contains);
        if !self.contains.is_empty() && self.action.is_empty() {
            condition.leave_out_reads();
        }
        Ok(condition)
    }
}
