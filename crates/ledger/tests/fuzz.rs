//! Random input for what the ledger parses by hand. `PROPTEST_CASES` and `PROPTEST_RNG_SEED`
//! lengthen and vary a run.

use audit_spine_ledger::checkpoint::Checkpoint;
use audit_spine_ledger::columns::{self, COUNT, Owned};
use audit_spine_ledger::erasure::{self, Erased};
use audit_spine_ledger::json;
use audit_spine_ledger::leaf::{Leaf, Version};
use audit_spine_ledger::seal::{Row, Seal};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use serde_json::Value;

const AWKWARD: &str = r#"[a-c"\\{}\[\],: é壺\n]{0,6}"#;

fn value() -> impl Strategy<Value = Value> {
    let scalar = prop_oneof![
        Just(Value::Null),
        any::<i64>().prop_map(Value::from),
        AWKWARD.prop_map(Value::from),
    ];
    scalar.prop_recursive(4, 24, 4, |inner| {
        prop_oneof![vec(inner.clone(), 0..4).prop_map(Value::from), object_of(inner)]
    })
}

fn object_of(values: impl Strategy<Value = Value>) -> impl Strategy<Value = Value> {
    btree_map(AWKWARD, values, 0..5).prop_map(|members| members.into_iter().collect())
}

/// As the server prints jsonb, with the keys ordered by `rank` and then by their bytes.
fn print(value: &Value, rank: fn(&str) -> usize) -> String {
    match value {
        Value::Array(items) => {
            let items: Vec<_> = items.iter().map(|item| print(item, rank)).collect();
            format!("[{}]", items.join(", "))
        }
        Value::Object(members) => {
            let mut keys: Vec<_> = members.keys().collect();
            keys.sort_by_key(|key| (rank(key), *key));
            let member =
                |key: &String| format!("{}: {}", Value::from(&**key), print(&members[key], rank));
            format!("{{{}}}", keys.into_iter().map(member).collect::<Vec<_>>().join(", "))
        }
        scalar => scalar.to_string(),
    }
}

/// Nearly JSON: a few bytes are replaced, and it may be cut short.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let edits = vec((any::<usize>(), prop::sample::select(&b"\"\\{}[],: \xff"[..])), 0..4);
    (object_of(value()), edits, any::<Option<usize>>()).prop_map(|(value, edits, cut)| {
        let mut text = print(&value, str::len).into_bytes();
        let length = text.len();
        edits.into_iter().for_each(|(at, byte)| text[at % length] = byte);
        text.truncate(cut.map_or(length, |cut| cut % length));
        text
    })
}

fn entry_with(objects: &[Value]) -> Owned {
    let mut entry = Owned([const { None }; COUNT]);
    (entry.0[columns::ERASED], entry.0[columns::SEED]) = (Some(vec![0]), Some(vec![7; 16]));
    for (column, object) in columns::VALUES.into_iter().chain([columns::METADATA]).zip(objects) {
        entry.0[column] = Some(print(object, str::len).into());
    }
    entry
}

proptest! {
    #[test]
    fn members_agree_with_a_real_parser(object in object_of(value())) {
        let text = print(&object, str::len).into_bytes();
        let parse = |(key, value)| (json::unescape(key), serde_json::from_slice::<Value>(value).unwrap());
        prop_assert_eq!(json::members(&text).map(parse).collect::<Value>(), object);
        prop_assert!(json::is_well_printed(&text));
    }

    #[test]
    fn keys_in_another_order_are_put_right(value in value()) {
        let from_latin1 = print(&value, |key| key.chars().count());
        let in_utf8 = print(&value, str::len).into_bytes();
        prop_assert_eq!(json::with_utf8_key_order(from_latin1.as_bytes()), in_utf8);
    }

    #[test]
    fn no_byte_hides_outside_the_members(text in damaged()) {
        json::with_utf8_key_order(&text);
        if json::is_object(&text) && json::is_well_printed(&text) {
            prop_assert_eq!(json::object(json::members(&text)), text);
        }
    }

    #[test]
    fn erasing_any_fields_keeps_the_leaf(objects in vec(object_of(value()), 1..7), chosen: u64, is_old: bool) {
        let version = if is_old { Version::One } else { Version::Two };
        let entry = entry_with(&objects);
        let before = Leaf::of(&entry.as_entry(), version, &mut Vec::new());
        let names = before.fields.iter().map(|field| field.name()).filter(|name| name != "column:seed");
        let names: Vec<_> = names.zip(0..64).filter(|(_, bit)| chosen >> bit & 1 == 1).map(|(name, _)| name).collect();
        let blanked = erasure::blank(&entry.as_entry(), version, &names, 9).ok().unwrap();
        prop_assert_eq!(blanked.is_some(), !names.is_empty());
        if let Some(blanked) = blanked {
            let after = Leaf::of(&blanked.as_entry(), version, &mut Vec::new());
            prop_assert!(after.is_well_formed && after.hash == before.hash);
            let gone = after.fields.iter().filter(|field| field.salt.is_none());
            prop_assert_eq!(gone.map(|field| field.name()).collect::<Vec<_>>(), names);
        }
    }

    #[test]
    fn a_damaged_value_changes_the_leaf_or_is_noticed(
        objects in vec(object_of(value()), 6),
        column in prop::sample::select(&[columns::NEW_VALUES, columns::METADATA, columns::ERASURE][..]),
        text in damaged(),
    ) {
        let entry = entry_with(&objects);
        let mut other = entry.clone();
        other.0[column] = Some(text);
        let [entry, other] = [&entry, &other].map(Owned::as_entry);
        let [own, changed] = [entry, other].map(|entry| Leaf::of(&entry, Version::Two, &mut Vec::new()));
        prop_assert!(entry.0 == other.0 || own.hash != changed.hash || !changed.is_well_formed);
        let _ = (Erased::of(&other), erasure::erased_by(&other));
        let _ = erasure::blank(&other, Version::Two, &["value:a".into()], 9);
    }

    #[test]
    fn a_checkpoint_that_is_read_prints_the_same(
        text in r"[a-zé/ ]{0,4}\n[-+ ]?[0-9]{0,21}\n([A-Za-z0-9+/]{42}[AB]=|.{0,5})\n(\n— .{0,9}\n)?",
    ) {
        for part in Checkpoint::split(&text) {
            if let Ok(checkpoint) = Checkpoint::parse(part) {
                let printed = checkpoint.to_string();
                prop_assert_eq!(Checkpoint::parse(&printed).unwrap().to_string(), printed);
            }
        }
    }

    #[test]
    fn a_seal_that_is_read_gives_a_tree(
        first_index in prop_oneof![0..600i64, Just(i64::MAX), Just(1 << 62), any::<i64>()],
        size in -1..300i64,
        first_seq in prop_oneof![0..9i64, Just(i64::MIN)],
        last_seq in prop_oneof![0..2000i64, Just(i64::MAX)],
        nodes in 0..9usize,
    ) {
        let frontier = &vec![1; 32 * first_index.count_ones() as usize];
        let row = Row { first_index, size, first_seq, last_seq, frontier, nodes: &vec![2; 32 * nodes], version: None };
        if let Ok(seal) = Seal::from_row(&row) {
            prop_assert_eq!(seal.tree().end(), first_index as u64 + size as u64);
            seal.tree().root();
        }
    }
}
