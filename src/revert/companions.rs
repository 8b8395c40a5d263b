//! What has to be left alone along with a record that has a conflict.

use super::conflict::Conflict;
use super::job::Job;
use super::undo::Undo;
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::past::image::Image;
use std::collections::{HashMap, HashSet};

const HINT: &str = "Mend the other conflict first.";

pub fn refuse(job: &Job, undos: &[&Undo]) {
    if job.conflict_count.get() == 0 {
        return;
    }
    let values = |table: usize, row: &Image, columns: &[String]| {
        let cell = |name: &String| row.0[job.table(table).subject.position(name)?].known()?.clone();
        columns.iter().map(cell).collect::<Option<Vec<_>>>()
    };
    let (mut keys_by_table, mut parents) = (HashMap::new(), HashMap::<_, HashSet<_>>::new());
    for undo in undos {
        let table = job.table(undo.table);
        match (&undo.old, &undo.new) {
            (Some((old, _)), Some((new, _))) if old != new && old.record_id().is_some() => {
                let [own, other] =
                    if job.conflict(undo.table, old).is_some() { [old, new] } else { [new, old] };
                if job.conflict(undo.table, own).is_some()
                    && job.conflict(undo.table, other).is_none()
                {
                    job.refuse(
                        &table,
                        other,
                        Conflict::new("it has a conflict under its other key", HINT),
                    );
                }
            }
            (Some((_, row)), None) | (None, Some((_, row)))
                if table.has_users_triggers.get()
                    && job.conflict(undo.table, &undo.record).is_some() =>
            {
                let keys = keys_by_table.entry(undo.table).or_insert_with(|| {
                    references::from(&Snapshot::latest(), table.subject.table.oid)
                });
                for key in keys.iter() {
                    let found =
                        values(undo.table, row, &key.columns).map(|values| (undo.turn, values));
                    parents
                        .entry((key.parent, key.parent_columns.clone()))
                        .or_default()
                        .extend(found);
                }
            }
            _ => {}
        }
    }
    // A trigger may have counted the child in its parent.
    for ((oid, columns), rows) in &parents {
        for undo in undos
            .iter()
            .filter(|undo| undo.old.is_some() && job.conflict(undo.table, &undo.record).is_none())
        {
            let (table, key) =
                (job.table(undo.table), || values(undo.table, &undo.new.as_ref()?.1, columns));
            if table.subject.table.oid == *oid
                && key().is_some_and(|key| rows.contains(&(undo.turn, key)))
            {
                job.refuse(
                    &table,
                    &undo.record,
                    Conflict::new("it was changed along with a child that has a conflict", HINT),
                );
            }
        }
    }
}
