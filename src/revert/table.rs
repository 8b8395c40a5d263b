//! A table that a revert writes to, and how each of its columns takes part.

use super::references::Reference;
use super::request::{Request, names_column};
use crate::log::stored::Stored;
use crate::past::effect::Key;
use crate::past::subject::{Column, Subject};
use crate::pg::prelude::*;
use crate::pg::spi::Statement;
use crate::pg::trigger::kind;
use ledger::past::image::{Cell, Image};
use ledger::table::timeline::Mask;
use std::cell::{Cell as Flag, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub struct Table {
    /// Among the job's tables.
    pub index: usize,
    pub subject: Subject,
    /// The columns that are compared, and that tell rows without a key apart.
    pub identity: Mask,
    pub everything: Mask,
    pub roles: Vec<Role>,
    pub names: Vec<String>,
    pub has_children: bool,
    /// These four grow as partitions are met. The others cost nothing.
    met: RefCell<HashSet<Oid>>,
    pub has_users_triggers: Flag<bool>,
    pub has_before_update_triggers: Flag<bool>,
    pub references: RefCell<Vec<Rc<Reference>>>,
    /// What `overrides` has found, by column and by whether the old value took part.
    pub set_by_trigger: RefCell<HashMap<(usize, bool), bool>>,
    /// The lowest and highest numbers that have been written back, by column.
    pub extremes: RefCell<HashMap<usize, (i64, i64)>>,
    /// Whether any row is to be put back into it.
    pub gets_rows: Flag<bool>,
    /// Otherwise rows are found by their place.
    is_found_by_key: bool,
    pub statements: RefCell<HashMap<Form, Rc<Statement>>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    /// An update neither checks it nor writes it back.
    Left,
    /// A time that moves to the present.
    Stamp,
    /// A number that goes up.
    Version,
    /// A number that is undone by its difference.
    Relative,
}

/// Where a row is stored: its table, and its `ctid` as text.
#[derive(Clone)]
pub struct Place(pub Oid, pub Vec<u8>);

/// The known cells of `values` are written; `row` is the row as it is before.
pub enum Write {
    Insert { values: Image },
    Update { row: Image, values: Image },
    Delete { row: Image },
}

/// With the positions of the columns that are written.
type Form = (Verb, Filter, Vec<usize>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Verb {
    Read,
    Lock,
    Insert,
    Update,
    Delete,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Filter {
    None,
    Key,
    Place,
    Set,
}

impl Role {
    /// Whether a later write to the column can be a conflict.
    pub fn is_guarded(self) -> bool {
        matches!(self, Self::Plain | Self::Relative)
    }

    fn of(subject: &Subject, position: usize, request: &Request) -> Self {
        const STAMPS: [&str; 14] = [
            "updatedat",
            "updatedon",
            "updated",
            "modifiedat",
            "modifiedon",
            "modified",
            "lastmodified",
            "lastmodifiedat",
            "lastmodifieddate",
            "lastupdated",
            "lastupdatedat",
            "datemodified",
            "dateupdated",
            "updatetime",
        ];
        let Column { stored, data_type } = &subject.columns[position];
        let is_in =
            |names: &[String]| names.iter().any(|given| names_column(given, subject, &stored.name));
        let word = stored.name.to_ascii_lowercase().replace('_', "");
        let is_left = request
            .leave
            .as_deref()
            .map_or(subject.state.options.ignore.contains(&stored.name), is_in);
        match data_type.class {
            // These are what a row is found by.
            _ if subject.key.is_empty() || subject.key.contains(&position) => if is_left && subject.state.options.ignore.contains(&stored.name) && subject.key.is_empty() { Self::Left } else { Self::Plain },
            _ if stored.is_generated => Self::Left,
            Class::Integer | Class::Numeric | Class::Float if is_in(&request.relative) => Self::Relative,
            _ if is_in(&request.relative) => report!(ERRCODE_INVALID_PARAMETER_VALUE, "column \"{}\" of {} is no number", stored.name, subject.name)
                .hint("Name only numbers in relative, with their table's name if need be: 'accounts.balance'.")
                .raise(),
            _ if is_left && request.leave.is_some() => Self::Left,
            Class::Moment if STAMPS.contains(&&*word) => Self::Stamp,
            Class::Integer if word == "lockversion" => Self::Version,
            _ if is_left => Self::Left,
            _ => Self::Plain,
        }
    }
}

impl Table {
    /// `entry` is the first that is to be undone in it.
    pub fn new(index: usize, subject: Subject, entry: Stored, request: &Request) -> Self {
        let tracked = subject.era_of(entry).tracked().into_iter().zip(&subject.columns);
        let table = Self {
            index,
            identity: tracked
                .map(|(is_tracked, column)| is_tracked && !column.stored.is_generated)
                .collect(),
            everything: vec![true; subject.columns.len()],
            roles: (0..subject.columns.len())
                .map(|position| Role::of(&subject, position, request))
                .collect(),
            has_children: subject.has_inheritance_children(),
            is_found_by_key: subject.has_unique_key(true),
            names: subject.columns.iter().map(Column::quoted_name).collect(),
            subject,
            met: Default::default(),
            has_users_triggers: Default::default(),
            has_before_update_triggers: Default::default(),
            references: Default::default(),
            set_by_trigger: Default::default(),
            extremes: Default::default(),
            gets_rows: Default::default(),
            statements: Default::default(),
        };
        table.meet(table.subject.table.oid);
        table
    }

    /// Takes note of the triggers and foreign keys of a part that holds one of the rows.
    pub fn meet(&self, part: Oid) {
        if !self.met.borrow_mut().insert(part)
            || self.subject.is_distributed && part != self.subject.table.oid
        {
            return;
        }
        let (now, before_update) = (Snapshot::latest(), kind::ROW | kind::BEFORE | kind::UPDATE);
        for trigger in catalog::triggers(&now, part, None) {
            if !trigger.is_internal && trigger.function != extension::capture_function() {
                self.has_users_triggers.set(true);
                self.has_before_update_triggers
                    .update(|has| has || trigger.kind & before_update == before_update);
            }
        }
        self.references.borrow_mut().extend(Reference::to(&self.subject, part).map(Rc::new));
        if catalog::require_table(part).is_partition {
            catalog::parents(&now, part).into_iter().for_each(|parent| self.meet(parent));
        }
    }

    /// A hash of a hidden key leads to no row.
    pub fn can_look_up(&self, key: &Key) -> bool {
        key.record_id().is_some() && !self.subject.hides_key
    }

    pub fn is_found_by_key(&self, row: &Image) -> bool {
        self.is_found_by_key
            && self
                .subject
                .key
                .iter()
                .all(|&position| matches!(row.0[position], Cell::Known(Some(_))))
    }

    /// Whether several of its rows can be read or written in one statement.
    pub fn takes_sets(&self) -> bool {
        let has_array = |column: &Column| {
            types::array_of(column.data_type.base).is_some()
                && column.data_type.equality().is_some()
        };
        self.is_found_by_key
            && !self.subject.is_distributed
            && self.subject.key_columns().all(has_array)
    }

    pub fn written<'a>(&'a self, values: &'a Image) -> impl Iterator<Item = usize> + 'a {
        (0..values.0.len()).filter(|&position| {
            values.0[position].known().is_some()
                && !self.subject.columns[position].stored.is_generated
        })
    }
}
