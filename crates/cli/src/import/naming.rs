//! Which table a logged name stands for. A wrong one would let its secrets through, so a name is never
//! guessed at: it has one table by its framework's rules, or the user says what it means.

use super::presets::Preset;
use super::tables::Tables;
use anyhow::{Result, ensure};
use std::collections::{BTreeMap, HashMap};

#[derive(Default)]
pub struct Naming {
    known: HashMap<String, Option<String>>,
    /// Each with the tables that it could mean.
    doubts: BTreeMap<String, Vec<String>>,
}

impl Naming {
    /// `None` if it is in doubt.
    pub fn table_of(
        &mut self,
        logged: &str,
        preset: Option<Preset>,
        tables: &Tables,
    ) -> Result<Option<&str>> {
        const MOST_DOUBTS: usize = 50;
        if !self.known.contains_key(logged) {
            let mut found = Vec::new();
            for names in candidates(logged, preset) {
                if found.is_empty() {
                    found = tables.existing(names)?;
                }
            }
            self.known.insert(logged.into(), found.first().filter(|_| found.len() == 1).cloned());
            if found.len() != 1 {
                self.doubts.insert(logged.into(), found);
            }
            if self.doubts.len() == MOST_DOUBTS {
                self.require_no_doubts()?;
            }
        }
        Ok(self.known[logged].as_deref())
    }

    /// Names them all, so that one more run is enough.
    pub fn require_no_doubts(&self) -> Result<()> {
        let describe = |(name, tables): (&String, &Vec<String>)| match tables.is_empty() {
            true => format!("no table matches {name}"),
            false => format!("{name} could be {}", tables.join(" or ")),
        };
        ensure!(
            self.doubts.is_empty(),
            "{}\nSay what each means with --rename-table (or --model) NAME=TABLE, or NAME=NAME if its table is gone.",
            Vec::from_iter(self.doubts.iter().map(describe)).join("; ")
        );
        Ok(())
    }
}

/// The first list that has any table counts.
fn candidates(logged: &str, preset: Option<Preset>) -> Vec<Vec<String>> {
    match preset {
        // A module's name is part of the table's only if the module says so.
        Some(Preset::PaperTrail | Preset::Audited) => {
            let parts: Vec<_> = logged.split("::").map(heck::ToSnakeCase::to_snake_case).collect();
            let singulars: Vec<_> =
                (0..parts.len()).map(|first| parts[first..].join("_")).collect();
            vec![singulars.iter().flat_map(|name| plurals(name)).collect(), singulars]
        }
        Some(Preset::DjangoAuditlog) => vec![vec![logged.replace('.', "_")]],
        _ => vec![vec![logged.into()]],
    }
}

/// Rails inflects the last word, by rules that an application may add to.
fn plurals(name: &str) -> [String; 2] {
    let (start, last) = name.split_at(name.rfind('_').map_or(0, |at| at + 1));
    [format!("{start}{}", cruet::to_plural(last)), format!("{name}s")]
}

#[test]
fn models_are_spelled_as_their_tables() {
    for (model, table) in [
        ("LineItem", "line_items"),
        ("APIKey", "api_keys"),
        ("Auth::Admin", "admins"),
        ("Billing::Invoice", "billing_invoices"),
        ("Quiz", "quizzes"),
        ("SalesPerson", "sales_people"),
        ("Analysis", "analyses"),
        ("Category", "categories"),
        ("Status", "statuses"),
        ("Address", "addresses"),
        ("Child", "children"),
        ("S3Object", "s3_objects"),
    ] {
        let found = &candidates(model, Some(Preset::Audited))[0];
        assert!(found.iter().any(|own| own == table), "{found:?}");
    }
}
