//! The column that names a row's parent.

use crate::config::hasher::Hasher;
use crate::encode::key::{self, Form};
use crate::pg::jsonb::Writer;
use crate::pg::prelude::*;
use ledger::table::options::Options;
use std::rc::Rc;

pub struct Parent {
    index: usize,
    data_type: Rc<Type>,
    /// For a hidden column.
    hasher: Option<Hasher>,
}

impl Parent {
    pub fn of(options: &Options, columns: &[catalog::Column]) -> Option<Self> {
        let column = columns.iter().find(|column| options.parent.as_ref() == Some(&column.name))?;
        let hasher = if options.hides(&column.name) { Some(Hasher::load()?) } else { None };
        Some(Self { index: column.index(), data_type: Type::of(column.type_oid), hasher })
    }

    pub(super) fn id_in(&self, row: Row) -> Option<Vec<u8>> {
        let (mut id, columns) = (Vec::new(), [(row.get(self.index), &*self.data_type)]);
        key::record_id(&mut id, &mut Writer::default(), columns.into_iter())
            .ok()
            .filter(|form| *form != Form::Missing)?;
        self.hasher.as_ref().inspect(|hasher| hasher.conceal(&mut id));
        Some(id)
    }
}
