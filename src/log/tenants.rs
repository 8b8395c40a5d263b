//! Which tenant's entries a tenant reader sees.

use super::{context, guard, readers};
use crate::config::access;
use crate::log;
use crate::pg::prelude::*;
use serde_json::json;
use std::ops::ControlFlow;

pub fn bindings() -> Vec<(Oid, String)> {
    let mut bindings = Vec::new();
    Relation::open(extension::relation("spine_tenant_bindings"), Lock::BriefAccessShare).scan(
        &Snapshot::active(),
        |row| {
            bindings.push((row.at(0).oid(), row.at(1).string()));
            ControlFlow::Continue(())
        },
    );
    bindings
}

/// The row-security policy compares each entry's tenant with this.
pub fn visible() -> Option<String> {
    let (bindings, session, current) = (bindings(), roles::session(), roles::current());
    // The login's own binding comes first, so that SET ROLE is no way out of it.
    let applies: [&dyn Fn(Oid) -> bool; 4] = [
        &|role| role == session,
        &|role| role == current,
        &|role| roles::is_member(current, role),
        &|role| roles::is_member(session, role),
    ];
    let bound = applies.into_iter().find_map(|applies| {
        let tenants: Vec<_> =
            bindings.iter().filter(|(role, _)| applies(*role)).map(|(_, tenant)| tenant).collect();
        (!tenants.is_empty()).then_some(tenants)
    });
    match bound {
        None => context::tenant_setting(),
        Some(tenants) if tenants.iter().all(|tenant| *tenant == tenants[0]) => {
            Some(tenants[0].clone())
        }
        Some(tenants) => context::tenant_setting().filter(|chosen| tenants.contains(&chosen)),
    }
}

pub fn bind(role: Oid, tenant: Option<String>) {
    const UNBIND: &str = "DELETE FROM audit.spine_tenant_bindings WHERE role = $1";
    const BIND: &str = "INSERT INTO audit.spine_tenant_bindings VALUES ($1, $2)";

    if tenant.as_deref() == Some("") {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "the tenant is empty")
            .hint("Name a tenant, or pass NULL to lift the binding.")
            .raise();
    }
    context::require_short(
        "the tenant",
        &text::encode(tenant.as_deref().unwrap_or_default()),
        context::LONGEST_NAME,
    );
    access::lock_configuration();
    let old = Snapshot::latest()
        .activate(bindings)
        .into_iter()
        .find(|(bound, _)| *bound == role)
        .map(|(_, tenant)| tenant);
    if old == tenant {
        return;
    }
    guard::bypassed(|| {
        spi::write(UNBIND, &[Field::Oid(role)]);
        tenant.as_ref().map(|tenant| spi::write(BIND, &[Field::Oid(role), Field::Str(tenant)]))
    });
    let name = roles::name(role);
    if tenant.is_some() && readers::reads_every_tenant(role) {
        report!("role \"{name}\" can still read every tenant's entries")
            .hint(
                "A binding limits audit_tenant_reader only. Revoke \
                 audit_reader and audit_admin from the role.",
            )
            .warn();
    }
    let [old, new] = [old, tenant].map(|tenant| json!({ "role": name, "tenant": tenant }));
    log::append_admin("bind_tenant", Some(&old), Some(&new));
}
