//! Brings the other ways to log a change into `old_values` and `new_values`.

use super::fields::{Field, Fields};
use super::record::{self, Cell, Members};
use super::yaml::UNKNOWN;
use anyhow::{Context, Result, bail};
use ledger::import::CHANGED_NAME as NAME;
use ledger::op::Op;
use serde_json::value::RawValue;
use std::borrow::Cow;

const BEFORE: &[&str] = &["before", "old", "from", "old_value", "previous"];
const AFTER: &[&str] = &["after", "new", "to", "new_value", "current"];
const FORMS: &str = "expected [{\"field\": ..., \"before\": ..., \"after\": ...}], \
    {\"FIELD\": [BEFORE, AFTER]} or {\"FIELD\": {\"old\": ..., \"new\": ...}}";

/// A side that the tool left out is unknown.
type Change<'a> = (Cow<'a, str>, [Option<&'a str>; 2]);

fn sides<'a>(change: &Members<'a>) -> Result<[Option<&'a str>; 2]> {
    match [BEFORE, AFTER].map(|names| change.get(names)) {
        [None, None] => bail!(FORMS),
        // The missing side may be there under a name that is not known.
        [None, _] | [_, None] if change.0.len() > 1 + usize::from(change.get(NAME).is_some()) => {
            bail!(FORMS)
        }
        sides => Ok(sides),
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
        Ok(pair) => Ok((name, pair.map(|side| Some(side.get())))),
        Err(_) => Ok((name, sides(&Members::parse(value).ok().context(FORMS)?)?)),
    };
    Members::parse(json).ok().context(FORMS)?.0.into_iter().map(change).collect()
}

/// Whether the values are Python's `str` of each, if that shows. A key is never the text None.
pub fn is_python_text(json: &str) -> Option<bool> {
    let all = parse(json).ok()?;
    let has_none = |(name, sides): &Change| name == "id" && sides.contains(&Some("\"None\""));
    let is_typed =
        all.iter().flat_map(|(_, sides)| sides).flatten().any(|side| !side.starts_with('"'));
    (is_typed || all.iter().any(has_none)).then_some(!is_typed)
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
        // Neither side is filled in from the other: a tool may leave a changed column out of its changes.
        let side = |index: usize, whole: &Option<Cow<str>>| {
            let whole = whole.as_deref().map(Members::parse).transpose()?;
            let mut members: std::collections::BTreeMap<_, _> =
                whole.into_iter().flat_map(|whole| whole.0).collect();
            members.extend(changes.iter().filter_map(|(name, sides)| {
                Some((
                    name.clone(),
                    sides[index].or((index == 1 && op == Op::Update).then_some(UNKNOWN))?,
                ))
            }));
            anyhow::Ok(Some(Cow::Owned(record::object(members))))
        };
        (old, new) = match op {
            Op::Insert | Op::Snapshot => (old, side(1, &new)?),
            _ if is_removal => (side(0, &old)?, None),
            _ => (side(0, &old)?, side(1, &new)?),
        };
    }
    (fields[Field::OldValues], fields[Field::NewValues]) = (old, new);
    Ok(())
}
