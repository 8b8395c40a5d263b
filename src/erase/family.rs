//! The tables that a name stands for: the one that has it, and those that it was rebuilt from.

use super::utf8;
use crate::config::state;
use crate::ddl::{change, tree};
use crate::past::events;
use crate::pg::prelude::*;
use ledger::erasure::Wanted;
use ledger::table::following::Columns;
use ledger::table::life::{Life, Stretch};
use ledger::table::options::Names;
use ledger::table::timeline::Event;
use std::rc::Rc;
use uuid::Uuid;

pub struct Family {
    /// With their names in UTF-8. The first is that of `table`, with a nil id if it was never audited.
    pub lives: Vec<Life>,
    /// The table as it stands, audited or not.
    pub table: Option<Oid>,
    /// Events may be logged under the name as it was given.
    given: String,
}

fn life(id: Uuid, table: Option<Oid>) -> Life {
    let now = Snapshot::latest();
    let in_utf8 = |event: Event| Event { change: Rc::new(utf8::record(&*event.change)), ..event };
    let events: Vec<_> = events::of(&id).0.into_iter().map(in_utf8).collect();
    let options = |oid| state::options(&now, oid);
    let today = table.and_then(|oid| change::shape(&now, oid, &options(oid)));
    Life::new(id, &events, today.as_ref().map(utf8::record).as_ref())
}

impl Family {
    pub fn named(name: &[u8]) -> Self {
        let is_table = |&oid: &Oid| {
            catalog::table(&Snapshot::latest(), oid).is_some_and(|table| table.is_lasting_table())
        };
        let given = utf8::text(name);
        if let Some(table) = relation::resolve(name).filter(is_table) {
            return Self { given, ..Self::of(table) };
        }
        // A former name, or a view that keeps one.
        let spellings = events::spellings(&text::decode(name));
        let ids = events::named(&spellings);
        let mut family = match ids.iter().rev().find_map(|&id| state::find(id)) {
            Some(table) => Self { given, ..Self::of(table) },
            None => Self { lives: Vec::new(), table: None, given },
        };
        family.gather(&spellings.iter().map(|name| utf8::name(name)).collect());
        family
    }

    /// Dropped or not.
    pub fn with_id(id: Uuid) -> Self {
        state::find(id).map_or_else(
            || {
                let own = life(id, None);
                let mut family = Self {
                    given: own.names.last().cloned().unwrap_or_default(),
                    lives: vec![own],
                    table: None,
                };
                family.gather(&Names::new());
                family
            },
            Self::of,
        )
    }

    pub fn name(&self) -> &String {
        self.lives.first().and_then(|life| life.names.last()).unwrap_or(&self.given)
    }

    pub fn of(table: Oid) -> Self {
        let now = Snapshot::latest();
        let id = state::read_in_force(&now, table).map(|state| state.id);
        let root = id.map_or(table, |id| state::root(&now, table, id));
        // A partition or child may once have been audited on its own.
        let names: Names = tree::members_at(&now, root)
            .iter()
            .map(|member| utf8::name(&member.qualified_name()))
            .collect();
        let given = utf8::name(&catalog::require_table(root).qualified_name());
        let mut family = Self {
            lives: vec![life(id.unwrap_or_default(), Some(root))],
            table: Some(root),
            given,
        };
        family.gather(&names);
        family
    }

    /// Adds the tables that ended under one of these names, and those that any was rebuilt from.
    fn gather(&mut self, last_names: &Names) {
        let (mut asked, mut others) = (Names::new(), Vec::<Life>::new());
        loop {
            let fresh = &(last_names
                | &self.lives.iter().flat_map(|life| life.names.iter().cloned()).collect())
                - &asked;
            if fresh.is_empty() {
                return;
            }
            for id in events::named(&fresh.iter().map(|name| utf8::stored_name(name)).collect())
                .into_iter()
                .rev()
            {
                if self.lives.iter().chain(&others).all(|known| known.id != id) {
                    others.push(life(id, state::find(id)));
                }
            }
            asked.extend(fresh);
            let belongs = |other: &Life, lives: &[Life]| {
                let has_name = |name: &String| last_names.contains(name);
                other.names.last().is_some_and(has_name)
                    || lives.is_empty() && other.names.iter().any(has_name)
                    || lives.iter().any(|life| life.is_rebuilt_as(other))
            };
            while let Some(position) = others.iter().position(|other| belongs(other, &self.lives)) {
                self.lives.push(others.remove(position));
            }
        }
    }

    /// Every name that the table's entries and events may be logged under.
    pub fn names_of(&self, life: &Life) -> Names {
        life.names.iter().chain([&self.given]).cloned().collect()
    }

    /// Each with its table's position.
    pub fn stretches(&self) -> impl Iterator<Item = (usize, &Life, &Stretch)> {
        let lives = self.lives.iter().enumerate();
        lives.flat_map(|(table, life)| {
            life.stretches.iter().map(move |stretch| (table, life, stretch))
        })
    }

    /// Fails if one of them may have had a name that the log does not know of.
    pub fn follow(&self, names: &Names) -> Columns {
        let columns = Columns::follow(&self.lives, names);
        if let Some(former) = columns.doubt(&self.lives) {
            let former = utf8::stored_name(former);
            self.doubt(&format!("column \"{former}\" vanished while the table was not audited, and may have been renamed"))
                .hint("Name that column too, with audit.erase() and its columns.")
                .raise();
        }
        columns
    }

    /// For a stretch, what `audit.erase` takes from a record's entries.
    pub fn wanted(&self, names: Option<&Names>) -> impl Fn(usize, &Stretch) -> Wanted {
        let columns = names.map(|names| self.follow(names));
        move |table, stretch| {
            let life = &self.lives[table];
            match &columns {
                Some(columns) => {
                    columns.wanted_in(table, life, stretch, life.key_to_erase(stretch))
                }
                None => life.whole_record(stretch),
            }
        }
    }

    pub fn doubt(&self, cause: &str) -> error::Error {
        report!(
            ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            "the log cannot be sure to find every entry in {}, because {cause}",
            utf8::stored_name(self.name())
        )
        .detail("Nothing was erased.")
    }
}
