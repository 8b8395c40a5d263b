//! Where records come from.

use super::files::{self, Dialect};
use super::layout::Rules;
use super::record::{self, Members, Record};
use crate::db::Database;
use crate::db::old_log::Query;
use anyhow::{Context, Result};
use std::path::PathBuf;

pub enum Input<'a> {
    Files { paths: &'a [PathBuf], dialect: &'a Dialect },

    Query { reader: &'a Database, name: String, query: Query },
}

/// Which file, and the line in it or the row.
#[derive(Clone, Copy)]
pub struct Place {
    pub file: usize,
    pub line: u64,
}

impl Input<'_> {
    pub fn describe(&self, place: Place) -> String {
        match self {
            Self::Files { paths, .. } => {
                format!("{}, line {}", files::name(&paths[place.file]), place.line)
            }
            Self::Query { name, .. } => format!("{name}, row {}", place.line),
        }
    }

    /// Any error comes with its place.
    pub fn read(
        &self,
        rules: &Rules,
        mut visit: impl FnMut(Place, &Record) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Files { paths, dialect } => {
                paths.iter().enumerate().try_for_each(|(file, path)| {
                    let mut text = files::open(path, dialect)?;
                    let result = text.read(dialect, rules, &mut |line, record| {
                        visit(Place { file, line }, record)
                    });
                    result.with_context(|| self.describe(Place { file, line: text.record_line }))
                })
            }
            Self::Query { reader, name, query } => {
                let mut place = Place { file: 0, line: 0 };
                let read = reader.for_each_row(query, |json| {
                    place.line += 1;
                    let mut read = || {
                        record::require_small(json.len())?;
                        let json =
                            std::str::from_utf8(json).ok().context("it is not UTF-8 text")?;
                        visit(place, &Members::parse(json)?.into_record())
                    };
                    read().with_context(|| self.describe(place))
                });
                read.with_context(|| format!("cannot read {name}"))?
            }
        }
    }
}
