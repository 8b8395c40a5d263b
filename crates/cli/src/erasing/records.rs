//! Which entries are a record's or a column's. Where that is not sure, nothing is erased.

use super::eraser::Eraser;
use anyhow::{Result, bail, ensure};
use ledger::columns::{OLD_RECORD_ID, RECORD_ID};
use ledger::entry::Logged;
use ledger::erasure::{Request, Target, Trail, Wanted, is_plain_key};
use ledger::op::Op;
use ledger::table::following::Columns;
use ledger::table::life::Life;
use ledger::table::options::Names;
use std::collections::BTreeSet;
use uuid::Uuid;

const UNSURE: &str = "the log cannot be sure to find every entry, so nothing was erased";

fn names_of(life: &Life) -> Names {
    life.names.iter().cloned().collect()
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

fn follow(family: &[Life], names: &Names) -> Result<Columns> {
    if let Some(unknown) = names.iter().find(|name| !family.iter().any(|life| life.has_had(name))) {
        bail!(
            "the table has never had a column \"{unknown}\"\nGive its name as it is stored, without quotes."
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
        names.extend(self.database.generated_from(&found.oid, &names)?);
        let columns = follow(&family, &names)?;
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
        let ids: Names = meanings.iter().flat_map(|own| own.record_ids.iter().cloned()).collect();
        let mut is_found = false;
        if tables.is_empty() {
            let target = Target::Named { entity: table.into(), record_id: key.into() };
            is_found = !self.database.seqs_under(&[table.into()], key)?.is_empty();
            self.everywhere(
                target,
                columns.clone().map_or(
                    Wanted::All(vec![Wanted::Values(Names::new()), Wanted::Key]),
                    Wanted::Columns,
                ),
            )?;
        }
        // All is found first: erasing a key would cut the way to its children.
        let (mut waiting, mut done, mut plan) =
            (vec![(tables, ids, columns)], BTreeSet::new(), Vec::new());
        while let Some((tables, ids, names)) = waiting.pop() {
            let family = family(&all, &tables);
            let columns = names
                .as_ref()
                .filter(|_| !family.is_empty())
                .map(|names| follow(&family, names))
                .transpose()?;
            for (place, life) in family.iter().enumerate() {
                self.require_one_key(life, &family[0])?;
                let each = life.stretches.iter().map(|stretch| match &columns {
                    Some(columns) => {
                        columns.wanted_in(place, life, stretch, life.key_to_erase(stretch))
                    }
                    None => life.whole_record(stretch),
                });
                let (wanted, mut keys) = (Wanted::All(each.collect()), ids.clone());
                for id in ids.iter().filter(|id| done.insert((life.id, (*id).clone()))) {
                    let (seqs, trail) = self.trace(life, id, &mut keys)?;
                    is_found |= !seqs.is_empty();
                    plan.push((
                        Target::Seqs(seqs),
                        Target::Row { table_id: life.id, names: names_of(life), trail },
                        wanted.clone(),
                    ));
                }
                if let Some(last) = life.stretches.last().filter(|_| has_children) {
                    let key =
                        Vec::from_iter(life.key_in(last).into_iter().map(|column| column.name));
                    let children =
                        self.database.referrers(&names_of(life), &key, &keys)?.into_iter();
                    for (child, id) in children.filter(|child| !done.contains(child)) {
                        let is_own = |name: &&String| {
                            all.iter().any(|life| life.id == child && life.has_had(name))
                        };
                        waiting.push((
                            vec![child],
                            Names::from([id]),
                            names
                                .as_ref()
                                .map(|names| names.iter().filter(is_own).cloned().collect()),
                        ));
                    }
                }
            }
        }
        self.require_match(is_found, "record")?;
        for (here, elsewhere, wanted) in plan {
            self.in_log(&here, &wanted)?;
            self.pass_to_archives(&Request { target: elsewhere, wanted })?;
        }
        Ok(())
    }

    /// The record's entries, and its trail as it leaves the log. Its former keys are added to `keys`.
    fn trace(&self, life: &Life, id: &str, keys: &mut Names) -> Result<(BTreeSet<i64>, Trail)> {
        let (mut trail, mut seqs) = (Trail::new(id.into()), BTreeSet::new());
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
                keys.extend(old.map(String::from));
            }
        }
        Ok((seqs, trail))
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
