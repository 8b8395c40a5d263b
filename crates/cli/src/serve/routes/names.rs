//! Records by what people call them, and the marks.

use super::answer::Answer;
use crate::db::search::Position;
use crate::filter::Filter;
use crate::render::values::timestamp_text;
use crate::serve::failure::Failure;
use crate::serve::parameters::Parameters;
use crate::serve::reader::{Reader, Visitor};
use crate::serve::shapes::{self, Table};
use axum::Json;
use ledger::columns::NEW_VALUES;
use ledger::entry::Logged;
use ledger::json::{self, Json as _};
use ledger::op::Op;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};
use utoipa::{IntoParams, ToSchema};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct OfTable {
    /// By any name that it has had
    table: String,
}

#[derive(Serialize, ToSchema)]
pub struct References {
    references: Vec<Reference>,
}

#[derive(Serialize, ToSchema)]
struct Reference {
    field: String,
    table: String,
}

/// A table's columns that each refer to another table's key
#[utoipa::path(get, path = "/references", params(OfTable), responses((status = OK, description = "Its foreign keys", body = References)))]
pub async fn references(
    visitor: Visitor,
    Parameters(of, _): Parameters<OfTable>,
) -> Answer<References> {
    let list = move |reader: &Reader| {
        let mut references = Vec::new();
        for key in reader.table(&of.table)?.into_iter().flat_map(|table| table.shape.references) {
            if let ([field], Some(Table { shape, .. })) =
                (&key.columns[..], reader.table(&key.parent)?)
                && shape.key == key.parent_columns
            {
                references.push(Reference { field: field.clone(), table: shape.table });
            }
        }
        Ok(Json(References { references }))
    };
    visitor.read(list).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Keys {
    /// Up to 100
    #[serde(default)]
    record_id: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Labels {
    labels: BTreeMap<String, String>,
}

/// Readable names for records
#[utoipa::path(get, path = "/labels", params(OfTable, Keys), responses((status = OK, description = "Names by record id", body = Labels)))]
pub async fn labels(
    visitor: Visitor,
    Parameters(of, keys): Parameters<OfTable, Keys>,
) -> Answer<Labels> {
    if keys.record_id.len() > 100 {
        return Err(Failure::parameter("record_id", "expected at most 100"));
    }
    let list = move |reader: &Reader| {
        let labels = reader
            .table(&of.table)?
            .map(|table| reader.labels(&table, &keys.record_id))
            .transpose()?;
        Ok(Json(Labels { labels: labels.into_iter().flatten().collect() }))
    };
    visitor.read(list).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Finding {
    /// Part of a name, a title, an e-mail address or the like, in any letter case
    q: String,
    table: Option<String>,
    /// The `next` of the answer before
    cursor: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Records {
    records: Vec<Found>,
    /// Where to go on, if older entries have not been searched yet.
    next: Option<String>,
    note: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Found {
    table: String,
    record_id: String,
    label: Option<String>,
    /// The one that matches, and its text then.
    field: String,
    value: String,
    is_deleted: bool,
}

/// Up to 20 records that have or had this in their name. Those that it names in full come first
#[utoipa::path(get, path = "/find", params(Finding), responses((status = OK, description = "What was found so far", body = Records)))]
pub async fn find(
    visitor: Visitor,
    Parameters(finding, _): Parameters<Finding>,
) -> Answer<Records> {
    const MOST: usize = 20;
    let wrong = || Failure::parameter("cursor", "expected the `next` of the answer before");
    let before = finding
        .cursor
        .as_deref()
        .map(|cursor| Position::from_cursor(cursor).ok_or_else(wrong))
        .transpose()?;
    let search = move |reader: &Reader| {
        let (start, wanted) = (Instant::now(), finding.q.trim().to_lowercase());
        let mut found = Vec::new();
        let mut add = |table: &str, record_id: &str, field: &str, value: &str| {
            if value.to_lowercase().contains(&wanted) && value != ledger::entry::REDACTED {
                let [table, record_id, field, value] =
                    [table, record_id, field, value].map(String::from);
                found.push(Found {
                    table,
                    record_id,
                    label: None,
                    field,
                    value,
                    is_deleted: false,
                });
            }
        };
        // The tables themselves also have the rows that have not changed since auditing began.
        if let Some(database) =
            reader.log.database.filter(|_| before.is_none() && reader.tenant.is_none())
        {
            let names = finding
                .table
                .clone()
                .map_or_else(|| database.readable_tables(), |name| Ok(vec![name]))?;
            for name in names {
                let Some(patience) = Duration::from_millis(400).checked_sub(start.elapsed()) else {
                    break;
                };
                let Some(Table { shape, .. }) = reader.table(&name)? else { continue };
                let columns = shapes::label_columns(&shape);
                let matches = (!columns.is_empty())
                    .then(|| database.stored_matches(&shape, &columns, &wanted, patience));
                for [id, field, value] in matches.transpose()?.into_iter().flatten().flatten() {
                    add(&shape.table, &id, &field, &value);
                }
            }
        }
        let filter = Filter::containing(finding.q.trim(), finding.table.clone());
        let stretch = reader.search(filter, before, 500, start + Duration::from_millis(600))?;
        reader.log.fetch(
            &Vec::from_iter(stretch.found.iter().map(|own| own.seq)),
            usize::MAX,
            |entry| {
                let [table, id] = [entry.table_name(), entry.record_id()]
                    .map(|text| text.map(String::from_utf8_lossy));
                if let Some((table, id)) = table
                    .zip(id)
                    .filter(|_| entry.changes_a_row() || entry.op() == Some(Op::Snapshot))
                {
                    shapes::label_fields(entry)
                        .iter()
                        .for_each(|(field, value)| add(&table, &id, field, value));
                }
                Ok(())
            },
        )?;
        found.sort_by_key(|own| own.value.to_lowercase() != wanted);
        let (mut records, mut tables) = (Vec::<Found>::new(), BTreeMap::new());
        for mut own in found {
            if !tables.contains_key(&own.table) {
                tables.insert(own.table.clone(), reader.table(&own.table)?);
            }
            let table = tables[&own.table].as_ref();
            own.table = table.map_or(own.table, |table| table.shape.table.clone());
            let is_repeated = records
                .iter()
                .any(|other| (&other.table, &other.record_id) == (&own.table, &own.record_id));
            if records.len() < MOST
                && !is_repeated
                && !table.is_some_and(|table| table.shape.options.hides(&own.field))
            {
                if let Some(table) = table {
                    own.label = reader
                        .labels(table, std::slice::from_ref(&own.record_id))?
                        .pop()
                        .map(|(_, label)| label);
                    own.is_deleted = reader.log.database.map_or(Ok(false), |database| {
                        database.is_deleted(&table.names, table.id, &own.record_id)
                    })?;
                }
                records.push(own);
            }
        }
        let end = stretch.end.or(stretch.found.get(499).copied());
        let next = end.filter(|_| records.len() < MOST).map(Position::to_cursor);
        let unsearched = end.filter(|_| next.is_some()).map(|end| {
            format!(
                "Note: entries from before {} have not been searched yet.",
                timestamp_text(end.at)
            )
        });
        Ok(Json(Records { records, next, note: unsearched.or(reader.note()) }))
    };
    visitor.read(search).await
}

#[derive(Serialize, ToSchema)]
pub struct Marks {
    marks: Vec<Mark>,
}

#[derive(Serialize, ToSchema)]
struct Mark {
    name: String,
    at: String,
}

/// The last 100 marks, newest first
#[utoipa::path(get, path = "/marks", responses((status = OK, description = "The marks", body = Marks)))]
pub async fn marks(visitor: Visitor, _: Parameters) -> Answer<Marks> {
    let list = |reader: &Reader| {
        let (mut condition, mut marks) = (reader.condition(Filter::default())?, Vec::<Mark>::new());
        condition.add_any("action", ["mark"]);
        condition.add_any("op", ["ADMIN"]);
        let seqs: Vec<_> =
            reader.log.newest(condition, None, 100)?.iter().map(|own| own.seq).collect();
        reader.log.fetch(&seqs, usize::MAX, |entry| {
            let name = entry.json(NEW_VALUES).and_then(|values| values.get(b"name"));
            let name = name.map(|name| String::from_utf8_lossy(&json::plain(name.0)).into_owned());
            // A name stands for its last mark.
            let name = name.filter(|name| !marks.iter().any(|later| later.name == *name));
            marks.extend(name.map(|name| Mark { name, at: timestamp_text(entry.at()) }));
            Ok(())
        })?;
        Ok(Json(Marks { marks }))
    };
    visitor.read(list).await
}
