//! Names what is in the way, from `audit.blockers`.

use super::upgrade;
use crate::pg::prelude::*;

/// The oldest transactions that use the log.
pub fn sessions() -> String {
    const OLDEST: &str = "SELECT description || '.' FROM audit.blockers
        WHERE pid IS NOT NULL OR prepared IS NOT NULL ORDER BY since LIMIT 5";
    let read =
        || roles::as_superuser(|| spi::collect(OLDEST, &[], |row| row.at(0).string())).join("\n");
    let named = (!upgrade::is_pending()).then(read).filter(|named| !named.is_empty());
    named.unwrap_or("Another session was using the log.".into())
}
