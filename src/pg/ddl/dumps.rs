//! The statements that `pg_dump` writes, by the object that each is about.

use super::{Command, cast, string};
use crate::pg::{error, pointers, unguarded as server};
use pgrx::pg_sys::{self, List, Node, NodeTag, ObjectType, RangeVar};
use std::cell::Cell;
use std::ffi::c_char;
use std::ptr::null_mut;
use std::sync::OnceLock;

/// Those with two names have the schema's first.
pub enum Statement {
    Schema(String),
    Extension(String),
    EventTrigger(String),
    /// Makes or alters a table, alters a function, or changes who may use either.
    Object(String, String),
    /// Makes one, with this body.
    Function(String, String, String),
    /// Fills a table.
    Data(String, String),
}

impl Command<'_> {
    /// Whether it is a plain CREATE SCHEMA of this name, which then gets IF NOT EXISTS.
    pub fn tolerate_schema(&self, name: &str) -> bool {
        let node = self.0.parsetree;
        // SAFETY: the tag is checked, and the server runs this copy of the tree.
        unsafe {
            let is_it = cast::<pg_sys::CreateSchemaStmt>(node, NodeTag::T_CreateSchemaStmt)
                .is_some_and(|it| string(it.schemaname) == name && it.schemaElts.is_null());
            if is_it {
                (*node.cast::<pg_sys::CreateSchemaStmt>()).if_not_exists = true;
            }
            is_it
        }
    }
}

struct Hook {
    take: fn(&Statement) -> bool,
    next: pg_sys::ProcessUtility_hook_type,
}

static HOOK: OnceLock<Hook> = OnceLock::new();

/// For the rest of the session, `take` sees the client's statements first, and the server only
/// those that it leaves. An event trigger could not stop one, and sees none about event triggers.
pub fn intercept(take: fn(&Statement) -> bool) {
    // SAFETY: the hook is static, and calls the one that it replaces.
    HOOK.get_or_init(|| unsafe {
        Hook { take, next: std::ptr::replace(&raw mut pg_sys::ProcessUtility_hook, Some(utility)) }
    });
}

#[allow(clippy::too_many_arguments, reason = "the server's signature")]
unsafe extern "C-unwind" fn utility(
    statement: *mut pg_sys::PlannedStmt,
    text: *const c_char,
    is_read_only: bool,
    context: pg_sys::ProcessUtilityContext::Type,
    parameters: pg_sys::ParamListInfo,
    environment: *mut pg_sys::QueryEnvironment,
    receiver: *mut pg_sys::DestReceiver,
    completion: *mut pg_sys::QueryCompletion,
) {
    let (hook, is_taken) = (HOOK.get().expect("set with the hook"), Cell::new(false));
    if context == pg_sys::ProcessUtilityContext::PROCESS_UTILITY_TOPLEVEL
        && server::IsTransactionState()
    {
        // SAFETY: the server passes a utility statement.
        let read = || unsafe { read((*statement).utilityStmt) };
        error::boundary(|| is_taken.set(read().as_ref().is_some_and(hook.take)));
    }
    if !is_taken.get() {
        let next = hook.next.unwrap_or(server::standard_ProcessUtility);
        // SAFETY: the server's own arguments; this frame has nothing to drop if it fails.
        unsafe {
            next(
                statement,
                text,
                is_read_only,
                context,
                parameters,
                environment,
                receiver,
                completion,
            )
        }
    }
}

/// # Safety
/// `node` is a live statement.
unsafe fn read(node: *mut Node) -> Option<Statement> {
    // SAFETY: each node is read as the kind that its tag says, and these kinds have these parts.
    unsafe {
        let in_schema = |table: *mut RangeVar| {
            table.as_ref().map(|it| (string(it.schemaname), string(it.relname)))
        };
        let table = |table| in_schema(table).map(|(schema, name)| Statement::Object(schema, name));
        match (*node).type_ {
            NodeTag::T_CreateStmt => table((*node.cast::<pg_sys::CreateStmt>()).relation),
            NodeTag::T_AlterTableStmt => table((*node.cast::<pg_sys::AlterTableStmt>()).relation),
            NodeTag::T_IndexStmt => table((*node.cast::<pg_sys::IndexStmt>()).relation),
            NodeTag::T_CreateTrigStmt => table((*node.cast::<pg_sys::CreateTrigStmt>()).relation),
            NodeTag::T_CopyStmt => {
                let copy = &*node.cast::<pg_sys::CopyStmt>();
                let (schema, name) = in_schema(copy.relation).filter(|_| copy.is_from)?;
                Some(Statement::Data(schema, name))
            }
            NodeTag::T_CreateEventTrigStmt => Some(Statement::EventTrigger(string(
                (*node.cast::<pg_sys::CreateEventTrigStmt>()).trigname,
            ))),
            NodeTag::T_AlterEventTrigStmt => Some(Statement::EventTrigger(string(
                (*node.cast::<pg_sys::AlterEventTrigStmt>()).trigname,
            ))),
            NodeTag::T_CreateFunctionStmt => {
                let function = &*node.cast::<pg_sys::CreateFunctionStmt>();
                let mut options = pointers::<pg_sys::DefElem>(function.options).into_iter();
                let body = options.find(|&option| string((*option).defname) == "as")?;
                let (schema, name) = qualified(function.funcname)?;
                Some(Statement::Function(
                    schema,
                    name,
                    string(pg_sys::NameListToString((*body).arg.cast())),
                ))
            }
            NodeTag::T_AlterOwnerStmt => {
                let it = &*node.cast::<pg_sys::AlterOwnerStmt>();
                object(it.objectType, it.object)
            }
            NodeTag::T_AlterObjectDependsStmt => {
                let it = &*node.cast::<pg_sys::AlterObjectDependsStmt>();
                object(it.objectType, it.object)
            }
            NodeTag::T_CommentStmt => {
                let it = &*node.cast::<pg_sys::CommentStmt>();
                object(it.objtype, it.object)
            }
            NodeTag::T_GrantStmt => {
                let it = &*node.cast::<pg_sys::GrantStmt>();
                match (it.targtype, &pointers::<Node>(it.objects)[..]) {
                    (pg_sys::GrantTargetType::ACL_TARGET_OBJECT, &[only]) => {
                        match cast(only, NodeTag::T_RangeVar) {
                            Some::<&RangeVar>(_) => table(only.cast()),
                            None => object(it.objtype, only),
                        }
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// # Safety
/// `name` is how a live statement names an object of this kind.
unsafe fn object(kind: ObjectType::Type, name: *mut Node) -> Option<Statement> {
    // SAFETY: the first three kinds are named by one string node, and the others' tags are checked.
    unsafe {
        let plain = || string(pg_sys::NameListToString(pg_sys::lappend(null_mut(), name.cast())));
        let parts = match kind {
            ObjectType::OBJECT_SCHEMA => return Some(Statement::Schema(plain())),
            ObjectType::OBJECT_EXTENSION => return Some(Statement::Extension(plain())),
            ObjectType::OBJECT_EVENT_TRIGGER => return Some(Statement::EventTrigger(plain())),
            ObjectType::OBJECT_FUNCTION => {
                cast::<pg_sys::ObjectWithArgs>(name, NodeTag::T_ObjectWithArgs)?.objname
            }
            ObjectType::OBJECT_TYPE => pgrx::is_a(name, NodeTag::T_List).then_some(name.cast())?,
            _ => return None,
        };
        qualified(parts).map(|(schema, name)| Statement::Object(schema, name))
    }
}

/// # Safety
/// `parts` is a live list of string nodes.
unsafe fn qualified(parts: *mut List) -> Option<(String, String)> {
    // SAFETY: the caller's promise.
    let whole = unsafe { string(pg_sys::NameListToString(parts)) };
    whole.split_once('.').map(|(schema, name)| (schema.into(), name.into()))
}

/// By a setting that each of `pg_dump`'s scripts makes, as `pg_restore` does.
pub fn is_loading() -> bool {
    crate::pg::settings::is(c"check_function_bodies", b"off")
}
