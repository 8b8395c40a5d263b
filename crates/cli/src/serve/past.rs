//! A record's states. `audit.versions` and `audit.as_of` give them to a role that may read the table.
//! The log tells what each NULL in those stands for, and answers alone for any other role.

use super::failure::Failure;
use super::reader::Reader;
use super::record::Lineage;
use super::schema::{AnyJson, Status};
use crate::db::records::TableRow;
use crate::render::values::{self, UNIX_TO_SERVER_EPOCH};
use anyhow::Result;
use axum::http::StatusCode;
use jiff::Timestamp;
use ledger::columns::Owned;
use ledger::entry::Logged;
use ledger::past::image::{Cell, Image};
use ledger::past::story::{self, Doubt, Row, Story};
use serde::Serialize;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub struct State {
    pub exists: bool,
    #[schema(value_type = Option<Object>)]
    pub values: Option<BTreeMap<String, AnyJson>>,
    /// The columns that are not simply their value.
    pub fields: BTreeMap<String, Status>,
    /// Whether these are all the logged columns, with nothing unknown in between.
    pub complete: bool,
    /// `table` if audit.as_of or audit.versions answered, `log` if the record's entries were replayed.
    basis: &'static str,
    /// Why it is not complete, or else what to bear in mind.
    pub note: Option<String>,
}

/// An entry about the row.
#[derive(Clone, Serialize, ToSchema)]
pub struct Step {
    pub seq: i64,
    pub at: String,
    pub actor: Option<String>,
    pub op: String,
    tx: i64,
}

pub struct Past<'a> {
    reader: &'a Reader<'a>,
    lineage: &'a Lineage,
    story: Story,
    pub steps: Vec<Step>,
    is_erased: bool,
    /// By `seq`.
    from_table: OnceCell<HashMap<i64, Option<TableRow>>>,
}

impl<'a> Past<'a> {
    pub fn load(reader: &'a Reader, lineage: &'a Lineage) -> Result<Self> {
        let (seqs, mut entries) =
            (Vec::from_iter(lineage.entries.iter().map(|link| link.seq)), Vec::new());
        reader.log.fetch(&seqs, usize::MAX, |entry| {
            entries.extend(
                (!entry.is_event() && !entry.keeps_dropped_values()).then(|| Owned::from(entry)),
            );
            Ok(())
        })?;
        let mut story =
            reader.story_of(lineage, || story::guess_shape(entries.iter().map(Owned::as_entry)))?;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let step = |entry: &Owned| {
            let entry = &entry.as_entry();
            story.push(entry);
            let op = entry.op().map_or("", |op| op.name()).into();
            Step {
                seq: entry.seq(),
                at: values::timestamp_text(entry.at()),
                actor: entry.actor().map(text),
                op,
                tx: entry.tx(),
            }
        };
        let steps = entries.iter().map(step).collect();
        story.finish();
        let is_erased = entries.iter().any(|entry| entry.as_entry().is_erased());
        Ok(Self { reader, lineage, story, steps, is_erased, from_table: OnceCell::new() })
    }

    /// How many steps there are up to this entry of the record's, and with it.
    pub fn count_through(&self, seq: i64) -> Result<usize, Failure> {
        let place = self.lineage.entries.iter().position(|link| link.seq == seq);
        let place =
            place.ok_or(Failure::new(StatusCode::NOT_FOUND, "the record has no such entry"))?;
        Ok(self.count_among(place + 1))
    }

    fn count_among(&self, links: usize) -> usize {
        let mut steps = self.steps.iter().peekable();
        self.lineage.entries[..links]
            .iter()
            .filter(|link| steps.next_if(|step| step.seq == link.seq).is_some())
            .count()
    }

    fn json_columns(&self) -> Vec<&String> {
        let columns = self.story.shape.columns.iter();
        columns
            .filter(|(_, data_type)| data_type == "json" || data_type == "jsonb")
            .map(|(name, _)| name)
            .collect()
    }

    /// Just after the last of so many steps.
    pub fn after(&self, count: usize) -> Result<State> {
        let seq = count.checked_sub(1).map_or(0, |last| self.steps[last].seq);
        if self.from_table.get().is_none() {
            let asked = self.lineage.row.as_ref().zip(self.reader.log.database);
            let rows = asked.map(|((table, key), database)| {
                database.versions(table, key, &self.json_columns())
            });
            let _ = self.from_table.set(rows.transpose()?.unwrap_or_default());
        }
        self.state(
            self.story.after(count, seq),
            self.from_table.get().and_then(|rows| rows.get(&seq)),
            seq,
        )
    }

    /// Just before the step at this place.
    pub fn before(&self, index: usize) -> Result<State> {
        let from_log = self.state(self.story.until(index), None, self.steps[index].seq)?;
        if from_log.complete || index == 0 {
            return Ok(from_log);
        }
        Ok(Some(self.after(index)?)
            .filter(|state| state.complete && state.exists)
            .unwrap_or(from_log))
    }

    /// With the number of steps that it includes.
    pub fn at(&self, moment: Timestamp) -> Result<(State, usize)> {
        // An entry counts from its transaction's commit, or from its own time if that is the very moment.
        let (at, mut links) =
            (moment.as_microsecond() - UNIX_TO_SERVER_EPOCH, &self.lineage.entries[..]);
        if let Some(own) = links.iter().rposition(|link| link.at == at) {
            let count = self.count_among(own + 1);
            return Ok((self.after(count)?, count));
        }
        let database = self.reader.log.database;
        while let [earlier @ .., last] = links
            && (last.at > at
                || last.tx.zip(database).map_or(Ok(false), |(tx, database)| {
                    let late = database.as_login(|| database.commits(tx, tx))?;
                    late.get(&tx).map_or_else(
                        || database.goes_on_after(tx, moment),
                        |&commit| Ok(commit > at),
                    )
                })?)
        {
            links = earlier;
        }
        let count = self.count_among(links.len());
        let events = &self.story.timeline.events;
        let seq = events.iter().find(|event| event.at > at).map_or(i64::MAX, |event| event.seq);
        // as_of leaves an erased record out, as if that had not existed, and knows a row by its key at the time.
        let was_elsewhere = links.last().is_some_and(|last| {
            last.record_id.as_deref() != Some(self.lineage.record_id.as_bytes())
        }) && self.lineage.entries.iter().any(|link| link.changes_key);
        let mut from_table = None;
        if let Some(((table, key), database)) =
            self.lineage.row.as_ref().zip(database).filter(|_| !self.is_erased)
        {
            let then =
                links.last().and_then(|last| last.record_id.as_deref()).filter(|_| was_elsewhere);
            let former = then.map(|id| super::record::key_of(&String::from_utf8_lossy(id)));
            from_table = database.as_of(
                table,
                former.as_ref().unwrap_or(key),
                moment,
                &self.json_columns(),
            )?;
        }
        Ok((self.state(self.story.after(count, seq), from_table.as_ref(), seq)?, count))
    }

    fn state(
        &self,
        (row, doubt): (Option<Row>, Option<Doubt>),
        from_table: Option<&Option<TableRow>>,
        seq: i64,
    ) -> Result<State> {
        let (row, note, basis) = match from_table {
            Some(found) => {
                let row = found.as_ref().map(|found| self.merged(found, row, seq));
                let is_erased = row
                    .iter()
                    .flat_map(|row| row.statuses.values())
                    .any(|own| *own == story::Status::Erased);
                (row, is_erased.then(|| explain(Doubt::Erased)), "table")
            }
            None if self.steps.is_empty() && !self.lineage.entries.is_empty() => {
                (None, Some("These entries are events, not changes to a row.".into()), "log")
            }
            None => {
                let of_tenant = self.reader.tenant.map(
                    |_| "Changes that were logged under another tenant, or none, are not in it.",
                );
                (row, doubt.map(explain).or(of_tenant.map(String::from)), "log")
            }
        };
        let (exists, Row { values, statuses }) = (row.is_some(), row.unwrap_or_default());
        let value = |(name, json): (String, Vec<u8>)| {
            Ok((name, AnyJson::new(String::from_utf8_lossy(&json).into())?))
        };
        let values =
            exists.then(|| values.into_iter().map(value).collect::<Result<_>>()).transpose()?;
        let fields = statuses.into_iter().map(|(name, status)| (name, Status(status))).collect();
        Ok(State { exists, values, fields, complete: note.is_none(), basis, note })
    }

    fn merged(&self, found: &TableRow, logged: Option<Row>, seq: i64) -> Row {
        use story::Status::*;
        let blank =
            || self.story.row(&Image(vec![Cell::Absent; self.story.shape.columns.len()]), seq);
        let (mut row, era) = (logged.unwrap_or_else(blank), self.story.timeline.era_of(seq));
        let is_ignored = |name: &String| {
            let place = self.story.shape.columns.iter().position(|(own, _)| own == name);
            place
                .and_then(|place| era.sources[place].as_ref())
                .is_some_and(|source| source.was_ignored)
        };
        for (name, json) in &found.values {
            let status = match row.statuses.remove(name) {
                Some(PartlyHidden) => Some(PartlyHidden),
                Some(own @ (Hidden | Erased | Later)) if json.get() == "null" => Some(own),
                _ if is_ignored(name) => Some(Ignored),
                _ => found.json_nulls.contains(name).then_some(JsonNull),
            };
            if status != Some(PartlyHidden) {
                row.values.insert(name.clone(), json.get().into());
            }
            row.statuses.extend(status.map(|status| (name.clone(), status)));
        }
        row
    }
}

fn explain(doubt: Doubt) -> String {
    match doubt {
        Doubt::NoEntries => "The log has no entry for this record up to then.",
        Doubt::NoWholeRow => {
            "The log has no entry with the whole row, so only changed fields are known."
        }
        Doubt::UnloggedValues => {
            "The log lacks the values that a migration gave the unknown fields."
        }
        Doubt::Erased => "Some of this record's entries have been erased.",
        Doubt::Imported => "It rests on imported entries, which may leave changes out.",
        Doubt::SomeOps => "The table's ops option leaves some kinds of write out.",
        Doubt::Gap(cause) => return format!("Changes may be missing, because {cause}."),
    }
    .into()
}
