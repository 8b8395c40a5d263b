//! What the report says, gathered from entries in the order of their `seq`.

use crate::render::{entries, values};
use anyhow::Result;
use ledger::columns::*;
use ledger::entry::Logged;
use ledger::json::Json;
use ledger::op::Op;
use ledger::table::change::{Change, GapKind};
use serde::Serialize;
use serde_json::Value;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::ops::Range;
use uuid::Uuid;

#[derive(Default, Serialize)]
pub struct Evidence {
    pub generated_at: String,
    pub since: String,
    pub until: String,
    pub database: Option<String>,
    pub origin: Option<String>,
    /// The log's own, when the report was made.
    pub checkpoint: Option<String>,
    /// How many were kept elsewhere and checked, the size of the latest, and whether a key was.
    pub kept_checkpoints: Kept,
    pub verification: Verification,
    /// Pruned entries that could not be read.
    pub missing: Option<String>,
    pub entries: u64,
    pub tables: Vec<Table>,
    pub gaps: Vec<Gap>,
    pub administration: Vec<Box<RawValue>>,
    /// Acts of upkeep, counted by their action.
    pub routine: BTreeMap<String, u64>,
    pub changes: Vec<Box<RawValue>>,
    pub without_actor: Vec<Anonymous>,
    #[serde(skip)]
    tally: Tally,
}

#[derive(Default, Serialize)]
pub struct Kept {
    pub count: usize,
    pub latest_size: Option<u64>,
    pub signed: bool,
    pub latest_root: Option<String>,
    /// The public key.
    pub key: Option<String>,
}

#[derive(Default, Serialize)]
pub struct Verification {
    pub intact: bool,
    pub checked: u64,
    pub unsealed: u64,
    pub archived: u64,
    pub problems: Vec<Value>,
}

/// As it is when the report is made.
#[derive(Default, Serialize)]
pub struct Table {
    pub table_name: String,
    pub audited: bool,
    /// Otherwise it has been dropped or renamed, or is an event's entity.
    pub exists: bool,
    pub hidden: Vec<String>,
    pub problem: Option<String>,
    /// In the period.
    pub writes: u64,
}

#[derive(Serialize)]
pub struct Gap {
    pub table_name: String,
    /// `None`: from before the log knew the table.
    pub since: Option<String>,
    /// `None`: it had not ended when the report was made.
    pub until: Option<String>,
    pub cause: String,
    pub seq: i64,
}

#[derive(Serialize)]
pub struct Anonymous {
    pub table_name: String,
    pub db_role: String,
    pub application: String,
    pub writes: u64,
    pub first_at: String,
    pub last_at: String,
}

#[derive(Default)]
struct Tally {
    period: Range<i64>,
    writes: BTreeMap<Vec<u8>, u64>,
    /// By table, role and application: the count, and the first and last time.
    anonymous: BTreeMap<[Vec<u8>; 3], (u64, i64, i64)>,
    /// Since when a table has not been logged in full, and why.
    open: BTreeMap<Uuid, (i64, Gap)>,
    /// The time of the last entry about each table.
    last_change: BTreeMap<Uuid, i64>,
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

impl Evidence {
    /// In microseconds since 2000.
    pub fn new(period: Range<i64>) -> Self {
        let [since, until] = [period.start, period.end].map(values::timestamp_text);
        let generated_at = format!("{:.6}", jiff::Timestamp::now());
        Self {
            generated_at,
            since,
            until,
            tally: Tally { period, ..Tally::default() },
            ..Self::default()
        }
    }

    /// Takes every entry about a table, from any time.
    pub fn add_structure(&mut self, entry: &Entry) -> Result<()> {
        let Some((id, structure)) = entry.table_id().zip(entry.0[STRUCTURE]) else { return Ok(()) };
        // `verify` tells of one that has been tampered with.
        let Ok(change) = serde_json::from_str::<Change>(&text(structure)) else { return Ok(()) };
        let (at, Tally { period, open, last_change, .. }) = (entry.at(), &mut self.tally);
        let previous = last_change.insert(id, at);
        let gap = |since: Option<i64>, until: Option<i64>, cause: &str| Gap {
            table_name: text(entry.table_name().unwrap_or_default()),
            since: since.map(values::timestamp_text),
            until: until.map(values::timestamp_text),
            cause: cause.into(),
            seq: entry.seq(),
        };
        let mut add = |since: Option<i64>, cause: &str| {
            if at >= period.start && since < Some(period.end) {
                self.gaps.push(gap(since, Some(at), cause));
            }
        };
        let triggers = entry
            .json(NEW_VALUES)
            .and_then(|values| values.get(b"triggers"))
            .filter(|_| entry.is_admin_act("alter_trigger"));
        let count = |column| {
            entry
                .json(column)
                .and_then(|values| values.get(b"triggers"))
                .map(|all| all.members().count())
        };
        let is_impaired = triggers.is_some_and(|all| {
            count(NEW_VALUES) < count(OLD_VALUES)
                || all
                    .members()
                    .any(|(_, firing)| matches!(firing.0, b"\"disabled\"" | b"\"replica\""))
        });
        let lapse = match (&change.after, &change.gap) {
            (_, Some(gap)) if is_impaired => Some(gap.cause.clone()),
            (None, Some(gap)) if gap.kind == GapKind::Capture => {
                Some("auditing was disabled".into())
            }
            (Some(shape), _) if !shape.options.ops.is_empty() => {
                Some(format!("only these writes were logged: {}", shape.options.ops.join(", ")))
            }
            _ => None,
        };
        // Other changes to the table do not bring its triggers back.
        let is_by_hand = |(_, gap): &(i64, Gap)| gap.cause.ends_with("by hand");
        if change.gap.is_none() && change.after.is_some() && open.get(&id).is_some_and(is_by_hand) {
            return Ok(());
        }
        let is_same = open.get(&id).map(|(_, gap)| &gap.cause) == lapse.as_ref();
        let ended = if is_same { None } else { open.remove(&id) };
        ended.iter().for_each(|(since, gap)| add(Some(*since), &gap.cause));
        match &change.gap {
            Some(gap) if gap.kind != GapKind::Capture => add(Some(at), &gap.cause),
            Some(gap) if lapse.is_none() && ended.is_none() => add(previous, &gap.cause),
            None if change.is_lossy => add(Some(at), "values were dropped without entries"),
            _ => {}
        }
        if let Some(cause) = lapse.filter(|_| !is_same) {
            open.insert(id, (at, gap(Some(at), None, &cause)));
        }
        Ok(())
    }

    pub fn add(&mut self, entry: &Entry) -> Result<()> {
        let at = entry.at();
        if !self.tally.period.contains(&at) {
            return Ok(());
        }
        self.entries += 1;
        let (action, whole) = (entry.0[ACTION].unwrap_or_default(), || {
            RawValue::from_string(entries::to_json(entry))
        });
        let is_expiry =
            || action == b"erase" && entry.0[REASON] == Some(ledger::erasure::EXPIRY.as_bytes());
        match entry.op() {
            Some(Op::Admin) if matches!(action, b"archive" | b"rotate") => {
                *self.routine.entry(text(action)).or_default() += 1
            }
            Some(Op::Admin) if is_expiry() => {
                *self.routine.entry("expire".into()).or_default() += 1
            }
            Some(Op::Admin) => self.administration.push(whole()?),
            Some(Op::Ddl) => self.changes.push(whole()?),
            _ if entry.changes_a_row() => {
                let table = entry.table_name().unwrap_or_default();
                match self.tally.writes.get_mut(table) {
                    Some(count) => *count += 1,
                    None => drop(self.tally.writes.insert(table.into(), 1)),
                }
                let was_named = || {
                    entry
                        .json(ERASURE)
                        .and_then(|erasure| erasure.get(b"commitments")?.get(b"column:actor"))
                        .is_some()
                };
                if entry.actor().is_none() && !was_named() {
                    let group = [TABLE_NAME, DB_ROLE, APPLICATION]
                        .map(|column| entry.0[column].unwrap_or_default().to_vec());
                    let (count, first, last) =
                        self.tally.anonymous.entry(group).or_insert((0, at, at));
                    (*count, *first, *last) = (*count + 1, at.min(*first), at.max(*last));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `status` has the rows of `audit.status`.
    pub fn finish(&mut self, status: Vec<crate::db::health::Table>) {
        let Tally { period, mut writes, anonymous, open, .. } = std::mem::take(&mut self.tally);
        self.gaps.extend(
            open.into_values().filter(|(since, _)| *since < period.end).map(|(_, gap)| gap),
        );
        self.gaps.sort_by_key(|gap| gap.seq);
        for table in status.into_iter().filter(|table| {
            table.problem.is_some()
                || table.logged_as.as_ref().is_none_or(|name| *name == table.table_name)
        }) {
            self.tables.push(Table {
                writes: writes.remove(table.table_name.as_bytes()).unwrap_or(0),
                hidden: table.exclude.into_iter().chain(table.redact).flatten().collect(),
                table_name: table.table_name,
                audited: table.audited,
                exists: true,
                problem: table.problem,
            });
        }
        self.tables.extend(writes.into_iter().map(|(name, writes)| Table {
            table_name: text(&name),
            writes,
            ..Table::default()
        }));
        for (group, (writes, first, last)) in anonymous {
            let ([table_name, db_role, application], [first_at, last_at]) =
                (group.map(|name| text(&name)), [first, last].map(values::timestamp_text));
            self.without_actor.push(Anonymous {
                table_name,
                db_role,
                application,
                writes,
                first_at,
                last_at,
            });
        }
        self.without_actor.sort_by_key(|group| std::cmp::Reverse(group.writes));
    }
}
