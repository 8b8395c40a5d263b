//! `audit.history` and `audit.history_for`.

use crate::citus;
use crate::encode::key;
use crate::log::stored::Stored;
use crate::log::{self, lookup, segments};
use crate::past::lineage;
use crate::past::subject::Subject;
use crate::pg::prelude::*;
use crate::pg::types::TEXTOID;
use ledger::past::lineage::{Link, in_true_order};

fn asks_all_nodes(table: Option<Oid>, may_have_been_distributed: impl Fn() -> bool) -> bool {
    if table.is_some_and(citus::is_distributed) {
        log::require_whole_log("the history of a distributed table");
        return true;
    }
    citus::has_workers()
        && !citus::is_worker()
        && may_have_been_distributed()
        && log::sees_whole_log()
}

pub fn history(mut rows: Rows, table: Oid, key: &[Option<Value>]) {
    const ON_ALL_NODES: &str = "SELECT * FROM audit.spine_cluster_history($1, $2, $3)";

    let subject = Subject::load_even_if_distributed(table);
    let ids = subject.record_ids(&subject.read_key(key));
    // Ending a table's distribution makes its triggers anew, which leaves a gap.
    let has_gap = || subject.timeline.events.iter().skip(1).any(|event| event.change.gap.is_some());
    if asks_all_nodes(Some(subject.table.oid), has_gap) {
        for id in ids.iter().rev() {
            let parameters = [
                Field::Uuid(&subject.state.id),
                Field::Strs(&subject.timeline.names),
                Field::Text(id),
            ];
            spi::read(ON_ALL_NODES, &parameters, |row| rows.push(Stored(row).fields()));
        }
        return;
    }
    lineage::read(&lineage::history(&subject, &ids), |entry| rows.push(entry.fields()));
}

pub fn history_for(mut rows: Rows, entity: &[u8], id: Option<&[u8]>) {
    const WITHOUT_ID: &str =
        "SELECT * FROM audit.audit_log WHERE table_name = $1 AND record_id IS NULL";
    const ON_ALL_NODES: &str =
        "SELECT * FROM audit.cluster_log(format('table_name = %L AND record_id %s', $1,
            CASE WHEN $2 IS NULL THEN 'IS NULL' ELSE format('= %L', $2) END), NULL)";

    let mut id = id.map(<[u8]>::to_vec);
    id.as_mut().map(key::shorten);
    segments::mention_pruning(segments::pruned_through());
    let parameters =
        [Field::Text(entity), id.as_deref().map_or(Field::NullOf(TEXTOID), Field::Text)];
    let table = citus::is_installed().then(|| relation::resolve(entity)).flatten();
    if asks_all_nodes(table, || table.is_none()) {
        return spi::read(ON_ALL_NODES, &parameters, |row| rows.push(Stored(row).fields()));
    }
    let mut links = Vec::new();
    let mut add = |entry: Stored| links.push(Link::new(entry, id.as_deref()));
    match &id {
        Some(id) => lookup::logged_as(entity, id, add),
        None => spi::read(WITHOUT_ID, &parameters[..1], |row| add(Stored(row))),
    }
    lineage::read(&in_true_order(links), |entry| rows.push(entry.fields()));
}
