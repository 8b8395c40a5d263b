//! DDL: the statement behind an event trigger, and the objects that it touches.

pub mod copies;
pub mod dumps;
pub mod storage;

use super::call::Call;
use super::oid::valid;
use super::{Oid, error, pointers, text, transaction};
use pgrx::is_a;
use pgrx::pg_sys::AlterTableType::*;
use pgrx::pg_sys::{self, NodeTag, ObjectType};
use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;

pub const RELATIONS: Oid = pg_sys::RelationRelationId;
pub const TRIGGERS: Oid = pg_sys::TriggerRelationId;
pub const TYPES: Oid = pg_sys::TypeRelationId;
pub const SCHEMAS: Oid = pg_sys::NamespaceRelationId;
pub const EXTENSIONS: Oid = pg_sys::ExtensionRelationId;
pub const EVENT_TRIGGERS: Oid = pg_sys::EventTriggerRelationId;
pub const INHERITANCE: Oid = Oid::from_u32(2611);

pub struct Command<'a>(&'a pg_sys::EventTriggerData);

/// One clause of an ALTER TABLE.
pub enum Clause {
    Retype {
        column: String,
        using: Using,
    },
    SwitchTrigger,
    Attach,
    Detach,
    DropColumn(String),
    /// A column is added, or a parent is added or dropped.
    Reshape,
    Other,
}

/// Where a retyped column's values come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Using {
    Nothing,
    /// `USING column::new_type` as frameworks write it, also by way of `text`.
    Cast,
    Expression,
}

/// What a statement names.
pub enum Object {
    Extension(String),
    Schema(String),
    Table(Oid),
}

/// # Safety
/// `node` is null or a live node, and `T` is the struct of `tag`.
unsafe fn cast<'a, T>(node: *mut pg_sys::Node, tag: NodeTag) -> Option<&'a T> {
    // SAFETY: the caller's promise.
    unsafe { is_a(node, tag).then(|| &*node.cast()) }
}

/// # Safety
/// `pointer` is null or a C string.
unsafe fn string(pointer: *const c_char) -> String {
    // SAFETY: the caller's promise.
    text::decode(unsafe { text::borrow(pointer) }.unwrap_or_default())
}

/// # Safety
/// `name` is a live RangeVar.
unsafe fn resolve(name: *const pg_sys::RangeVar) -> Option<Oid> {
    let missing_ok = pg_sys::RVROption::RVR_MISSING_OK;
    // SAFETY: the caller's promise.
    valid(unsafe {
        pg_sys::RangeVarGetRelidExtended(name, pg_sys::NoLock as i32, missing_ok, None, null_mut())
    })
}

impl<'a> Command<'a> {
    pub fn of(call: &'a Call) -> Self {
        // SAFETY: the call's context is null or a node.
        let data = unsafe { cast((*call.0).context, NodeTag::T_EventTriggerData) };
        Self(data.unwrap_or_else(|| {
            report!(
                ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED,
                "this function can only be called as an event trigger"
            )
            .raise()
        }))
    }

    /// The same at a command's start and at its end.
    pub fn identity(&self) -> usize {
        self.0.parsetree as usize
    }

    pub fn tag(&self) -> String {
        // SAFETY: every tag has a static name.
        unsafe { string(pg_sys::GetCommandTagName(self.0.tag)) }
    }

    /// The relation and the clauses of an ALTER TABLE, or of ALTER TYPE on a composite.
    pub fn alteration(&self) -> Option<(Oid, Vec<Clause>)> {
        // SAFETY: the statement has a relation.
        Some((unsafe { resolve(self.alter_table()?.relation) }?, self.clauses()))
    }

    pub fn clauses(&self) -> Vec<Clause> {
        let Some(statement) = self.alter_table() else { return Vec::new() };
        // SAFETY: the statement has a list of AlterTableCmd.
        unsafe { pointers(statement.cmds).into_iter().map(|command| clause(&*command)).collect() }
    }

    fn alter_table(&self) -> Option<&pg_sys::AlterTableStmt> {
        // SAFETY: the parse tree is a node.
        unsafe { cast(self.0.parsetree, NodeTag::T_AlterTableStmt) }
    }

    pub fn disables_all_triggers(&self) -> bool {
        // SAFETY: the statement has a list of AlterTableCmd.
        self.alter_table().is_some_and(|statement| unsafe {
            pointers::<pg_sys::AlterTableCmd>(statement.cmds)
                .into_iter()
                .any(|it| (*it).subtype == AT_DisableTrigAll)
        })
    }

    pub fn is_rename(&self) -> bool {
        // SAFETY: the parse tree is a node.
        unsafe { is_a(self.0.parsetree, NodeTag::T_RenameStmt) }
    }

    /// The old label and the new.
    pub fn renamed_label(&self) -> Option<(String, String)> {
        // SAFETY: the parse tree is a node, and its labels are null or C strings.
        unsafe {
            let statement =
                cast::<pg_sys::AlterEnumStmt>(self.0.parsetree, NodeTag::T_AlterEnumStmt)?;
            (!statement.oldVal.is_null())
                .then(|| (string(statement.oldVal), string(statement.newVal)))
        }
    }

    /// Checks the caller's rights and locks the table, as an ALTER TABLE that retypes will.
    pub fn lock_altered_table(&self) -> Option<Oid> {
        let statement = std::ptr::from_ref(self.alter_table()?).cast_mut();
        // SAFETY: it only reads the statement.
        valid(unsafe {
            pg_sys::AlterTableLookupRelation(statement, pg_sys::AccessExclusiveLock as i32)
        })
    }

    /// What RENAME or SET SCHEMA is about; for a column, its table.
    pub fn moved(&self) -> Option<Object> {
        use ObjectType::{OBJECT_COLUMN, OBJECT_INDEX, OBJECT_SCHEMA, OBJECT_TABLE};
        // SAFETY: statements about these kinds of object have a relation, or for a schema a name.
        unsafe {
            if let Some(rename) =
                cast::<pg_sys::RenameStmt>(self.0.parsetree, NodeTag::T_RenameStmt)
            {
                return match rename.renameType {
                    OBJECT_SCHEMA => Some(Object::Schema(string(rename.subname))),
                    OBJECT_TABLE | OBJECT_COLUMN | OBJECT_INDEX => {
                        resolve(rename.relation).map(Object::Table)
                    }
                    _ => None,
                };
            }
            let statement = cast::<pg_sys::AlterObjectSchemaStmt>(
                self.0.parsetree,
                NodeTag::T_AlterObjectSchemaStmt,
            )?;
            (statement.objectType == OBJECT_TABLE)
                .then(|| resolve(statement.relation))?
                .map(Object::Table)
        }
    }

    /// The tables of a GRANT or REVOKE, or their schemas.
    pub fn granted(&self) -> Vec<Object> {
        // SAFETY: such a statement about tables lists relations, or else schemas as string nodes.
        unsafe {
            let statement = cast::<pg_sys::GrantStmt>(self.0.parsetree, NodeTag::T_GrantStmt)
                .filter(|it| it.objtype == ObjectType::OBJECT_TABLE);
            let Some(statement) = statement else { return Vec::new() };
            let object = |node: *mut c_void| match statement.targtype {
                pg_sys::GrantTargetType::ACL_TARGET_OBJECT => {
                    resolve(node.cast()).map(Object::Table)
                }
                _ => Some(Object::Schema(string(pg_sys::NameListToString(pg_sys::lappend(
                    null_mut(),
                    node,
                ))))),
            };
            pointers::<c_void>(statement.objects).into_iter().filter_map(object).collect()
        }
    }

    pub fn dropped(&self) -> Vec<Object> {
        // SAFETY: extensions and schemas are named by one string node, tables by a list of them.
        unsafe {
            let Some(statement) = cast::<pg_sys::DropStmt>(self.0.parsetree, NodeTag::T_DropStmt)
            else {
                return Vec::new();
            };
            let name = |node: *mut c_void| {
                string(pg_sys::NameListToString(pg_sys::lappend(null_mut(), node)))
            };
            let objects = pointers::<c_void>(statement.objects).into_iter();
            objects
                .filter_map(|object| match statement.removeType {
                    ObjectType::OBJECT_EXTENSION => Some(Object::Extension(name(object))),
                    ObjectType::OBJECT_SCHEMA => Some(Object::Schema(name(object))),
                    ObjectType::OBJECT_TABLE => {
                        resolve(pg_sys::makeRangeVarFromNameList(object.cast())).map(Object::Table)
                    }
                    _ => None,
                })
                .collect()
        }
    }
}

fn clause(command: &pg_sys::AlterTableCmd) -> Clause {
    // SAFETY: a clause's name is null or a C string.
    let column = || unsafe { string(command.name) };
    #[allow(non_upper_case_globals)]
    match command.subtype {
        AT_AlterColumnType => {
            let column = column();
            // SAFETY: the tag is checked before the node is read as that kind.
            let definition = unsafe { cast(command.def, NodeTag::T_ColumnDef) };
            let using = definition.map_or(Using::Expression, |it| using(it, &column));
            Clause::Retype { column, using }
        }
        #[cfg(any(feature = "pg17", feature = "pg18"))]
        AT_SetExpression => Clause::Retype { column: column(), using: Using::Expression },
        AT_EnableTrig | AT_EnableAlwaysTrig | AT_EnableReplicaTrig | AT_DisableTrig
        | AT_EnableTrigAll | AT_DisableTrigAll | AT_EnableTrigUser | AT_DisableTrigUser => {
            Clause::SwitchTrigger
        }
        AT_AttachPartition => Clause::Attach,
        AT_DetachPartition => Clause::Detach,
        AT_DropColumn => Clause::DropColumn(column()),
        AT_AddColumn | AT_AddInherit | AT_DropInherit => Clause::Reshape,
        _ => Clause::Other,
    }
}

fn using(definition: &pg_sys::ColumnDef, column: &str) -> Using {
    let mut node = definition.raw_default;
    if node.is_null() {
        return Using::Nothing;
    }
    // SAFETY: each node's tag is checked before it is read as that kind, and a cast names its type.
    let is_column = unsafe {
        while let Some(conversion) = cast::<pg_sys::TypeCast>(node, NodeTag::T_TypeCast) {
            let is_text = || {
                ["text", "pg_catalog.text"]
                    .contains(&&*string(pg_sys::NameListToString((*conversion.typeName).names)))
            };
            if !pg_sys::equal(conversion.typeName.cast(), definition.typeName.cast()) && !is_text()
            {
                return Using::Expression;
            }
            node = conversion.arg;
        }
        cast::<pg_sys::ColumnRef>(node, NodeTag::T_ColumnRef).is_some_and(|reference| {
            (*reference.fields).length == 1
                && string(pg_sys::NameListToString(reference.fields)) == column
        })
    };
    if is_column { Using::Cast } else { Using::Expression }
}

/// An object, or a column of one, that the server has just made or altered, or is about to drop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ObjectAccess {
    pub catalog: Oid,
    pub object: Oid,
    /// Its number; 0 for the whole object.
    pub column: i16,
    pub kind: AccessKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum AccessKind {
    Create,
    Alter,
    Drop,
}

thread_local! {
    static OBSERVER: Cell<Option<fn(ObjectAccess)>> = const { Cell::new(None) };
    static NEXT_HOOK: Cell<pg_sys::object_access_hook_type> = const { Cell::new(None) };
}

/// Who is told of every touch, also of the ones that a CASCADE makes.
pub fn set_observer(observer: fn(ObjectAccess)) {
    OBSERVER.set(Some(observer));
}

/// Left to a session's first DDL, since the server also calls the hook for each function it runs.
pub fn start_observing() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    // SAFETY: the hook is static, and calls the one that it replaces.
    ONCE.call_once(|| unsafe {
        NEXT_HOOK.set(std::ptr::replace(&raw mut pg_sys::object_access_hook, Some(hook)))
    });
}

unsafe extern "C-unwind" fn hook(
    access: pg_sys::ObjectAccessType::Type,
    catalog: Oid,
    object: Oid,
    part: c_int,
    argument: *mut c_void,
) {
    use pg_sys::ObjectAccessType::{OAT_DROP, OAT_POST_ALTER, OAT_POST_CREATE};
    if let Some(next) = NEXT_HOOK.get() {
        // SAFETY: the server's own arguments; this frame has nothing to drop if it fails.
        unsafe { next(access, catalog, object, part, argument) }
    }
    let kind = match access {
        OAT_POST_CREATE => AccessKind::Create,
        OAT_POST_ALTER => AccessKind::Alter,
        OAT_DROP => AccessKind::Drop,
        _ => return,
    };
    if let Some(observer) = OBSERVER.get() {
        error::boundary(|| observer(ObjectAccess { catalog, object, column: part as i16, kind }));
    }
}

/// For the extension's own changes.
pub fn unobserved<T>(body: impl FnOnce() -> T) -> T {
    struct Resume(Option<fn(ObjectAccess)>);
    impl Drop for Resume {
        fn drop(&mut self) {
            OBSERVER.set(self.0);
        }
    }
    let _resume = Resume(OBSERVER.take());
    body()
}

/// Drops an object that nothing depends on, whatever the caller's rights.
pub fn drop_object(catalog: Oid, object: Oid) {
    let address = pg_sys::ObjectAddress { classId: catalog, objectId: object, objectSubId: 0 };
    let flags = pg_sys::PERFORM_DELETION_INTERNAL as i32;
    // SAFETY: fails cleanly if the object is gone.
    unobserved(|| unsafe {
        pg_sys::performDeletion(&address, pg_sys::DropBehavior::DROP_RESTRICT, flags)
    });
    transaction::increment_command_counter();
}

pub fn find_event_trigger(name: &str) -> Option<Oid> {
    // SAFETY: a look-up by C string.
    valid(unsafe { pg_sys::get_event_trigger_oid(text::c_string(name).as_ptr(), true) })
}

pub fn find_extension(name: &str) -> Option<Oid> {
    // SAFETY: a look-up by C string.
    valid(unsafe { pg_sys::get_extension_oid(text::c_string(name).as_ptr(), true) })
}

pub fn is_in_extension_script() -> bool {
    // SAFETY: reads a global.
    unsafe { pg_sys::creating_extension }
}
