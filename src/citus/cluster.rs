//! What this node, and a table, are to the cluster.

use crate::pg::ddl;
use crate::pg::prelude::*;

#[inline]
pub fn is_installed() -> bool {
    settings::exists(c"citus.version") && ddl::find_extension("citus").is_some()
}

fn ask(query: &'static str, parameters: &[Field]) -> bool {
    is_installed() && spi::collect(query, parameters, |row| row.at(0).bool()) == [true]
}

/// Reference tables, and local ones that Citus manages, count too.
pub fn is_distributed(table: Oid) -> bool {
    was_distributed(&Snapshot::latest(), table)
}

pub fn was_distributed(at: &Snapshot, table: Oid) -> bool {
    const LISTED: &str = "SELECT true FROM pg_dist_partition WHERE logicalrelid = $1";
    is_installed() && at.activate(|| ask(LISTED, &[Field::Oid(table)]))
}

/// Citus goes by a table's name, which any owner can choose. The capture triggers' names they
/// cannot.
pub fn is_shard(at: &Snapshot, table: Oid) -> bool {
    const KNOWN: &str = "SELECT relation_is_a_known_shard($1)";
    ask(KNOWN, &[Field::Oid(table)])
        && extension::capture_triggers(at, table)
            .iter()
            .all(|trigger| shard_id(&trigger.name).is_some())
}

/// Citus appends it to the names of a shard and of its triggers.
pub fn shard_id(name: &str) -> Option<i64> {
    name.rsplit_once('_')?.1.parse().ok()
}

pub fn is_worker() -> bool {
    const GROUP: &str = "SELECT groupid <> 0 FROM pg_dist_local_group";
    ask(GROUP, &[])
}

pub fn has_workers() -> bool {
    const ANY: &str = "SELECT EXISTS (SELECT FROM pg_dist_node WHERE groupid <> 0)";
    ask(ANY, &[])
}

pub fn distributes_audited_table() -> bool {
    const ANY: &str =
        "SELECT EXISTS (SELECT FROM pg_dist_partition JOIN pg_trigger ON tgrelid = logicalrelid
        WHERE tgfoid = 'audit.spine_capture()'::regprocedure)";
    ask(ANY, &[])
}

fn is_application(prefix: &str) -> bool {
    let mut name = Vec::new();
    session::copy_application_name(&mut name);
    name.starts_with(prefix.as_bytes())
}

/// Whether this session repeats DDL that the coordinator has followed already. Anyone can claim
/// so, which on the coordinator only a superuser gets away with.
pub fn is_repeating_ddl() -> bool {
    is_installed()
        && !is_run_on_each_node()
        && is_application("citus_")
        && (is_worker() || roles::is_superuser(roles::session()))
}

/// Whether the statement comes from `run_command_on_all_nodes` or its like.
pub fn is_run_on_each_node() -> bool {
    is_application("citus_run_command")
}

/// Otherwise a TRUNCATE empties only what the coordinator kept from before distribution.
pub fn truncates_shards() -> bool {
    settings::is(c"citus.enable_ddl_propagation", b"on")
        && !settings::is(c"session_replication_role", b"replica")
}

/// Keeps the DDL in `body` on this node.
pub fn locally<T>(body: impl FnOnce() -> T) -> T {
    match is_installed() {
        true => settings::with(&[(c"citus.enable_ddl_propagation", c"off")], body),
        false => body(),
    }
}

/// Runs DDL for a distributed table and its shards. Another role than the caller's would get other
/// connections to the workers, and wait there for the caller's locks.
pub fn everywhere(owner: Oid, statements: &[String]) {
    let role = Some(roles::current()).filter(|&role| roles::has_rights_of(role, owner));
    // One by one: Citus sends the workers the whole text that a statement was a part of.
    let run = || statements.iter().for_each(|statement| spi::run(statement));
    ddl::unobserved(|| roles::as_owner(role.unwrap_or(owner), run));
}

pub struct Shard {
    /// The distributed table; `None` while that is being made over another connection.
    pub table: Option<Oid>,
    /// Its name then.
    pub table_name: String,
    /// Of a shard's replicas, only one logs.
    pub is_first_replica: bool,
}

/// For a table that has capture triggers.
pub fn shard(oid: Oid) -> Option<Shard> {
    const OF_SHARD: &str = include_str!("table_of_shard.sql");
    let now = is_installed().then(Snapshot::latest)?;
    let (id, own) = (
        shard_id(&extension::capture_triggers(&now, oid).first()?.name)?,
        catalog::table(&now, oid)?,
    );
    let name = own.name.strip_suffix(&format!("_{id}"))?;
    let read = |row: Row| (row.at(0).oid(), row.at(1).bool());
    let (table, is_first) = now.activate(|| spi::one(OF_SHARD, &[Field::Int(id)], read)).unzip();
    Some(Shard {
        table,
        table_name: text::qualified_name(&own.schema, name),
        is_first_replica: is_first.unwrap_or(true),
    })
}

/// Fails if the shards could not capture, or would lose the actor; else gets the workers ready.
pub fn prepare(table: Oid) {
    let statement = format!("SELECT audit.spine_citus_prepare({}::regclass)", table.to_u32());
    if is_distributed(table) {
        roles::as_superuser(|| spi::run(&statement));
    }
}

/// Why some distributed tables are not fully captured.
pub fn problems() -> Vec<(Oid, String)> {
    const PROBLEMS: &str = "SELECT * FROM audit.spine_citus_problems()";
    let read = || spi::collect(PROBLEMS, &[], |row| (row.at(0).oid(), row.at(1).string()));
    if is_installed() { roles::as_superuser(read) } else { Vec::new() }
}

/// For what needs a table and all its entries in one transaction.
pub fn require_local(table: Oid, name: &str) {
    if is_distributed(table) || is_shard(&Snapshot::latest(), table) {
        report!(
            ERRCODE_FEATURE_NOT_SUPPORTED,
            "this cannot be done for {name}, which Citus distributes"
        )
        .detail("Its entries are in the logs of several nodes.")
        .hint("Read them with audit.history() or audit.cluster_log().")
        .raise();
    }
}
