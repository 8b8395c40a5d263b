//! What names and keys stand for, among pruned entries too.

use super::whole::Log;
use crate::db::filters::Meaning;
use crate::db::{Refusal, without_notice_of_pruning};
use crate::render::columnar::Hint;
use anyhow::{Result, bail};
use ledger::columns::*;
use ledger::entry::Logged;
use ledger::json::{self, Json};
use ledger::op::Op;
use ledger::past::lineage::{Lineage, Link, in_true_order};
use ledger::table::change::Change;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow::{Break, Continue};

impl Log<'_> {
    /// Empty if the log has never seen the name. The table that has it today comes first, and its
    /// records' entries are in their true order.
    pub fn meanings(
        &self,
        name: &str,
        keys: &[String],
        fields: &[String],
    ) -> Result<Result<Vec<Meaning>, Refusal>> {
        let found = match self.database {
            Some(database) => without_notice_of_pruning(|| database.meanings(name, keys, fields))?,
            None => Ok(self.archived_tables(name, keys, fields)?),
        };
        let Ok(mut meanings) = found else { return Ok(found) };
        // The database tells a tenant only of the tables in which it still has entries of that tenant.
        if meanings.is_empty()
            && self.tenant.is_some()
            && self.database.is_some()
            && self.has_pruned()
        {
            meanings = self.archived_tables(name, keys, fields)?;
        }
        if meanings.is_empty() && self.has_any(&[Hint::texts(&[TABLE_NAME], [name])], |_| true)? {
            meanings.push(Meaning {
                names: vec![name.into()],
                record_ids: keys.into(),
                ..Meaning::default()
            });
        }
        for meaning in meanings
            .iter_mut()
            .filter(|meaning| meaning.table_id.is_some() && !keys.is_empty() && self.has_pruned())
        {
            meaning.seqs = self.lineage(meaning)?.iter().map(|link| link.seq).collect();
        }
        Ok(Ok(meanings))
    }

    /// The entries under a name and an id as they were logged, oldest first.
    pub fn archived_as(&self, entity: &str, record_id: &str) -> Result<Vec<i64>> {
        let (hints, mut links) = (
            [Hint::texts(&[RECORD_ID], [record_id]), Hint::texts(&[TABLE_NAME], [entity])],
            Vec::new(),
        );
        self.search(
            &hints,
            false,
            |_| true,
            |entry| {
                links.push(Link::new(entry, entry.record_id()));
                Ok(Continue(()))
            },
        )?;
        Ok(in_true_order(links).iter().map(|link| link.seq).collect())
    }

    /// The entries about the table itself: `seq`, time and change. They belong to no tenant.
    pub fn changes_of(&self, table: uuid::Uuid) -> Result<Vec<(i64, i64, Change)>> {
        let mut all = Vec::new();
        if self.has_pruned() {
            self.archived()?.search(
                &[Hint::Present(STRUCTURE), Hint::texts(&[TABLE_ID], [table])],
                false,
                |_| true,
                |entry| {
                    all.push((entry.seq(), entry.at(), change_in(entry)?));
                    Ok(Continue(()))
                },
            )?;
        }
        all.extend(
            self.database
                .map(|database| database.changes_of(table))
                .transpose()?
                .into_iter()
                .flatten(),
        );
        Ok(all)
    }

    /// For what has no columns: events and imported entries.
    pub fn has_field(&self, meanings: &[Meaning], field: &str) -> Result<bool> {
        let named = Hint::texts(&[TABLE_NAME], meanings.iter().flat_map(|table| &table.names));
        let has = |entry: &Entry| {
            [OLD_VALUES, NEW_VALUES].iter().any(|&side| {
                entry.json(side).is_some_and(|values| values.get(field.as_bytes()).is_some())
            })
        };
        Ok(self.database.map_or(Ok(false), |database| database.has_field(meanings, field))?
            || self.has_any(&[named], has)?)
    }

    /// The time of the last pruned mark of this name.
    pub fn archived_mark(&self, name: &str) -> Result<Option<i64>> {
        let (hints, mut at) =
            ([Hint::texts(&[ACTION], ["mark"]), Hint::texts(&[OP], ["ADMIN"])], None);
        let is_named = |entry: &Entry| {
            entry
                .json(NEW_VALUES)
                .and_then(|values| values.get(b"name"))
                .is_some_and(|own| *json::plain(own.0) == *name.as_bytes())
        };
        self.look_up(&hints, true, is_named, |entry| {
            at = Some(entry.at());
            Ok(Break(()))
        })?;
        Ok(at)
    }

    fn has_any(&self, hints: &[Hint], passes: impl Fn(&Entry) -> bool) -> Result<bool> {
        let mut is_found = false;
        self.look_up(hints, true, passes, |_| {
            is_found = true;
            Ok(Break(()))
        })?;
        Ok(is_found)
    }

    /// For a table whose history the database cannot be asked for, as one that has been dropped.
    pub fn entries_of(&self, meaning: &Meaning) -> Result<Vec<i64>> {
        Ok(self.lineage(meaning)?.iter().map(|link| link.seq).collect())
    }

    fn lineage(&self, meaning: &Meaning) -> Result<Vec<Link>> {
        let (mut live, mut failure) = (BTreeMap::<Vec<u8>, Vec<Link>>::new(), None);
        self.fetch(&meaning.seqs, usize::MAX, |entry| {
            for key in [entry.record_id(), entry.old_record_id()].into_iter().flatten() {
                live.entry(key.into()).or_default().push(Link::new(entry, Some(key)));
            }
            Ok(())
        })?;
        let is_own = |entry: &Entry| match entry.is_imported() {
            false => entry.table_id() == meaning.table_id && entry.seq() > meaning.keyed_after,
            true => {
                entry.op() != Some(Op::Event)
                    && meaning.names.iter().any(|name| entry.table_name() == Some(name.as_bytes()))
                    && entry.table_id().is_none_or(|id| Some(id) == meaning.table_id)
            }
        };
        let mut lineage = Lineage::new(|key: &[u8]| {
            let mut links = live.remove(key).unwrap_or_default();
            if let Some(database) = self.database.filter(|_| meaning.seqs.is_empty()) {
                let found = database
                    .seqs_under(&meaning.names, &String::from_utf8_lossy(key))
                    .and_then(|seqs| {
                        self.fetch(&seqs, usize::MAX, |entry| {
                            links.extend(is_own(entry).then(|| Link::new(entry, Some(key))));
                            Ok(())
                        })
                    });
                failure = failure.take().or(found.err());
            }
            let found = self.search(
                &[
                    Hint::texts(&[RECORD_ID, OLD_RECORD_ID], [key]),
                    Hint::texts(&[TABLE_NAME], &meaning.names),
                ],
                false,
                is_own,
                |entry| {
                    self.keep(entry);
                    {
                        links.push(Link::new(entry, Some(key)));
                        Ok(Continue(()))
                    }
                },
            );
            failure = failure.take().or(found.err());
            links
        });
        let links = meaning.record_ids.iter().flat_map(|id| lineage.history(id.as_bytes()));
        let links: BTreeMap<_, _> = links.map(|link| (link.seq, link)).collect();
        drop(lineage);
        failure.map_or(Ok(in_true_order(links.into_values().collect())), Err)
    }

    /// From the entries about tables. It cannot tell how a key's type spells its values.
    fn archived_tables(
        &self,
        name: &str,
        keys: &[String],
        fields: &[String],
    ) -> Result<Vec<Meaning>> {
        let mut tables = BTreeMap::<_, (i64, Meaning, Vec<Change>)>::new();
        // These belong to no tenant.
        self.archived()?.search(
            &[Hint::Present(STRUCTURE)],
            false,
            |_| true,
            |entry| {
                let change = change_in(entry)?;
                let (last, meaning, changes) = tables.entry(entry.table_id()).or_default();
                *last = entry.seq();
                meaning.names.extend(
                    change.before.iter().chain(&change.after).map(|shape| shape.table.clone()),
                );
                changes.push(change);
                Ok(Continue(()))
            },
        )?;
        let plain = |name: &str| name.replace('"', "").to_lowercase();
        let mut all = BTreeSet::new();
        for (id, (_, meaning, _)) in &tables {
            let is_alike = meaning.names.iter().any(|own| plain(own).ends_with(&plain(name)));
            if is_alike
                && (self.tenant.is_none()
                    || self.has_any(&[Hint::texts(&[TABLE_ID], id)], |_| true)?)
            {
                all.extend(meaning.names.clone());
            }
        }
        let tests: [&dyn Fn(&str) -> bool; 3] = [
            &|own| {
                own == name
                    || own
                        .strip_prefix("public.")
                        .is_some_and(|own| own == name || own == format!("\"{name}\""))
            },
            &|own| plain(own) == plain(name) || plain(own) == plain(&format!("public.{name}")),
            &|own| plain(own).ends_with(&plain(&format!(".{name}"))),
        ];
        let meant = tests
            .iter()
            .map(|test| Vec::from_iter(all.iter().filter(|own| test(own)).cloned()))
            .find(|meant| !meant.is_empty());
        let meant = match meant.as_deref() {
            None => return Ok(Vec::new()),
            Some([only]) => only.clone(),
            Some(several) => bail!(
                "several tables have been called {name}\nName one of: {}.",
                several.join(", ")
            ),
        };
        let mut tables: Vec<_> = tables
            .into_iter()
            .filter(|(_, (_, meaning, _))| meaning.names.contains(&meant))
            .collect();
        tables.sort_by_key(|(_, (last, meaning, _))| (meaning.names.last() != Some(&meant), -last));
        let complete = |(table_id, (_, meaning, changes)): (_, (i64, Meaning, Vec<Change>))| {
            let has_had = |field: &&String| {
                changes
                    .iter()
                    .flat_map(|change| change.before.iter().chain(&change.after))
                    .any(|shape| shape.type_of(field).is_some())
            };
            let mut names: BTreeSet<_> = fields.iter().filter(has_had).cloned().collect();
            for (old, new) in
                changes.iter().rev().chain(&changes).flat_map(|change| &change.renamed)
            {
                if names.contains(old) || names.contains(new) {
                    names.extend([old.clone(), new.clone()]);
                }
            }
            let record_ids = keys.iter().flat_map(|key| spellings(key)).collect();
            Meaning {
                table_id,
                names: BTreeSet::from_iter(meaning.names).into_iter().collect(),
                record_ids,
                fields: names.into_iter().collect(),
                ..meaning
            }
        };
        Ok(tables.into_iter().map(complete).collect())
    }
}

/// Of a key of several columns, each part that could be a number or a text.
fn spellings(key: &str) -> BTreeSet<String> {
    let parts: Vec<serde_json::Value> = serde_json::from_str(key).unwrap_or_default();
    let forms = |part: &serde_json::Value| {
        let bare =
            part.as_str().filter(|text| serde_json::from_str::<serde_json::Value>(text).is_ok());
        Vec::from_iter([part.to_string()].into_iter().chain(bare.map(String::from)))
    };
    let all = itertools::Itertools::multi_cartesian_product(parts.iter().map(forms)).take(256);
    all.filter(|_| parts.len() > 1)
        .map(|parts| format!("[{}]", parts.join(", ")))
        .chain([key.into()])
        .collect()
}

fn change_in(entry: &Entry) -> Result<Change> {
    Ok(serde_json::from_str(&String::from_utf8_lossy(entry.0[STRUCTURE].unwrap_or_default()))?)
}
