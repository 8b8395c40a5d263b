//! Actors' names, from the operator's view.

use super::reader::Reader;
use crate::database::Database;
use crate::search;
use anyhow::{Context, Result};
use std::collections::{BTreeMap, BTreeSet};

/// By actor.
pub type Names = BTreeMap<String, String>;

/// The view's name, quoted.
pub fn checked_view(database: &Database, view: &str) -> Result<String> {
    let check = || {
        let quoted =
            database.find_table(view)?.with_context(|| format!("there is no {view}"))?.name;
        database.run(&format!("SELECT v.actor, v.name FROM {quoted} v LIMIT 0"))?;
        anyhow::Ok(quoted)
    };
    check().context("--actor-names needs a readable view with the columns actor and name")
}

fn select(reader: &Reader, rest: &str, parameter: &str) -> Result<Names> {
    let Some(view) = &reader.app.actor_names else { return Ok(Names::new()) };
    let sql = format!("SELECT v.actor::text, v.name::text FROM {view} v WHERE {rest}");
    let rows = reader.as_login(|| {
        reader.database.run("SET LOCAL enable_seqscan TO DEFAULT")?;
        reader.database.query(&sql, &[parameter])
    })?;
    Ok(rows.iter().filter_map(|row| row.text(0).zip(row.text(1))).collect())
}

const LISTED: &str = "ARRAY(SELECT pg_catalog.jsonb_array_elements_text($1))";

pub fn names_of(reader: &Reader, mut actors: BTreeSet<String>) -> Result<Names> {
    // Such text was not valid in the database's encoding, and cannot be sent back.
    actors.retain(|actor| !actor.contains(char::REPLACEMENT_CHARACTER));
    if actors.is_empty() {
        return Ok(Names::new());
    }
    select(reader, &format!("v.actor::text = ANY ({LISTED})"), &serde_json::to_string(&actors)?)
}

/// Only those with an entry that the token sees: the view lists every tenant's people.
pub fn search(reader: &Reader, text: &str) -> Result<Names> {
    let matching = "strpos(lower(v.name::text), lower($1)) > 0 ORDER BY 2 LIMIT 2000";
    let mut names = select(reader, matching, text)?;
    // Segments without an index on the actor are read once, not for each name.
    let start = search::start_of_unindexed(reader.database)?;
    let seen = reader.database.query(
        &format!(
            "SELECT a FROM unnest({LISTED}) a
             WHERE EXISTS (SELECT FROM audit.audit_log WHERE seq < {start} AND actor = a OFFSET 0)
                OR a IN (SELECT actor FROM audit.audit_log WHERE seq >= {start} GROUP BY 1)
             LIMIT 20"
        ),
        &[serde_json::to_string(&Vec::from_iter(names.keys()))?],
    )?;
    Ok(seen.iter().filter_map(|row| names.remove_entry(&row.text(0)?)).collect())
}
