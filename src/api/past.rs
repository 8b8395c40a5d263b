//! Reading the past.

use crate::config::access::require_select;
use crate::history::{
    activity, as_of, blame, changes, diff, entries, filter, reconcile, transactions, versions,
};
use crate::log::stored::Stored;
use crate::past::selection::{Selection, Target};
use crate::pg::arguments::{TypeOf, Variadic};
use crate::pg::call::Call;
use crate::pg::extension::LOG;
use crate::pg::prelude::*;

sql_functions!(
    fn spine_history(rows: Rows, target: Oid, key: Variadic) {
        require_select(LOG);
        entries::history(rows, target, &key.0.unwrap_or_default());
    }

    fn spine_history_for(rows: Rows, entity: &[u8], record_id: Option<&[u8]>) {
        require_select(LOG);
        entries::history_for(rows, entity, record_id);
    }

    fn spine_changes(rows: Rows, entry: Option<Row>, deep: Option<bool>) {
        if let Some(entry) = entry {
            changes::changes(rows, Stored(entry), deep == Some(true));
        }
    }

    fn spine_blame(rows: Rows, target: Oid, key: Variadic) {
        require_select(LOG);
        blame::blame(rows, target, &key.0.unwrap_or_default());
    }

    fn spine_as_of(call: &Call, target: TypeOf, moment: i64, key: Variadic) {
        require_select(LOG);
        as_of::as_of(call, target.0, moment, key.0.as_deref());
    }

    fn spine_versions(call: &Call, target: TypeOf, key: Variadic) {
        require_select(LOG);
        versions::versions(call, target.0, &key.0.unwrap_or_default());
    }

    fn spine_diff(rows: Rows, target: Oid, since: i64, until: Option<i64>) {
        require_select(LOG);
        diff::diff(rows, target, since, until);
    }

    fn spine_activity(rows: Rows, target: Oid, key: Variadic) {
        require_select(LOG);
        activity::activity(rows, target, &key.0.unwrap_or_default());
    }

    fn spine_transactions(
        rows: Rows,
        since: Option<i64>,
        until: Option<i64>,
        actor: Option<&[u8]>,
        target: Option<Oid>,
    ) {
        require_select(LOG);
        let selection = Selection {
            since,
            until,
            actor,
            target: target.map(Target::of),
            ..Selection::default()
        };
        transactions::transactions(rows, &selection);
    }

    fn spine_resolve(
        rows: Rows,
        name: String,
        found: Option<Oid>,
        keys: Vec<String>,
        fields: Vec<String>,
    ) {
        require_select(LOG);
        filter::resolve(rows, &name, found, &keys, &fields);
    }

    fn spine_reconcile(rows: Rows, target: Oid) {
        require_select(LOG);
        reconcile::reconcile(rows, target);
    }
);
