//! A checkpoint's body, as c2sp.org/tlog-checkpoint defines it.

use crate::Hash;
use crate::tree::Range;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::fmt;

#[derive(Clone, PartialEq, Debug)]
pub struct Checkpoint {
    pub origin: String,
    pub size: u64,
    pub root: Hash,
}

impl Checkpoint {
    pub fn new(origin: String, tree: &Range) -> Self {
        Self { origin, size: tree.end(), root: tree.root() }
    }

    /// The texts of checkpoints that follow one another, as when each is appended to one file.
    pub fn split(text: &str) -> Vec<&str> {
        let lines = text
            .split_inclusive('\n')
            .scan(0, |start, line| Some((std::mem::replace(start, *start + line.len()), line)));
        let is_start = |(start, line): &(usize, &str)| {
            !line.trim().is_empty() && Self::parse_start(&text[*start..]).is_ok()
        };
        let first = text.len() - text.trim_start().len();
        let later =
            lines.filter(|(start, _)| *start > first).filter(is_start).map(|(start, _)| start);
        let cuts: Vec<_> = [0].into_iter().chain(later).chain([text.len()]).collect();
        cuts.windows(2).map(|cut| &text[cut[0]..cut[1]]).collect()
    }

    /// Reads the first three lines, so a signed note works too. Its signature is not checked.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let checkpoint = Self::parse_start(text)?;
        let mut rest = text.trim_start().lines().skip(3);
        match rest.any(|line| line.trim() == checkpoint.origin) {
            true => Err("it is followed by another that cannot be read"),
            false => Ok(checkpoint),
        }
    }

    fn parse_start(text: &str) -> Result<Self, &'static str> {
        let mut lines = text.trim_start().lines().map(str::trim);
        let origin = lines.next().ok_or("it is empty")?.into();
        let size = lines
            .next()
            .and_then(|text| text.parse().ok().filter(|size: &u64| size.to_string() == text))
            .filter(|&size| size < 1 << 62)
            .ok_or("its second line is not a size")?;
        let root = lines.next().and_then(|root| BASE64_STANDARD.decode(root).ok()?.try_into().ok());
        Ok(Self {
            origin,
            size,
            root: root.ok_or("its third line is not a SHA-256 hash in base64")?,
        })
    }
}

impl fmt::Display for Checkpoint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}\n{}\n{}", self.origin, self.size, BASE64_STANDARD.encode(self.root))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_has_one_spelling() {
        let size_of = |size: &str| {
            Checkpoint::parse_start(&format!("log\n{size}\n{}\n", BASE64_STANDARD.encode([0; 32])))
                .map(|checkpoint| checkpoint.size)
        };
        assert_eq!(size_of("7"), Ok(7));
        assert_eq!(size_of("0"), Ok(0));
        for size in ["007", "+7", "00", "-0"] {
            assert_eq!(size_of(size), Err("its second line is not a size"), "{size}");
        }
    }
}
