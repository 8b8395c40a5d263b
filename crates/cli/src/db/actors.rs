//! Actors' names, from the operator's view.

use super::database::Database;
use super::search;
use anyhow::{Context, Result};
use std::collections::{BTreeMap, BTreeSet};

/// By actor.
pub type Names = BTreeMap<String, String>;

const LISTED: &str = "ARRAY(SELECT pg_catalog.jsonb_array_elements_text($1))";

impl Database {
    /// The view's name, quoted.
    pub fn checked_actor_view(&self, view: &str) -> Result<String> {
        let check = || {
            let quoted =
                self.find_table(view)?.with_context(|| format!("there is no {view}"))?.name;
            self.run(&format!("SELECT v.actor, v.name FROM {quoted} v LIMIT 0"))?;
            anyhow::Ok(quoted)
        };
        check().context("--actor-names needs a readable view with the columns actor and name")
    }

    fn select_names(&self, view: &str, rest: &str, parameter: &str) -> Result<Names> {
        let sql = format!("SELECT v.actor::text, v.name::text FROM {view} v WHERE {rest}");
        let rows = self.as_login(|| self.query(&sql, &[parameter]))?;
        Ok(rows.iter().filter_map(|row| row.text(0).zip(row.text(1))).collect())
    }

    pub fn names_of(&self, view: &str, mut actors: BTreeSet<String>) -> Result<Names> {
        // Such text was not valid in the database's encoding, and cannot be sent back.
        actors.retain(|actor| !actor.contains(char::REPLACEMENT_CHARACTER));
        if actors.is_empty() {
            return Ok(Names::new());
        }
        self.select_names(
            view,
            &format!("v.actor::text = ANY ({LISTED})"),
            &serde_json::to_string(&actors)?,
        )
    }

    /// Only those with an entry that the role sees: the view lists every tenant's people.
    pub fn search_actors(&self, view: &str, text: &str) -> Result<Names> {
        let mut names = self.select_names(
            view,
            "strpos(lower(v.name::text), lower($1)) > 0 ORDER BY lower(v.name::text) <> lower($1), 2 LIMIT 2000",
            text,
        )?;
        let mut actors = Vec::from_iter(names.keys());
        actors.sort_by_key(|actor| {
            (names[*actor].to_lowercase() != text.to_lowercase(), &names[*actor])
        });
        let parameters =
            [serde_json::to_string(&actors)?, search::start_of_unindexed(self)?.to_string()];
        let seen = self.by_index(|| self.query(include_str!("actors_seen.sql"), &parameters))?;
        Ok(seen.iter().filter_map(|row| names.remove_entry(&row.text(0)?)).collect())
    }
}
