//! The field diff, lineage and replay, against a table that is simply kept in memory.

use audit_spine_ledger::columns::*;
use audit_spine_ledger::entry::Logged;
use audit_spine_ledger::json::Text;
use audit_spine_ledger::past::diff::{self, Step};
use audit_spine_ledger::past::image::{Cell, Image};
use audit_spine_ledger::past::lineage::{Lineage, Link, in_true_order};
use audit_spine_ledger::past::replay::{Mismatch, RowEvent};
use audit_spine_ledger::past::story::{Doubt, Status, Story};
use audit_spine_ledger::table::change::{Change, Gap, Shape};
use audit_spine_ledger::table::timeline::Event;
use proptest::prelude::*;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

/// As the server prints jsonb.
fn print(value: &Value) -> String {
    match value {
        Value::Array(all) => format!("[{}]", all.iter().map(print).collect::<Vec<_>>().join(", ")),
        Value::Object(all) => {
            let member = |(key, value)| format!("{}: {}", json!(key), print(value));
            format!("{{{}}}", all.iter().map(member).collect::<Vec<_>>().join(", "))
        }
        scalar => scalar.to_string(),
    }
}

/// From columns by name. Each entry is a transaction of its own, unless it names one.
fn entry(seq: i64, op: &str, mut columns: Value) -> Owned {
    columns["op"] = json!(op);
    for name in ["seq", "tx", "at"] {
        columns.as_object_mut().unwrap().entry(name).or_insert(json!(seq));
    }
    Owned(ALL.map(|(name, kind)| {
        let value = columns.get(name)?;
        Some(match kind {
            Kind::Json => print(value).into(),
            Kind::Text => value.as_str().unwrap().into(),
            Kind::Bool => vec![1],
            _ => value.as_i64().unwrap().to_be_bytes().into(),
        })
    }))
}

fn pointer(path: &[Step]) -> String {
    let step = |step: &Step| match step {
        Step::Key(key) => format!("/{}", String::from_utf8_lossy(key)),
        Step::Index(index) => format!("/{index}"),
    };
    path.iter().map(step).collect()
}

fn changed(columns: Value, most: usize) -> Vec<String> {
    let entry = entry(1, "UPDATE", columns);
    diff::of(&entry.as_entry(), most, |_, _| true).iter().map(|it| pointer(&it.path)).collect()
}

#[test]
fn a_change_may_show_only_in_the_exact_text() {
    let row = json!({"a": 0, "secret": "[redacted]", "same": 1});
    let exact = json!({"a": "-0", "secret": true});
    let columns = json!({"old_values": row, "new_values": row, "new_exact": exact});
    assert_eq!(changed(columns, 9), ["/a", "/secret"]);
}

#[test]
fn a_value_with_many_differences_is_given_whole() {
    let columns = json!({"old_values": {"a": [1, 2, 3], "b": [1]}, "new_values": {"a": [4, 5, 3], "b": [1, 2]}});
    assert_eq!(changed(columns.clone(), 2), ["/a/0", "/a/1", "/b"]);
    assert_eq!(changed(columns, 1), ["/a", "/b"]);
}

#[test]
fn an_events_values_need_not_be_objects() {
    assert_eq!(changed(json!({"new_values": [1]}), 9), [""]);
}

#[test]
fn an_erased_field_counts_as_changed() {
    let erasure = json!({"commitments": {format!("{}a", audit_spine_ledger::leaf::VALUE): "00"}});
    let erased = entry(1, "UPDATE", json!({"erasure": erasure}));
    let erased = &erased.as_entry();
    assert!(diff::differs(erased.before(), erased.after(), b"a"));
    assert!(!diff::differs(erased.before(), erased.after(), b"b"));
}

#[test]
fn a_transactions_entries_go_by_step_and_imported_ones_by_time() {
    let entries = [
        entry(1, "UPDATE", json!({"tx": 1, "step": 3, "at": 10})),
        entry(2, "INSERT", json!({"tx": 1, "step": 1, "at": 10})),
        entry(3, "UPDATE", json!({"at": 30})),
        entry(4, "UPDATE", json!({"at": 20, "source": "old"})),
    ];
    let links = entries.iter().map(|entry| Link::new(&entry.as_entry(), None)).collect();
    assert_eq!(in_true_order(links).iter().map(|link| link.seq).collect::<Vec<_>>(), [2, 1, 4, 3]);
}

fn shape(columns: &[&str]) -> Shape {
    let columns: Vec<_> = columns.iter().map(|name| (name, "integer")).collect();
    serde_json::from_value(json!({"table": "t", "columns": columns, "key": [], "options": {}}))
        .unwrap()
}

#[test]
fn a_story_follows_columns_and_says_what_it_doubts() {
    let (old, new) = (Some(shape(&["a", "b", "c"])), Some(shape(&["b", "a", "d"])));
    let renamed = [("a".into(), "b".into()), ("b".into(), "a".into())].into();
    let changes = [
        (
            2,
            Change {
                before: old,
                after: new.clone(),
                renamed,
                dropped: ["c".into()].into(),
                ..Change::default()
            },
        ),
        (
            5,
            Change {
                before: new.clone(),
                after: new.clone(),
                gap: Some(Gap::capture("it was off")),
                ..Change::default()
            },
        ),
    ];
    let events =
        changes.map(|(seq, change)| Event { seq, tx: seq, at: seq, change: change.into() });
    let mut story = Story::new(events.into(), new.unwrap());
    story.push(&entry(1, "INSERT", json!({"new_values": {"a": 1, "b": 2, "c": 3}})).as_entry());
    story.push(
        &entry(3, "UPDATE", json!({"old_values": {"a": 2}, "new_values": {"a": 5}})).as_entry(),
    );
    assert_eq!(story.after(0, 0).1, Some(Doubt::NoEntries));
    assert_eq!(story.after(1, 1).0.unwrap().statuses, [("d".into(), Status::Later)].into());
    assert_eq!(story.after(2, 3).1, Some(Doubt::UnloggedValues));

    story.push(
        &entry(4, "UPDATE", json!({"old_values": {"d": 7}, "new_values": {"d": 8}})).as_entry(),
    );
    story.finish();
    let (row, doubt) = story.after(2, 3);
    let expected =
        [("a", "5"), ("b", "1"), ("d", "7")].map(|(name, json)| (name.into(), json.into()));
    assert_eq!((row.unwrap().values, doubt), (expected.into(), None));
    assert_eq!(story.after(3, 6).1, Some(Doubt::Gap("it was off".into())));
}

fn image(values: &Value) -> Image {
    let cell =
        |name| values.get(name).map_or(Cell::Absent, |it| Cell::Known(Some(print(it).into())));
    Image(["a", "b"].map(cell).into())
}

#[test]
fn undoing_never_guesses_among_rows() {
    let [one, other] = [json!({"a": 1, "b": 1}), json!({"a": 1, "b": 2})].map(|row| image(&row));
    let undo = |mut rows: Vec<Image>, new| {
        RowEvent::Arrived(image(&new)).undo(&mut rows, &[true; 2], true).map(|()| rows)
    };
    let both = vec![one.clone(), other];
    assert_eq!(undo(both.clone(), json!({"b": 2})), Ok(vec![one]));
    assert_eq!(undo(both.clone(), json!({"a": 1})), Err(Mismatch::SeveralRows));
    assert_eq!(undo(both, json!({"a": 2})), Err(Mismatch::NoRow));
}

fn object() -> impl Strategy<Value = Value> {
    let members =
        |inner| prop::collection::btree_map("[ab\"]", inner, 0..3).prop_map(Value::from_iter);
    let scalar = prop_oneof![
        Just(Value::Null),
        (0..2).prop_map(Value::from),
        "[x,\\]]?".prop_map(Value::from)
    ];
    members(
        scalar
            .prop_recursive(3, 12, 3, move |inner| {
                prop_oneof![
                    prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
                    members(inner)
                ]
            })
            .boxed(),
    )
}

proptest! {
    #[test]
    fn the_differences_turn_the_old_values_into_the_new(old in object(), new in object(), most in 1..5usize) {
        let entry = entry(1, "UPDATE", json!({"old_values": old, "new_values": new}));
        let parse = |text: Option<Text>| text.map(|text| serde_json::from_slice::<Value>(text.0).unwrap());
        let mut patched = old.clone();
        for found in diff::of(&entry.as_entry(), most, |_, _| true) {
            prop_assert_ne!(found.before, found.after);
            prop_assert_eq!(old.pointer(&pointer(&found.path)).cloned(), parse(found.before));
            let (last, above) = found.path.split_last().unwrap();
            let parent = patched.pointer_mut(&pointer(above)).unwrap();
            match (last, parse(found.after)) {
                (Step::Index(index), after) => parent[*index] = after.unwrap(),
                (Step::Key(key), Some(after)) => parent[str::from_utf8(key).unwrap()] = after,
                (Step::Key(key), None) => _ = parent.as_object_mut().unwrap().remove(str::from_utf8(key).unwrap()),
            }
        }
        prop_assert_eq!(patched, new);
    }

    #[test]
    fn forward_and_backward_give_the_same_past(writes in prop::collection::vec((0..4, 0..3), 1..30)) {
        let (mut row, mut replay, mut past) = (None::<Value>, Story::new(Vec::new(), shape(&["a", "b"])), Vec::new());
        for (seq, (kind, value)) in (1..).zip(writes) {
            let before = row.clone();
            let (op, columns, event) = match (&mut row, kind) {
                (None, _) => {
                    let new = row.insert(json!({"a": value, "b": kind}));
                    ("INSERT", json!({"new_values": new}), RowEvent::Arrived(image(new)))
                }
                (Some(_), 0) => ("DELETE", json!({"old_values": before}), RowEvent::Left(image(&row.take().unwrap()))),
                (Some(row), _) => {
                    let name = if kind == 1 { "a" } else { "b" };
                    let (old, new) = (json!({name: row[name]}), json!({name: value}));
                    row[name] = json!(value);
                    ("UPDATE", json!({"old_values": old, "new_values": new}), RowEvent::Changed { old: image(&old), new: image(&new) })
                }
            };
            replay.push(&entry(seq, op, columns).as_entry());
            let (replayed, doubt) = replay.after(seq as usize, seq);
            let replayed = replayed.map(|row| {
                row.values.into_iter().map(|(name, json)| (name, serde_json::from_slice(&json).unwrap())).collect::<Map<_, _>>().into()
            });
            prop_assert_eq!((&replayed, &doubt), (&row, &None));
            past.push((event, before));
        }
        let mut rows: Vec<_> = row.iter().map(image).collect();
        for (event, before) in past.into_iter().rev() {
            event.undo(&mut rows, &[true; 2], true).unwrap();
            prop_assert_eq!(&rows, &before.iter().map(image).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_row_is_followed_through_its_keys(writes in prop::collection::vec((0..4, 0..4, any::<bool>()), 1..40)) {
        let (mut lives, mut log) = (BTreeMap::<String, Vec<i64>>::new(), Vec::new());
        for (seq, (key, other, deletes)) in (1..).zip(writes) {
            let [key, other] = [key, other].map(|key: i32| key.to_string());
            let Some(mut life) = lives.remove(&key) else {
                log.push(entry(seq, "INSERT", json!({"record_id": key})));
                lives.insert(key, vec![seq]);
                continue;
            };
            life.push(seq);
            if deletes {
                log.push(entry(seq, "DELETE", json!({"record_id": key})));
            } else if other == key || lives.contains_key(&other) {
                log.push(entry(seq, "UPDATE", json!({"record_id": key})));
                lives.insert(key, life);
            } else {
                log.push(entry(seq, "UPDATE", json!({"record_id": other, "old_record_id": key})));
                lives.insert(other, life);
            }
        }
        let mut lineage = Lineage::new(|key: &[u8]| {
            let entries = log.iter().rev().map(Owned::as_entry);
            let naming = entries.filter(|entry| [entry.record_id(), entry.old_record_id()].contains(&Some(key)));
            naming.map(|entry| Link::new(&entry, Some(key))).collect()
        });
        for key in ["0", "1", "2", "3"] {
            let seqs = |links: Vec<Link>| links.iter().map(|link| link.seq).collect::<Vec<_>>();
            let (life, history) = (seqs(lineage.present_life(&[key.as_bytes().into()])), seqs(lineage.history(key.as_bytes())));
            prop_assert_eq!(&life, &lives.get(key).cloned().unwrap_or_default());
            prop_assert!(history.is_sorted() && life.iter().all(|seq| history.contains(seq)));
        }
    }
}
