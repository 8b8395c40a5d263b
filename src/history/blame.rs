//! `audit.blame`: who last set each field of a row.

use crate::encode::literal;
use crate::past::lineage;
use crate::past::subject::Subject;
use crate::past::versions;
use crate::pg::prelude::*;
use ledger::columns::UNCHANGED;
use ledger::past::diff;
use ledger::past::lineage::Link;
use ledger::table::change::GapKind;
use std::collections::VecDeque;

/// Parts are missing where they were erased, or with the value the knowledge of who set it.
#[derive(Clone, Default)]
struct Setting {
    value: Option<JsonbBuf>,
    at: Option<i64>,
    actor: Option<Vec<u8>>,
    seq: Option<i64>,
    /// The record id, if the value is only a part of its document.
    patch_of: Option<Vec<u8>>,
}

impl Setting {
    fn complete(&mut self, subject: &Subject, position: usize) {
        let Some((id, seq)) = self.patch_of.take().zip(self.seq) else { return };
        let whole = match transaction::attempt(true, || {
            versions::document(subject, &id, seq, position)
        }) {
            Err(failure) if !failure.is_any(&[error::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE]) => {
                failure.raise()
            }
            found => found.ok().and_then(Result::ok),
        };
        self.value = whole.and_then(|cell| input::try_jsonb(cell.known()?.as_ref()?));
        if self.value.is_none() {
            report!(
                "column \"{}\" was logged in parts that cannot be put together, and is NULL",
                subject.columns[position].stored.name
            )
            .notice();
        }
    }
}

fn is_put_back(subject: &Subject, links: [Link; 2]) -> bool {
    let mut rows = Vec::new();
    lineage::read(&links, |entry| {
        let image = subject
            .image_of_entry(subject.timeline.era_of(entry.seq()), &[entry.before(), entry.after()]);
        rows.extend((!entry.is_erased()).then_some(image));
    });
    matches!(&rows[..], [deleted, inserted] if deleted == inserted)
}

pub fn blame(mut rows: Rows, table: Oid, key: &[Option<Value>]) {
    let subject = Subject::load(table);
    let ids = subject.record_ids(&subject.read_key(key));
    if ids.is_empty() {
        return;
    }
    let mut settings: Vec<Option<Setting>> = vec![None; subject.columns.len()];
    let mut lineage = lineage::of(&subject);
    let mut life = VecDeque::from(lineage.present_life(&ids));
    // Whoever put a row back unchanged, as in a move to another partition, set none of its fields.
    let (mut start, mut put_back) = (life.front().cloned(), Vec::new());
    while let Some(insert) = start.take()
        && let mut earlier = lineage.life_before(&ids[0], &insert)
        && let Some(delete) = earlier.pop()
        && is_put_back(&subject, [delete, insert.clone()])
    {
        put_back.push(insert.seq);
        start = earlier.first().cloned();
        earlier.into_iter().rev().for_each(|link| life.push_front(link));
    }
    let life = Vec::from(life);
    life.first().inspect(|first| mention_gap(&subject, first.seq));
    lineage::read(&life, |entry| {
        if entry.keeps_dropped_values() {
            return;
        }
        let (before, after, is_snapshot) =
            (entry.before(), entry.after(), entry.op() == Some(Op::Snapshot));
        let era = subject.timeline.era_of(entry.seq());
        let has_unchanged_fields = before.is_some()
            && (era.has_full_rows
                || entry.old_record_id().is_some()
                || entry.json(UNCHANGED).is_some());
        for (position, (setting, source)) in settings.iter_mut().zip(&era.sources).enumerate() {
            // Otherwise the field may have changed since without an entry.
            let Some(source) =
                source.as_ref().filter(|source| !source.was_excluded && !source.was_rewritten)
            else {
                continue;
            };
            // A redacted value looks the same whatever it is.
            if put_back.contains(&entry.seq()) && !source.is_redacted {
                continue;
            }
            let name = text::encode(&source.name);
            let value = after.and_then(|after| after.values.get(&name));
            if value.is_none() && !after.is_some_and(|after| after.is_erased(&name)) {
                continue;
            }
            setting
                .iter_mut()
                .filter(|_| is_snapshot)
                .for_each(|known| known.complete(&subject, position));
            let is_news = match setting {
                Some(known) if is_snapshot => {
                    !diff::is_same(known.value.as_ref().map(JsonbBuf::root), value)
                }
                _ => diff::differs(before, after, &name),
            };
            if value.is_none() && has_unchanged_fields {
                *setting = Some(Setting::default());
            } else if is_news {
                // Whoever took a snapshot did not set the value.
                let actor = entry.actor().filter(|_| !is_snapshot).map(<[u8]>::to_vec);
                *setting = Some(Setting {
                    value: value.map(|value| literal::relabeled(value, &source.labels)),
                    at: Some(entry.at()),
                    actor,
                    seq: Some(entry.seq()),
                    patch_of: entry
                        .record_id()
                        .filter(|_| after.is_some_and(|side| side.is_patch(&name)))
                        .map(<[u8]>::to_vec),
                });
            }
        }
    });
    for (position, (column, setting)) in subject.columns.iter().zip(&mut settings).enumerate() {
        setting.iter_mut().for_each(|setting| setting.complete(&subject, position));
        if let Some(Setting { value, at, actor, seq, .. }) = setting {
            let actor = Field::or_null(actor.as_deref(), Field::Text);
            rows.push([
                Field::Str(&column.stored.name),
                Field::or_null(value.as_ref().map(JsonbBuf::as_jsonb), Field::Jsonb),
                Field::or_null(*at, Field::Timestamp),
                actor,
                Field::or_null(*seq, Field::Int),
            ]);
        }
    }
}

fn mention_gap(subject: &Subject, since: i64) {
    let later = subject.timeline.events.iter().filter(|event| event.seq > since);
    if let Some(gap) =
        later.filter_map(|event| event.change.gap.as_ref()).find(|gap| gap.kind != GapKind::Values)
    {
        report!("the row may have changed without an entry, because {}", gap.cause)
            .detail(format!("The log of {} has a gap there.", subject.name))
            .notice();
    }
}
