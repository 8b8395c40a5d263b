//! Tests of single columns, by which a reader passes over rows and whole row groups.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

#[derive(Clone)]
pub enum Hint {
    /// One of the columns has one of its values.
    Among(Vec<(usize, BTreeSet<Vec<u8>>)>),
    /// For a number or a time.
    Within(usize, RangeInclusive<i64>),
    Present(usize),
}

impl Hint {
    pub fn texts(columns: &[usize], values: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let values: BTreeSet<_> = values.into_iter().map(|value| value.as_ref().to_vec()).collect();
        Self::Among(columns.iter().map(|&column| (column, values.clone())).collect())
    }

    pub fn numbers(column: usize, values: impl IntoIterator<Item = i64>) -> Self {
        Self::texts(&[column], values.into_iter().map(i64::to_be_bytes))
    }

    /// Both are `Among`.
    pub fn or(self, other: Self) -> Self {
        let lists = |hint| if let Self::Among(lists) = hint { lists } else { Vec::new() };
        Self::Among([lists(self), lists(other)].concat())
    }

    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Among(lists) => lists.iter().map(|(column, _)| *column).collect(),
            Self::Within(column, _) | Self::Present(column) => vec![*column],
        }
    }

    pub fn values(&self, column: usize) -> Option<&BTreeSet<Vec<u8>>> {
        let Self::Among(lists) = self else { return None };
        lists.iter().find(|(own, _)| *own == column).map(|(_, values)| values)
    }

    pub(super) fn is_met_by(&self, column: usize, cell: &[u8]) -> bool {
        match self {
            Self::Among(_) => self.values(column).is_some_and(|values| values.contains(cell)),
            Self::Within(_, range) => {
                cell.try_into().is_ok_and(|bytes| range.contains(&i64::from_be_bytes(bytes)))
            }
            Self::Present(_) => true,
        }
    }

    pub fn is_met_in(&self, entry: &ledger::columns::Entry) -> bool {
        self.columns()
            .into_iter()
            .any(|column| entry.0[column].is_some_and(|cell| self.is_met_by(column, cell)))
    }

    /// For a column whose numbers lie between these.
    pub fn may_be_met_between(&self, column: usize, least: i64, greatest: i64) -> bool {
        match self {
            Self::Within(_, range) => *range.start() <= greatest && least <= *range.end(),
            // Numbers that are not negative sort as their bytes do.
            _ => {
                least < 0
                    || least > greatest
                    || self.values(column).is_none_or(|values| {
                        values
                            .range(least.to_be_bytes().to_vec()..=greatest.to_be_bytes().to_vec())
                            .next()
                            .is_some()
                    })
            }
        }
    }
}
