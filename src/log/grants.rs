//! `audit.grant` and `audit.revoke`.

use crate::config::access::{self, Right};
use crate::config::own_ddl;
use crate::log;
use crate::pg::prelude::*;
use serde_json::json;

#[derive(Clone, Copy, PartialEq)]
pub enum Act {
    Grant,
    Revoke,
}

pub fn change(act: Act, role: Oid, right: &str) {
    const IS_GRANTED: &str = "SELECT FROM pg_type, aclexplode(typacl)
        WHERE typnamespace = 'audit'::regnamespace AND typname = $1 AND grantee = $2";
    let (action, preposition) =
        if act == Act::Grant { ("grant", "TO") } else { ("revoke", "FROM") };
    Right::Configure.begin(&format!("audit.{action}()"));
    let is_meant = |known: &Right| known.name().eq_ignore_ascii_case(right.trim());
    let Some(right) = Right::ALL.into_iter().find(is_meant) else {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "there is no right named \"{right}\"")
            .hint(format!("The rights are {}.", Right::ALL.map(Right::name).join(", ")))
            .raise()
    };
    // Or the right to configure would be all four.
    right.require_of(roles::current(), &format!("{action} the right {}", right.name()));
    transaction::require_read_committed(&format!("audit.{action}()"));
    if [access::ADMIN, "audit_reader", "audit_tenant_reader", "pg_read_all_data"]
        .contains(&&*roles::name(role))
    {
        report!(ERRCODE_INVALID_PARAMETER_VALUE, "the rights of {} are fixed", roles::name(role))
            .hint("Name a role of your own.")
            .raise();
    }
    access::lock_configuration();
    let (domain, name) = (right.domain(), roles::name(role));
    let find = || spi::one(IS_GRANTED, &[Field::Str(&domain), Field::Oid(role)], |_| ());
    if Snapshot::latest().activate(find).is_some() != (act == Act::Grant)
        && !roles::is_superuser(role)
    {
        own_ddl::run(&format!(
            "{action} USAGE ON DOMAIN audit.{domain} {preposition} {}",
            text::quote_name(&name)
        ));
        let values = Some(json!({ "role": name, "right": right.name() }));
        let (old, new) = if act == Act::Grant { (None, values) } else { (values, None) };
        log::append_admin(action, old.as_ref(), new.as_ref());
    }
    if act == Act::Revoke && right.is_held_by(role) {
        report!("role \"{name}\" still has the right {}", right.name())
            .hint("It has it through a role, or as a part of another right.")
            .warn();
    }
}
