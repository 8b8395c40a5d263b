//! `audit.import`: another tool's entries, each added once.

mod query;
mod seen;
pub mod tables;
mod values;

use crate::log;
use crate::log::context::LONGEST_NAME;
use crate::log::entry::{Entry, Origin};
use crate::log::event::LONGEST_ENTITY;
use crate::past::events;
use crate::pg::error::{Error, PgSqlErrorCode};
use crate::pg::prelude::*;
use query::Given;
use seen::{Seen, Verdict};
use serde_json::json;
use std::collections::HashMap;
use tables::{Table, Tables};
use values::Side;

const DAY: i64 = 86_400_000_000;
const YEAR_ONE: i64 = -730_119 * DAY;

#[derive(Default)]
pub struct Outcome {
    pub added: i64,
    pub known: i64,
    /// Left out, because they are from `until` on.
    pub late: i64,
    /// The hidden columns that the old log has values of.
    pub held: Vec<String>,
    /// The columns with values that stay as they were given, and with times that name no zone.
    pub misfits: Vec<String>,
    pub zoneless: Vec<String>,
}

impl Outcome {
    pub fn mention(&self) {
        if self.late > 0 {
            report!(
                "{} entries are left out, which are from the time when capture began or later",
                self.late
            )
            .hint("To have them too, pass until => 'infinity'.")
            .notice();
        }
        if !self.misfits.is_empty() {
            report!(
                "values that do not fit their column's type are kept as they are: {}",
                self.misfits.join(", ")
            )
            .notice();
        }
        if !self.held.is_empty() {
            report!("the old log still holds values of hidden columns: {}", self.held.join(", "))
                .hint("Drop it once you have checked the import.")
                .notice();
        }
    }
}

pub struct Request<'a> {
    pub source: &'a [u8],
    pub is_dry_run: bool,
    /// Without it, a table's entries end where its capture began.
    pub until: Option<i64>,
    /// For a log without ids, whose rows come in the order of their time. A `source_id` is then one that
    /// 0.1.0 may have made up.
    pub makes_ids: bool,
}

pub fn import(request: Request, query: &str) -> Outcome {
    let Request { source, is_dry_run, .. } = request;
    if !(1..=255).contains(&source.trim_ascii().len()) || source.len() > 255 {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "the source needs a name of 1 to 255 bytes")
            .hint("Name where the entries come from, such as their old table.")
            .raise();
    }

    let run = || Import::new(request).run(query);
    if is_dry_run {
        return transaction::dry_run(run);
    }
    let outcome = run();
    if outcome.added > 0 {
        let values = json!({ "source": text::decode(source), "entries": outcome.added });
        log::append_admin("import", None, Some(&values));
        crate::erase::expiry::start_over();
    }
    outcome
}

struct Import<'a> {
    request: Request<'a>,
    /// How often each made-up id has come up at the latest row's time.
    repeats: (i64, HashMap<String, u64>),
    seen: Seen<'a>,
    tables: Tables,
    latest: i64,
    rows: i64,
    outcome: Outcome,
}

impl<'a> Import<'a> {
    fn new(request: Request<'a>) -> Self {
        let (seen, latest) = (Seen::lock(request.source), session::clock() + DAY);
        Self {
            request,
            repeats: Default::default(),
            seen,
            tables: Tables::default(),
            latest,
            rows: 0,
            outcome: Outcome::default(),
        }
    }

    fn run(mut self, query: &str) -> Outcome {
        query::read(query, |given| self.add(&given));
        self.seen.store();
        log::flush();
        Outcome {
            held: self.tables.columns_where(|column| column.is_held.get()),
            misfits: self.tables.columns_where(|column| column.has_misfit.get()),
            zoneless: self.tables.columns_where(|column| column.lacks_zone.get()),
            ..self.outcome
        }
    }

    fn refusal(&self, code: PgSqlErrorCode, cause: impl std::fmt::Display) -> Error {
        Error::new(code, format!("row {} of the query: {cause}", self.rows))
    }

    fn required<T>(&self, value: Option<T>, name: &str) -> T {
        value.unwrap_or_else(|| {
            self.refusal(error::ERRCODE_NOT_NULL_VIOLATION, format!("{name} is missing"))
                .hint(
                    "Each entry needs source_id, at and op; a change \
                     needs table_name, and an event action.",
                )
                .raise()
        })
    }

    fn checked_op(&self, given: &Given) -> Op {
        let spelling = self.required(given.text("op"), "op");
        let op = ledger::import::op(spelling).unwrap_or_else(|| {
            let spelling = text::decode(text::clip(spelling, 60));
            self.refusal(
                error::ERRCODE_INVALID_PARAMETER_VALUE,
                format!("\"{spelling}\" is no op that can be imported"),
            )
            .hint(ledger::import::OP_HINT)
            .raise()
        });
        let subject = if op == Op::Event { "action" } else { "table_name" };
        self.required(given.text(subject), subject);
        op
    }

    fn check_limits(&self, given: &Given, at: i64) {
        if !(YEAR_ONE..self.latest).contains(&at) {
            self.refusal(
                error::ERRCODE_INVALID_PARAMETER_VALUE,
                "at is in the future, or before the year 1",
            )
            .hint("Check how the old log writes its times.")
            .raise();
        }
        if given.json("metadata").is_some_and(|json| !json.root().is_object()) {
            self.refusal(error::ERRCODE_INVALID_PARAMETER_VALUE, "metadata is not a JSON object")
                .hint("Put the value under a key.")
                .raise();
        }
        let indexed = ["source_id", "action", "actor", "tenant", "request_id"]
            .map(|name| (name, LONGEST_NAME));
        for (name, limit) in indexed.into_iter().chain([("table_name", LONGEST_ENTITY)]) {
            if given.text(name).is_some_and(|value| value.len() > limit) {
                self.refusal(
                    error::ERRCODE_STRING_DATA_RIGHT_TRUNCATION,
                    format!("{name} is longer than {limit} bytes"),
                )
                .hint("Put long text into reason or metadata.")
                .raise();
            }
        }
    }

    /// Anything but an object could hold a hidden column unseen.
    fn checked_values<'g>(&self, given: &Given<'g>, name: &str, op: Op) -> Option<Jsonb<'g>> {
        let json = given.json(name)?;
        match json.root() {
            Item::Object(_) => Some(json),
            _ if op == Op::Event => Some(json),
            // PHP's spelling of an empty object.
            Item::Array(array) if array.count() == 0 => None,
            _ => self
                .refusal(
                    error::ERRCODE_INVALID_PARAMETER_VALUE,
                    format!("{name} is not a JSON object"),
                )
                .hint(
                    "A change has its values by column name. If they are JSON \
                     inside a string, take that out with #>> '{}'.",
                )
                .raise(),
        }
    }

    /// What to remember a new entry by. Fails if its id is another entry's.
    fn unless_known(
        &self,
        id: &[u8],
        given: &Given,
        (at, op): (i64, Op),
        table: &Table,
        record_id: Option<&[u8]>,
    ) -> Option<(i64, i64)> {
        let logged = given.text("table_name");
        let fingerprint = |name: Option<&[u8]>| {
            seen::fingerprint(at, op, [name, record_id, given.text("action")])
        };
        let own = fingerprint(table.name.as_deref().or(logged));
        // The table may have had another name then, and 0.1.0 took the name as it was spelled.
        let is_its_own = |known: i64| {
            let spellings = || {
                let mut all =
                    Vec::from_iter(events::spellings(&text::decode(logged.unwrap_or_default())));
                all.extend(
                    table
                        .names
                        .iter()
                        .flat_map(|name| {
                            [&**name, name.split_once('.').map_or("", |parts| parts.1)]
                        })
                        .map(String::from),
                );
                all
            };
            known == own
                || known == fingerprint(logged)
                || spellings().iter().any(|name| known == fingerprint(Some(&text::encode(name))))
        };
        let texts = [
            "actor",
            "tenant",
            "request_id",
            "reason",
            "old_record_id",
            "db_user",
            "db_role",
            "application",
            "node",
        ]
        .map(|name| given.text(name));
        let values = ["old_values", "new_values", "metadata"].map(|name| given.json(name));
        let ip = given.get("ip").map(|ip| ip.output(&Type::of(types::INETOID)));
        let contents = self.seen.hash((&table.name, texts, values, ip, given.number("xid")));
        match self.seen.look_up(id, is_its_own, contents) {
            Verdict::New => Some((own, contents)),
            Verdict::Known => None,
            Verdict::Differs => {
                let id = text::decode(text::clip(id, 60));
                self.refusal(error::ERRCODE_UNIQUE_VIOLATION, format!("an earlier, different entry has source_id \"{id}\" too"))
                    .hint("source_id must name one entry of the old log, not the record that it is about. Import another log under another source.")
                    .raise()
            }
        }
    }

    /// Of nothing but what the entry shows, or it could confirm a guess at something hidden or erased.
    fn make_id(
        &mut self,
        given: &Given,
        (at, op): (i64, Op),
        table: &Table,
        record_id: Option<&[u8]>,
    ) -> String {
        let first_name = table.names.first().map(|name| text::encode(name));
        let name = first_name.as_deref().or(given.text("table_name"));
        let id = format!("{:016x}", seen::fingerprint(at, op, [name, record_id, None]));
        if std::mem::replace(&mut self.repeats.0, at) != at {
            self.repeats.1.clear();
        }
        let count = self.repeats.1.entry(id.clone()).or_default();
        *count += 1;
        format!("{id}-{count}")
    }

    fn add(&mut self, given: &Given) {
        self.rows += 1;

        let (at, op) = (self.required(given.number("at"), "at"), self.checked_op(given));
        self.check_limits(given, at);
        let table = self.tables.find(given.text("table_name"));
        // An event's entity only lends it its secrets.
        let (columns, table) =
            (&table.columns, if op == Op::Event { &Table::default() } else { &*table });
        let [given_old, given_new] =
            ["old_values", "new_values"].map(|name| self.checked_values(given, name, op));
        let [old_side, mut new_side] = [given_old, given_new].map(|json| match json {
            Some(json) if op != Op::Event => columns.side(json),
            _ => Side {
                values: json.and_then(|json| columns.scrubbed(json.root())),
                ..Side::default()
            },
        });
        let scrubbed = given.json("metadata").and_then(|json| columns.scrubbed(json.root()));
        if self.request.until.or(table.since).is_some_and(|until| at >= until) {
            return self.outcome.late += 1;
        }
        // The key may be among what is hidden.
        let record_id = table.record_id(given.text("record_id"), &[given_new, given_old]);
        let made_up = self
            .request
            .makes_ids
            .then(|| self.make_id(given, (at, op), table, record_id.as_deref()));
        let source_id = self.required(
            made_up.as_ref().map(String::as_bytes).or(given.text("source_id")),
            "source_id",
        );
        let is_known_otherwise = made_up.is_some()
            && given.text("source_id").is_some_and(|former| self.seen.has(former));
        let Some((fingerprint, contents)) = self
            .unless_known(source_id, given, (at, op), table, record_id.as_deref())
            .filter(|_| !is_known_otherwise)
        else {
            return self.outcome.known += 1;
        };
        for name in given_old
            .zip(given_new)
            .filter(|_| op != Op::Event)
            .into_iter()
            .flat_map(|(old, new)| columns.changed_secrets(old, new))
        {
            new_side.exact.push((name.into(), Item::Bool(true).into()));
        }
        let [old_exact, new_exact] = [&old_side, &new_side].map(Side::exact_object);
        let [old, new, metadata] = [
            (&old_side.values, given_old),
            (&new_side.values, given_new),
            (&scrubbed, given.json("metadata")),
        ]
        .map(|(own, given)| own.as_ref().map(JsonbBuf::as_jsonb).or(given));
        let old_record_id = table
            .record_id(
                given.text("old_record_id"),
                &[given_old.filter(|_| op == Op::Update), given_new],
            )
            .filter(|old| record_id.as_ref().is_some_and(|new| new != old));
        let (tenant, ip) = (table.tenant(&[new, old]), given.get("ip").map(|ip| ip.inet()));
        let entry = Entry {
            op,
            action: given.text("action"),
            table_name: table.name.as_deref().or(given.text("table_name")),
            table_id: table.id.as_ref(),
            record_id: record_id.as_deref(),
            old_record_id: old_record_id.as_deref(),
            old_values: old,
            new_values: new,
            old_exact: old_exact.as_ref().map(JsonbBuf::as_jsonb),
            new_exact: new_exact.as_ref().map(JsonbBuf::as_jsonb),
            ..Entry::default()
        };
        let origin = Origin {
            at: Some(at),
            xid: given.number("xid").map(|xid| xid as u64),
            actor: given.text("actor"),
            tenant: given.text("tenant").or(tenant.as_deref()),
            request_id: given.text("request_id"),
            reason: given.text("reason"),
            ip: ip.as_ref(),
            metadata,
            db_user: given.text("db_user"),
            db_role: given.text("db_role"),
            application: given.text("application"),
            node: given.text("node"),
            source: Some(self.request.source),
            source_id: Some(source_id),
        };
        if !self.request.is_dry_run {
            log::hold_from(&entry, &origin);
        }
        self.seen.note(source_id, fingerprint, contents);
        self.outcome.added += 1;
    }
}
