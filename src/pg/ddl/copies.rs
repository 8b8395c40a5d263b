//! Statements that copy a table, or its triggers.

use super::{Command, cast, resolve, string};
use crate::pg::references::NodeTree;
use crate::pg::{Oid, pointers, text};
use pgrx::pg_sys::{self, NodeTag};
use std::ptr::null_mut;

/// What a new table is made from. It must be read before the statement runs, which changes its tree.
pub struct Sources {
    /// The tables in LIKE clauses.
    pub models: Vec<Oid>,
    pub query: Option<Query>,
}

/// The query of a CREATE TABLE AS.
pub struct Query {
    pub tree: NodeTree,
    /// For each column of the new table that is another's as it stands: that relation and column.
    pub origins: Vec<Option<(Oid, i16)>>,
}

pub struct NewTrigger {
    pub table: Oid,
    pub name: String,
    pub function: String,
    pub argument: String,
    pub replaces: bool,
}

impl Command<'_> {
    pub fn sources(&self) -> Sources {
        Sources { models: self.models(), query: self.query() }
    }

    fn models(&self) -> Vec<Oid> {
        // SAFETY: each node's tag is checked, and such a clause has a relation.
        unsafe {
            let statement = cast::<pg_sys::CreateStmt>(self.0.parsetree, NodeTag::T_CreateStmt);
            let elements =
                statement.map(|statement| pointers(statement.tableElts)).unwrap_or_default();
            let model = |node| {
                resolve(cast::<pg_sys::TableLikeClause>(node, NodeTag::T_TableLikeClause)?.relation)
            };
            elements.into_iter().filter_map(model).collect()
        }
    }

    fn query(&self) -> Option<Query> {
        // SAFETY: each node's tag is checked, and a query's target list holds target entries.
        unsafe {
            let statement =
                cast::<pg_sys::CreateTableAsStmt>(self.0.parsetree, NodeTag::T_CreateTableAsStmt)?;
            let mut query = cast::<pg_sys::Query>(statement.query, NodeTag::T_Query)?;
            if let Some(execute) =
                cast::<pg_sys::ExecuteStmt>(query.utilityStmt, NodeTag::T_ExecuteStmt)
            {
                let prepared = pg_sys::FetchPreparedStatement(execute.name, false).as_ref()?;
                query =
                    cast(*pointers((*prepared.plansource).query_list).first()?, NodeTag::T_Query)?;
            }
            let targets = pointers::<pg_sys::TargetEntry>(query.targetList)
                .into_iter()
                .map(|target| &*target);
            let origin = |target: &pg_sys::TargetEntry| {
                (target.resorigcol > 0).then_some((target.resorigtbl, target.resorigcol))
            };
            Some(Query {
                tree: NodeTree(string(pg_sys::nodeToString(std::ptr::from_ref(query).cast()))),
                origins: targets.filter(|target| !target.resjunk).map(origin).collect(),
            })
        }
    }

    pub fn new_trigger(&self) -> Option<NewTrigger> {
        // SAFETY: the statement has a relation and a name. Its two lists hold string nodes.
        unsafe {
            let statement =
                cast::<pg_sys::CreateTrigStmt>(self.0.parsetree, NodeTag::T_CreateTrigStmt)?;
            Some(NewTrigger {
                table: resolve(statement.relation)?,
                name: string(statement.trigname),
                function: string(pg_sys::NameListToString(statement.funcname)),
                argument: string(pg_sys::NameListToString(statement.args)),
                replaces: statement.replace,
            })
        }
    }

    /// Makes a CREATE TRIGGER that has yet to run make an idle trigger of this name instead.
    pub fn divert_trigger(&self, name: &str) {
        assert!(self.new_trigger().is_some());
        let statement = self.0.parsetree.cast::<pg_sys::CreateTrigStmt>();
        // SAFETY: the server runs this copy of the tree, and the new nodes live as long as it does.
        unsafe {
            let (memory, name) =
                (pg_sys::GetMemoryChunkContext(statement.cast()), text::c_string(name));
            pgrx::PgMemoryContexts::For(memory).switch_to(|_| {
                (*statement).trigname = pg_sys::pstrdup(name.as_ptr());
                (*statement).funcname = [c"pg_catalog", c"suppress_redundant_updates_trigger"]
                    .into_iter()
                    .fold(null_mut(), |list, part| {
                        pg_sys::lappend(
                            list,
                            pg_sys::makeString(pg_sys::pstrdup(part.as_ptr())).cast(),
                        )
                    });
            });
        }
    }
}
