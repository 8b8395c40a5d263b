//! Context, events, policies and tenants.

use crate::config::access::{self, Right};
use crate::log::context::{self, Setting};
use crate::log::entry::Entry;
use crate::log::grants::{self, Act};
use crate::log::{clock, configure, event, guard, reset, tenants};
use crate::pg::prelude::*;
use crate::pg::trigger::Trigger;
use crate::retention::upgrade;

sql_functions!(
    fn spine_append_only(trigger: Trigger) {
        guard::append_only(trigger.event());
    }

    fn spine_upgrade() {
        Right::Configure.begin("audit.spine_upgrade()");
        upgrade::catch_up();
        upgrade::mention_secrets();
    }

    fn spine_reset(reason: Option<&[u8]>) {
        Right::Configure.begin("audit.reset()");
        crate::erase::holds::require_none("audit.reset()");
        reset::reset(reason);
    }

    fn spine_set_context(
        actor: Option<Value>,
        tenant: Option<Value>,
        request_id: Option<Value>,
        ip: Option<Value>,
        reason: Option<Value>,
        metadata: Option<Value>,
    ) {
        context::set(Setting::Actor, actor);
        context::set(Setting::Tenant, tenant);
        context::set(Setting::RequestId, request_id);
        context::set(Setting::Ip, ip);
        context::set(Setting::Reason, reason);
        context::set(Setting::Metadata, metadata);
    }

    fn spine_clock() -> i64 {
        clock::read()
    }

    fn spine_record_event(
        action: Option<&[u8]>,
        entity: Option<&[u8]>,
        record_id: Option<&[u8]>,
        old_values: Option<Jsonb>,
        new_values: Option<Jsonb>,
        metadata: Option<Jsonb>,
    ) -> i64 {
        transaction::require_writable("audit.record_event()");
        event::record(Entry {
            op: Op::Event,
            action,
            table_name: entity,
            record_id,
            old_values,
            new_values,
            metadata,
            ..Entry::default()
        })
    }

    fn spine_mark(name: &[u8], reason: Option<&[u8]>) -> i64 {
        Right::Configure.begin("audit.mark()");
        event::mark(name, reason)
    }

    fn spine_configure(name: String, value: Option<String>) {
        Right::Configure.begin("audit.configure()");
        configure::configure(name, value);
    }

    fn spine_config(rows: Rows) {
        access::require_select("config");
        configure::list(rows);
    }

    fn spine_bind_tenant(role: Oid, tenant: Option<String>) {
        Right::Configure.begin("audit.bind_tenant()");
        tenants::bind(role, tenant);
    }

    fn spine_grant(role: Oid, right: String) {
        grants::change(Act::Grant, role, &right);
    }

    fn spine_revoke(role: Oid, right: String) {
        grants::change(Act::Revoke, role, &right);
    }

    fn spine_visible_tenant() -> Option<String> {
        tenants::visible()
    }
);
