//! A row in today's columns, as far as an entry or the table knows it.

use super::subject::Subject;
use super::timeline::{Era, Source};
use crate::encode::literal::{self, Literal};
use crate::log::stored::Side;
use crate::pg::field::Field;
use crate::pg::input;
use crate::pg::jsonb::{Item, JsonbBuf};
use crate::pg::memory::{self, Memory};
use crate::pg::row::Row;
use crate::pg::text;
use crate::pg::types::{Class, Type};
use crate::pg::value::Value;
use sha2::{Digest, Sha256};

#[derive(Clone, PartialEq)]
pub enum Cell {
    /// The entry does not speak of it.
    Absent,
    Redacted,
    Erased,
    /// Logged in a type that the column no longer has.
    Rewritten,
    Known(Literal),
}

impl Cell {
    pub fn known(&self) -> Option<&Literal> {
        if let Self::Known(literal) = self { Some(literal) } else { None }
    }

    /// NULL unless it is known.
    pub fn value<'m>(&self, data_type: &Type, memory: Memory<'m>) -> Option<Value<'m>> {
        Some(Value::parse(self.known()?.as_ref()?, data_type, memory))
    }

    /// NULL unless it is known.
    pub fn field(&self, data_type: &Type) -> Field<'_> {
        Field::or_null(self.known().and_then(Option::as_deref), |text| {
            Field::Literal(data_type.oid, text)
        })
    }

    /// Whether both are known, and differ.
    pub fn contradicts(&self, other: &Self) -> bool {
        self.known().zip(other.known()).is_some_and(|(left, right)| left != right)
    }
}

#[derive(Clone, PartialEq)]
pub struct Image(pub Vec<Cell>);

/// Which of today's columns take part in something.
pub type Mask = Vec<bool>;

impl Era {
    pub fn mask(self, wanted: impl Fn(&Source) -> bool) -> Mask {
        self.sources.iter().map(|source| source.as_ref().is_some_and(&wanted)).collect()
    }

    /// The columns whose every change since this era is in the log.
    pub fn tracked(&self) -> Mask {
        self.clone()
            .mask(|source| !source.was_hidden && !source.was_ignored && !source.was_rewritten)
    }
}

impl Image {
    /// For each column, the first of `sides` that has it.
    pub fn logged(subject: &Subject, era: &Era, sides: &[Option<Side>]) -> Self {
        let cell = |source: &Source, data_type: &Type| {
            let name = text::encode(&source.name);
            if sides.iter().flatten().any(|side| side.is_erased(&name)) {
                return Some(Cell::Erased);
            }
            let (side, json) =
                sides.iter().flatten().find_map(|side| Some((side, side.values.get(&name)?)))?;
            Some(match side.exact.get(&name) {
                _ if source.is_redacted && json != Item::Null => Cell::Redacted,
                _ if source.was_rewritten => Cell::Rewritten,
                Some(Item::Text(exact)) => Cell::Known(Some(exact.to_vec())),
                _ => Cell::Known(literal::from_json(json, data_type)),
            })
        };
        let columns = era.sources.iter().zip(&subject.columns);
        Self(
            columns
                .map(|(source, column)| {
                    source
                        .as_ref()
                        .and_then(|source| cell(source, &column.data_type))
                        .unwrap_or(Cell::Absent)
                })
                .collect(),
        )
    }

    /// From a row that starts with the table's columns.
    pub fn stored(subject: &Subject, row: Row, wanted: &[bool]) -> Self {
        let cell = |(position, column): (usize, &super::subject::Column)| match wanted[position] {
            true => Cell::Known(
                literal::from_value(row.get(position), &column.data_type)
                    .unwrap_or_else(|_| subject.too_large()),
            ),
            false => Cell::Absent,
        };
        Self(subject.columns.iter().enumerate().map(cell).collect())
    }

    /// Fills in the key columns that an UPDATE did not change, or that were erased.
    pub fn add_key(&mut self, subject: &Subject, record_id: &[u8]) {
        let parsed = std::cell::LazyCell::new(|| input::try_jsonb(record_id));
        let json = || parsed.as_ref().map(JsonbBuf::root);
        for (index, &position) in subject.key.iter().enumerate() {
            let data_type = &subject.columns[position].data_type;
            let from_json = |json: Option<Item>| {
                json.map_or(Cell::Absent, |json| Cell::Known(literal::from_json(json, data_type)))
            };
            if matches!(self.0[position], Cell::Absent | Cell::Erased) {
                self.0[position] = match (subject.key.len(), &data_type.class) {
                    (1, Class::Array(_) | Class::Composite) => from_json(json()),
                    (1, _) => Cell::Known(Some(record_id.to_vec())),
                    _ => from_json(json().and_then(|key| {
                        if let Item::Array(key) = key { key.elements().nth(index) } else { None }
                    })),
                };
            }
        }
    }

    /// That of its key's values; one that is not known counts as NULL.
    pub fn record_id(&self, subject: &Subject) -> Option<Vec<u8>> {
        memory::scratch(|memory| {
            subject.record_id(subject.key.iter().map(|&position| {
                self.0[position].value(&subject.columns[position].data_type, memory)
            }))
        })
    }

    /// The columns of `mask` in which the two are known to differ.
    pub fn contradictions<'a>(
        &'a self,
        other: &'a Self,
        mask: &'a [bool],
    ) -> impl Iterator<Item = usize> + 'a {
        (0..self.0.len())
            .filter(|&position| mask[position] && self.0[position].contradicts(&other.0[position]))
    }

    pub fn agrees(&self, other: &Self, mask: &[bool]) -> bool {
        self.contradictions(other, mask).next().is_none()
    }

    /// Takes over what `other` speaks of.
    pub fn overwrite(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .filter(|(_, new)| **new != Cell::Absent)
            .for_each(|(cell, new)| cell.clone_from(new));
    }

    /// Stands in for the key of a row that has none.
    pub fn fingerprint(&self, mask: &[bool]) -> [u8; 32] {
        let mut bytes = Vec::new();
        self.0
            .iter()
            .zip(mask)
            .filter(|(_, wanted)| **wanted)
            .for_each(|(cell, _)| write_cell(&mut bytes, cell));
        Sha256::digest(bytes).into()
    }

    pub fn size(&self) -> usize {
        self.0
            .iter()
            .map(|cell| {
                2 * size_of::<Cell>() + cell.known().and_then(Option::as_ref).map_or(0, Vec::len)
            })
            .sum()
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.reserve(self.size());
        self.0.iter().for_each(|cell| write_cell(out, cell));
    }

    /// Reads what `write` wrote, and moves past it.
    pub fn read(bytes: &mut &[u8], columns: usize) -> Self {
        let mut take = |count: usize| bytes.split_off(..count).expect("a whole image");
        let mut cell = || match take(1)[0] {
            0 => Cell::Absent,
            1 => Cell::Redacted,
            2 => Cell::Rewritten,
            3 => Cell::Known(None),
            5 => Cell::Erased,
            _ => {
                let length = u32::from_be_bytes(take(4).try_into().expect("four bytes"));
                Cell::Known(Some(take(length as usize).to_vec()))
            }
        };
        Self((0..columns).map(|_| cell()).collect())
    }
}

fn write_cell(out: &mut Vec<u8>, cell: &Cell) {
    match cell {
        Cell::Absent => out.push(0),
        Cell::Redacted => out.push(1),
        Cell::Rewritten => out.push(2),
        Cell::Known(None) => out.push(3),
        Cell::Erased => out.push(5),
        Cell::Known(Some(text)) => {
            out.push(4);
            out.extend_from_slice(&(text.len() as u32).to_be_bytes());
            out.extend_from_slice(text);
        }
    }
}
