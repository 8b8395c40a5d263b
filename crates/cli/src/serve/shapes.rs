//! What the log says of its tables: their columns, what they hide, and what their records are called.

use super::reader::{Changes, Reader};
use super::record::Lineage;
use anyhow::Result;
use ledger::columns::{Entry, NEW_VALUES, OLD_VALUES, UNCHANGED};
use ledger::entry::{Logged, REDACTED};
use ledger::json::{self, Json, Text};
use ledger::past::story::{Story, is_mark};
use ledger::table::change::Shape;
use ledger::table::timeline::Event;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use uuid::Uuid;

pub struct Table {
    pub id: Uuid,
    /// All that it has had.
    pub names: Vec<String>,
    /// Its last.
    pub shape: Shape,
}

/// The first group that a row has values for is its name.
const LABELS: [&[&str]; 14] = [
    &["name"],
    &["fullname"],
    &["displayname"],
    &["firstname", "lastname"],
    &["title"],
    &["subject"],
    &["label"],
    &["username"],
    &["email"],
    &["emailaddress"],
    &["login"],
    &["slug"],
    &["number"],
    &["code"],
];

fn folded(name: &str) -> String {
    ledger::import::folded(name).collect()
}

/// Whether people would look a record up by this field.
pub fn is_label(field: &str) -> bool {
    let field = folded(field);
    LABELS.iter().any(|group| group.contains(&&*field))
        || field.ends_with("name")
        || field.ends_with("email")
}

/// `fields` are a row's names and texts, with the newest of a name first.
pub fn label<'a>(fields: impl Iterator<Item = (&'a str, &'a str)> + Clone) -> Option<String> {
    LABELS.iter().find_map(|group| {
        let text = |wanted: &&str| {
            fields.clone().find(|(name, _)| folded(name) == *wanted).map(|(_, text)| text)
        };
        let parts: Vec<_> = group
            .iter()
            .filter_map(text)
            .filter(|text| !text.trim().is_empty() && *text != REDACTED)
            .collect();
        (!parts.is_empty()).then(|| parts.join(" ").chars().take(200).collect())
    })
}

/// The entry's texts that can name its record, the new ones first. NULL is the empty text.
pub fn label_fields(entry: &Entry) -> Vec<(String, String)> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let members = [NEW_VALUES, UNCHANGED, OLD_VALUES]
        .into_iter()
        .filter_map(|column| entry.json(column))
        .flat_map(Json::members);
    let members = members.filter(|(name, value)| {
        (value.0.starts_with(b"\"") || *value == Text::NULL) && is_label(&text(name))
    });
    members
        .map(|(name, value)| {
            (
                text(&name),
                if value == Text::NULL { String::new() } else { text(&json::plain(value.0)) },
            )
        })
        .collect()
}

pub fn label_columns(shape: &Shape) -> Vec<&String> {
    let is_text = |data_type: &str| {
        ["text", "character"].iter().any(|own| data_type.contains(own)) && !data_type.ends_with(']')
    };
    let columns = shape.columns.iter().filter(|(name, data_type)| {
        is_text(data_type) && is_label(name) && !shape.options.hides(name)
    });
    columns.map(|(name, _)| name).collect()
}

fn last_shape(changes: &Changes) -> Option<&Shape> {
    changes.iter().rev().find_map(|(.., change)| change.after.as_ref().or(change.before.as_ref()))
}

impl Reader<'_> {
    fn changes_of(&self, table: Uuid) -> Result<Changes> {
        if let Some(known) = self.changes.borrow().get(&table) {
            return Ok(known.clone());
        }
        let all: Changes = self
            .log
            .changes_of(table)?
            .into_iter()
            .map(|(seq, at, change)| (seq, at, change.into()))
            .collect();
        Ok(self.changes.borrow_mut().entry(table).or_insert(all).clone())
    }

    pub fn last_shape(&self, table: Uuid) -> Result<Option<Shape>> {
        Ok(last_shape(&self.changes_of(table)?).cloned())
    }

    /// By any name that it has had.
    pub fn table(&self, name: &str) -> Result<Option<Table>> {
        let found = self.log.meanings(name, &[], &[])?.unwrap_or_default().into_iter().next();
        let Some((id, names)) = found.and_then(|found| Some((found.table_id?, found.names))) else {
            return Ok(None);
        };
        Ok(self.last_shape(id)?.map(|shape| Table { id, names, shape }))
    }

    /// Without any entry yet.
    pub fn story_of(&self, lineage: &Lineage, guess: impl FnOnce() -> Shape) -> Result<Story> {
        let id = match (lineage.table_id(), &lineage.row) {
            (None, Some((table, _))) => self.table(&table.name)?.map(|table| table.id),
            (id, _) => id,
        };
        let changes = id.map(|id| self.changes_of(id)).transpose()?.unwrap_or_default();
        let events = changes.iter().map(|(seq, at, change)| Event {
            seq: *seq,
            tx: 0,
            at: *at,
            change: change.clone(),
        });
        Ok(Story::new(events.collect(), last_shape(&changes).cloned().unwrap_or_else(guess)))
    }

    /// The paths at which the mark for a hidden value is the log's own, and not a user's text.
    pub fn hidden_paths(&self, entry: &Entry) -> Result<Vec<Value>> {
        let has_mark =
            |json: &Text| json.0.windows(REDACTED.len()).any(|part| part == REDACTED.as_bytes());
        let sides: Vec<_> = [OLD_VALUES, NEW_VALUES, UNCHANGED]
            .into_iter()
            .filter_map(|column| entry.json(column))
            .filter(has_mark)
            .collect();
        if sides.is_empty() || entry.table_id().is_none() && !entry.is_imported() {
            return Ok(Vec::new());
        }
        let changes =
            entry.table_id().map(|id| self.changes_of(id)).transpose()?.unwrap_or_default();
        let next = changes.partition_point(|(seq, ..)| *seq < entry.seq());
        let earlier = changes[..next].iter().rev().find_map(|(.., change)| change.after.as_ref());
        let shapes: Vec<_> = earlier
            .into_iter()
            .chain(changes.get(next).and_then(|(.., change)| change.before.as_ref()))
            .collect();
        let mut paths = BTreeSet::new();
        for (name, value) in sides.into_iter().flat_map(Json::members) {
            let name = String::from_utf8_lossy(&name).into_owned();
            if shapes.is_empty()
                || shapes
                    .iter()
                    .any(|shape| shape.options.hides(&name) || shape.type_of(&name).is_none())
            {
                marks(value, &mut vec![json!(name)], &mut paths);
            }
        }
        Ok(paths.iter().filter_map(|path| serde_json::from_str(path).ok()).collect())
    }

    /// From each record's newest entries, or from its table if it has none that name it.
    pub fn labels(&self, table: &Table, record_ids: &[String]) -> Result<Vec<(String, String)>> {
        let columns = label_columns(&table.shape);
        let Some(database) = self.log.database.filter(|_| !columns.is_empty()) else {
            return Ok(Vec::new());
        };
        let mut fields = database.logged_texts(&table.names, table.id, record_ids, &columns)?;
        if let [key] = &table.shape.key[..]
            && self.tenant.is_none()
        {
            let unnamed: Vec<_> =
                record_ids.iter().filter(|id| !fields.iter().any(|[own, ..]| own == *id)).collect();
            fields.extend(database.stored_texts(&table.shape, key, &unnamed, &columns)?);
        }
        let name = |id: &String| {
            let own = fields
                .iter()
                .filter(|[own, ..]| own == id)
                .map(|[_, name, text]| (&**name, &**text));
            Some((id.clone(), label(own)?))
        };
        Ok(record_ids.iter().filter_map(name).collect())
    }
}

fn marks(json: Text, path: &mut Vec<Value>, found: &mut BTreeSet<String>) {
    const DEEPEST: usize = 64;
    if is_mark(json.0) {
        found.insert(json!(path).to_string());
    } else if path.len() < DEEPEST {
        let members =
            json.members().map(|(name, value)| (json!(String::from_utf8_lossy(&name)), value));
        let elements = json
            .elements()
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(index, value)| (json!(index), value));
        for (step, value) in members.chain(elements) {
            path.push(step);
            marks(value, path, found);
            path.pop();
        }
    }
}
