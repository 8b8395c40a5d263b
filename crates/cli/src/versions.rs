//! Tells what a later release wrote from what is damaged, so that neither passes for the other.

use anyhow::{Result, ensure};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// Of proof files, and of the seals in an archive.
pub const FORMAT: u64 = 2;

#[derive(Debug)]
pub struct TooNew(u64);

impl std::fmt::Display for TooNew {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "it has format {}\nUse a later audit-spine.", self.0)
    }
}

impl std::error::Error for TooNew {}

/// Looks at nothing but the number at `path`, since the rest may have another shape.
pub fn require_known_format(json: &str, path: &[&str]) -> Result<(), TooNew> {
    let member = path.iter().try_fold(json, |json, name| {
        serde_json::from_str::<BTreeMap<String, &RawValue>>(json)
            .ok()?
            .get(*name)
            .map(|value| value.get())
    });
    let format = member.and_then(|number| number.parse::<u64>().ok());
    format.filter(|&format| format > FORMAT).map_or(Ok(()), |format| Err(TooNew(format)))
}

/// Patch releases change nothing that the command reads.
pub fn require_known_extension(version: &str) -> Result<()> {
    let own = env!("CARGO_PKG_VERSION");
    let release = |version: &str| -> Vec<u64> {
        version.split('.').take(2).map_while(|number| number.parse().ok()).collect()
    };
    ensure!(
        release(version) <= release(own),
        "the database has audit_spine {version}, \
         and this command is {own}\n\
         Use a later audit-spine."
    );
    Ok(())
}
