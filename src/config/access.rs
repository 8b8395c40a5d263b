//! Who may do what. A right is held by the members of a role, throughout the server, or by USAGE on a
//! domain of its name, in one database. sql/rights.sql derives the other grants from that.

use crate::pg::prelude::*;
use crate::pg::{ddl, locks};
use ledger::table::options::Options;

pub const ADMIN: &str = "audit_admin";

#[derive(Clone, Copy, PartialEq)]
pub enum Right {
    Read,
    Configure,
    Erase,
    Maintain,
}

impl Right {
    pub const ALL: [Self; 4] = [Self::Read, Self::Configure, Self::Erase, Self::Maintain];

    pub fn name(self) -> &'static str {
        ["read", "configure", "erase", "maintain"][self as usize]
    }

    pub fn domain(self) -> String {
        format!("spine_may_{}", self.name())
    }

    /// Each of the others includes `Read`.
    pub fn is_held_by(self, role: Oid) -> bool {
        let is_in =
            |group| roles::find(group).is_some_and(|group| roles::has_rights_of(role, group));
        let mut enough = Self::ALL.into_iter().filter(|&right| self == Self::Read || right == self);
        roles::is_superuser(role)
            || is_in(ADMIN)
            || self == Self::Read && is_in("audit_reader")
            || enough.any(|right| {
                relation::find_schema(extension::SCHEMA)
                    .is_some_and(|schema| roles::may_use_type(role, schema, &right.domain()))
            })
    }

    /// `act` follows "may".
    pub fn require_of(self, role: Oid, act: &str) {
        if !self.is_held_by(role) {
            let (right, role) =
                (self.name(), text::quote_literal(&text::quote_name(&roles::name(role))));
            report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "only an administrator may {act}")
                .detail(format!("It takes the right {right} in this database."))
                .hint(format!(
                    "A superuser or a member of {ADMIN} can call audit.grant({role}, '{right}')."
                ))
                .raise();
        }
    }

    /// The opening of every function that takes this right and writes.
    pub fn begin(self, function: &str) {
        self.require_of(roles::current(), &format!("call {function}"));
        transaction::require_writable(function);
    }
}

pub fn is_administrator() -> bool {
    Right::Configure.is_held_by(roles::current())
}

/// `act` completes "only an administrator may".
pub fn require_administrator(act: &str) {
    Right::Configure.require_of(roles::current(), act);
}

/// An owner may only hide more.
pub fn require_right_to_change(old: &Options, new: &Options) {
    let mut allowed = old.clone();
    new.redact.iter().for_each(|name| allowed.redact_as(name, new, name));
    (allowed.absent, allowed.guessed) = (new.absent.clone(), new.guessed.clone());
    if allowed != *new {
        require_administrator("change an audited table's options, other than by adding to redact");
    }
}

/// Anyone may call the functions that read. What they tell is for those who may select this.
pub fn require_select(relation: &str) {
    if !roles::may_select(extension::relation(relation)) {
        report!(ERRCODE_INSUFFICIENT_PRIVILEGE, "permission denied for audit.{relation}")
            .hint("Use a role that audit.grant() has given the right to read, or a member of audit_reader.")
            .raise();
    }
}

/// Whether the caller sees all of a table's rows.
pub fn sees_all_of(table: Oid) -> bool {
    roles::may_select(table) && !roles::is_under_row_security(table)
}

/// Changes to the set-up take turns, until their transactions end. Writers never take this lock.
pub fn lock_configuration() {
    locks::lock_object(ddl::EXTENSIONS, extension::oid().unwrap_or(Oid::INVALID));
}
