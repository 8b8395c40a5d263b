//! Searches that no index serves, a stretch of the log at a time, so that the first results come soon.

use super::whole::Log;
use crate::db::condition::Condition;
use crate::db::search::{self, Position};
use anyhow::Result;
use std::collections::BTreeSet;
use std::time::Instant;

pub struct Stretch {
    /// Newest first.
    pub found: Vec<Position>,
    /// Where it stopped for lack of time.
    pub end: Option<Position>,
}

impl Log<'_> {
    /// As `newest`. `wide` is the condition without its slow tests.
    pub fn newest_until(
        &self,
        [wide, whole]: [&Condition; 2],
        mut before: Option<Position>,
        limit: usize,
        deadline: Instant,
    ) -> Result<Stretch> {
        let (mut found, mut size) = (Vec::new(), 2_000);
        loop {
            let window = self.newest(wide.clone(), before, size)?;
            let (archived, live): (Vec<_>, Vec<_>) =
                window.iter().map(|own| own.seq).partition(|&seq| self.is_pruned(seq));
            let among = self
                .database
                .filter(|_| !live.is_empty())
                .map(|database| search::among(database, whole.clone(), &live));
            let mut matching: BTreeSet<_> = among.transpose()?.into_iter().flatten().collect();
            self.fetch(&archived, usize::MAX, |entry| {
                matching.extend(whole.passes(entry).then(|| entry.seq()));
                Ok(())
            })?;
            found.extend(window.iter().filter(|own| matching.contains(&own.seq)));
            before = window.last().copied().filter(|_| window.len() == size && found.len() < limit);
            if before.is_none() || Instant::now() >= deadline {
                found.truncate(limit);
                return Ok(Stretch { found, end: before });
            }
            size = (2 * size).min(if archived.is_empty() { 32_000 } else { 4_000 });
        }
    }
}
