//! Brings the other ways to log a change into `old_values` and `new_values`.

use super::fields::{Field, Fields};
use super::record::{self, Cell, Members};
use anyhow::{Context, Result, bail};
use ledger::op::Op;
use serde_json::value::RawValue;
use std::borrow::Cow;

const NAME: &[&str] =
    &["field", "field_name", "column", "column_name", "attribute", "property", "name", "key"];
const BEFORE: &[&str] = &["before", "old", "from", "old_value", "previous"];
const AFTER: &[&str] = &["after", "new", "to", "new_value", "current"];
const FORMS: &str = "expected [{\"field\": ..., \"before\": ..., \"after\": ...}], \
    {\"FIELD\": [BEFORE, AFTER]} or {\"FIELD\": {\"old\": ..., \"new\": ...}}";

type Change<'a> = (Cow<'a, str>, [&'a str; 2]);

fn sides<'a>(change: &Members<'a>) -> Result<[&'a str; 2]> {
    match [BEFORE, AFTER].map(|names| change.get(names)) {
        [None, None] => bail!(FORMS),
        // The missing side may be there under a name that is not known.
        [None, _] | [_, None] if change.0.len() > 1 + usize::from(change.get(NAME).is_some()) => {
            bail!(FORMS)
        }
        sides => Ok(sides.map(|side| side.unwrap_or("null"))),
    }
}

fn parse(json: &str) -> Result<Vec<Change<'_>>> {
    if let Ok(list) = serde_json::from_str::<Vec<Members>>(json) {
        let mut changes = Vec::new();
        for change in list {
            let name = Cell::of_json(change.get(NAME).context(FORMS)?).text()?.context(FORMS)?;
            changes.push((name, sides(&change)?));
        }
        return Ok(changes);
    }
    let change = |(name, value)| match serde_json::from_str::<[&RawValue; 2]>(value) {
        Ok(pair) => Ok((name, pair.map(RawValue::get))),
        Err(_) => Ok((name, sides(&Members::parse(value).ok().context(FORMS)?)?)),
    };
    Members::parse(json).ok().context(FORMS)?.0.into_iter().map(change).collect()
}

pub fn settle(op: Op, fields: &mut Fields) -> Result<()> {
    let is_removal = matches!(op, Op::Delete | Op::Truncate);
    let (mut old, mut new) = (fields[Field::OldValues].take(), fields[Field::NewValues].take());
    new = new.or(fields[Field::Values].take());
    if is_removal && old.is_none() {
        old = new.take();
    }
    if let Some(json) = fields[Field::Changes].take() {
        let changes = parse(&json)?;
        // A whole row on one side makes the other whole too, or its other columns would look
        // changed.
        let side = |index: usize, own: &Option<Cow<str>>, other: &Option<Cow<str>>| {
            let whole = own.as_deref().or(other.as_deref()).map(Members::parse).transpose()?;
            let mut members: std::collections::BTreeMap<_, _> =
                whole.into_iter().flat_map(|whole| whole.0).collect();
            members.extend(changes.iter().map(|(name, sides)| (name.clone(), sides[index])));
            anyhow::Ok(Some(Cow::Owned(record::object(members))))
        };
        (old, new) = match op {
            Op::Insert | Op::Snapshot => (old, side(1, &new, &None)?),
            _ if is_removal => (side(0, &old, &None)?, None),
            _ => (side(0, &old, &new)?, side(1, &new, &old)?),
        };
    }
    (fields[Field::OldValues], fields[Field::NewValues]) = (old, new);
    Ok(())
}
