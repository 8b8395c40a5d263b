//! Where pruned entries are looked for.

use crate::archive::store::{self, Store};
use crate::db::Database;
use crate::render::output;
use crate::session::Session;
use anyhow::{Result, ensure};

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Pruned entries", about = None, long_about = None)]
pub struct Places {
    /// Read this archive, and not those that the database lists. It needs no database; may be repeated
    #[arg(long, value_name = "URL")]
    pub archive: Vec<String>,
    /// Without a database: which of the archive's logs, by its origin or its folder log=NAME
    #[arg(long, value_name = "NAME", requires = "archive")]
    pub log: Option<String>,
}

impl Places {
    /// `None` if the archives are to be read alone.
    pub fn connect(&self, session: &Session) -> Result<Option<Database>> {
        if self.archive.is_empty() {
            return session.connect().map(Some);
        }
        let names = self.names()?;
        let cause = match session.connect() {
            Ok(database) => match database
                .origin()
                .ok()
                .map(|origin| store::log_name(&origin.unwrap_or_default()))
            {
                Some(own) if !names.contains(&own) => "the database has another log".into(),
                _ => return Ok(Some(database)),
            },
            Err(error) => format!(
                "there is no database ({})",
                error.to_string().lines().next().unwrap_or_default()
            ),
        };
        output::tell(&format!(
            "note: only the archive is read, without the entries that came after it, because {cause}"
        ));
        self.only_name().map(|_| None)
    }

    fn names(&self) -> Result<Vec<String>> {
        let mut names = std::collections::BTreeSet::new();
        for url in &self.archive {
            let store = Store::open(url, false)?;
            let own = store.shelves()?;
            ensure!(!own.is_empty(), "{} holds no archive", store.location);
            names.extend(own.into_keys().filter(|name| {
                self.log.as_ref().is_none_or(|wanted| store::log_name(wanted) == *name)
            }));
        }
        ensure!(!names.is_empty(), "the archive has no log of that name");
        Ok(names.into_iter().collect())
    }

    pub(super) fn only_name(&self) -> Result<String> {
        let mut names = self.names()?;
        ensure!(
            names.len() == 1,
            "the archive has several logs\nChoose one with --log: {}.",
            names.join(", ")
        );
        Ok(names.remove(0))
    }
}
