//! What erasing in the SQL edition reads and stores.

use super::condition::array;
use super::database::{Database, NO_PARAMETERS};
use anyhow::Result;
use ledger::columns::{self, ERASURE, EXTRA, Entry, METADATA, Owned, SCALARS, VALUES};
use ledger::erasure::{Erased, Request, Target};
use ledger::json;
use ledger::table::life::Life;
use ledger::table::options::Names;
use ledger::table::timeline::Event;
use serde::Deserialize;
use std::collections::BTreeSet;
use uuid::Uuid;

#[derive(Deserialize)]
pub struct Expiry {
    pub table_id: Uuid,
    pub names: Names,
    /// In microseconds since 2000.
    pub since: i64,
    pub until: i64,
}

const EPOCH: &str = "timestamptz '2000-01-01Z'";

/// What is left of the entry, as `audit.spine_blank` takes it.
fn kept(blanked: &Owned) -> Vec<u8> {
    let entry = blanked.as_entry();
    let objects = VALUES.into_iter().chain([METADATA, EXTRA]).filter_map(|column| {
        let text = entry.0[column]?;
        let keys = json::members(text).map(|(key, _)| [b"\"", key, b"\""].concat());
        let keys = [b"[", &Vec::from_iter(keys).join(&b","[..])[..], b"]"].concat();
        Some((column, if keys == b"[]" { b"true".into() } else { keys }))
    });
    let scalars = SCALARS
        .into_iter()
        .filter(|&column| entry.0[column].is_some())
        .map(|column| (column, b"true".into()));
    let own = [
        (columns::SEQ, entry.seq().to_string().into_bytes()),
        (ERASURE, entry.0[ERASURE].unwrap_or_default().into()),
    ];
    let all: Vec<_> = objects.chain(scalars).chain(own).collect();
    json::object(all.iter().map(|(column, json)| (columns::ALL[*column].0.as_bytes(), &json[..])))
}

impl Database {
    pub fn begin_erasing(&self, is_dry_run: bool) -> Result<()> {
        self.confine_search_path()?;
        self.lift_timeouts()?;
        self.query("SELECT audit.spine_begin_erasing('erasing', $1)", &[is_dry_run.to_string()])
            .map(drop)
    }

    /// The actor of the erasure's own entries must not be what it erases.
    pub fn forget_context(&self, is_secret: impl Fn(&str) -> bool) -> Result<()> {
        for name in [
            "audit.actor",
            "audit.tenant",
            "audit.request_id",
            "audit.ip",
            "audit.metadata",
            "application_name",
        ] {
            if self
                .text("SELECT current_setting($1, true)", &[name])?
                .is_some_and(|value| is_secret(&value))
            {
                self.query("SELECT set_config($1, '', true)", &[name])?;
            }
        }
        Ok(())
    }

    /// Visits at least those that the target covers. It sees none of the changes that `visit` makes.
    pub fn for_each_candidate(
        &self,
        target: &Target,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<()> {
        let moment =
            |number: usize| format!("{EPOCH} + ${number}::bigint * interval '1 microsecond'");
        let (condition, parameters) = match target {
            Target::Seqs(seqs) => ("seq = ANY ($1::bigint[])".into(), vec![array(seqs)]),
            Target::Actor(actor) => ("actor = $1".into(), vec![actor.clone()]),
            Target::Tenant(tenant) => (
                "tenant = $1 OR extra ? 'tenants' OR action = 'bind_tenant'".into(),
                vec![tenant.clone()],
            ),
            Target::Named { entity, record_id } => (
                "table_name = $1 AND (record_id = $2 OR old_record_id = $2)".into(),
                vec![entity.clone(), record_id.clone()],
            ),
            Target::Expired { names, since, until, .. } => (
                format!(
                    "table_name = ANY ($1::text[]) AND at >= {} AND at < {}",
                    moment(2),
                    moment(3)
                ),
                vec![array(names), since.to_string(), until.to_string()],
            ),
            Target::Table { names, .. } => {
                ("table_name = ANY ($1::text[])".into(), vec![array(names)])
            }
            _ => ("true".into(), Vec::new()),
        };
        let sql = format!(
            "SELECT {} FROM audit.audit_log WHERE {condition} ORDER BY seq",
            self.entry_columns()
        );
        let mut rows = self.cursor("doomed", &sql, &parameters)?;
        while let Some(row) = rows.next_row()? {
            self.with_entry(row, &mut visit)??;
        }
        self.run("CLOSE doomed").map(drop)
    }

    /// Gives the `seq` of the entry that says so.
    pub fn account_for(&self, erased: &Erased, reason: &str) -> Result<i64> {
        Ok(self
            .number(
                "SELECT audit.spine_account($1, $2)",
                &[&serde_json::to_string(erased)?, reason],
            )?
            .unwrap_or(0))
    }

    pub fn store_blanked(&self, entries: &[Owned], reason: &str) -> Result<()> {
        let all =
            [b"[", &Vec::from_iter(entries.iter().map(kept)).join(&b","[..])[..], b"]"].concat();
        self.query("SELECT audit.spine_blank($1, $2)", &[str::from_utf8(&all)?, reason]).map(drop)
    }

    pub fn end_erasing(&self, segments: &BTreeSet<i64>) -> Result<()> {
        self.query("SELECT audit.spine_end_erasing($1)", &[array(segments)]).map(drop)
    }

    pub fn has_pruned_archives(&self) -> Result<bool> {
        self.is_true(
            "SELECT EXISTS (SELECT FROM audit.spine_prunes, audit.spine_archives)",
            NO_PARAMETERS,
        )
    }

    pub fn leave_request(&self, request: &Request, reason: &str) -> Result<()> {
        self.query(
            "SELECT audit.spine_leave_request($1, $2)",
            &[&serde_json::to_string(request)?, reason],
        )
        .map(drop)
    }

    /// Those of every table that the log knows. DDL that no event trigger has seen is logged first.
    pub fn lives(&self) -> Result<Vec<Life>> {
        const EVENTS: &str = "SELECT * FROM audit.spine_lives()";
        let mut lives = Vec::new();
        for row in self.run(EVENTS)?.iter() {
            let events: Vec<(i64, i64, _)> =
                serde_json::from_str(&row.text(1).unwrap_or_default())?;
            let events = events.into_iter().map(|(seq, tx, change)| Event {
                seq,
                tx,
                at: 0,
                change: std::rc::Rc::new(change),
            });
            let today = row.text(2).map(|shape| serde_json::from_str(&shape)).transpose()?;
            lives.push(Life::new(
                Uuid::from_slice(row.bytes(0).unwrap_or_default())?,
                &Vec::from_iter(events),
                today.as_ref(),
            ));
        }
        Ok(lives)
    }

    pub fn has_row_entries(&self, table: Uuid, after: i64, through: i64) -> Result<bool> {
        const ANY: &str = "SELECT EXISTS (SELECT FROM audit.audit_log WHERE table_id = $1 AND seq > $2 AND seq <= $3 AND op NOT IN ('DDL', 'ADMIN'))
            OR EXISTS (SELECT FROM audit.spine_prunes, audit.spine_archives WHERE through_seq > $2)";
        self.is_true(ANY, &[table.to_string(), after.to_string(), through.to_string()])
    }

    /// Newest first, the entries under a key or under any that a row has had before it.
    pub fn under_former_keys(&self, table: Uuid, names: &Names, key: &str) -> Result<Vec<Owned>> {
        const UNDER: &str = "audit.audit_log WHERE table_name = ANY ($1::text[]) AND coalesce(table_id, $2) = $2 AND seq = ANY (ARRAY(
            WITH RECURSIVE keys (key) AS (
              SELECT $3::text COLLATE \"C\" UNION SELECT old_record_id FROM keys JOIN audit.audit_log ON record_id = key
              WHERE table_name = ANY ($1::text[]) AND old_record_id IS NOT NULL)
            SELECT seq FROM audit.audit_log WHERE record_id = ANY (ARRAY(TABLE keys)) AND table_name = ANY ($1::text[])
            UNION SELECT seq FROM audit.audit_log WHERE old_record_id = $3)) ORDER BY step DESC, seq DESC";
        self.by_index(|| {
            self.entries(UNDER, &[&array(names), &table.to_string(), key], |entry| entry.into())
        })
    }

    pub fn referrers(
        &self,
        names: &Names,
        key: &[String],
        ids: &Names,
    ) -> Result<Vec<(Uuid, String)>> {
        let rows = self.query(
            "SELECT * FROM audit.spine_referrers($1, $2, $3)",
            &[array(names), serde_json::to_string(key)?, array(ids)],
        )?;
        rows.iter()
            .map(|row| {
                Ok((
                    Uuid::from_slice(row.bytes(0).unwrap_or_default())?,
                    row.text(1).unwrap_or_default(),
                ))
            })
            .collect()
    }

    /// One command cannot do both, so these went in a migration that was noticed only afterwards.
    pub fn dropped_beside_renames(
        &self,
        tables: impl Iterator<Item = Uuid>,
    ) -> Result<Vec<String>> {
        const DROPPED: &str = "SELECT jsonb_array_elements_text(change -> 'dropped')
            FROM unnest($1::uuid[]) id, audit.spine_timeline(id) WHERE change ? 'renamed'";
        Ok(self.query(DROPPED, &[array(tables)])?.iter().filter_map(|row| row.text(0)).collect())
    }

    pub fn still_logged(&self, table: &super::FoundTable, columns: &Names) -> Result<Vec<String>> {
        const SHOWN: &str = "SELECT attname::text FROM audit.status JOIN pg_attribute ON attrelid = $1::oid AND attname = ANY ($3::name[])
            WHERE table_name = $2 AND audited AND attname <> ALL (exclude || redact)";
        Ok(self
            .query(SHOWN, &[&table.oid, &table.name, &array(columns)])?
            .iter()
            .filter_map(|row| row.text(0))
            .collect())
    }

    /// The generated columns that read one of these.
    pub fn generated_from(&self, table: &str, columns: &Names) -> Result<Vec<String>> {
        const READERS: &str = "SELECT own.attname::text FROM pg_attrdef JOIN pg_attribute own ON (own.attrelid, own.attnum) = (adrelid, adnum)
            JOIN pg_attribute input ON input.attrelid = adrelid AND input.attname = ANY ($2::name[])
            WHERE adrelid = $1::oid AND adbin::text ~ format(':varattno (0|%s) ', input.attnum)";
        Ok(self
            .query(READERS, &[table, &array(columns)])?
            .iter()
            .filter_map(|row| row.text(0))
            .collect())
    }

    pub fn due_expiries(&self) -> Result<Vec<Expiry>> {
        let micros = |name: &str| {
            format!(
                "(extract(epoch FROM greatest({name}, '1970-01-01Z') - {EPOCH}) * 1e6)::bigint AS {name}"
            )
        };
        let sql = format!(
            "SELECT table_id, names, {}, {} FROM audit.spine_due_expiries()",
            micros("since"),
            micros("until")
        );
        self.write(|| self.objects(&sql, NO_PARAMETERS))
    }

    pub fn note_expiry(&self, Expiry { table_id, until, .. }: &Expiry) -> Result<()> {
        let sql = format!(
            "SELECT audit.spine_note_expiry($1, {EPOCH} + $2::bigint * interval '1 microsecond')"
        );
        self.query(&sql, &[table_id.to_string(), until.to_string()]).map(drop)
    }
}
