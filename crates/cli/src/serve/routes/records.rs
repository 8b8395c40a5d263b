//! One record: its history, who set each field, and its state.

use super::Answer;
use crate::database::{Database, FoundTable};
use crate::filter::Moment;
use crate::libpq::{self, Row, Rows};
use crate::search;
use crate::serve::actors::Names;
use crate::serve::failure::Failure;
use crate::serve::page::{self, Page};
use crate::serve::parameters::{Paging, Parameters};
use crate::serve::reader::{Reader, Visitor};
use crate::serve::replay::{self, State};
use crate::serve::schema::{AnyJson, Entry};
use crate::values;
use anyhow::Result;
use axum::Json;
use axum::http::StatusCode;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Record {
    /// A table, or an event's entity
    table: String,
    /// As the log has it: for a key of several columns, a JSON array
    record_id: String,
}

struct Lineage {
    /// Oldest first.
    entries: Vec<Link>,
    table: Option<FoundTable>,
    /// The audited table's OID, and then the key's values. Empty if it is not such a table's row.
    arguments: Vec<String>,
}

struct Link {
    seq: i64,
    at: Option<Timestamp>,
    /// An imported entry has none that counts.
    tx: Option<i64>,
    is_erased: bool,
    /// Whether it leaves the row under another key than the one asked for.
    is_elsewhere: bool,
}

impl Link {
    /// An entry counts from when its transaction wrote last.
    fn ends_after(&self, database: &Database, moment: Timestamp) -> anyhow::Result<bool> {
        let Some(tx) = self.tx.filter(|_| self.at <= Some(moment)) else {
            return Ok(self.at > Some(moment));
        };
        let start = search::start_of_unindexed(database)?;
        let sql = format!(
            "SELECT EXISTS (SELECT FROM audit.audit_log WHERE seq >= {start} AND tx = {tx} AND at > $1)
               OR (SELECT at > $1 FROM audit.audit_log WHERE seq < {start} AND tx BETWEEN {tx} AND {tx}
                   ORDER BY tx DESC, seq DESC LIMIT 1)"
        );
        Ok(database.query(&sql, &[moment.to_string()])?.get(0).is_some_and(|row| row.is_true(0)))
    }
}

/// The parameters of the key's values, which follow the table's.
fn key_parameters(arguments: &[String]) -> String {
    (2..=arguments.len()).map(|number| format!(", ${number}::text")).collect()
}

impl Record {
    /// The values, if the id is a JSON array.
    fn key_of_several(&self) -> Option<Vec<String>> {
        let elements: Vec<&RawValue> = serde_json::from_str(&self.record_id).ok()?;
        let text =
            |json: &RawValue| serde_json::from_str(json.get()).unwrap_or(json.get().to_string());
        Some(elements.into_iter().map(text).collect::<Vec<String>>())
            .filter(|key| key.len() > 1 && !key.iter().any(|value| value.contains('\0')))
    }

    fn lineage(&self, database: &Database) -> Result<Lineage, Failure> {
        const LINKS: &str = "
    SELECT seq, at, erased, old_record_id IS NOT NULL, record_id,
      NOT EXISTS (SELECT FROM audit.audit_log WHERE seq = l.seq AND id = l.id),
      CASE WHEN source IS NULL THEN tx END";
        let links = |rows: &Rows| {
            let is_rekeyed = rows.iter().any(|row| row.is_true(3));
            let link = |row: Row| Link {
                seq: row.integer(0).unwrap_or(0),
                at: row.integer(1).and_then(values::timestamp),
                tx: row.integer(6),
                is_erased: row.is_true(2),
                is_elsewhere: is_rekeyed && row.bytes(4) != Some(self.record_id.as_bytes()),
            };
            rows.iter().map(link).collect()
        };
        let table = database.find_table(&self.table)?;
        let keys = self.key_of_several().into_iter().chain([vec![self.record_id.clone()]]);
        for arguments in keys
            .filter_map(|key| Some([vec![table.as_ref()?.oid.clone()], key].concat()))
            .collect::<Vec<_>>()
        {
            let sql =
                format!("{LINKS} FROM audit.history($1::regclass{}) l", key_parameters(&arguments));
            if let Some(rows) =
                database.attempt(&sql, &arguments)?.ok().filter(|rows| rows.len() > 0)
            {
                if rows.iter().any(|row| row.is_true(5)) {
                    return Err(Failure::new(
                        StatusCode::NOT_IMPLEMENTED,
                        "this record's entries are on other nodes: use audit.history() in SQL",
                    ));
                }
                return Ok(Lineage { entries: links(&rows), table, arguments });
            }
        }
        let logged_as = |name| {
            database.query(
                &format!("{LINKS} FROM audit.history_for($1, $2) l"),
                &[name, &self.record_id],
            )
        };
        let rows = match (logged_as(&self.table)?, &table) {
            (rows, Some(table)) if rows.len() == 0 => logged_as(&table.name)?,
            (rows, _) => rows,
        };
        Ok(Lineage { entries: links(&rows), table: None, arguments: Vec::new() })
    }
}

#[derive(Serialize, ToSchema)]
pub struct History {
    entries: Vec<Entry>,
    total: usize,
    next: Option<String>,
    blame: Vec<Blame>,
    /// What the history or the blame may leave out.
    note: Option<String>,
    #[schema(value_type = BTreeMap<String, String>)]
    actors: Names,
}

/// Who last set a field.
#[derive(Serialize, ToSchema)]
struct Blame {
    field: String,
    value: Option<AnyJson>,
    at: Option<String>,
    actor: Option<String>,
    seq: Option<i64>,
}

impl Lineage {
    fn blame(&self, database: &Database) -> Result<Vec<Blame>> {
        let sql = format!(
            "SELECT field, value::text, at, actor, seq FROM audit.blame($1::regclass{})",
            key_parameters(&self.arguments)
        );
        let Ok(rows) = database.attempt(&sql, &self.arguments)? else { return Ok(Vec::new()) };
        let read = |row: Row| {
            Ok(Blame {
                field: row.text(0).unwrap_or_default(),
                value: row.text(1).map(AnyJson::new).transpose()?,
                at: row.integer(2).map(values::timestamp_text),
                actor: row.text(3),
                seq: row.integer(4),
            })
        };
        rows.iter().map(read).collect()
    }

    fn state(&self, reader: &Reader, when: &When) -> Result<State, Failure> {
        let count = if let Some(moment) = when.at {
            if let Some(state) = self.as_of(reader.database, moment)? {
                return Ok(state);
            }
            let mut count = self.entries.len();
            while count > 0 && self.entries[count - 1].ends_after(reader.database, moment.0)? {
                count -= 1;
            }
            count
        } else {
            let place = self.entries.iter().position(|link| Some(link.seq) == when.seq);
            place.ok_or(Failure::new(StatusCode::NOT_FOUND, "the record has no such entry"))? + 1
        };
        let links = &self.entries[..count];
        let seqs: Vec<_> = links.iter().map(|link| link.seq).collect();
        let mut state = replay::after(reader, &seqs, when.at.map(|moment| moment.0.to_string()))?;
        if when.at.is_some() && links.last().is_some_and(|last| last.is_elsewhere) {
            (state.exists, state.values) = (false, None);
        }
        Ok(state)
    }

    /// `None` where `audit.as_of` cannot answer, or not for this role.
    fn as_of(&self, database: &Database, moment: Moment) -> Result<Option<State>> {
        // A user's cast to JSON would run with this server's rights.
        const FOREIGN_CAST: &str = "
    SELECT FROM pg_cast c JOIN pg_proc p ON p.oid = c.castfunc JOIN pg_roles r ON r.oid = p.proowner
    WHERE c.casttarget IN ('json'::regtype, 'jsonb'::regtype) AND NOT r.rolsuper";
        let (Some(table), [_, key @ ..]) = (&self.table, &self.arguments[..]) else {
            return Ok(None);
        };
        // as_of leaves an erased record out, as if that had not existed.
        if self.entries.iter().any(|link| link.is_erased) || database.run(FOREIGN_CAST)?.len() > 0 {
            return Ok(None);
        }
        let sql = format!(
            "SELECT to_jsonb(past.*)::text FROM audit.as_of(NULL::{}, $1{}) past",
            table.name,
            key_parameters(&self.arguments)
        );
        let Ok(rows) = database.attempt(&sql, &[&[moment.0.to_string()], key].concat())? else {
            return Ok(None);
        };
        let values = rows
            .get(0)
            .and_then(|row| row.text(0))
            .map(|row| serde_json::from_str(&row))
            .transpose()?;
        Ok(Some(State {
            exists: values.is_some(),
            values,
            complete: true,
            basis: "table",
            note: None,
        }))
    }
}

/// With the database's notices as sentences: they say what an answer leaves out.
fn with_note<T>(
    database: &Database,
    work: impl FnOnce() -> Result<T, Failure>,
) -> Result<(T, Option<String>), Failure> {
    database.run("SET LOCAL client_min_messages = notice")?;
    let (answer, notices) = libpq::keep_notices(work);
    let sentences: Vec<_> = notices.iter().map(|notice| format!("Note: {notice}.")).collect();
    Ok((answer?, Some(sentences.join(" ")).filter(|note| !note.is_empty())))
}

/// A record's entries, newest first and through changes of its key, and who last set each field
#[utoipa::path(
    get, path = "/record", params(Record, Paging),
    responses((status = OK, description = "One page", body = History))
)]
pub async fn record(
    visitor: Visitor,
    Parameters(record, paging): Parameters<Record, Paging>,
) -> Answer<History> {
    let limit = paging.limit()?;
    visitor
        .read(move |reader| {
            let ((blame, lineage), note) = with_note(reader.database, || {
                let lineage = record.lineage(reader.database)?;
                Ok((lineage.blame(reader.database)?, lineage))
            })?;
            let seqs: Vec<_> = lineage.entries.iter().rev().map(|link| link.seq).collect();
            let shown =
                paging.cursor(|cursor| seqs.iter().position(|seq| Ok(*seq) == cursor.parse()))?;
            let rest = &seqs[shown.map_or(0, |last| last + 1)..];
            let blamed = blame.iter().filter_map(|field| field.actor.clone()).collect();
            let Page { entries, actors, taken } =
                page::read(reader, &rest[..limit.min(rest.len())], blamed)?;
            let next = (taken < rest.len()).then(|| rest[taken - 1].to_string());
            Ok(Json(History { entries, total: seqs.len(), next, blame, note, actors }))
        })
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct When {
    /// Just after this entry of the record's
    seq: Option<i64>,
    /// Or at this time
    #[param(value_type = Option<String>)]
    at: Option<Moment>,
}

/// A record as it was just after one of its entries, or at a time
#[utoipa::path(
    get, path = "/state", params(Record, When),
    responses((status = OK, description = "Its state", body = State))
)]
pub async fn state(
    visitor: Visitor,
    Parameters(record, when): Parameters<Record, When>,
) -> Answer<State> {
    if when.seq.is_some() == when.at.is_some() {
        return Err(Failure::parameter(
            if when.at.is_some() { "at" } else { "seq" },
            "give either seq or at",
        ));
    }
    visitor
        .read(move |reader| {
            let (mut state, note) = with_note(reader.database, || {
                record.lineage(reader.database)?.state(reader, &when)
            })?;
            state.note = state.note.or(note);
            Ok(Json(state))
        })
        .await
}
