//! The options that choose transactions, a range of a table's past, or changes to revert: on the
//! command line and in the API.

use crate::db::Database;
use crate::db::recovery::Call;
use crate::filter::{self, Invalid};
use crate::log::Log;
use anyhow::Result;
use jiff::Timestamp;
use serde::Deserialize;

fn oid_of(database: &Database, table: Option<&str>) -> Result<Option<String>> {
    let Some(table) = table else { return Ok(None) };
    let found = database.find_audited(table)?;
    Ok(Some(
        found
            .ok_or(Invalid { name: "table", cause: format!("there is no table named {table}") })?
            .oid,
    ))
}

fn range(
    database: &Database,
    since: Option<&str>,
    until: Option<&str>,
) -> Result<[Option<Timestamp>; 2]> {
    filter::range(&Log::without_archives(Some(database)), since, until)
}

#[derive(clap::Args, Deserialize, utoipa::IntoParams)]
#[command(next_help_heading = "Filters", about = None, long_about = None)]
#[into_params(parameter_in = Query)]
pub struct Transactions {
    /// From this time on: 2026-03-01 09:00, an age such as 2h, or a mark's name
    #[arg(long, value_name = "TIME")]
    since: Option<String>,
    /// Before this time
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// Who made the changes
    #[arg(long)]
    actor: Option<String>,
    /// A table that was changed
    #[arg(long)]
    table: Option<String>,
}

impl From<Transactions> for filter::Filter {
    fn from(Transactions { since, until, actor, table }: Transactions) -> Self {
        let mut filter = Self::default();
        (filter.since, filter.until) = (since, until);
        (filter.actor, filter.table) = (actor.into_iter().collect(), table.into_iter().collect());
        filter
    }
}

impl Transactions {
    pub fn call(&self, database: &Database) -> Result<Call> {
        let [since, until] = range(database, self.since.as_deref(), self.until.as_deref())?;
        let target = oid_of(database, self.table.as_deref())?;
        Ok(Call::new("transactions")
            .with("since", since)
            .with("until", until)
            .with("actor", self.actor.as_ref())
            .with("target", target))
    }
}

#[derive(clap::Args, Deserialize, utoipa::IntoParams)]
#[command(about = None, long_about = None)]
#[into_params(parameter_in = Query)]
pub struct Difference {
    /// An audited table
    table: String,
    /// The earlier time: 2026-03-01 09:00, an age such as 2h, or a mark's name
    #[arg(long, value_name = "TIME")]
    since: String,
    /// The later time; now by default
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
}

impl Difference {
    pub fn call(&self, database: &Database) -> Result<Call> {
        let [since, until] = range(database, Some(&self.since), self.until.as_deref())?;
        Ok(Call::new("diff")
            .with("target", oid_of(database, Some(&self.table))?)
            .with("since", since)
            .with("until", until))
    }
}

#[derive(clap::Args, Default, Deserialize, utoipa::IntoParams)]
#[command(next_help_heading = "What to undo", about = None, long_about = None)]
#[into_params(parameter_in = Query)]
#[serde(default)]
pub struct Changes {
    /// Who made the changes
    #[arg(long)]
    actor: Option<String>,
    /// The database role that made them
    #[arg(long, value_name = "ROLE")]
    db_role: Option<String>,
    /// Whose data it was
    #[arg(long)]
    tenant: Option<String>,
    /// The request or job that made them
    #[arg(long, value_name = "ID")]
    request_id: Option<String>,
    /// From this time on: 2026-03-01 09:00, an age such as 2h, or a mark's name
    #[arg(long, value_name = "TIME")]
    since: Option<String>,
    /// Before this time
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// An audited table
    #[arg(long)]
    table: Option<String>,
    /// A transaction, by the log's tx; may be repeated
    #[arg(long)]
    tx: Vec<i64>,
    /// A test of each entry, such as '$.new_values.price == 0'
    #[arg(long, value_name = "JSONPATH")]
    matching: Option<String>,
    /// A number that is undone by its difference; may be repeated
    #[arg(long, value_name = "COLUMN")]
    relative: Vec<String>,
    /// A column that is neither checked nor written, or an unaudited table to go on without; may be repeated
    #[arg(long, value_name = "NAME")]
    leave: Vec<String>,
}

impl Changes {
    pub fn call(&self, database: &Database) -> Result<Call> {
        let [since, until] = range(database, self.since.as_deref(), self.until.as_deref())?;
        let texts = [
            ("actor", &self.actor),
            ("db_role", &self.db_role),
            ("tenant", &self.tenant),
            ("request_id", &self.request_id),
            ("matching", &self.matching),
        ];
        let call = texts
            .into_iter()
            .fold(Call::new("revert"), |call, (name, value)| call.with(name, value.as_ref()));
        let call = call
            .with("since", since)
            .with("until", until)
            .with("target", oid_of(database, self.table.as_deref())?);
        Ok(call
            .with_list("txs", &self.tx)
            .with_list("relative", &self.relative)
            .with_list("leave", &self.leave))
    }
}
