//! Commands that bear on how a table's rows are stored, or on what happens when one is inserted.

use super::{Command, cast, resolve, string};
use crate::pg::{Oid, pointers};
use pgrx::pg_sys::AlterTableType::*;
use pgrx::pg_sys::{self, ConstrType, NodeTag};

pub enum Change {
    /// Also a constraint that has one.
    Index,
    Trigger {
        function: String,
        is_after_each_row: bool,
    },
    Rule,
    Column,
    /// CHECK, NOT NULL or a foreign key.
    Constraint,
    Unlogged,
    /// One other than heap.
    #[cfg_attr(feature = "pg14", allow(dead_code, reason = "that version cannot change it"))]
    AccessMethod,
    /// A column's values must fit into their page as they are.
    PlainStorage,
    Tablespace(String),
    /// A table is attached, or with `None` made, as its partition.
    Partition(Option<Oid>),
}

impl Command<'_> {
    /// The table, and what the command does to it.
    pub fn storage_changes(&self) -> Option<(Oid, Vec<Change>)> {
        let node = self.0.parsetree;
        // SAFETY: each node's tag is checked before it is read as that kind, and each of these
        // statements names its table.
        unsafe {
            let (table, changes) = if let Some(statement) = self.alter_table() {
                let commands = pointers::<pg_sys::AlterTableCmd>(statement.cmds).into_iter();
                (statement.relation, commands.filter_map(|command| change(&*command)).collect())
            } else if let Some(index) = cast::<pg_sys::IndexStmt>(node, NodeTag::T_IndexStmt) {
                (index.relation, vec![Change::Index])
            } else if let Some(rule) = cast::<pg_sys::RuleStmt>(node, NodeTag::T_RuleStmt) {
                (rule.relation, vec![Change::Rule])
            } else if let Some(it) = cast::<pg_sys::CreateTrigStmt>(node, NodeTag::T_CreateTrigStmt)
            {
                let function = string(pg_sys::NameListToString(it.funcname));
                let is_after_each_row = it.row && it.timing == 0 && !it.isconstraint;
                (it.relation, vec![Change::Trigger { function, is_after_each_row }])
            } else {
                // A foreign table's statement starts with an ordinary one.
                let create = cast::<pg_sys::CreateStmt>(node, NodeTag::T_CreateStmt)
                    .or_else(|| cast(node, NodeTag::T_CreateForeignTableStmt))?;
                (*pointers(create.inhRelations).first()?, vec![Change::Partition(None)])
            };
            Some((resolve(table)?, changes))
        }
    }

    /// Whether it makes a publication send each table that this schema has or gets.
    pub fn publishes_all_of(&self, schema: &str) -> bool {
        let node = self.0.parsetree;
        // SAFETY: each node's tag is checked before it is read as that kind.
        let create = unsafe {
            cast::<pg_sys::CreatePublicationStmt>(node, NodeTag::T_CreatePublicationStmt)
        };
        create.is_some_and(|create| create.for_all_tables)
            || self.published_schemas().iter().any(|name| name == schema)
    }

    #[cfg(feature = "pg14")]
    fn published_schemas(&self) -> Vec<String> {
        Vec::new()
    }

    #[cfg(not(feature = "pg14"))]
    fn published_schemas(&self) -> Vec<String> {
        use pg_sys::PublicationObjSpecType::PUBLICATIONOBJ_TABLES_IN_SCHEMA;
        let node = self.0.parsetree;
        // SAFETY: as above, and both statements have a list of such objects.
        unsafe {
            let create =
                cast::<pg_sys::CreatePublicationStmt>(node, NodeTag::T_CreatePublicationStmt);
            let alter = cast::<pg_sys::AlterPublicationStmt>(node, NodeTag::T_AlterPublicationStmt)
                .filter(|alter| alter.action != pg_sys::AlterPublicationAction::AP_DropObjects);
            let lists =
                create.map(|it| it.pubobjects).into_iter().chain(alter.map(|it| it.pubobjects));
            lists
                .flat_map(|list| pointers::<pg_sys::PublicationObjSpec>(list))
                .filter(|&object| (*object).pubobjtype == PUBLICATIONOBJ_TABLES_IN_SCHEMA)
                .map(|object| string((*object).name))
                .collect()
        }
    }
}

fn change(command: &pg_sys::AlterTableCmd) -> Option<Change> {
    // SAFETY: a clause's name is null or a C string, and its definition is of its own kind.
    #[allow(non_upper_case_globals)]
    Some(unsafe {
        match command.subtype {
            AT_AddColumn => Change::Column,
            AT_SetNotNull => Change::Constraint,
            AT_AddConstraint => {
                match cast::<pg_sys::Constraint>(command.def, NodeTag::T_Constraint)?.contype {
                    ConstrType::CONSTR_PRIMARY
                    | ConstrType::CONSTR_UNIQUE
                    | ConstrType::CONSTR_EXCLUSION => Change::Index,
                    _ => Change::Constraint,
                }
            }
            AT_SetUnLogged => Change::Unlogged,
            #[cfg(not(feature = "pg14"))]
            AT_SetAccessMethod if string(command.name) != "heap" => Change::AccessMethod,
            AT_SetStorage => {
                let name = pg_sys::NameListToString(pg_sys::lappend(
                    std::ptr::null_mut(),
                    command.def.cast(),
                ));
                string(name).eq_ignore_ascii_case("plain").then_some(Change::PlainStorage)?
            }
            AT_SetTableSpace => Change::Tablespace(string(command.name)),
            AT_AttachPartition => {
                let partition = cast::<pg_sys::PartitionCmd>(command.def, NodeTag::T_PartitionCmd)?;
                Change::Partition(Some(resolve(partition.name)?))
            }
            _ => return None,
        }
    })
}
