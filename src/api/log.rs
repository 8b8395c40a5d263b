//! Context, events, policies and tenants.

use crate::config::access::begin_administration;
use crate::log::context::{self, Setting};
use crate::log::entry::Entry;
use crate::log::{clock, configure, event, guard, reset, tenants};
use crate::pg::prelude::*;
use crate::pg::trigger::Trigger;
use crate::retention::upgrade;

sql_functions!(
    fn spine_append_only(trigger: Trigger) {
        guard::append_only(trigger.event());
    }

    fn spine_upgrade() {
        begin_administration("audit.spine_upgrade()");
        upgrade::catch_up();
        upgrade::mention_secrets();
    }

    fn spine_reset(reason: Option<&[u8]>) {
        begin_administration("audit.reset()");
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
        begin_administration("audit.mark()");
        event::mark(name, reason)
    }

    fn spine_configure(name: String, value: Option<String>) {
        begin_administration("audit.configure()");
        configure::configure(name, value);
    }

    fn spine_config(rows: Rows) {
        configure::list(rows);
    }

    fn spine_bind_tenant(role: Oid, tenant: Option<String>) {
        begin_administration("audit.bind_tenant()");
        tenants::bind(role, tenant);
    }

    fn spine_visible_tenant() -> Option<String> {
        tenants::visible()
    }
);
