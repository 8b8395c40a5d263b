//! Lets the logic that the command shares read jsonb.

use super::print::{self, Numbers};
use super::read::Item;
use crate::pg::text;
use std::borrow::Cow;

impl<'a> ledger::json::Json<'a> for Item<'a> {
    const NULL: Self = Self::Null;

    fn key(name: &str) -> Cow<'_, [u8]> {
        text::encode(name)
    }

    fn is_object(self) -> bool {
        Item::is_object(self)
    }

    fn members(self) -> impl Iterator<Item = (Cow<'a, [u8]>, Self)> {
        Item::members(self).map(|(key, value)| (key.into(), value))
    }

    fn get(self, key: &[u8]) -> Option<Self> {
        Item::get(self, key)
    }

    fn elements(self) -> Option<Vec<Self>> {
        if let Self::Array(array) = self { Some(array.elements().collect()) } else { None }
    }

    fn is_same(self, other: Self) -> bool {
        let text = |item| {
            let mut text = Vec::new();
            print::json(&mut text, item, Numbers::AsStored);
            text
        };
        self == other || text(self) == text(other)
    }
}
