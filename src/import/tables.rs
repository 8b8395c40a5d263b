//! Gives an imported entry what capture would: the table's name, the record's id, and no secrets.

use crate::config::hasher::Hasher;
use crate::config::state;
use crate::encode::key::{self, Form};
use crate::encode::paths;
use crate::log::context::LONGEST_NAME;
use crate::past::events;
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::jsonb::{Slot, Writer};
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use crate::pg::utf8;
use ledger::table::options::{Options, Path};
use std::collections::HashMap;
use std::rc::Rc;
use uuid::Uuid;

/// By the name as it is given.
#[derive(Default)]
pub struct Tables(HashMap<Vec<u8>, Rc<Table>>);

/// A column's present name, and those that it has had: an old log is full of them.
type Names = Vec<Vec<u8>>;

/// Empty for a name that is no table's.
#[derive(Default)]
pub struct Table {
    pub name: Option<Vec<u8>>,
    pub id: Option<Uuid>,
    key: Vec<(Names, Rc<Type>)>,
    hides_key: bool,
    hasher: Option<Hasher>,
    exclude: Names,
    /// Empty means all.
    include: Names,
    /// With the paths to hide; an empty one is the whole value.
    redact: Vec<(Names, Vec<Path>)>,
    tenant: Names,
}

impl Tables {
    pub fn find(&mut self, name: Option<&[u8]>) -> Rc<Table> {
        const MOST_REMEMBERED: usize = 10_000;
        let Some(name) = name else { return Rc::default() };
        self.0.get(name).cloned().unwrap_or_else(|| {
            if self.0.len() == MOST_REMEMBERED {
                self.0.clear();
            }
            // A view often keeps a renamed table's old name.
            let table = relation::resolve(name).and_then(Table::load);
            let table =
                Rc::new(table.or_else(|| Table::load(formerly_named(name)?)).unwrap_or_default());
            self.0.insert(name.into(), table.clone());
            table
        })
    }
}

fn formerly_named(name: &[u8]) -> Option<Oid> {
    state::find(events::named(&events::spellings(&text::decode(name))).pop()?)
}

/// Other tools may spell a column's name in another case, and with other separators.
fn is_among(names: &Names, name: &[u8]) -> bool {
    let name = utf8::from_server(name);
    let name = String::from_utf8_lossy(&name);
    names.iter().any(|own| {
        ledger::import::is_same_name(&String::from_utf8_lossy(&utf8::from_server(own)), &name)
    })
}

/// The column's value in the first of the JSON objects that has it.
fn member<'a>(objects: &[Option<Jsonb<'a>>], names: &Names) -> Option<Item<'a>> {
    objects.iter().flatten().map(|json| json.root()).find_map(|object| {
        let similar = || object.members().find(|(name, _)| is_among(names, name));
        object.get(names.first()?).or_else(|| Some(similar()?.1))
    })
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
        let paths = |name| {
            options
                .paths
                .get(name)
                .map_or(vec![Path::new()], |paths| paths.iter().cloned().collect())
        };
        let logged = columns
            .iter()
            .map(|column| &column.name)
            .filter(|name| !options.exclude.contains(*name));
        let events = id.map(|id| events::of(&id).0).unwrap_or_default();
        let names = |name: &String| -> Names {
            let mut names = vec![name];
            for (old, new) in events.iter().rev().flat_map(|event| &event.change.renamed) {
                names.extend(names.contains(&new).then_some(old));
            }
            names.into_iter().map(|name| text::encode(name).into_owned()).collect()
        };
        let typed = |name: &String| {
            let column = columns.iter().find(|column| column.name == *name)?;
            Some((names(name), Type::of(column.type_oid)))
        };
        Some(Self {
            name: Some(text::encode(&table.qualified_name()).into()),
            id,
            key: key.iter().filter_map(typed).collect(),
            hides_key: options.hides_any(&key),
            hasher: Hasher::load(),
            include: logged.filter(|_| !options.include.is_empty()).flat_map(names).collect(),
            exclude: options.exclude.iter().flat_map(names).collect(),
            redact: options.redact.iter().map(|name| (names(name), paths(name))).collect(),
            tenant: options
                .tenant_column
                .iter()
                .filter(|name| !options.hides(name))
                .flat_map(names)
                .collect(),
        })
    }

    /// `None` if it has nothing to hide. `is_row`: its members are all columns.
    pub fn hide(&self, json: Jsonb, is_row: bool) -> Option<JsonbBuf> {
        let is_shown = |name| {
            !is_among(&self.exclude, name)
                && (!is_row || self.include.is_empty() || is_among(&self.include, name))
        };
        let paths = |name| -> Vec<_> {
            let hidden = self.redact.iter().filter(|(names, _)| is_among(names, name));
            hidden.flat_map(|(_, paths)| paths).map(Vec::as_slice).collect()
        };
        if self.exclude.is_empty() && self.redact.is_empty() && self.include.is_empty()
            || json.root().members().all(|(name, _)| is_shown(name) && paths(name).is_empty())
        {
            return None;
        }
        let shown: Vec<_> = json.root().members().filter(|(name, _)| is_shown(name)).collect();
        let member =
            |index: usize, slot: Slot| paths::without(slot, shown[index].1, &paths(shown[index].0));
        let hidden =
            JsonbBuf::write(|slot| slot.object(shown.len(), |index| shown[index].0, member));
        Some(hidden.unwrap_or_else(|error| error.raise()))
    }

    pub fn tenant(&self, values: &[Option<Jsonb>]) -> Option<Vec<u8>> {
        let value = member(values, &self.tenant).filter(|value| *value != Item::Null)?;
        Some(plain(value)).filter(|tenant| (1..=LONGEST_NAME).contains(&tenant.len()))
    }

    /// The given id as capture spells it, else the one that the values imply.
    pub fn record_id(&self, given: Option<&[u8]>, values: &[Option<Jsonb>]) -> Option<Vec<u8>> {
        let parsed = given.filter(|_| self.key.len() > 1).and_then(input::try_jsonb);
        let parts: Option<Vec<_>> = match (given, self.key.len()) {
            (_, 0) => None,
            (None, _) => self.key.iter().map(|(names, _)| member(values, names)).collect(),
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
        if self.hides_key {
            self.hasher.as_ref()?.conceal(&mut id);
        }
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
