//! The options that choose entries, on the command line and in the API.

use crate::db::Database;
use crate::db::condition::Condition;
use crate::render::values;
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::Timestamp;
use ledger::op::Op;
use serde::Deserialize;
use std::str::FromStr;

#[derive(clap::Args, Clone, Default, Deserialize, utoipa::IntoParams)]
#[command(next_help_heading = "Filters")]
#[into_params(parameter_in = Query)]
pub struct Filter {
    /// A table, or an event's entity, by the name that it was logged under
    #[arg(long)]
    table: Option<String>,
    /// A record id, as the log has it
    #[arg(long, visible_alias = "record", value_name = "ID", allow_hyphen_values = true)]
    record_id: Option<String>,
    /// Who made the change
    #[arg(long)]
    actor: Option<String>,
    /// Whose data it was
    #[arg(long)]
    pub tenant: Option<String>,
    /// The kind of entry
    #[arg(long, ignore_case = true, value_parser = OpName::parser())]
    #[param(value_type = Option<String>)]
    op: Option<OpName>,
    /// An event's name, a DDL command or an administrative act
    #[arg(long)]
    action: Option<String>,
    /// The request or job that made the change
    #[arg(long, value_name = "ID")]
    request_id: Option<String>,
    /// One transaction, by the log's tx
    #[arg(long)]
    tx: Option<i64>,
    /// From this time on: 2026-03-01, 2026-03-01T09:00Z, or an age such as 2h
    #[arg(long, value_name = "TIME")]
    #[param(value_type = Option<String>)]
    pub since: Option<Moment>,
    /// Before this time
    #[arg(long, value_name = "TIME")]
    #[param(value_type = Option<String>)]
    pub until: Option<Moment>,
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

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Moment(pub Timestamp);

/// Only ISO 8601, since 01/02/2026 could mean either of two days. Without a zone it is local time.
impl FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let local = || {
            let time = text.parse::<jiff::civil::DateTime>().ok()?;
            Some(time.to_zoned(jiff::tz::TimeZone::system()).ok()?.timestamp())
        };
        let ago = || Timestamp::now().checked_sub(values::age(text).ok()?).ok();
        let moment = text.parse().ok().or_else(local).or_else(ago);
        moment
            .filter(|moment| *moment >= values::YEAR_ONE)
            .map(Self)
            .ok_or("expected a time such as 2026-03-01 or 2026-03-01T09:00Z, or an age such as 2h")
    }
}

impl TryFrom<String> for Moment {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl Filter {
    pub fn condition(&self, database: &Database) -> Result<Condition> {
        let mut condition = Condition::default();
        if let Some(table) = &self.table {
            // `posts` also stands for `public.posts`.
            let full_name = database.find_table(table)?.map(|found| found.name);
            condition.add_table_names([table, full_name.as_ref().unwrap_or(table)]);
        }
        let time = |moment: Option<Moment>| moment.map(|moment| moment.0.to_string());
        let tests = [
            ("record_id", "=", self.record_id.clone()),
            ("actor", "=", self.actor.clone()),
            ("tenant", "=", self.tenant.clone()),
            ("op", "=", self.op.map(|op| op.0.name().into())),
            ("action", "=", self.action.clone()),
            ("request_id", "=", self.request_id.clone()),
            ("tx", "=", self.tx.map(|tx| tx.to_string())),
            ("at", ">=", time(self.since)),
            ("at", "<", time(self.until)),
        ];
        for (column, operator, value) in tests {
            value.into_iter().for_each(|value| condition.add(column, operator, value));
        }
        Ok(condition)
    }
}
