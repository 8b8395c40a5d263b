//! `audit.erase`: one record, and those that refer to it.

use super::children::{self, Parents};
use super::eraser::Eraser;
use super::family::Family;
use super::search::{Record, Searcher};
use super::{bulk, utf8};
use crate::citus;
use crate::config::state;
use crate::encode::key;
use crate::log::lookup;
use crate::log::stored::Stored;
use crate::past::subject::Subject;
use crate::pg::memory::Memory;
use crate::pg::prelude::*;
use crate::pg::references::ForeignKey;
use crate::pg::types::TEXTOID;
use ledger::columns::ID;
use ledger::erasure::{Holding, Request, Target, Wanted, is_plain_key};
use ledger::leaf::VALUE;
use ledger::past::image::{Cell, Image};
use ledger::table::options::Names;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

const NO_MATCH: &str = "Name an audited table, or a table_name as the log has it. Give a key of several \
    columns as a JSON array. A key that has been erased already is not found again.";

/// All is found before anything is erased, so that a doubt leaves the log as it is.
#[derive(Default)]
struct Plan {
    columns: Option<Names>,
    has_children: bool,
    entries: BTreeMap<i64, Rc<Wanted>>,
    for_archives: Vec<Request>,
    for_workers: Vec<Request>,
    /// By table, keying and id.
    done: BTreeSet<(u32, usize, String)>,
    waiting: VecDeque<(ForeignKey, Parents)>,
    /// The tables in which a row is still there.
    lasting: BTreeSet<String>,
    /// Of `columns`, those that one of the tables has had.
    known: Names,
}

pub fn erase(
    eraser: &mut Eraser,
    entity: &[u8],
    record_id: &[u8],
    columns: Option<Vec<String>>,
    has_children: bool,
) {
    let (columns, family, given) =
        (bulk::column_names(columns), Family::named(entity), utf8::text(record_id));
    if eraser.is_left_to_coordinator() {
        return;
    }
    if !is_plain_key(given.as_bytes()) {
        eraser.keep_out(&given, true);
    }
    if family.stretches().next().is_none() {
        return erase_events(eraser, entity, record_id, columns);
    }
    let mut plan = Plan { columns, has_children, ..Plan::default() };
    let (searcher, keys) = plan.searcher(&family);
    let todays = todays_id(&family, record_id);
    let record = searcher.find(todays.as_ref().ok().and_then(Option::as_deref), &given);
    let is_elsewhere = super::requests::archived_through() > 0 || citus::has_workers();
    match todays {
        Err(failure) if record.entries.is_empty() && searcher.keyings.len() == 1 => failure.raise(),
        _ => eraser.require_match(
            record.is_found() && has_children || !record.entries.is_empty() || is_elsewhere,
            "record",
            NO_MATCH,
        ),
    }
    plan.add(&searcher, &keys, [record].into_iter());
    while let Some((key, parents)) = plan.waiting.pop_front() {
        memory::scratch(|_| plan.add_children(&key, &parents));
    }
    let seqs = Vec::from_iter(plan.entries.keys().copied());
    if plan.for_workers.is_empty() {
        bulk::require_known(plan.columns.as_ref(), &seqs, plan.known);
    }
    plan.for_workers.iter().for_each(|request| eraser.on_workers(request));
    plan.for_archives.iter().for_each(|request| eraser.pass_to_archives(request));
    lookup::by_seq(&seqs, |entry| eraser.add(entry, &plan.entries[&entry.seq()]));
    for table in plan.lasting {
        report!("the row still exists in {}", utf8::stored_name(&table))
            .hint("Changing or deleting it will log its values again. Do that first, then erase.")
            .warn();
    }
}

/// Under a name that no table has had.
fn erase_events(eraser: &mut Eraser, entity: &[u8], record_id: &[u8], columns: Option<Names>) {
    let (mut id, mut seqs) = (record_id.to_vec(), Vec::new());
    key::shorten(&mut id);
    lookup::naming(&[text::decode(entity)], &id, |entry| {
        seqs.extend((entry.table_name() == Some(entity)).then(|| entry.seq()))
    });
    // An entry's metadata can copy a column that its own values leave out.
    let whole = || Wanted::All(vec![Wanted::Values(bulk::names_in(&seqs, &[VALUE])), Wanted::Key]);
    let target = Target::Named { entity: utf8::text(entity), record_id: utf8::text(&id) };
    eraser.everywhere(&Request {
        target,
        wanted: columns.clone().map_or_else(whole, Wanted::Columns),
    });
    eraser.require_match(!seqs.is_empty(), "record", NO_MATCH);
    bulk::require_known(
        columns.as_ref().filter(|_| !eraser.is_passed_on && !citus::has_workers()),
        &seqs,
        Names::new(),
    );
}

impl Plan {
    fn searcher<'a>(&self, family: &'a Family) -> (Searcher<'a>, Vec<ForeignKey>) {
        let keys = if self.has_children { children::keys_to(family) } else { Vec::new() };
        (
            Searcher::new(
                family,
                keys.iter().flat_map(|key| children::identities(family, &key.parent_columns)),
            ),
            keys,
        )
    }

    /// For each keying.
    fn wanted(&mut self, searcher: &Searcher) -> Vec<Rc<Wanted>> {
        let has_had = |name: &&String| searcher.family.lives.iter().any(|life| life.has_had(name));
        self.known.extend(self.columns.iter().flatten().filter(has_had).cloned());
        let wanted = searcher.family.wanted(self.columns.as_ref());
        let keyings = searcher.keyings.iter();
        keyings
            .map(|keying| {
                Wanted::All(
                    keying.stretches.iter().map(|stretch| wanted(keying.table, stretch)).collect(),
                )
                .into()
            })
            .collect()
    }

    fn add(
        &mut self,
        searcher: &Searcher,
        keys: &[ForeignKey],
        records: impl Iterator<Item = Record>,
    ) {
        let (family, wanted, mut parents) =
            (searcher.family, self.wanted(searcher), vec![Parents::new(); keys.len()]);
        let request = |keying: usize, target| Request { target, wanted: (*wanted[keying]).clone() };
        let (table, has_workers) = (family.table.map_or(0, Oid::to_u32), citus::has_workers());
        for record in records {
            searcher.require_complete(&record);
            for (key, parents) in keys.iter().zip(&mut parents) {
                children::add_parent(
                    parents,
                    &record,
                    &children::identities(family, &key.parent_columns),
                );
            }
            let is_logged = !record.entries.is_empty() || has_workers;
            self.lasting.extend(
                family.lives[0].names.last().filter(|_| record.is_in_table && is_logged).cloned(),
            );
            self.entries.extend(
                record.entries.into_iter().map(|(seq, keying)| (seq, wanted[keying].clone())),
            );
            self.for_archives.extend(
                record
                    .holdings
                    .into_iter()
                    .map(|(keying, holding)| request(keying, Target::Holding(holding))),
            );
            for ((keying, id), trail) in record.trails {
                let life = searcher.keyings[keying].life;
                let row = request(
                    keying,
                    Target::Row { table_id: life.id, names: family.names_of(life), trail },
                );
                if has_workers {
                    self.for_workers.extend(on_workers(&row, &id));
                }
                self.for_archives.push(row);
                self.done.insert((table, keying, id));
            }
        }
        self.waiting
            .extend(keys.iter().cloned().zip(parents).filter(|(_, parents)| !parents.is_empty()));
    }

    fn add_children(&mut self, key: &ForeignKey, parents: &Parents) {
        let family = Family::of(key.table);
        citus::require_local(key.table, &catalog::require_table(key.table).qualified_name());
        let (searcher, keys) = self.searcher(&family);
        let (children, wanted) = (children::find(&searcher, key, parents), self.wanted(&searcher));
        self.entries.extend(
            children.entries.into_iter().map(|(seq, keying)| (seq, wanted[keying].clone())),
        );
        for (table, holding) in children.holdings.into_iter().enumerate() {
            let own =
                searcher.keyings.iter().zip(&wanted).filter(|(keying, _)| keying.table == table);
            let descend = family.lives[0]
                .names
                .last()
                .filter(|_| !keys.is_empty())
                .map(|name| (name.clone(), self.columns.clone()));
            let wanted = Wanted::All(own.map(|(_, wanted)| (**wanted).clone()).collect());
            self.for_archives
                .push(Request { target: Target::Holding(Holding { descend, ..holding }), wanted });
        }
        let table = family.table.map_or(0, Oid::to_u32);
        let new: Vec<_> = children
            .records
            .into_iter()
            .filter(|(keying, id)| self.done.insert((table, *keying, id.clone())))
            .collect();
        self.add(
            &searcher,
            &keys,
            new.iter().map(|(keying, id)| memory::scratch(|_| searcher.find_under(*keying, id))),
        );
    }
}

/// A shard that has moved leaves a row's entries on several nodes, so its keys are followed here.
fn on_workers(row: &Request, id: &str) -> Vec<Request> {
    const ON_ALL_NODES: &str = "SELECT * FROM audit.spine_cluster_history($1, $2, $3)";
    let Target::Row { table_id, names, mut trail } = row.target.clone() else { return Vec::new() };
    let stored: Vec<_> = names.iter().map(|name| utf8::stored_name(name)).collect();
    let parameters = [Field::Uuid(&table_id), Field::Strs(&stored), Field::Text(&utf8::stored(id))];
    let (entries, steps): (BTreeSet<_>, Vec<_>) = spi::collect(ON_ALL_NODES, &parameters, |row| {
        let ids =
            [Stored(row).record_id(), Stored(row).old_record_id()].map(|id| id.map(utf8::text));
        ((Stored(row).seq(), row.at(ID).uuid()), (Stored(row).op() == Some(Op::Insert), ids))
    })
    .into_iter()
    .unzip();
    for (is_insert, [id, old_id]) in steps.into_iter().rev() {
        trail.follow(is_insert, &id.unwrap_or_default(), old_id.as_deref());
    }
    let events =
        names.iter().map(|name| Target::Named { entity: name.clone(), record_id: id.into() });
    let targets = [Target::Entries(entries), Target::Row { table_id, names: names.clone(), trail }]
        .into_iter()
        .chain(events);
    targets.map(|target| Request { target, wanted: row.wanted.clone() }).collect()
}

/// `None` unless the table is audited and has a key. Fails if the key's types refuse the text.
fn todays_id(family: &Family, record_id: &[u8]) -> Result<Option<String>, error::Error> {
    let table =
        family.table.filter(|&table| state::read_in_force(&Snapshot::latest(), table).is_some());
    let Some(subject) =
        table.map(Subject::load_even_if_distributed).filter(|subject| !subject.key.is_empty())
    else {
        return Ok(None);
    };
    let spell =
        || memory::scratch(|memory| subject.clear_id(read_key(&subject, record_id, memory)));
    match transaction::attempt(true, spell) {
        Err(failure) if !failure.is(error::ERRCODE_DATA_EXCEPTION) => failure.raise(),
        // A shortened id would not find the row.
        Ok(_) if record_id.len() > key::LONGEST && subject.key.len() == 1 => Ok(None),
        spelled => Ok(spelled?.as_deref().map(utf8::text)),
    }
}

fn read_key<'a>(subject: &Subject, record_id: &[u8], memory: Memory<'a>) -> Vec<Option<Value<'a>>> {
    let is_whole_array = || matches!(input::try_jsonb(record_id).as_ref().map(JsonbBuf::root), Some(Item::Array(key)) if key.count() == subject.key.len());
    if subject.key.len() > 1 && !is_whole_array() {
        report!(
            ERRCODE_INVALID_PARAMETER_VALUE,
            "the key of {} has {} columns",
            subject.name,
            subject.key.len()
        )
        .hint("Give the record id as the log has it: a JSON array in key order.")
        .raise();
    }
    let mut image = Image(vec![Cell::Absent; subject.columns.len()]);
    subject.add_key(&mut image, record_id);
    let text = |bytes: &[u8]| Value::parse(bytes, &Type::of(TEXTOID), memory);
    let as_text = |&position: &usize| match &image.0[position] {
        Cell::Known(literal) => literal.as_deref().map(text),
        _ => Some(text(record_id)),
    };
    subject.read_key(&subject.key.iter().map(as_text).collect::<Vec<_>>())
}
