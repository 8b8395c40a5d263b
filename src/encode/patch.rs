//! The two sides of a change to a JSON document, without what they have in common.

use crate::pg::jsonb::{self, TooLarge, print};
use crate::pg::prelude::*;
use ledger::json::Json;
use ledger::past::patch::DEEPEST;

/// As printed. A shorter array is easier to read whole.
const LONG_ARRAY: usize = 2000;

type Pair<'a> = (Vec<u8>, [Option<Item<'a>>; 2]);

/// `None` if they have to be logged whole.
pub fn between(old: Item, new: Item) -> Option<[JsonbBuf; 2]> {
    sides(differing(old, new)?, DEEPEST).ok()
}

fn differing<'a>(old: Item<'a>, new: Item<'a>) -> Option<Vec<Pair<'a>>> {
    match (old, new) {
        (Item::Object(_), Item::Object(_)) => {
            let own = old.members().map(|(key, value)| (key, [Some(value), new.get(key)]));
            let changed = own.filter(|(_, [old, new])| !ledger::past::diff::is_same(*old, *new));
            let added = new.members().filter(|(key, _)| old.get(key).is_none());
            let all = changed.chain(added.map(|(key, value)| (key, [None, Some(value)])));
            Some(all.map(|(key, values)| (key.into(), values)).collect())
        }
        (Item::Array(left), Item::Array(right))
            if left.count() == right.count() && print::length(old) > LONG_ARRAY =>
        {
            let changed = left
                .elements()
                .zip(right.elements())
                .enumerate()
                .filter(|(_, (old, new))| !old.is_same(*new));
            Some(
                changed
                    .map(|(index, (old, new))| (index.to_string().into(), [Some(old), Some(new)]))
                    .collect(),
            )
        }
        _ => None,
    }
}

fn sides(pairs: Vec<Pair>, depth: usize) -> Result<[JsonbBuf; 2], TooLarge> {
    let inner = |(_, [old, new]): &Pair| {
        let pairs = old.zip(*new).filter(|_| depth > 1).and_then(|(old, new)| differing(old, new));
        pairs.map(|pairs| sides(pairs, depth - 1)).transpose()
    };
    let inner = pairs.iter().map(inner).collect::<Result<Vec<_>, _>>()?;
    let [old, new] = [0, 1].map(|side| {
        jsonb::object(pairs.iter().zip(&inner).filter_map(|((key, values), inner)| {
            Some((&key[..], inner.as_ref().map(|both| both[side].root()).or(values[side])?))
        }))
    });
    Ok([old?, new?])
}
