//! An imported entry's values as capture would log them: under today's column names, in the columns'
//! own spelling, and without secrets, wherever in them those are.

use crate::encode::{self, literal, paths};
use crate::pg::jsonb::print::{self, Numbers};
use crate::pg::jsonb::{self, Slot, TooLarge};
use crate::pg::prelude::*;
use crate::pg::utf8;
use ledger::entry::REDACTED;
use ledger::import::{CHANGED_NAME, folded};
use ledger::table::options::Path;
use ledger::table::secrets::{Holds, looks_secret};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

pub struct Column {
    pub name: Vec<u8>,
    /// Folded: its present name, and then those that it has had. An old log is full of them.
    pub spellings: Vec<String>,
    /// `None` for a hidden column that is gone.
    pub data_type: Option<(Rc<Type>, i32)>,
    pub is_excluded: bool,
    /// The paths to redact; an empty one is the whole value.
    pub paths: Vec<Path>,
    /// Whether the old log has a value of it that is hidden here.
    pub is_held: Cell<bool>,
    /// Whether it has one that the column's type refuses, and a time that names no zone.
    pub has_misfit: Cell<bool>,
    pub lacks_zone: Cell<bool>,
    /// Whether it was added after capture began.
    pub is_new: bool,
}

/// What a member's name stands for.
#[derive(Default)]
struct Meaning {
    column: Option<usize>,
    /// Each hidden column that has or had the name.
    hidden: Vec<usize>,
    /// Whether its value may be a column's name.
    names_a_field: bool,
    is_excluded: bool,
    paths: Vec<Path>,
}

/// With none, it is no table's, and only what looks like a secret is hidden.
#[derive(Default)]
pub struct Columns {
    pub all: Vec<Column>,
    /// Whether a member that is no column is left out.
    pub is_closed: bool,
    meanings: RefCell<HashMap<Vec<u8>, Rc<Meaning>>>,
}

#[derive(Default)]
pub struct Side {
    /// `None` if they stay as they were given.
    pub values: Option<JsonbBuf>,
    pub exact: Vec<(Vec<u8>, JsonbBuf)>,
}

impl Side {
    pub fn exact_object(&self) -> Option<JsonbBuf> {
        let members = self.exact.iter().map(|(name, text)| (&name[..], text.root()));
        (!self.exact.is_empty())
            .then(|| jsonb::object(members).unwrap_or_else(|error| error.raise()))
    }
}

/// Other tools may spell a column's name in another case, and with other separators.
pub fn fold(name: &[u8]) -> String {
    folded(&String::from_utf8_lossy(&utf8::from_server(name))).collect()
}

fn written(fill: impl FnOnce(Slot) -> Result<(), TooLarge>) -> JsonbBuf {
    JsonbBuf::write(fill).unwrap_or_else(|error| error.raise())
}

impl Columns {
    pub fn new(all: Vec<Column>, is_closed: bool) -> Self {
        Self { all, is_closed, meanings: RefCell::default() }
    }

    fn meaning(&self, name: &[u8]) -> Rc<Meaning> {
        const MOST_REMEMBERED: usize = 10_000;
        if let Some(known) = self.meanings.borrow().get(name) {
            return known.clone();
        }
        let (key, places) = (fold(name), || 0..self.all.len());
        let tests: [&dyn Fn(&Column) -> bool; 5] = [
            // A name means what it meant when capture began.
            &|it| !it.is_new && it.spellings.len() == 1 && it.name == name,
            &|it| !it.is_new && it.spellings.last() == Some(&key),
            &|it| it.name == name,
            &|it| it.spellings[0] == key,
            &|it| it.spellings.contains(&key),
        ];
        let column = tests.iter().find_map(|test| places().find(|&place| test(&self.all[place])));
        // Django and Prisma name a foreign key without its `_id`.
        let names = [key.clone(), if column.is_none() { key + "id" } else { String::new() }];
        let names_a_field = CHANGED_NAME.iter().any(|own| fold(own.as_bytes()) == names[0]);
        let mut meaning = Meaning { column, names_a_field, ..Meaning::default() };
        for (place, own) in self.all.iter().enumerate() {
            if (own.is_excluded || !own.paths.is_empty())
                && names.iter().any(|name| own.spellings.contains(name))
            {
                meaning.hidden.push(place);
                meaning.is_excluded |= own.is_excluded;
                meaning.paths.extend(own.paths.iter().cloned());
            }
        }
        if meaning.is_excluded
            || column.is_none() && looks_secret("", &text::decode(name), Holds::Text)
        {
            meaning.paths.push(Path::new());
        }
        let mut meanings = self.meanings.borrow_mut();
        if meanings.len() == MOST_REMEMBERED {
            meanings.clear();
        }
        meanings.entry(name.into()).or_insert(meaning.into()).clone()
    }

    /// The column's value in the first of the rows that has it.
    pub fn member<'a>(&self, rows: &[Option<Jsonb<'a>>], column: usize) -> Option<Item<'a>> {
        rows.iter().flatten().map(|json| json.root()).find_map(|row| {
            let similar =
                || row.members().find(|(name, _)| self.meaning(name).column == Some(column));
            row.get(&self.all[column].name).or_else(|| Some(similar()?.1))
        })
    }

    /// For an object whose members are columns.
    pub fn side(&self, row: Jsonb) -> Side {
        let (mut changes, mut side) = (Vec::new(), Side::default());
        for (place, (name, value)) in row.root().members().enumerate() {
            let meaning = self.meaning(name);
            let column = meaning.column.map(|place| &self.all[place]);
            // Two members can stand for one column. The one that has its name keeps it.
            let has_own = |own: &Column| {
                row.root().get(&own.name).is_some()
                    && self.meaning(&own.name).column == meaning.column
            };
            let is_taken = |own: &Column| {
                changes.iter().any(|(_, new): &(_, Option<(&[u8], _)>)| {
                    new.as_ref().is_some_and(|new| new.0 == own.name)
                })
            };
            let column = column.filter(|own| own.name == name || !has_own(own) && !is_taken(own));
            let new_name = column.map_or(name, |own| &own.name);
            if value.get(ledger::import::UNKNOWN.as_bytes()).is_some() {
                side.exact.extend(
                    (!meaning.is_excluded).then(|| (new_name.into(), Item::Bool(false).into())),
                );
                changes.push((place, None));
                continue;
            }
            let shown = column.filter(|_| meaning.paths.is_empty());
            let new = match shown.and_then(|own| respell(value, own)) {
                Some(Spelling::Same) => None,
                Some(Spelling::New(json, exact)) => {
                    side.exact.extend(exact.map(|exact| (new_name.into(), exact)));
                    Some(json)
                }
                None => {
                    shown.inspect(|own| own.has_misfit.set(true));
                    self.hidden(&meaning, value)
                }
            };
            if meaning.is_excluded || self.is_closed && column.is_none() {
                changes.push((place, None));
            } else if new.is_some() || new_name != name {
                changes.push((place, Some((new_name, new))));
            }
        }
        side.values = (!changes.is_empty()).then(|| {
            let members = row.root().members().enumerate().filter_map(|(place, member)| {
                let Ok(found) = changes.binary_search_by_key(&place, |change| change.0) else {
                    return Some(member);
                };
                let (name, new) = changes[found].1.as_ref()?;
                Some((*name, new.as_ref().map_or(member.1, JsonbBuf::root)))
            });
            jsonb::object(members).unwrap_or_else(|error| error.raise())
        });
        side
    }

    /// The redacted columns whose two values differ, which the marks do not show.
    pub fn changed_secrets<'a>(
        &'a self,
        old: Jsonb<'a>,
        new: Jsonb<'a>,
    ) -> impl Iterator<Item = &'a [u8]> {
        let redacted = self
            .all
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.paths.is_empty() && !own.is_excluded);
        redacted.filter_map(move |(place, own)| {
            let [old, new] = [old, new].map(|row| self.member(&[Some(row)], place));
            (!ledger::past::diff::is_same(Some(old?), Some(new?))).then_some(&own.name[..])
        })
    }

    /// `None` if a member of this meaning may keep its value.
    fn hidden(&self, meaning: &Meaning, value: Item) -> Option<JsonbBuf> {
        if meaning.paths.is_empty() || value == Item::Null {
            return self.scrubbed(value);
        }
        let paths: Vec<_> = meaning.paths.iter().map(Vec::as_slice).collect();
        let hidden = written(|slot| paths::without(slot, value, &paths));
        if hidden.root() != value {
            meaning.hidden.iter().for_each(|&place| self.all[place].is_held.set(true));
        }
        Some(hidden)
    }

    /// For JSON of any shape, which may hold a copy of the row at any depth. `None` if it has no secret.
    pub fn scrubbed(&self, json: Item) -> Option<JsonbBuf> {
        error::check_stack();
        match json {
            // A document inside a string, as JSON, YAML or Python prints it.
            Item::Text(text)
                if matches!(
                    text.trim_ascii_start(),
                    [b'{' | b'[', ..] | [b'-', b'-', b'-', ..]
                ) =>
            {
                let is_in_name =
                    |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
                let mut words = text
                    .split(|byte| !is_in_name(byte))
                    .filter(|word| (1..64).contains(&word.len()));
                let secret = words
                    .find_map(|word| Some(self.meaning(word)).filter(|it| !it.paths.is_empty()))?;
                secret.hidden.iter().for_each(|&place| self.all[place].is_held.set(true));
                Some(Item::Text(REDACTED.as_bytes()).into())
            }
            Item::Array(array) => {
                let all: Vec<_> = array.elements().map(|own| (own, self.scrubbed(own))).collect();
                let element =
                    |index: usize| all[index].1.as_ref().map_or(all[index].0, JsonbBuf::root);
                all.iter().any(|(_, new)| new.is_some()).then(|| {
                    written(|slot| slot.array(all.len(), |index, slot| slot.item(element(index))))
                })
            }
            Item::Object(_) => {
                // As in {"field": "pin", "before": ...}, whose other members are that column's.
                let named = json.members().find_map(|(key, value)| match value {
                    Item::Text(name) if name.len() < 64 && self.meaning(key).names_a_field => {
                        Some((key, self.meaning(name)))
                            .filter(|(_, meaning)| !meaning.hidden.is_empty())
                    }
                    _ => None,
                });
                let member = |(key, value)| {
                    let own = self.meaning(key);
                    let meaning = named
                        .as_ref()
                        .filter(|(name, _)| *name != key)
                        .map_or(&own, |named| &named.1);
                    (key, value, self.hidden(meaning, value), own.is_excluded)
                };
                let all: Vec<_> = json.members().map(member).collect();
                all.iter().any(|(_, _, new, is_excluded)| new.is_some() || *is_excluded).then(
                    || {
                        let kept = all.iter().filter(|(.., is_excluded)| !is_excluded);
                        jsonb::object(kept.map(|(key, old, new, _)| {
                            (*key, new.as_ref().map_or(*old, JsonbBuf::root))
                        }))
                        .unwrap_or_else(|error| error.raise())
                    },
                )
            }
            _ => None,
        }
    }
}

enum Spelling {
    Same,
    /// With the exact text, if the JSON would not read back equal.
    New(JsonbBuf, Option<JsonbBuf>),
}

/// `None` if the column's type does not take it, as after a change of type.
fn respell(value: Item, column: &Column) -> Option<Spelling> {
    let ((data_type, modifier), mut text) = (column.data_type.as_ref()?, Vec::new());
    match (&data_type.class, value) {
        (_, Item::Null) | (Class::Json | Class::Jsonb, _) | (Class::Bool, Item::Bool(_)) => {
            return Some(Spelling::Same);
        }
        (Class::Text, Item::Text(_)) if data_type.base != types::BPCHAROID => {
            return Some(Spelling::Same);
        }
        (Class::Numeric, Item::Number(_)) if *modifier < 0 => return Some(Spelling::Same),
        (Class::Integer, Item::Number(_)) => {
            print::plain(&mut text, value, Numbers::AsStored);
            if !text.contains(&b'.') {
                return Some(Spelling::Same);
            }
            text.clear();
            print::plain(&mut text, value, Numbers::Trimmed);
        }
        (Class::Other, Item::Object(_)) if types::name(data_type.base, -1).ends_with("hstore") => {
            text = hstore(value)
        }
        (Class::Array(_), Item::Array(_)) | (Class::Composite, Item::Object(_)) => {
            text = literal::from_json(value, data_type)?
        }
        (_, Item::Array(_) | Item::Object(_)) => return None,
        _ => print::plain(&mut text, value, Numbers::AsStored),
    }
    if matches!(data_type.class, Class::Moment) || data_type.base == types::TIMEOID {
        // The server would take "today" for the day of the import, and with the year first, 01/02/20 for 2001.
        let is_short =
            || text.iter().take(3).any(|byte| b"/.-".contains(byte)) && text[0].is_ascii_digit();
        if is_short() && crate::pg::settings::is(c"DateStyle", b"ISO, YMD")
            || !text.iter().any(u8::is_ascii_digit)
                && !text.to_ascii_lowercase().ends_with(b"infinity")
        {
            return None;
        } else if data_type.base == types::TIMESTAMPOID && has_zone(&text) {
            let zoned = Type::of(types::TIMESTAMPTZOID);
            text = input::try_reading(&text, &zoned, -1, |moment| {
                moment.output_as_set(&zoned).to_vec()
            })?;
        } else if data_type.base == types::TIMESTAMPTZOID && !has_zone(&text) {
            column.lacks_zone.set(true);
        }
    }
    input::try_reading(&text, data_type, *modifier, |value| {
        let (json, is_exact) = literal::to_json(Some(value), data_type).ok()?;
        let exact = || Some(Item::Text(encode::exact_text(value, data_type).ok()?).into());
        Some(Spelling::New(json, (!is_exact).then(exact).flatten()))
    })?
}

/// Whether anything but digits follows the time of day.
fn has_zone(text: &[u8]) -> bool {
    let time = text
        .iter()
        .position(|&byte| byte == b':')
        .map_or(&[][..], |colon| &text[colon..])
        .to_ascii_lowercase();
    let time = time.strip_suffix(b"am").or(time.strip_suffix(b"pm")).unwrap_or(&time);
    text.ends_with(b"nfinity") || time.iter().any(|byte| !b"0123456789:. ".contains(byte))
}

fn hstore(object: Item) -> Vec<u8> {
    let mut text = Vec::new();
    for (key, value) in object.members() {
        literal::append_quoted(&mut text, Item::Text(key), &Type::of(types::TEXTOID));
        text.extend_from_slice(b"=>");
        match value {
            Item::Null => text.extend_from_slice(b"NULL"),
            _ => literal::append_quoted(&mut text, value, &Type::of(types::TEXTOID)),
        }
        text.push(b',');
    }
    text
}
