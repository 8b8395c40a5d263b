//! Options and timelines, against columns that keep a number through every migration.

use audit_spine_ledger::table::change::{Change, Shape};
use audit_spine_ledger::table::options::Options;
use audit_spine_ledger::table::state::State;
use audit_spine_ledger::table::timeline::{Event, Timeline};
use proptest::prelude::*;
use serde_json::json;
use std::collections::BTreeMap;

fn options(json: serde_json::Value) -> Options {
    serde_json::from_value(json).unwrap()
}

#[test]
fn a_triggers_argument_reads_back_as_it_was_stored() {
    let stored = r#"{"id":"0b5f4d3e-6f0a-4a44-9d0c-1c2d3e4f5a6b","mode":"off","options":{"redact":["pw"],"truncate_rows":false}}"#;
    assert_eq!(serde_json::from_str::<State>(stored).unwrap().argument(), stored);
}

#[test]
fn a_hidden_column_can_be_the_key_but_not_the_tenant() {
    let hiding = options(json!({"redact": ["id"], "tenant_column": "id"}));
    assert_eq!(hiding.key_in_effect(vec!["id".into()]), ["id"]);
    assert_eq!(hiding.conflicts(), [("id".into(), "the tenant_column")]);
    assert_eq!(options(json!({"key": ["a"]})).key_in_effect(vec!["id".into()]), ["a"]);
}

#[test]
fn a_secret_is_lost_only_if_it_went_unnoticed() {
    let mut hiding = options(json!({"exclude": ["pw"]}));
    assert_eq!(hiding.lost_secret(&["id"]).unwrap(), "pw");
    hiding.drop_column(&"pw".into());
    assert!(hiding.lost_secret(&["id"]).is_none() && hiding.hides("pw"));
}

#[test]
fn options_that_log_less_are_not_as_strict() {
    for laxer in
        [json!({"ops": ["insert"]}), json!({"ignore": ["a"]}), json!({"truncate_rows": false})]
    {
        let laxer = options(laxer);
        assert!(Options::default().is_as_strict_as(&laxer));
        assert!(!laxer.is_as_strict_as(&Options::default()));
    }
}

proptest! {
    #[test]
    fn each_era_knows_what_todays_columns_were_called(steps in prop::collection::vec(("[a-e]", "[a-e]"), 0..20)) {
        let mut columns = BTreeMap::from([("a".to_string(), 0)]);
        let mut own = options(json!({"redact": ["a"]}));
        let shape = |columns: &BTreeMap<String, i64>, options: &Options| Shape { references: Default::default(),
            table: "t".into(),
            columns: columns.keys().map(|name| (name.clone(), "text".into())).collect(),
            key: Vec::new(),
            options: options.clone(),
        };
        let (mut events, mut stages) = (Vec::new(), vec![columns.clone()]);
        for (seq, (name, other)) in (1..).zip(steps) {
            let mut change = Change { before: Some(shape(&columns, &own)), ..Change::default() };
            match columns.remove(&name) {
                None => _ = columns.insert(name, seq),
                Some(number) if other != name && !columns.contains_key(&other) => {
                    columns.insert(other.clone(), number);
                    change.renamed.insert(name, other);
                    own.rename_columns(&change.renamed);
                }
                Some(_) => {
                    own.drop_column(&name);
                    change.dropped.insert(name);
                }
            }
            prop_assert!(columns.iter().all(|(name, &number)| number != 0 || own.hides(name)));
            change.after = Some(shape(&columns, &own));
            events.push(Event { seq, tx: seq, at: seq, change: change.into() });
            stages.push(columns.clone());
        }
        let timeline = Timeline::new(events, Default::default(), columns.keys().map(Some), &[], &own, 0);
        for (era, stage) in timeline.eras.iter().zip(&stages) {
            for (source, number) in era.sources.iter().zip(columns.values()) {
                let then = stage.iter().find(|(_, own)| *own == number).map(|(name, _)| name);
                prop_assert_eq!(source.as_ref().map(|source| &source.name), then);
            }
        }
    }
}
