//! A record's state from its own entries, for moments and roles that `audit.as_of` does not serve.

use super::page;
use super::reader::Reader;
use super::schema::AnyJson;
use crate::database::Database;
use anyhow::Result;
use ledger::columns::{ERASED, Entry, NEW_VALUES, OLD_VALUES, OP, SOURCE, TABLE_ID, UNCHANGED};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub type Fields = BTreeMap<String, AnyJson>;

#[derive(Serialize, utoipa::ToSchema)]
pub struct State {
    pub exists: bool,
    #[schema(value_type = Option<Object>)]
    pub values: Option<Fields>,
    /// Whether these are all the logged columns, with nothing unknown in between.
    pub complete: bool,
    /// `table` if audit.as_of answered, `log` if the record's entries were replayed.
    pub basis: &'static str,
    /// Why it is not complete, or else what to bear in mind.
    pub note: Option<String>,
}

/// What an entry about the table says has become of its columns.
#[derive(Deserialize)]
struct Reshaping {
    renamed: Option<BTreeMap<String, String>>,
    dropped: Option<Vec<String>>,
    gap: Option<String>,
    /// `None` if it does not give the table's options.
    logs_all_ops: Option<bool>,
}

#[derive(Default)]
struct Replay {
    values: Option<Fields>,
    doubt: Option<String>,
    last_seq: i64,
    table_id: Option<uuid::Uuid>,
}

const NO_WHOLE_ROW: &str =
    "The log has no entry with the whole row, so only changed fields are known.";

/// The state after `seqs`, which are in their true order. `until` is a later time that it must
/// hold for.
pub fn after(reader: &Reader, seqs: &[i64], until: Option<String>) -> Result<State> {
    let mut replay = Replay::default();
    if seqs.is_empty() {
        replay.doubt = Some("The log has no entry for this record up to then.".into());
    }
    let mut reshapings = None;
    page::fetch(reader.database, seqs, usize::MAX, |entry| {
        replay.table_id =
            entry.0[TABLE_ID].and_then(|id| uuid::Uuid::from_slice(id).ok()).or(replay.table_id);
        if let (None, Some(id)) = (&reshapings, replay.table_id) {
            // They belong to no tenant, and tell only of the table's columns and gaps.
            reshapings =
                Some(reader.as_login(|| reshapings_of(reader.database, id, until.as_deref()))?);
        }
        replay.follow(reshapings.iter().flatten().filter(|(seq, _, _)| *seq < entry.seq()));
        replay.apply(entry);
        Ok(())
    })?;
    let up_to_then = || reshapings.iter().flatten().filter(|(_, is_before, _)| *is_before);
    replay.follow(up_to_then());
    if up_to_then().rev().find_map(|(_, _, reshaping)| reshaping.logs_all_ops) == Some(false) {
        replay.doubt = Some("The table's ops option leaves some kinds of write out.".into());
    }
    let Replay { values, doubt, .. } = replay;
    let doubt = doubt.or(reader
        .tenant
        .map(|_| "Changes that were logged under another tenant, or none, are not in it.".into()));
    Ok(State {
        exists: values.is_some(),
        values,
        complete: doubt.is_none(),
        basis: "log",
        note: doubt,
    })
}

type Dated = (i64, bool, Reshaping);

fn reshapings_of(
    database: &Database,
    table: uuid::Uuid,
    until: Option<&str>,
) -> Result<Vec<Dated>> {
    let rows = database.query(
        "SELECT seq, at <= $2, jsonb_build_object('renamed', structure -> 'renamed',
           'dropped', structure -> 'dropped', 'gap', structure #> '{gap,cause}',
           'logs_all_ops', NOT (structure #> '{after,options}' ? 'ops'))::text
         FROM audit.audit_log WHERE table_id = $1 AND structure IS NOT NULL ORDER BY seq",
        &[&table.to_string(), until.unwrap_or("-infinity")],
    )?;
    let read = |row: crate::libpq::Row| {
        let reshaping = serde_json::from_str(&row.text(2).unwrap_or_default())?;
        Ok((row.integer(0).unwrap_or(0), row.is_true(1), reshaping))
    };
    rows.iter().map(read).collect()
}

impl Replay {
    fn follow<'a>(&mut self, reshapings: impl Iterator<Item = &'a Dated>) {
        let mut nothing = Fields::new();
        let values = self.values.as_mut().unwrap_or(&mut nothing);
        for (_, _, Reshaping { renamed, dropped, gap, .. }) in
            reshapings.filter(|(seq, _, _)| *seq > self.last_seq)
        {
            dropped.iter().flatten().for_each(|name| drop(values.remove(name)));
            let moved: Vec<_> = renamed
                .iter()
                .flatten()
                .filter_map(|(old, new)| Some((new.clone(), values.remove(old)?)))
                .collect();
            values.extend(moved);
            if let Some(cause) = gap {
                self.doubt = Some(format!("Changes may be missing, because {cause}."));
            }
        }
    }

    fn apply(&mut self, entry: &Entry) {
        let fields = |column: usize| -> Fields {
            entry.0[column].and_then(|json| serde_json::from_slice(json).ok()).unwrap_or_default()
        };
        // An imported entry's place in time has nothing to do with its seq.
        let is_imported = entry.0[SOURCE].is_some();
        self.last_seq = if is_imported { 0 } else { self.last_seq.max(entry.seq()) };
        match entry.0[OP].unwrap_or_default() {
            b"INSERT" | b"SNAPSHOT" => (self.values, self.doubt) = (Some(fields(NEW_VALUES)), None),
            b"DELETE" | b"TRUNCATE" => return (self.values, self.doubt) = (None, None),
            b"UPDATE" => {
                if self.values.is_none() {
                    self.doubt = Some(NO_WHOLE_ROW.into());
                }
                let changes = [UNCHANGED, OLD_VALUES, NEW_VALUES].into_iter().flat_map(fields);
                self.values.get_or_insert_default().extend(changes);
            }
            _ if self.values.is_none() => {
                return self.doubt = Some("These entries are events, not changes to a row.".into());
            }
            _ => return,
        }
        if entry.0[ERASED] == Some(&[1]) {
            self.doubt = Some("Some of this record's entries have been erased.".into());
        } else if is_imported {
            self.doubt = Some("It rests on imported entries, which may leave changes out.".into());
        }
    }
}
