//! The filters that take more than a test of one column.

use super::condition::{Condition, NO_ACTOR, SELDOM_FAILS, array};
use super::database::Database;
use super::libpq::Refusal;
use crate::render::columnar::Hint;
use anyhow::Result;
use ledger::columns::*;
use ledger::entry::Logged;
use ledger::json::{self, Json};
use ledger::op::Op;
use serde::Deserialize;

/// One table that a name stands for, with what the keys and fields stand for in it.
#[derive(Deserialize, Default)]
pub struct Meaning {
    pub table_id: Option<uuid::Uuid>,
    pub names: Vec<String>,
    pub record_ids: Vec<String>,
    /// The records' entries, also those under their former keys.
    pub seqs: Vec<i64>,
    /// Up to this `seq`, the table had another key.
    pub keyed_after: i64,
    pub fields: Vec<String>,
}

impl Database {
    /// Empty if the log has never seen the name.
    pub fn meanings(
        &self,
        name: &str,
        keys: &[String],
        fields: &[String],
    ) -> Result<Result<Vec<Meaning>, Refusal>> {
        const RESOLVE: &str = "SELECT pg_catalog.to_jsonb(found)::text
            FROM audit.spine_resolve($1, nullif($2::pg_catalog.oid, 0)::pg_catalog.regclass, $3, $4) found";
        const IS_ENTITY: &str =
            "SELECT EXISTS (SELECT FROM audit.audit_log WHERE table_name = ANY ($1::text[]))";
        let found = self.find_table(name)?;
        let oid = found.as_ref().map_or("0", |table| &table.oid);
        let rows = match self.attempt(RESOLVE, &[name, oid, &array(keys), &array(fields)])? {
            Ok(rows) => rows,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let read = |row: super::Row| serde_json::from_str(&row.text(0).unwrap_or_default());
        let mut meanings: Vec<Meaning> = rows.iter().map(read).collect::<Result<_, _>>()?;
        // Events and imported entries go by the name alone.
        let names =
            Vec::from_iter([name.to_string()].into_iter().chain(found.map(|table| table.name)));
        if !meanings.is_empty() || self.is_true(IS_ENTITY, &[array(&names)])? {
            meanings.push(Meaning { names, record_ids: keys.into(), ..Meaning::default() });
        }
        Ok(Ok(meanings))
    }

    /// For what has no columns: events and imported entries.
    pub fn has_field(&self, meanings: &[Meaning], field: &str) -> Result<bool> {
        const ANY: &str = "SELECT EXISTS (SELECT FROM audit.audit_log
            WHERE table_name = ANY ($1::text[]) AND (old_values ? $2 OR new_values ? $2))";
        self.is_true(ANY, &[&array(meanings.iter().flat_map(|table| &table.names)), field])
    }

    pub fn reads_as_time(&self, text: &str) -> Result<bool> {
        Ok(self.attempt("SELECT $1::pg_catalog.timestamptz", &[text])?.is_ok())
    }

    /// A mark's name, or a time as the server reads it. In microseconds since 2000.
    pub fn moment(&self, text: &str, zone: &str) -> Result<Result<i64, Refusal>> {
        let rows = self.attempt("SELECT audit.spine_moment($1, $2)", &[text, zone])?;
        Ok(rows.map(|rows| rows.get(0).and_then(|row| row.integer(0)).unwrap_or_default()))
    }
}

impl Condition {
    /// The events that log a search have its text in them.
    pub fn leave_out_reads(&mut self) {
        let sql = "op <> 'EVENT' OR action IS NULL OR action NOT LIKE 'viewer.%'";
        self.add_test("", sql.into(), |entry| {
            !entry.is_event()
                || !entry.0[ACTION].is_some_and(|action| action.starts_with(b"viewer."))
        });
    }

    pub fn add_tables(&mut self, meanings: &[Meaning]) {
        self.add_any("table_name", meanings.iter().flat_map(|table| &table.names));
        let ids = self.bind(array(meanings.iter().filter_map(|table| table.table_id.as_ref())));
        let own: Vec<_> = meanings.iter().filter_map(|table| table.table_id).collect();
        self.add_test(
            SELDOM_FAILS,
            format!("table_id IS NULL OR table_id = ANY ({ids}::uuid[])"),
            move |entry| entry.table_id().is_none_or(|id| own.contains(&id)),
        );
        let record_ids: Vec<_> = meanings.iter().flat_map(|table| &table.record_ids).collect();
        if !record_ids.is_empty() {
            let seqs = meanings.iter().flat_map(|table| &table.seqs);
            self.hints.push(
                Hint::texts(&[RECORD_ID], &record_ids)
                    .or(Hint::numbers(SEQ, seqs.clone().copied())),
            );
            let (ids, seqs) = (self.bind(array(record_ids)), self.bind(array(seqs)));
            self.add_test(
                "record_id",
                format!("record_id = ANY ({ids}::text[]) OR seq = ANY ({seqs}::bigint[])"),
                |_| true,
            );
        }
    }

    /// With `or_none`, entries without an actor match too.
    pub fn add_actors(&mut self, actors: &[String], or_none: bool) {
        if or_none && actors.is_empty() {
            self.add_test(NO_ACTOR, "actor IS NULL".into(), |entry| entry.actor().is_none());
        } else if or_none {
            let (list, actors) = (self.bind(array(actors)), actors.to_vec());
            self.add_test(
                "",
                format!("actor IS NULL OR actor = ANY ({list}::text[])"),
                move |entry| {
                    entry
                        .actor()
                        .is_none_or(|own| actors.iter().any(|actor| actor.as_bytes() == own))
                },
            );
        } else {
            self.add_any("actor", actors);
        }
    }

    /// One of these fields has changed. A hidden or erased one looks the same on both sides.
    pub fn add_changed_fields<'a>(&mut self, names: impl IntoIterator<Item = &'a String>) {
        let names: std::collections::BTreeSet<_> = names.into_iter().collect();
        let changed = |name: &&String| {
            let name = self.bind(name) + "::text";
            // The first test is quick.
            format!(
                "(new_values ? {name} OR old_values ? {name} OR coalesce(new_exact, old_exact, erasure) IS NOT NULL)
                 AND (coalesce(old_values -> {name}, 'null') <> coalesce(new_values -> {name}, 'null')
                   AND (source IS NULL OR op <> 'UPDATE' OR old_values ? {name} AND new_values ? {name})
                 OR new_exact -> {name} IS DISTINCT FROM old_exact -> {name} AND unchanged -> {name} IS NULL
                 OR erasure -> 'commitments' ? ('value:' || {name}))"
            )
        };
        let tests: Vec<_> = names.iter().map(changed).collect();
        if !tests.is_empty() {
            let names: Vec<_> = names.into_iter().cloned().collect();
            self.add_test(
                "",
                format!("op NOT IN ('DDL', 'ADMIN', 'SNAPSHOT') AND ({})", tests.join(" OR ")),
                move |entry| {
                    !matches!(entry.op(), Some(Op::Ddl | Op::Admin | Op::Snapshot))
                        && names.iter().any(|name| has_changed(entry, name.as_bytes()))
                },
            );
        }
    }

    /// A value or the key holds one of these texts, in any letter case.
    pub fn add_contained(&mut self, texts: &[String]) {
        let contained = |text: &String| {
            // Its lower() takes a fraction of the time.
            let quick = if text.is_ascii() { "COLLATE \"C\"" } else { "" };
            let given = self.bind(text);
            let text = format!("lower({given}::text)");
            // The first test is quick, and the second leaves out the fields' names.
            format!(
                "strpos(lower(record_id COLLATE \"default\"), {text}) > 0
                 OR strpos(lower(concat(old_values, new_values) {quick}), left(substr(to_json(lower({given}::text {quick}))::text, 2), -1)) > 0
                 AND EXISTS (SELECT FROM jsonb_path_query(jsonb_build_array(old_values, new_values), 'strict $.**') part
                             WHERE jsonb_typeof(part) NOT IN ('object', 'array') AND strpos(lower(part #>> '{{}}'), {text}) > 0)"
            )
        };
        let tests: Vec<_> = texts.iter().map(contained).collect();
        if !tests.is_empty() {
            let texts: Vec<_> = texts.iter().map(|text| text.to_lowercase()).collect();
            self.add_test("", tests.join(" OR "), move |entry| {
                texts.iter().any(|text| contains(entry, text))
            });
        }
    }
}

fn has_changed(entry: &Entry, name: &[u8]) -> bool {
    let member = |column: usize| entry.json(column)?.get(name);
    let [old, new] = [OLD_VALUES, NEW_VALUES].map(|column| member(column).unwrap_or(Json::NULL));
    let is_known =
        !entry.has_partial_sides() || member(OLD_VALUES).and(member(NEW_VALUES)).is_some();
    old != new && is_known
        || member(OLD_EXACT) != member(NEW_EXACT) && member(UNCHANGED).is_none()
        || entry.before().or(entry.after()).is_some_and(|side| side.is_erased(name))
}

/// `text` is in lower case.
fn contains(entry: &Entry, text: &str) -> bool {
    let is_in = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase().contains(text);
    let values = [OLD_VALUES, NEW_VALUES].into_iter().filter_map(|column| entry.json(column));
    let mut parts: Vec<_> =
        values.filter(|json| json.0.contains(&b'\\') || is_in(json.0)).collect();
    while let Some(part) = parts.pop() {
        match part.elements() {
            Some(elements) => parts.extend(elements),
            None if part.is_object() => parts.extend(part.members().map(|(_, value)| value)),
            None if part != Json::NULL && is_in(&json::plain(part.0)) => return true,
            None => {}
        }
    }
    entry.record_id().is_some_and(is_in)
}
