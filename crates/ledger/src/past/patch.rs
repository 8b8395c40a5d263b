//! The changed parts of a JSON document, which is all that a column under the `patch` option logs.
//!
//! Each side of a patch is an object with the members that differ. Where both sides have an object,
//! that is a patch again. The elements of an array go by their indexes.

use crate::json::{self, Json, Text};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What lies deeper is logged whole.
pub const DEEPEST: usize = 32;

/// Takes a document to one side of an entry, as jsonb prints them.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Patch {
    pub from: Vec<u8>,
    pub to: Vec<u8>,
    /// Of the entry.
    pub seq: i64,
}

impl Patch {
    /// `None` if the document lacks the way to a change. A second time, it changes nothing.
    pub fn apply(&self, document: &[u8]) -> Option<Vec<u8>> {
        apply(document, &self.from, &self.to, DEEPEST)
    }

    pub fn holds_in(&self, document: &[u8]) -> bool {
        self.apply(document).as_deref() == Some(document)
    }
}

fn apply(document: &[u8], from: &[u8], to: &[u8], depth: usize) -> Option<Vec<u8>> {
    let [from, to] = [from, to].map(|side| json::members(side).collect::<BTreeMap<_, _>>());
    let changed = |key: &[u8], own: Option<&[u8]>| match (from.get(key), to[key]) {
        (Some(from), to) if depth > 1 && json::is_object(from) && json::is_object(to) => {
            apply(own?, from, to, depth - 1)
        }
        (_, to) => Some(to.to_vec()),
    };
    if let Some(elements) = Text(document).elements() {
        let mut elements: Vec<_> = elements.iter().map(|element| element.0.to_vec()).collect();
        for key in to.keys() {
            let element = elements.get_mut(str::from_utf8(key).ok()?.parse::<usize>().ok()?)?;
            *element = changed(key, Some(element))?;
        }
        return Some([b"[", &elements.join(&b", "[..])[..], b"]"].concat());
    }
    json::is_object(document).then_some(())?;
    let (touched, mut members): (Vec<_>, Vec<_>) = json::members(document)
        .partition(|(key, _)| from.contains_key(key) || to.contains_key(key));
    let touched = BTreeMap::from_iter(touched);
    let values =
        to.keys().map(|key| changed(key, touched.get(key).copied())).collect::<Option<Vec<_>>>()?;
    members.extend(to.keys().copied().zip(values.iter().map(Vec::as_slice)));
    members.sort_by(|(left, _), (right, _)| {
        let [left, right] = [left, right].map(|key| json::key_bytes(key));
        (left.len(), left).cmp(&(right.len(), right))
    });
    Some(json::object(members))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patch(from: &str, to: &str) -> Patch {
        Patch { from: from.into(), to: to.into(), seq: 0 }
    }

    #[test]
    fn it_goes_both_ways_and_keeps_the_order_of_keys() {
        let old = r#"{"b": [1, {"x": 1.10}], "aa": {"k": 1}, "ccc": 3}"#;
        let new = r#"{"\"": {}, "b": [1, {"x": 2}], "aa": null}"#;
        let from = r#"{"b": {"1": {"x": 1.10}}, "aa": {"k": 1}, "ccc": 3}"#;
        let to = r#"{"\"": {}, "b": {"1": {"x": 2}}, "aa": null}"#;
        assert_eq!(patch(from, to).apply(old.as_bytes()), Some(new.into()));
        assert_eq!(patch(to, from).apply(new.as_bytes()), Some(old.into()));
        assert!(
            patch(from, to).holds_in(new.as_bytes()) && !patch(from, to).holds_in(old.as_bytes())
        );
    }

    #[test]
    fn it_needs_the_way_to_each_change() {
        let change = patch(r#"{"a": {"3": 1}}"#, r#"{"a": {"3": 2}}"#);
        for document in ["{}", "7", r#"{"a": 1}"#, r#"{"a": [0]}"#] {
            assert_eq!(change.apply(document.as_bytes()), None, "{document}");
        }
    }
}
