//! The audited table that a question is about, as it is today.

use super::events;
use crate::citus;
use crate::config::hasher::Hasher;
use crate::config::state::{self, State};
use crate::ddl::tree;
use crate::encode::key::{self, Form};
use crate::log::segments;
use crate::log::stored::Stored;
use crate::pg::catalog::Table;
use crate::pg::error::Error;
use crate::pg::jsonb::Writer;
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use crate::pg::spi::Statement;
use ledger::entry::HASHED;
use ledger::past::image::{Cell, Image};
use ledger::table::timeline::{Era, Timeline};
use std::rc::Rc;
use uuid::Uuid;

pub struct Subject {
    pub table: Table,
    pub name: String,
    pub state: State,
    pub columns: Vec<Column>,
    /// Positions in `columns`.
    pub key: Vec<usize>,
    pub timeline: Timeline,
    /// If the key is hidden, or ever was.
    hasher: Option<Hasher>,
    pub hides_key: bool,
    pub is_distributed: bool,
}

pub struct Column {
    pub stored: catalog::Column,
    pub data_type: Rc<Type>,
}

impl Column {
    pub fn quoted_name(&self) -> String {
        text::quote_name(&self.stored.name)
    }

    /// SQL that compares it, as `name`, with a value of its base type, under any search path.
    pub fn equals(&self, name: &str, other: &str) -> String {
        let data_type = &self.data_type;
        match data_type.equality() {
            Some(equals) if data_type.base == data_type.oid => format!("{name} {equals} {other}"),
            Some(equals) => format!("{name}::{} {equals} {other}", types::name(data_type.base, -1)),
            None => {
                format!("{name}::pg_catalog.text OPERATOR(pg_catalog.=) {other}::pg_catalog.text")
            }
        }
    }
}

impl Subject {
    /// For questions that only the log answers.
    pub fn load(oid: Oid) -> Self {
        let subject = Self::load_even_if_distributed(oid);
        citus::require_local(oid, &subject.name);
        subject
    }

    pub fn load_even_if_distributed(oid: Oid) -> Self {
        Self::load_as(oid, None)
    }

    /// With `dropped`, the table stands in for the one that had that id.
    pub fn load_as(oid: Oid, dropped: Option<Uuid>) -> Self {
        crate::config::access::require_select(extension::LOG);
        let table = catalog::require_table(oid);
        let name = table.qualified_name();
        let Some(state) = state::of_whole_table(&table) else {
            report!(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, "{name} has never been audited")
                .hint("For a dropped table or an event, use audit.history_for().")
                .raise()
        };
        let now = Snapshot::latest();
        let columns = catalog::columns(&now, oid).into_iter();
        let columns: Vec<_> =
            columns.map(|stored| Column { data_type: Type::of(stored.type_oid), stored }).collect();
        let position =
            |name: &String| columns.iter().position(|column| column.stored.name == *name);
        let key = state.options.key_in_effect(catalog::key(&now, oid));
        let hides_key = state.options.hides_any(&key);
        let key: Vec<_> = key.iter().map(position).collect::<Option<_>>().unwrap_or_default();
        // As the columns are read, so that it leads up to them.
        let ((events, mut names), pruned_through) =
            now.activate(|| (events::of(&dropped.unwrap_or(state.id)), segments::pruned_through()));
        names.insert(name.clone());
        let logged =
            columns.iter().map(|column| (!column.stored.is_virtual).then_some(&column.stored.name));
        let timeline = Timeline::new(events, names, logged, &key, &state.options, pruned_through);
        let was_hidden = |&position: &usize| {
            timeline
                .eras
                .iter()
                .any(|era| era.sources[position].as_ref().is_some_and(|source| source.was_hidden))
        };
        let hasher = key.iter().any(was_hidden).then(Hasher::load_to_search).flatten();
        Self {
            table,
            name,
            state,
            columns,
            key,
            timeline,
            hasher,
            hides_key,
            is_distributed: citus::is_distributed(oid),
        }
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        self.columns.iter().position(|own| own.stored.name == column)
    }

    pub fn era_of(&self, entry: Stored) -> &Era {
        if self.is_distributed {
            self.timeline.era_at(entry.at())
        } else {
            self.timeline.era_of(entry.seq())
        }
    }

    pub fn members(&self) -> Vec<Table> {
        tree::members_at(&Snapshot::latest(), self.table.oid)
    }

    /// Whether no two rows can share a key. `at_once`: not even inside a transaction.
    pub fn has_unique_key(&self, at_once: bool) -> bool {
        let now = Snapshot::latest();
        let is_in_key =
            |number: &i16| self.key_columns().any(|column| column.stored.number == *number);
        let indexes = catalog::unique_indexes(&now, self.table.oid);
        indexes
            .iter()
            .any(|index| (index.is_immediate || !at_once) && index.columns.iter().all(is_in_key))
            && !self.has_inheritance_children()
    }

    pub fn has_inheritance_children(&self) -> bool {
        !self.table.is_partitioned()
            && !catalog::children(&Snapshot::latest(), self.table.oid).is_empty()
    }

    pub fn key_columns(&self) -> impl ExactSizeIterator<Item = &Column> {
        self.key.iter().map(|&position| &self.columns[position])
    }

    /// The SQL condition on the key, whose values are the parameters from `first` on.
    pub fn key_condition(&self, first: usize) -> String {
        let each = self.key_columns().enumerate().map(|(index, column)| {
            column.equals(&column.quoted_name(), &format!("${}", first + index))
        });
        each.collect::<Vec<_>>().join(" AND ")
    }

    pub fn key_types(&self) -> impl Iterator<Item = Oid> {
        self.key_columns().map(|column| column.data_type.base)
    }

    /// Visits the table's rows, or with `key` those that have it.
    pub fn read_rows(&self, key: Option<&[Option<Value>]>, visit: impl FnMut(Row)) {
        self.select("*", key, visit);
    }

    pub fn select(&self, columns: &str, key: Option<&[Option<Value>]>, visit: impl FnMut(Row)) {
        let all = format!("SELECT {columns} FROM {}", self.name);
        let Some(key) = key else { return Statement::new(&all, Vec::new()).read(&[], visit) };
        let parameters: Vec<_> =
            key.iter().map(|value| Field::or_null(*value, Field::Value)).collect();
        Statement::with_custom_plans(
            &format!("{all} WHERE {}", self.key_condition(1)),
            self.key_types().collect(),
        )
        .read(&parameters, visit);
    }

    /// As `read_key`, from a record id that a person has typed.
    pub fn read_record_id<'a>(
        &self,
        record_id: &[u8],
        memory: Memory<'a>,
    ) -> Vec<Option<Value<'a>>> {
        let is_whole_array = || matches!(input::try_jsonb(record_id).as_ref().map(JsonbBuf::root), Some(Item::Array(key)) if key.count() == self.key.len());
        if self.key.len() > 1 && !is_whole_array() {
            report!(
                ERRCODE_INVALID_PARAMETER_VALUE,
                "the key of {} has {} columns",
                self.name,
                self.key.len()
            )
            .hint("Give the record id as the log has it: a JSON array in key order.")
            .raise();
        }
        let mut image = Image(vec![Cell::Absent; self.columns.len()]);
        self.add_key(&mut image, record_id);
        let text = |bytes: &[u8]| Value::parse(bytes, &Type::of(types::TEXTOID), memory);
        let as_text = |&position: &usize| match &image.0[position] {
            Cell::Known(literal) => literal.as_deref().map(text),
            _ => Some(text(record_id)),
        };
        self.read_key(&self.key.iter().map(as_text).collect::<Vec<_>>())
    }

    /// Reads a caller's values as the key columns' types.
    pub fn read_key<'a>(&self, given: &[Option<Value<'a>>]) -> Vec<Option<Value<'a>>> {
        if self.key.is_empty() {
            report!(
                ERRCODE_INVALID_PARAMETER_VALUE,
                "{} has no key to look a row up by",
                self.name
            )
            .hint(
                "Query audit.audit_log by table_name, or give the table a key with audit.enable().",
            )
            .raise();
        }
        if given.len() != self.key.len() {
            let names: Vec<_> = self.key_columns().map(Column::quoted_name).collect();
            report!(
                ERRCODE_INVALID_PARAMETER_VALUE,
                "the key of {} takes {} value(s), not {}",
                self.name,
                names.len(),
                given.len()
            )
            .hint(format!("Pass a value for each of: {}.", names.join(", ")))
            .raise();
        }
        let read = |(value, column): (&Option<Value<'a>>, &Column)| {
            let (value, wanted) = ((*value)?, &column.data_type);
            // Only padding is applied: rounding would turn the key into another row's.
            let modifier = if wanted.base == types::BPCHAROID {
                wanted.base_modifier(column.stored.modifier)
            } else {
                -1
            };
            Some(match Type::of(value.type_oid()) {
                own if own.oid == wanted.oid && modifier < 0 => value,
                own if own.base == wanted.base && modifier < 0 => {
                    Value::parse(value.output(&own), wanted, value.memory())
                }
                own => {
                    Value::parse_as_set(value.output_as_set(&own), wanted, modifier, value.memory())
                }
            })
        };
        given.iter().zip(self.key_columns()).map(read).collect()
    }

    pub fn record_id<'a>(
        &self,
        key: impl IntoIterator<Item = Option<Value<'a>>, IntoIter: ExactSizeIterator>,
    ) -> Option<Vec<u8>> {
        self.clear_id(key).map(|id| self.concealed(id))
    }

    /// Today's id, and then the other one if the key has been both hidden and shown.
    pub fn record_ids(&self, key: &[Option<Value>]) -> Vec<Vec<u8>> {
        let mut ids = Vec::from_iter(self.clear_id(key.iter().copied()));
        if let Some((hasher, mut id)) = self.hasher.as_ref().zip(ids.first().cloned()) {
            hasher.conceal(&mut id);
            ids.insert(usize::from(!self.hides_key), id);
        }
        ids
    }

    /// An entry's id as it would be logged today; `None` if it is a hash and the key is shown now.
    pub fn todays_id(&self, logged: &[u8]) -> Option<Vec<u8>> {
        match self.hasher.is_some() && logged.starts_with(HASHED.as_bytes()) {
            true => self.hides_key.then(|| logged.to_vec()),
            false => Some(self.concealed(logged.to_vec())),
        }
    }

    /// Whether an era's record ids can be matched with today's.
    pub fn has_todays_ids(&self, era: &Era) -> bool {
        let was_hidden = |&position: &usize| {
            era.sources[position].as_ref().is_some_and(|source| source.was_hidden)
        };
        era.is_idle || era.has_todays_key && (self.hides_key || !self.key.iter().any(was_hidden))
    }

    fn concealed(&self, mut id: Vec<u8>) -> Vec<u8> {
        self.hasher.as_ref().filter(|_| self.hides_key).inspect(|hasher| hasher.conceal(&mut id));
        id
    }

    pub fn clear_id<'a>(
        &self,
        key: impl IntoIterator<Item = Option<Value<'a>>, IntoIter: ExactSizeIterator>,
    ) -> Option<Vec<u8>> {
        let mut id = Vec::new();
        let columns = key.into_iter().zip(self.key_columns().map(|column| &*column.data_type));
        let form = key::record_id(&mut id, &mut Writer::default(), columns)
            .unwrap_or_else(|_| self.too_large());
        (form != Form::Missing).then_some(id)
    }

    pub fn too_large(&self) -> ! {
        report!(ERRCODE_PROGRAM_LIMIT_EXCEEDED, "a value of {} is too large for JSON", self.name)
            .hint("Exclude its column with audit.enable().")
            .raise()
    }

    /// The start of every error that says what the log cannot tell.
    pub fn unknown(&self, what: &str, cause: &str) -> Error {
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "the log cannot tell {what} {}, because {cause}",
            self.name
        )
    }
}

pub fn describe_record(record_id: Option<&[u8]>) -> String {
    record_id.map_or("a row without a key".into(), |id| {
        format!("record {}", text::decode(text::clip(id, 200)))
    })
}
