//! `audit.seal` and `audit.checkpoint`.

use super::canonical::Canonical;
use crate::log::{self, guard, horizon, rotation};
use crate::pg::prelude::*;
use crate::pg::{ddl, locks};
use ledger::checkpoint::Checkpoint;
use ledger::columns::Entry;
use ledger::leaf::{Leaf, Version};
use ledger::seal::{Damaged, Seal, Sealer};

pub fn from_row(row: Row) -> Result<Seal, Damaged> {
    let [first_index, size, first_seq, last_seq] =
        std::array::from_fn(|column| row.at(column).int());
    Seal::from_row(&ledger::seal::Row {
        first_index,
        size,
        first_seq,
        last_seq,
        frontier: row.at(4).bytes(),
        nodes: row.at(5).bytes(),
        version: row.iter().nth(6).flatten().map(Value::int),
    })
}

/// Until a database is updated from 0.1.0, its seals cannot say that they have another.
pub fn newest_version() -> Version {
    let seals = extension::relation("spine_seals");
    Lock::AccessShare.take(seals);
    let can_say =
        catalog::columns(&Snapshot::latest(), seals).iter().any(|column| column.name == "version");
    if can_say { Version::LATEST } else { Version::One }
}

/// Tells each entry's encoding. A sealer that comes later chooses the same.
pub struct Versions {
    newest: Version,
    /// From this `seq` through that one; `None` past the last seal.
    known: Option<(i64, i64, Option<Version>)>,
}

impl Versions {
    pub fn new() -> Self {
        Self { newest: newest_version(), known: None }
    }

    pub fn of(&mut self, entry: &Entry) -> Version {
        const HOLDING: &str =
            "SELECT * FROM audit.spine_seals WHERE last_seq >= $1 ORDER BY last_seq LIMIT 1";
        let seq = entry.seq();
        self.known.take_if(|(first, last, _)| !(*first..=*last).contains(&seq));
        let (.., sealed) = self.known.get_or_insert_with(|| {
            match spi::one(HOLDING, &[Field::Int(seq)], from_row) {
                Some(Ok(seal)) => (seal.first_seq, seal.last_seq, Some(seal.version)),
                Some(Err(_)) => (seq, seq, None),
                None => (seq, i64::MAX, None),
            }
        });
        sealed.unwrap_or_else(|| Version::of_unsealed(entry, self.newest))
    }
}

pub fn last() -> Option<Seal> {
    const LAST: &str = "SELECT * FROM audit.spine_seals ORDER BY first_index DESC LIMIT 1";
    spi::one(LAST, &[], from_row).map(|seal| {
        seal.unwrap_or_else(|Damaged(first, last)| {
            report!(ERRCODE_DATA_CORRUPTED, "the seal of entries {first} to {last} is damaged")
                .hint("Run audit.verify(), and restore audit.spine_seals from a backup.")
                .raise()
        })
    })
}

/// The log's name in its checkpoints.
pub fn origin() -> String {
    const ORIGIN: &str = "SELECT coalesce((SELECT min(origin) FROM \
              audit.spine_origin), origin) FROM audit.spine_beginning";
    roles::as_superuser(|| spi::collect(ORIGIN, &[], |row| row.at(0).string()))
        .pop()
        .unwrap_or_default()
}

/// Sealers take turns until their transactions end, so the tree cannot fork.
pub fn lock_seals() {
    let seals = extension::relation("spine_seals");
    // Ahead of the next lock, and of the log: in that order `reset` takes them too.
    Lock::RowExclusive.take(seals);
    locks::lock_object(ddl::RELATIONS, seals);
}

pub fn seal_settled() -> i64 {
    const FIX_ORIGIN: &str =
        "INSERT INTO audit.spine_origin SELECT origin FROM audit.spine_beginning
              WHERE NOT EXISTS (SELECT FROM audit.spine_origin)";
    transaction::require_read_committed("audit.seal()");
    lock_seals();
    rotation::complete();
    guard::bypassed(|| {
        let last = Snapshot::latest().activate(last);
        if last.is_none() {
            spi::write(FIX_ORIGIN, &[]);
        }
        let mut sealer = Sealer::continuing(last.as_ref().map(Seal::tree).unwrap_or_default());
        let (mut canonical, mut buffer, mut count) = (Canonical::default(), Vec::new(), 0);
        let newest = newest_version();
        let store = |seal: &Seal| store(seal, newest);
        // A timeout would undo it all, and so a backlog would never shrink.
        let reserve = settings::statement_time_left().map(|left| left / 2);
        let (mut after, batch) =
            (last.map_or(i64::MIN, |seal| seal.last_seq), reserve.map(|_| 1024));
        loop {
            let earlier = count;
            horizon::read_settled(after, batch, |entry| {
                let entry = canonical.of(entry);
                let version = Version::of_unsealed(&entry, newest);
                sealer
                    .push(entry.seq(), Leaf::of(&entry, version, &mut buffer).hash, version)
                    .inspect(store);
                (after, count) = (entry.seq(), count + 1);
            });
            if batch != Some(count - earlier) {
                break;
            } else if settings::statement_time_left() <= reserve {
                report!("the rest is left for the next call, because of statement_timeout")
                    .notice();
                break;
            }
        }
        sealer.finish().inspect(store);
        count
    })
}

fn store(seal: &Seal, newest: Version) {
    let store = match newest {
        Version::One => "INSERT INTO audit.spine_seals VALUES ($1, $2, $3, $4, $5, $6)",
        Version::Two => "INSERT INTO audit.spine_seals VALUES ($1, $2, $3, $4, $5, $6, $7)",
    };
    let numbers = [seal.nodes.start() as i64, seal.size() as i64, seal.first_seq, seal.last_seq]
        .map(Field::Int);
    let hashes = [seal.frontier.to_bytes(), seal.nodes.to_bytes()];
    let rest =
        [Field::Bytea(&hashes[0]), Field::Bytea(&hashes[1]), Field::Int(seal.version.into())];
    spi::write(store, &[&numbers[..], &rest].concat());
}

pub fn checkpoint() -> String {
    log::require_whole_log("audit.checkpoint()");
    if !transaction::is_read_only() {
        log::reset::part_from_template();
    }
    // Not the statement's snapshot, so that `SELECT audit.seal(), audit.checkpoint()` works.
    let (origin, last) = Snapshot::latest().activate(|| (origin(), last()));
    Checkpoint::new(origin, &last.as_ref().map(Seal::tree).unwrap_or_default()).to_string()
}
