//! Which column gives which field.

use super::fields::Field;
use super::record::{Cell, Members, Record, folded, is_same_name};
use anyhow::{Result, bail, ensure};
use std::collections::HashSet;

/// As a column: all that no other field takes.
pub const REST: &str = "*";

/// What the user or a preset has said of a field.
#[derive(Clone)]
pub enum Rule {
    Column(String),
    /// A preset's, which some installations lack.
    OptionalColumn(&'static str),
    Constant(String),
}

#[derive(Clone)]
pub struct Rules(pub Vec<(Field, Rule)>);

/// The rules, worked out for one list of columns.
#[derive(Default)]
pub struct Layout {
    names: Vec<String>,
    /// A column's position, and a path into its JSON.
    pub columns: Vec<(Field, usize, Vec<String>)>,
    pub rest: Vec<usize>,
}

impl Rules {
    pub fn of(&self, field: Field) -> Option<&Rule> {
        self.0.iter().rev().find(|(own, _)| *own == field).map(|(_, rule)| rule)
    }

    /// The field that gathers the unused columns.
    pub fn gatherer(&self) -> Option<Field> {
        let gathers =
            |field: &Field| matches!(self.of(*field), Some(Rule::Column(name)) if name == REST);
        Field::ALL.iter().copied().find(gathers)
    }

    pub fn layout(&self, names: &[&str]) -> Result<Layout> {
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|name| !name.is_empty() && !seen.insert(**name)) {
            bail!("there are two columns named {name}");
        }
        let position = |wanted: &str| {
            let mut similar = (0..names.len()).filter(|&index| is_same_name(names[index], wanted));
            let exact = names.iter().position(|name| *name == wanted);
            let first = similar.next().filter(|_| folded(wanted).next().is_some());
            ensure!(
                exact.is_some() || similar.next().is_none(),
                "two columns could be {wanted}: name one exactly with --map"
            );
            Ok(exact.or(first))
        };
        let mut columns = Vec::new();
        for &field in Field::ALL {
            let name = match self.of(field) {
                Some(Rule::Column(name)) if name != REST => name.as_str(),
                Some(Rule::OptionalColumn(name)) => name,
                _ => continue,
            };
            let mut path = name.split('.').map(String::from);
            if let Some(index) = position(name)? {
                columns.push((field, index, Vec::new()));
            } else if let Some(index) = position(&path.next().unwrap_or_default())? {
                columns.push((field, index, path.collect()));
            }
        }
        // A history table's own columns may well be called `reason` or `id`.
        let is_history = self.gatherer().is_some_and(|field| field != Field::Metadata);
        let by_name =
            Field::ALL.iter().map(|&field| (field, field.name())).chain([(Field::SourceId, "id")]);
        for (field, name) in by_name.filter(|(field, _)| self.of(*field).is_none()) {
            let is_free = |index: &usize| {
                !columns.iter().any(|(own, taken, _)| taken == index || *own == field)
            };
            if (!is_history || matches!(name, "at" | "op" | "source_id"))
                && let Some(index) = position(name)?.filter(is_free)
            {
                columns.push((field, index, Vec::new()));
            }
        }
        // The key and the tenant are the row's own values too.
        let takes = |index: &usize, (field, taken, path): &(Field, usize, Vec<String>)| {
            taken == index
                && path.is_empty()
                && !(is_history && matches!(field, Field::RecordId | Field::Tenant))
        };
        let rest = (0..names.len())
            .filter(|index| !columns.iter().any(|column| takes(index, column)))
            .collect();
        Ok(Layout { names: names.iter().map(|&name| name.into()).collect(), columns, rest })
    }

    /// What a list of columns lacks to be the header.
    pub fn missing(&self, has: impl Fn(Field) -> bool) -> Vec<String> {
        let lack = |&field: &Field| match self.of(field) {
            _ if has(field) => None,
            Some(Rule::Column(name)) if name != REST => Some(name.clone()),
            None if matches!(field, Field::At | Field::Op) => Some(field.name().into()),
            _ => None,
        };
        Field::ALL.iter().filter_map(lack).collect()
    }
}

impl Layout {
    pub fn fits(&self, record: &Record) -> bool {
        self.names.iter().map(String::as_str).eq(record.iter().map(|(name, _)| &**name))
    }

    pub fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|(own, _, _)| *own == field)
    }
}

/// The JSON at the end of a path.
pub fn follow(cell: &Cell, path: &[String]) -> Result<Option<String>> {
    let Some(json) = cell.json()? else { return Ok(None) };
    let member = |json, key: &String| Members::parse(json).ok()?.get(&[key]);
    Ok(path.iter().try_fold(&*json, member).map(String::from))
}
