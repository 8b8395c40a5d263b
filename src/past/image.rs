//! Between a row's image and the server's values.

use super::subject::{Column, Subject};
use crate::encode::literal;
use crate::pg::jsonb;
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use ledger::entry::{HASHED, Side};
use ledger::past::image::{Cell, Image};
use ledger::table::timeline::Era;

impl Column {
    /// NULL unless it is known.
    pub fn value<'m>(&self, cell: &Cell, memory: Memory<'m>) -> Option<Value<'m>> {
        Some(Value::parse(cell.known()?.as_ref()?, &self.data_type, memory))
    }

    /// NULL unless it is known.
    pub fn field<'a>(&self, cell: &'a Cell) -> Field<'a> {
        Field::or_null(cell.known().and_then(Option::as_deref), |text| {
            Field::Literal(self.data_type.oid, text)
        })
    }
}

impl Subject {
    pub fn image_of_entry(&self, era: &Era, sides: &[Option<Side<Item>>]) -> Image {
        Image::logged(era, sides, |position, json, exact| {
            let (source, data_type) = (
                era.sources[position].as_ref().expect("it was logged"),
                &self.columns[position].data_type,
            );
            let renamed =
                (!source.labels.is_empty()).then(|| literal::relabeled(json, &source.labels));
            let json = renamed.as_ref().map_or(json, JsonbBuf::root);
            let literal = match exact {
                Some(Item::Text(exact)) => Some(exact.to_vec()),
                _ => literal::from_json(json, data_type),
            };
            match literal {
                Some(literal)
                    if source.was_recast && !literal::survives(&literal, json, data_type) =>
                {
                    Cell::Rewritten
                }
                literal => Cell::Known(literal),
            }
        })
    }

    /// From a row that starts with the table's columns.
    pub fn image(&self, row: Row, wanted: &[bool]) -> Image {
        let cell = |(position, column): (usize, &Column)| match wanted[position] {
            true => Cell::Known(
                literal::from_value(row.get(position), &column.data_type)
                    .unwrap_or_else(|_| self.too_large()),
            ),
            false => Cell::Absent,
        };
        Image(self.columns.iter().enumerate().map(cell).collect())
    }

    /// Fills in the key columns that an UPDATE did not change, or that were erased.
    pub fn add_key(&self, image: &mut Image, record_id: &[u8]) {
        if self.hides_key && record_id.starts_with(HASHED.as_bytes()) {
            return;
        }
        let parsed = std::cell::LazyCell::new(|| input::try_jsonb(record_id));
        let json = || parsed.as_ref().map(JsonbBuf::root);
        for (index, &position) in self.key.iter().enumerate() {
            let data_type = &self.columns[position].data_type;
            let from_json = |json: Option<Item>| {
                json.map_or(Cell::Absent, |json| Cell::Known(literal::from_json(json, data_type)))
            };
            if matches!(image.0[position], Cell::Absent | Cell::Erased) {
                image.0[position] = match (self.key.len(), &data_type.class) {
                    (1, Class::Array(_) | Class::Composite) => from_json(json()),
                    (1, _) => Cell::Known(Some(record_id.to_vec())),
                    _ => from_json(json().and_then(|key| {
                        if let Item::Array(key) = key { key.elements().nth(index) } else { None }
                    })),
                };
            }
        }
    }

    /// As it would be logged today; `None` unless it is known.
    pub fn json(&self, image: &Image, position: usize) -> Option<JsonbBuf> {
        let column = &self.columns[position];
        image.0[position].known()?;
        let json = memory::scratch(|memory| {
            literal::to_json(column.value(&image.0[position], memory), &column.data_type)
        });
        Some(json.unwrap_or_else(|_| self.too_large()).0)
    }

    /// The columns that `json` gives a value for.
    pub fn object(&self, json: impl Fn(usize) -> Option<JsonbBuf>) -> JsonbBuf {
        let columns = self.columns.iter().enumerate();
        let members: Vec<_> = columns
            .filter_map(|(position, column)| {
                Some((text::encode(&column.stored.name), json(position)?))
            })
            .collect();
        jsonb::object(members.iter().map(|(name, json)| (&name[..], json.root())))
            .unwrap_or_else(|_| self.too_large())
    }

    /// A field for each column.
    pub fn fields<'a>(&self, image: &'a Image) -> Vec<Field<'a>> {
        self.columns.iter().zip(&image.0).map(|(column, cell)| column.field(cell)).collect()
    }

    /// A key column that is not known counts as NULL.
    pub fn record_id_of(&self, image: &Image) -> Option<Vec<u8>> {
        memory::scratch(|memory| {
            self.record_id(
                self.key
                    .iter()
                    .map(|&position| self.columns[position].value(&image.0[position], memory)),
            )
        })
    }
}
