//! The fields that an entry changed.

use crate::columns::{NEW_VALUES, OLD_VALUES};
use crate::entry::{Logged, Side};
use crate::json::Json;
use std::borrow::Cow;
use std::collections::BTreeMap;

#[derive(Clone, PartialEq, Debug)]
pub enum Step<'a> {
    Key(Cow<'a, [u8]>),
    Index(usize),
}

/// A side is `None` where the field is absent.
#[derive(PartialEq, Debug)]
pub struct Difference<'a, J> {
    /// The field, and the way into its JSON. Empty for an event whose values are no objects.
    pub path: Vec<Step<'a>>,
    pub before: Option<J>,
    pub after: Option<J>,
}

/// Whole rows show unchanged fields too, and some changes show only in the exact text.
pub fn differs<'a, J: Json<'a>>(
    before: Option<Side<J>>,
    after: Option<Side<J>>,
    field: &[u8],
) -> bool {
    let [old, new] = [before, after].map(|side| side?.values.get(field));
    !is_same(old, new) || differs_unseen(before, after, field)
}

fn differs_unseen<'a, J: Json<'a>>(
    before: Option<Side<J>>,
    after: Option<Side<J>>,
    field: &[u8],
) -> bool {
    let [old, new] = [before, after].map(|side| side?.exact.get(field));
    old != new || before.or(after).is_some_and(|side| side.is_erased(field))
}

pub fn is_same<'a, J: Json<'a>>(left: Option<J>, right: Option<J>) -> bool {
    left.zip(right).map_or(left.is_none() == right.is_none(), |(left, right)| left.is_same(right))
}

/// By field. `opens` tells whether to look inside the old value at a path. A value with more than
/// `most` differences inside it is given whole.
pub fn of<'a, E: Logged<'a>>(
    entry: E,
    most: usize,
    opens: impl Fn(&[Step], E::Json) -> bool,
) -> Vec<Difference<'a, E::Json>> {
    let [before, after] = [OLD_VALUES, NEW_VALUES].map(|column| entry.json(column));
    if [before, after].into_iter().flatten().any(|values| !values.is_object()) {
        return vec![Difference { path: Vec::new(), before, after }];
    }
    let (mut walk, sides) = (
        Walk { path: Vec::new(), found: Vec::new(), most, opens },
        (entry.before(), entry.after()),
    );
    let is_partial = entry.has_partial_sides();
    for (field, values) in members([before, after]) {
        if is_partial && values.iter().any(Option::is_none) {
            continue;
        }
        walk.path = vec![Step::Key(field.clone())];
        if !walk.compare(values) && differs_unseen(sides.0, sides.1, &field) {
            walk.add(values);
        }
    }
    walk.found
}

fn members<'a, J: Json<'a>>(objects: [Option<J>; 2]) -> BTreeMap<Cow<'a, [u8]>, [Option<J>; 2]> {
    let mut both = BTreeMap::new();
    for (side, object) in objects.into_iter().enumerate() {
        for (key, value) in object.into_iter().flat_map(J::members) {
            both.entry(key).or_insert([None; 2])[side] = Some(value);
        }
    }
    both
}

struct Walk<'a, J, F> {
    path: Vec<Step<'a>>,
    found: Vec<Difference<'a, J>>,
    most: usize,
    opens: F,
}

impl<'a, J: Json<'a>, F: Fn(&[Step], J) -> bool> Walk<'a, J, F> {
    fn add(&mut self, [before, after]: [Option<J>; 2]) {
        self.found.push(Difference { path: self.path.clone(), before, after });
    }

    /// Tells whether they differ.
    fn compare(&mut self, values @ [old, new]: [Option<J>; 2]) -> bool {
        let start = self.found.len();
        // Printing two containers to compare them would do so again at every depth.
        let Some(parts) = old.zip(new).filter(|_| old != new).and_then(|both| self.parts(both))
        else {
            return (!is_same(old, new)).then(|| self.add(values)).is_some();
        };
        for (step, values) in parts {
            self.path.push(step);
            self.compare(values);
            self.path.pop();
        }
        if self.found.len() - start > self.most {
            self.found.truncate(start);
            self.add(values);
        }
        self.found.len() > start
    }

    fn parts(&self, (old, new): (J, J)) -> Option<Vec<(Step<'a>, [Option<J>; 2])>> {
        (self.opens)(&self.path, old).then_some(())?;
        if old.is_object() && new.is_object() {
            return Some(
                members([Some(old), Some(new)])
                    .into_iter()
                    .map(|(key, values)| (Step::Key(key), values))
                    .collect(),
            );
        }
        // With another length, positions have shifted.
        let (old, new) =
            old.elements().zip(new.elements()).filter(|(old, new)| old.len() == new.len())?;
        Some(
            (0..old.len())
                .map(|index| (Step::Index(index), [Some(old[index]), Some(new[index])]))
                .collect(),
        )
    }
}
