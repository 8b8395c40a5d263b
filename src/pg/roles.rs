//! Who is acting, and what they may do.

use super::oid::valid;
use super::{Oid, global, settings, text};
use pgrx::pg_sys;

const BOOTSTRAP_SUPERUSER: Oid = Oid::from_u32(10);

/// The role whose rights apply right now.
pub fn current() -> Oid {
    // SAFETY: reads a global.
    unsafe { pg_sys::GetUserId() }
}

/// The role that logged in, whatever `SET SESSION AUTHORIZATION` has done since.
pub fn authenticated() -> Oid {
    // SAFETY: reads a global.
    unsafe { pg_sys::GetAuthenticatedUserId() }
}

pub fn session() -> Oid {
    // SAFETY: reads a global.
    unsafe { pg_sys::GetSessionUserId() }
}

/// The role by `SET ROLE`, unaffected by security-definer functions and cascades.
pub fn outer() -> Oid {
    super::unguarded::GetOuterUserId()
}

/// A role that was dropped while logged in has only its number.
pub fn name(role: Oid) -> String {
    // SAFETY: gives null or a new C string.
    let name = unsafe { text::borrow(pg_sys::GetUserNameFromId(role, true)) };
    name.map_or_else(|| role.to_u32().to_string(), text::decode)
}

pub fn find(name: &str) -> Option<Oid> {
    // SAFETY: a look-up by C string.
    valid(unsafe { pg_sys::get_role_oid(text::c_string(name).as_ptr(), true) })
}

pub fn is_superuser(role: Oid) -> bool {
    // SAFETY: a catalog look-up.
    unsafe { pg_sys::superuser_arg(role) }
}

/// True for superusers too.
pub fn has_rights_of(member: Oid, role: Oid) -> bool {
    // SAFETY: a catalog look-up.
    unsafe { pg_sys::has_privs_of_role(member, role) }
}

/// By grants alone: being a superuser does not count.
pub fn is_member(member: Oid, role: Oid) -> bool {
    // SAFETY: a catalog look-up.
    unsafe { pg_sys::is_member_of_role_nosuper(member, role) }
}

pub fn may_select(table: Oid) -> bool {
    // SAFETY: a catalog look-up.
    unsafe {
        pg_sys::pg_class_aclcheck(table, current(), pg_sys::ACL_SELECT as _)
            == pg_sys::AclResult::ACLCHECK_OK
    }
}

/// False if there is no such type.
pub fn may_use_type(role: Oid, schema: Oid, name: &str) -> bool {
    let name = text::c_string(name);
    let (cache, unused) = (pg_sys::SysCacheIdentifier::TYPENAMENSP as i32, 0.into());
    // SAFETY: that cache's keys are a name and a schema, and the type that it gives exists.
    unsafe {
        let found =
            pg_sys::GetSysCacheOid(cache, 1, name.as_ptr().into(), schema.into(), unused, unused);
        valid(found).is_some_and(|found| {
            #[cfg(any(feature = "pg14", feature = "pg15"))]
            let answer = pg_sys::pg_type_aclcheck(found, role, pg_sys::ACL_USAGE as _);
            #[cfg(not(any(feature = "pg14", feature = "pg15")))]
            let answer = pg_sys::object_aclcheck(
                pg_sys::TypeRelationId,
                found,
                role,
                pg_sys::ACL_USAGE as _,
            );
            answer == pg_sys::AclResult::ACLCHECK_OK
        })
    }
}

pub fn is_under_row_security(table: Oid) -> bool {
    // SAFETY: a catalog look-up.
    unsafe {
        pg_sys::check_enable_rls(table, Oid::INVALID, true)
            == pg_sys::CheckEnableRlsResult::RLS_ENABLED as i32
    }
}

/// For the extension's own fixed statements. No code of a user's may run inside.
pub fn as_superuser<T>(body: impl FnOnce() -> T) -> T {
    // Inside another extension's script, what we create would become part of that extension.
    // SAFETY: a plain flag.
    unsafe {
        global::with(&raw mut pg_sys::creating_extension, false, || {
            as_role(BOOTSTRAP_SUPERUSER, 0, body)
        })
    }
}

/// Runs `body` as foreign-key checks run: as a table's owner, who sees all of its rows.
/// Their own functions may run inside, and can leave nothing behind in the session.
pub fn as_owner<T>(owner: Oid, body: impl FnOnce() -> T) -> T {
    as_role(owner, pg_sys::SECURITY_RESTRICTED_OPERATION, body)
}

/// With the rights of whoever called a security-definer function.
pub fn as_outer<T>(body: impl FnOnce() -> T) -> T {
    switched_to(outer(), 0, body)
}

/// For calls of the server's own functions on a relation, which look nothing up by name.
pub(super) fn with_owners_rights<T>(owner: Oid, body: impl FnOnce() -> T) -> T {
    switched_to(owner, 0, body)
}

fn as_role<T>(role: Oid, restrictions: u32, body: impl FnOnce() -> T) -> T {
    switched_to(role, restrictions, || settings::with(&[settings::SAFE_SEARCH_PATH], body))
}

fn switched_to<T>(role: Oid, restrictions: u32, body: impl FnOnce() -> T) -> T {
    let (mut caller, mut flags) = (Oid::INVALID, 0);
    let raised =
        (pg_sys::SECURITY_LOCAL_USERID_CHANGE | pg_sys::SECURITY_NOFORCE_RLS | restrictions) as i32;
    // SAFETY: put back below, or by the abort that follows an error.
    unsafe {
        pg_sys::GetUserIdAndSecContext(&mut caller, &mut flags);
        pg_sys::SetUserIdAndSecContext(role, flags | raised);
    }
    let result = body();
    // SAFETY: saved above.
    unsafe { pg_sys::SetUserIdAndSecContext(caller, flags) };
    result
}
