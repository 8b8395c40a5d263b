//! Tells CSV from JSON Lines, and reads the latter.

use super::csv_file;
use super::files::{Dialect, Format, Text, Visit};
use super::layout::Rules;
use super::record::{self, Members};
use anyhow::{Result, ensure};
use std::io::{BufRead, Read};

impl Text {
    pub fn read(&mut self, dialect: &Dialect, rules: &Rules, visit: Visit) -> Result<()> {
        let start = self.head.trim_ascii_start();
        ensure!(!start.is_empty() || self.head.len() >= 64 << 10, "the file is empty");
        let is_array = start
            .strip_prefix(b"[")
            .is_some_and(|rest| matches!(rest.trim_ascii_start(), [] | [b'{' | b']', ..]));
        ensure!(!is_array, "it is one JSON array, not JSON Lines\nConvert it with: jq -c '.[]'");
        match dialect.format.unwrap_or(if start.starts_with(b"{") {
            Format::Jsonl
        } else {
            Format::Csv
        }) {
            Format::Csv => csv_file::read(self, dialect.delimiter, false, rules, visit),
            Format::Mysql => csv_file::read(self, Some(b'\t'), true, rules, visit),
            Format::Jsonl => self.read_json_lines(visit),
        }
    }

    fn read_json_lines(&mut self, visit: Visit) -> Result<()> {
        let mut bytes = Vec::new();
        while self.next_record()? {
            bytes.clear();
            let most = record::LARGEST as u64 + 2;
            self.bytes.by_ref().take(most).read_until(self.line_end, &mut bytes)?;
            self.passed(&bytes);
            record::require_small(if bytes.len() as u64 == most && !bytes.ends_with(b"\r\n") {
                bytes.len()
            } else {
                bytes.trim_ascii_end().len()
            })?;
            // Files that were joined have a byte order mark at each seam.
            let line = self.checked(&bytes)?.trim_start_matches('\u{feff}').trim();
            ensure!(
                line != "{",
                "the object goes on past its line\nPut each on one line, with: jq -c ."
            );
            // A topic's dump has a null after each delete.
            if !line.is_empty() && line != "null" {
                visit(self.record_line, &Members::parse(line)?.into_record())?;
            }
        }
        Ok(())
    }
}
