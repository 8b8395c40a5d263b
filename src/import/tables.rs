//! Gives an imported entry what capture would: the table's name, the record's id, and no secrets.

use super::values::{Column, Columns, fold};
use crate::config::hasher::Hasher;
use crate::config::state;
use crate::encode::key::{self, Form};
use crate::log::context::LONGEST_NAME;
use crate::past::events;
use crate::pg::jsonb::Writer;
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use ledger::table::options::{Options, Path};
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use uuid::Uuid;

/// By the name as it is given.
#[derive(Default)]
pub struct Tables(HashMap<Vec<u8>, Rc<Table>>);

/// Empty for a name that is no table's.
#[derive(Default)]
pub struct Table {
    pub name: Option<Vec<u8>>,
    pub id: Option<Uuid>,
    /// When capture began.
    pub since: Option<i64>,
    /// Oldest first.
    pub names: Vec<String>,
    pub columns: Columns,
    /// Positions in `columns`, as `tenant` is.
    key: Vec<(usize, Rc<Type>)>,
    hasher: Option<Hasher>,
    tenant: Option<usize>,
}

impl Tables {
    /// The columns that pass the test, each with its table.
    pub fn columns_where(&self, test: fn(&Column) -> bool) -> Vec<String> {
        let of_table =
            |table: &Rc<Table>| {
                let name = text::decode(table.name.as_deref().unwrap_or_default());
                let columns = table.columns.all.iter().filter(|column| test(column));
                Vec::from_iter(columns.map(|column| {
                    format!("{name}.{}", text::quote_name(&text::decode(&column.name)))
                }))
            };
        Vec::from_iter(BTreeSet::from_iter(self.0.values().flat_map(of_table)))
    }

    pub fn find(&mut self, name: Option<&[u8]>) -> Rc<Table> {
        const MOST_REMEMBERED: usize = 10_000;
        let Some(name) = name else { return Rc::default() };
        self.0.get(name).cloned().unwrap_or_else(|| {
            if self.0.len().is_multiple_of(MOST_REMEMBERED) {
                self.0.retain(|_, table| table.name.is_some());
            }
            let table = Rc::new(named(name).and_then(Table::load).unwrap_or_default());
            self.0.insert(name.into(), table.clone());
            table
        })
    }
}

/// The table that an old log means. A view often keeps a renamed table's old name.
pub fn named(name: &[u8]) -> Option<Oid> {
    let is_table = |&oid: &Oid| {
        catalog::table(&Snapshot::latest(), oid).is_some_and(|it| it.is_lasting_table())
    };
    let former = || state::find(events::named(&events::spellings(&text::decode(name))).pop()?);
    relation::resolve(name).filter(is_table).or_else(former)
}

impl Table {
    fn load(oid: Oid) -> Option<Self> {
        let now = Snapshot::latest();
        let state = state::read(&now, oid);
        let root = state.as_ref().map_or(oid, |state| state::root(&now, oid, state.id));
        let table = catalog::table(&now, root).filter(catalog::Table::is_lasting_table)?;
        let (id, options) = state.map(|state| (state.id, state.options)).unzip();
        let unaudited = || {
            let mut state = state::new(Options::default());
            state::screen(&now, &[root], &Default::default(), &mut state);
            state.options
        };
        let (options, columns) = (options.unwrap_or_else(unaudited), catalog::columns(&now, root));
        let key = options.key_in_effect(catalog::key(&now, root));
        let events = id.map(|id| events::of(&id).0).unwrap_or_default();
        let first = events.first().and_then(|first| first.change.after.as_ref());
        let hidden = &options.exclude | &options.redact;
        let gone = hidden.iter().filter(|name| !columns.iter().any(|own| own.name == **name));
        let column = |(name, stored): (&String, Option<&catalog::Column>)| {
            let (mut names, mut was_vacated) = (vec![name], false);
            for change in events.iter().rev().map(|event| &event.change) {
                let then = names[names.len() - 1];
                match change.renamed.iter().find(|(_, new)| *new == then) {
                    Some((old, _)) => names.push(old),
                    None => {
                        was_vacated |=
                            change.renamed.contains_key(then) || change.dropped.contains(then)
                    }
                }
            }
            let paths = options
                .paths
                .get(name)
                .map_or(vec![Path::new()], |paths| paths.iter().cloned().collect());
            Column {
                name: text::encode(name).into(),
                spellings: names.iter().map(|name| fold(&text::encode(name))).collect(),
                data_type: stored.map(|own| {
                    (Type::of(own.type_oid), Type::of(own.type_oid).base_modifier(own.modifier))
                }),
                is_excluded: options.exclude.contains(name),
                paths: if options.redact.contains(name) { paths } else { Vec::new() },
                is_held: false.into(),
                has_misfit: false.into(),
                lacks_zone: false.into(),
                is_new: first.is_some_and(|shape| {
                    names.last().is_none_or(|name| shape.type_of(name).is_none()) || was_vacated
                }),
            }
        };
        let all =
            columns.iter().map(|own| (&own.name, Some(own))).chain(gone.map(|name| (name, None)));
        let place = |name: &String| columns.iter().position(|own| own.name == *name);
        Some(Self {
            name: Some(text::encode(&table.qualified_name()).into()),
            id,
            names: events
                .iter()
                .flat_map(|event| &event.change.after)
                .map(|shape| shape.table.clone())
                .chain([table.qualified_name()])
                .collect(),
            since: events.first().map(|first| first.at),
            columns: Columns::new(all.map(column).collect(), !options.include.is_empty()),
            key: key
                .iter()
                .filter_map(place)
                .map(|place| (place, Type::of(columns[place].type_oid)))
                .collect(),
            hasher: options.hides_any(&key).then(Hasher::load).flatten(),
            tenant: options
                .tenant_column
                .as_ref()
                .filter(|name| !options.hides(name))
                .and_then(place),
        })
    }

    pub fn tenant(&self, values: &[Option<Jsonb>]) -> Option<Vec<u8>> {
        let value =
            self.columns.member(values, self.tenant?).filter(|value| *value != Item::Null)?;
        Some(plain(value)).filter(|tenant| (1..=LONGEST_NAME).contains(&tenant.len()))
    }

    /// The given id as capture spells it, else the one that the values imply.
    pub fn record_id(&self, given: Option<&[u8]>, values: &[Option<Jsonb>]) -> Option<Vec<u8>> {
        let parsed = given.filter(|_| self.key.len() > 1).and_then(input::try_jsonb);
        let parts: Option<Vec<_>> = match (given, self.key.len()) {
            (_, 0) => None,
            (None, _) => {
                self.key.iter().map(|(place, _)| self.columns.member(values, *place)).collect()
            }
            (Some(id), 1) => Some(vec![Item::Text(id)]),
            (Some(_), count) => match parsed.as_ref().map(JsonbBuf::root) {
                Some(Item::Array(parts)) if parts.count() == count => {
                    Some(parts.elements().collect())
                }
                _ => None,
            },
        };
        let mut id = match parts.as_deref() {
            None | Some([Item::Null]) => given?.to_vec(),
            Some(&[only]) => Some(plain(only))
                .filter(|id| is_spelled_right(id, &self.key[0].1))
                .or_else(|| self.spell(&[only], given.is_some()))
                .unwrap_or_else(|| plain(only)),
            Some(parts) => self.spell(parts, false).unwrap_or_else(|| {
                let mut id = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    id.extend_from_slice(if index == 0 { b"[" } else { b", " });
                    print::json(&mut id, *part, Numbers::Trimmed);
                }
                [id, b"]".into()].concat()
            }),
        };
        key::shorten(&mut id);
        self.hasher.as_ref().inspect(|hasher| hasher.conceal(&mut id));
        Some(id)
    }

    /// `None` if the key's types refuse the values, as after a change of type.
    fn spell(&self, parts: &[Item], is_printed: bool) -> Option<Vec<u8>> {
        let spell = |memory: Memory| {
            let values = parts.iter().zip(&self.key).map(|(&part, (_, data_type))| {
                let mut text = Vec::new();
                match data_type.class {
                    Class::Json | Class::Jsonb if !is_printed => {
                        print::json(&mut text, part, Numbers::AsStored)
                    }
                    Class::Integer => text = without_zero_fraction(plain(part)),
                    _ => text = plain(part),
                }
                (
                    (part != Item::Null).then(|| Value::parse_as_set(&text, data_type, -1, memory)),
                    &**data_type,
                )
            });
            let mut id = Vec::new();
            let form = key::record_id(&mut id, &mut Writer::default(), values).ok()?;
            (form != Form::Missing).then_some(id)
        };
        match transaction::attempt(true, || memory::scratch(spell)) {
            Err(failure) if !failure.is(error::ERRCODE_DATA_EXCEPTION) => failure.raise(),
            spelled => spelled.ok().flatten(),
        }
    }
}

fn plain(value: Item) -> Vec<u8> {
    let mut text = Vec::new();
    print::plain(&mut text, value, Numbers::Trimmed);
    text
}

/// Spreadsheets and data frames write 7 as 7.0.
fn without_zero_fraction(text: Vec<u8>) -> Vec<u8> {
    text.strip_suffix(b".0").map(<[u8]>::to_vec).unwrap_or(text)
}

/// The usual keys, which need no savepoint to be sure of.
fn is_spelled_right(id: &[u8], data_type: &Type) -> bool {
    match data_type.class {
        Class::Text => true,
        Class::Integer | Class::Numeric => {
            id.first() != Some(&b'0') && id.iter().all(u8::is_ascii_digit)
        }
        _ => {
            data_type.base == types::UUIDOID
                && id.len() == 36
                && !id.iter().any(u8::is_ascii_uppercase)
        }
    }
}
