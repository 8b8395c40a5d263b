//! Which entries are a record's or a column's. Where that is not sure, nothing is erased.

use super::eraser::Eraser;
use crate::db::Database;
use crate::render::output;
use anyhow::{Result, bail, ensure};
use ledger::columns::{OLD_RECORD_ID, RECORD_ID};
use ledger::entry::Logged;
use ledger::erasure::{Request, Target, Trail, Wanted, is_plain_key};
use ledger::op::Op;
use ledger::table::following::Columns;
use ledger::table::life::Life;
use ledger::table::options::Names;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use uuid::Uuid;

const UNSURE: &str = "the log cannot be sure to find every entry, so nothing was erased";

/// What a record's erasure will do.
#[derive(Default)]
struct Plan<'a> {
    all: &'a [Life],
    columns: Option<Names>,
    has_children: bool,
    /// Tables, with record ids.
    waiting: Vec<(Vec<Uuid>, Names)>,
    done: BTreeSet<(Uuid, String)>,
    /// Each with its entries in the log.
    requests: Vec<(BTreeSet<i64>, Request)>,
    /// Of `columns`, those that one of the tables has had.
    known: Names,
    /// The tables in which a row is still there.
    lasting: Names,
}

/// Events may have a name without its schema.
fn names_of(life: &Life) -> Names {
    life.names
        .iter()
        .flat_map(|name| [name, name.trim_start_matches("public.")])
        .map(String::from)
        .collect()
}

/// These tables, those that ended under one of their names, and those that any was rebuilt from.
fn family(all: &[Life], ids: &[Uuid]) -> Vec<Life> {
    let (mut family, mut others): (Vec<_>, Vec<_>) =
        all.iter().cloned().partition(|life| ids.contains(&life.id));
    let belongs = |other: &Life, family: &[Life]| {
        family
            .iter()
            .any(|life| life.names.last() == other.names.last() || life.is_rebuilt_as(other))
    };
    while let Some(place) = others.iter().position(|other| belongs(other, &family)) {
        family.push(others.remove(place));
    }
    family
}

fn unknown_column(name: &str) -> anyhow::Error {
    anyhow::anyhow!(
        "the table has never had a column \"{name}\"\nGive its name as it is stored, without quotes."
    )
}

fn follow(database: &Database, family: &[Life], names: &Names) -> Result<Columns> {
    let dropped = database.dropped_beside_renames(family.iter().map(|life| life.id))?;
    if let Some(former) = dropped.iter().find(|name| !names.contains(*name) && !names.is_empty()) {
        bail!(
            "{UNSURE}: column \"{former}\" went in a migration that no event trigger saw, and another may have taken its place\nName that column too."
        );
    }
    let columns = Columns::follow(family, names);
    if let Some(former) = columns.doubt(family) {
        bail!(
            "{UNSURE}: column \"{former}\" vanished while the table was not audited\nIt may have been renamed, so name that column too."
        );
    }
    Ok(columns)
}

impl Eraser<'_> {
    pub fn columns(&mut self, table: &str, names: &Names) -> Result<()> {
        let (all, found) = (self.database.lives()?, self.database.require_table(table)?);
        let ids = Vec::from_iter(
            self.database.meanings(table, &[], &[])??.iter().filter_map(|own| own.table_id),
        );
        let (family, mut names) = (family(&all, &ids), names.clone());
        if let Some(unknown) =
            names.iter().find(|name| !family.iter().any(|life| life.has_had(name)))
        {
            return Err(unknown_column(unknown));
        }
        for name in self.database.still_logged(&found, &names)? {
            output::tell(&format!(
                "WARNING: column \"{name}\" of {} is still being logged\nHide it with audit.enable() and redact.",
                found.name
            ));
        }
        names.extend(self.database.generated_from(&found.oid, &names)?);
        let columns = follow(self.database, &family, &names)?;
        for (place, life) in family.iter().enumerate() {
            let each = life
                .stretches
                .iter()
                .map(|stretch| columns.wanted_in(place, life, stretch, Wanted::AnyKey));
            let target = Target::Table { table_id: life.id, names: names_of(life) };
            self.everywhere(target, Wanted::Shown(Wanted::All(each.collect()).into()))?;
        }
        Ok(())
    }

    pub fn record(
        &mut self,
        table: &str,
        key: &str,
        columns: Option<Names>,
        has_children: bool,
    ) -> Result<()> {
        if !is_plain_key(key.as_bytes()) {
            self.keep_out(key)?;
        }
        let (all, meanings) =
            (self.database.lives()?, self.database.meanings(table, &[key.into()], &[])??);
        let tables = Vec::from_iter(meanings.iter().filter_map(|own| own.table_id));
        if meanings.is_empty() && self.has_archives {
            output::tell(&format!(
                "WARNING: the log knows no table named {table}, so only archived events under that name are erased"
            ));
        }
        ensure!(
            !(has_children && tables.is_empty()),
            "{UNSURE}: {table} has never been audited\nErase its children by their own keys."
        );
        let ids = meanings.iter().flat_map(|own| own.record_ids.iter().cloned()).collect();
        // All is found first: erasing a key would cut the way to its children.
        let mut plan = Plan {
            all: &all,
            columns,
            has_children,
            waiting: vec![(tables.clone(), ids)],
            ..Plan::default()
        };
        while let Some((tables, ids)) = plan.waiting.pop() {
            self.add(&mut plan, &tables, &ids)?;
        }
        if let Some(unknown) = plan
            .columns
            .iter()
            .flatten()
            .find(|name| !tables.is_empty() && !plan.known.contains(*name))
        {
            return Err(unknown_column(unknown));
        }
        let mut is_found = plan.requests.iter().any(|(seqs, _)| !seqs.is_empty());
        if !all.iter().any(|life| tables.contains(&life.id) && names_of(life).contains(table)) {
            is_found |= !self.database.seqs_under(&[table.into()], key)?.is_empty();
            let whole = || Wanted::All(vec![Wanted::Values(Names::new()), Wanted::Key]);
            let target = Target::Named { entity: table.into(), record_id: key.into() };
            self.everywhere(target, plan.columns.clone().map_or_else(whole, Wanted::Columns))?;
        }
        self.require_match(is_found, "record")?;
        for (seqs, request) in plan.requests {
            self.in_log(&Target::Seqs(seqs), &request.wanted)?;
            self.pass_to_archives(&request)?;
        }
        for table in plan.lasting {
            output::tell(&format!(
                "WARNING: the row still exists in {table}\nChanging or deleting it will log its values again. Do that first, then erase."
            ));
        }
        Ok(())
    }

    fn add(&self, plan: &mut Plan, tables: &[Uuid], ids: &Names) -> Result<()> {
        let family = family(plan.all, tables);
        let has_had = |name: &&String| family.iter().any(|life| life.has_had(name));
        let names: Option<Names> =
            plan.columns.as_ref().map(|all| all.iter().filter(has_had).cloned().collect());
        let columns =
            names.as_ref().map(|names| follow(self.database, &family, names)).transpose()?;
        plan.known.extend(names.into_iter().flatten());
        // Newest first: a record may have had another key when its table was rebuilt.
        let (mut lives, mut keys) = (Vec::from_iter(family.iter().enumerate()), ids.clone());
        let birth = |life: &Life| life.stretches.iter().map(|own| own.after).find(|&seq| seq > 0);
        lives.sort_by_key(|(_, life)| Reverse(birth(life)));
        // The archiver follows a key within one table only.
        if let ([.., (_, rebuilt), _], Some(pruned)) = (&lives[..], self.database.pruned()?) {
            ensure!(
                !self.has_archives || birth(rebuilt) > Some(pruned.through_seq),
                "{UNSURE}: the table was rebuilt, and the record may have entries that only an archive has\nErase with --matching, or move to the extension audit_spine, which can follow that."
            );
        }
        for (place, life) in lives {
            self.require_one_key(life, &family[0])?;
            let each = life.stretches.iter().map(|stretch| match &columns {
                Some(columns) => {
                    columns.wanted_in(place, life, stretch, life.key_to_erase(stretch))
                }
                None => life.whole_record(stretch),
            });
            let (wanted, ids) = (Wanted::All(each.collect()), keys.clone());
            for id in ids.iter().filter(|id| plan.done.insert((life.id, (*id).clone()))) {
                let (seqs, trail, is_there) = self.trace(life, id, &mut keys)?;
                plan.lasting
                    .extend(life.names.last().filter(|_| is_there && !life.is_dropped).cloned());
                let target = Target::Row { table_id: life.id, names: names_of(life), trail };
                plan.requests.push((seqs, Request { target, wanted: wanted.clone() }));
            }
            if let Some(last) = life.stretches.last().filter(|_| plan.has_children) {
                let key = Vec::from_iter(life.key_in(last).into_iter().map(|column| column.name));
                let mut children = BTreeMap::<_, Names>::new();
                for child in
                    self.database.referrers(&life.names.iter().cloned().collect(), &key, &keys)?
                {
                    if !plan.done.contains(&child) {
                        children.entry(child.0).or_default().insert(child.1);
                    }
                }
                plan.waiting.extend(children.into_iter().map(|(table, ids)| (vec![table], ids)));
            }
        }
        Ok(())
    }

    /// The record's entries, its trail as it leaves the log, and whether its last entry left a row. Its former keys are added to `keys`.
    fn trace(
        &self,
        life: &Life,
        id: &str,
        keys: &mut Names,
    ) -> Result<(BTreeSet<i64>, Trail, bool)> {
        let (mut trail, mut seqs, mut is_there) = (Trail::new(id.into()), BTreeSet::new(), None);
        for entry in self.database.under_former_keys(life.id, &names_of(life), id)? {
            let entry = &entry.as_entry();
            let [own, old] = [RECORD_ID, OLD_RECORD_ID]
                .map(|column| entry.0[column].map(String::from_utf8_lossy));
            if trail.follow(
                entry.op() == Some(Op::Insert),
                &own.unwrap_or_default(),
                old.as_deref(),
            ) {
                seqs.insert(entry.seq());
                if entry.changes_a_row() {
                    is_there.get_or_insert(entry.after().is_some() && old.as_deref() != Some(id));
                }
                keys.extend(old.map(String::from));
            }
        }
        Ok((seqs, trail, is_there == Some(true)))
    }

    fn require_one_key(&self, life: &Life, first: &Life) -> Result<()> {
        let wanted = first.stretches.last().map(|last| first.key_in(last)).unwrap_or_default();
        for stretch in life
            .stretches
            .iter()
            .filter(|stretch| wanted.is_empty() || life.key_in(stretch) != wanted)
        {
            ensure!(
                !self.database.has_row_entries(life.id, stretch.after, stretch.through)?,
                "{UNSURE}: the table has had another key, or none\nErase with --matching, or move to the extension audit_spine, which can follow that."
            );
        }
        Ok(())
    }
}
