//! An audited table together with its partitions and inheritance children.

use super::identity::Identities;
use super::{change, locking, triggers};
use crate::config::state::{self, Mode, State};
use crate::config::{access, rules};
use crate::pg::catalog::Table;
use crate::pg::prelude::*;
use crate::pg::references;
use ledger::table::change::{Change, Gap};
use ledger::table::options::{Names, Options};
use uuid::Uuid;

/// The table and all below it, locked from the top down.
pub fn members(top: Oid, lock: Lock) -> Vec<Oid> {
    catalog::tree(Snapshot::latest, top, |member| {
        lock.take(member);
        relation::summary(member).is_some()
    })
}

pub fn is_empty(top: Oid) -> bool {
    members(top, Lock::AccessShare)
        .into_iter()
        .all(|member| Relation::open(member, Lock::AccessShare).is_empty())
}

/// The table and those below it, without locking them.
pub fn members_at(at: &Snapshot, top: Oid) -> Vec<Table> {
    catalog::members(top).into_iter().filter_map(|oid| catalog::table(at, oid)).collect()
}

/// Locks the table and all below it, without holding up its writers for long.
pub fn lock_among_writers(top: Oid, lock: Lock) {
    locking::lock_among_writers(lock, &[], catalog::members(top));
}

/// Whether `turn_on` would have nothing to do.
pub fn is_in_place(root: Oid, state: &State) -> bool {
    let (now, mut state) = (Snapshot::latest(), State { mode: Mode::On, ..state.clone() });
    let members = members_at(&now, root);
    state::screen(
        &now,
        &members.iter().map(|member| member.oid).collect::<Vec<_>>(),
        &Names::new(),
        &mut state,
    );
    members.iter().all(|member| triggers::is_installed(member, &state))
}

/// Tells a partition from its siblings, also after a restore. The bounds themselves may be data.
pub fn digest_of_bounds(partition: Oid) -> Option<String> {
    const DIGEST: &str = "SELECT left(encode(sha256(convert_to(pg_get_expr(relpartbound, oid), getdatabaseencoding())), 'hex'), 32)
        FROM pg_class WHERE oid = $1 AND relispartition";
    let read = || spi::one(DIGEST, &[Field::Oid(partition)], |row| row.at(0).string());
    Snapshot::latest().activate(|| settings::with_default_formats(read))
}

pub fn column_names(tables: &[Oid]) -> Names {
    let now = Snapshot::latest();
    tables
        .iter()
        .flat_map(|&table| catalog::columns(&now, table))
        .map(|column| column.name)
        .collect()
}

/// What `spread` does about triggers that are there already.
#[derive(Clone, Copy, PartialEq)]
pub enum Triggers {
    Repair,
    Keep,
}

/// Brings `top` and all below it under the audited table `root`, and tells whether any trigger
/// had to be made or mended.
///
/// A table that was audited on its own brings its secrets along, so `state` may grow.
pub fn spread(root: Oid, top: Oid, state: &mut State, triggers: Triggers) -> bool {
    let (mut own, mut shared) = (Vec::new(), Vec::new());
    catalog::tree(Snapshot::latest, top, |member| {
        Lock::ShareRowExclusive.take(member);
        let now = Snapshot::latest();
        let present = state::read(&now, member);
        let other = present.as_ref().filter(|other| other.id != state.id && member != root);
        if let Some(other) = other {
            let other_root = state::root(&now, member, other.id);
            if other.is_on()
                && other_root != member
                && !own.iter().any(|(oid, _)| *oid == other_root)
            {
                shared.push((member, other_root));
                return false;
            }
            inherit_secrets(&mut state.options, &other.options, &column_names(&[member]));
            if other_root == member && other.is_on() {
                if !access::is_administrator() {
                    require_no_weakening(root, state, member, other);
                    state.keeps_leavers = true;
                }
                log_disable(member, other);
            }
        }
        if member != root && present.as_ref().is_none_or(|present| present.id != state.id) {
            inherit_from_disabled(root, member, state);
        }
        own.push((
            member,
            present.is_some_and(|present| present.id == state.id && present.mode == state.mode),
        ));
        true
    });
    let tables: Vec<_> = [root]
        .into_iter()
        .chain(own.iter().map(|(member, _)| *member).filter(|&member| member != root))
        .collect();
    state::screen(&Snapshot::latest(), &tables, &Names::new(), state);
    let mut has_repaired = false;
    for (member, is_known) in own {
        if is_known && triggers == Triggers::Keep {
            triggers::rewrite(member, state);
        } else {
            has_repaired |= triggers::install(member, state);
        }
    }
    // A child of two audited tables stays with the first, which must then keep both's secrets.
    for (child, other_root) in shared {
        let columns = column_names(&members(child, Lock::ShareRowExclusive));
        amend(other_root, |options| inherit_secrets(options, &state.options, &columns));
    }
    has_repaired
}

/// Makes `root`'s options hide what `other` hides of `columns`. An owner gains nothing by it that
/// `audit.enable` would refuse: they can only redact.
pub fn inherit_secrets(options: &mut Options, other: &Options, columns: &Names) {
    if access::is_administrator() {
        return options.hide_as(other, columns);
    }
    let known = options.conflicts().len();
    for name in columns.iter().filter(|name| other.is_secret(name)) {
        if !options.exclude.contains(name) {
            options.redact_as(name, other, name);
        }
    }
    if options.conflicts().len() > known {
        access::require_administrator("join tables where one hides the other's tenant or context");
    }
}

/// A disabled table's secrets stay secret in a child that is about to be logged under `root`.
pub fn inherit_from_disabled(root: Oid, child: Oid, state: &mut State) {
    let now = Snapshot::latest();
    let mut above = catalog::parents(&now, child);
    while let Some(parent) = above.pop() {
        match state::read(&now, parent) {
            Some(former) if !former.is_on() && former.id != state.id => {
                inherit_secrets(&mut state.options, &former.options, &column_names(&[child]))
            }
            None if parent != root => above.extend(catalog::parents(&now, parent)),
            _ => {}
        }
    }
}

/// An owner must not get around their table's options by putting it under a laxer one.
pub fn require_no_weakening(root: Oid, new: &State, table: Oid, old: &State) {
    // Under a schema's rule every new table is audited at once, also one made to be a partition.
    let is_by_rule = || {
        [root, table].into_iter().all(|oid| {
            rules::rule_for(&catalog::require_table(oid)).is_some_and(|rule| !rule.is_by_owner)
        })
    };
    if !new.options.is_as_strict_as(&old.options) && !is_by_rule() {
        access::require_administrator("put an audited table under one whose options log less");
    }
}

fn amend(root: Oid, change: impl FnOnce(&mut Options)) {
    Lock::ShareRowExclusive.take(root);
    let Some(old) = state::read_if_on(&Snapshot::latest(), root) else { return };
    let mut new = old.clone();
    change(&mut new.options);
    if new != old {
        turn_on(root, Some(&old), new, Triggers::Keep);
    }
}

/// Starts auditing or changes the options, with an entry if that changed anything.
pub fn turn_on(root: Oid, old: Option<&State>, mut new: State, triggers: Triggers) -> State {
    new.mode = Mode::On;
    let old = old.filter(|old| old.is_on());
    let has_repaired = spread(root, root, &mut new, triggers);
    if has_repaired || old != Some(&new) {
        let gap = match old {
            None => Some(Gap::capture("auditing began later")),
            Some(_) if has_repaired => Some(Gap::capture("its capture triggers were out of order")),
            Some(old) if !old.options.ops.is_empty() && old.options.ops != new.options.ops => {
                Some(Gap::rows("its ops option left out some kinds of write"))
            }
            Some(_) => None,
        };
        let now = Snapshot::latest();
        let change = Change {
            before: old.and_then(|old| change::shape(&now, root, &old.options)),
            after: change::shape(&now, root, &new.options),
            complete: old.is_none() && is_empty(root),
            gap,
            ..Change::default()
        };
        change::log_admin(&change, "enable", &new.id);
    }
    hide_in_referrers(root, &new.options);
    new
}

/// A foreign key to a hidden column is a copy of it.
pub fn hide_in_referrers(root: Oid, options: &Options) {
    for key in references::to(&Snapshot::latest(), root).into_iter().filter(|key| key.table != root)
    {
        let now = Snapshot::latest();
        let Some(State { id, options: own, .. }) = state::read_if_on(&now, key.table) else {
            continue;
        };
        let is_shown = |name: &String| !own.is_secret(name) && !own.revealed.contains(name);
        for (name, _) in
            key.pairs().filter(|(name, target)| options.is_secret(target) && is_shown(name))
        {
            amend(state::root(&now, key.table, id), |own| own.guess(name));
        }
    }
}

/// Gives a table that was restored beside its original a history of its own.
pub fn separate_if_copy(root: Oid, state: State) -> State {
    if !state::is_copy(root, state.id) {
        return state;
    }
    let own =
        State { id: Identities::default().fresh(&catalog::require_table(root)), ..state.clone() };
    rewrite(root, state.id, &own);
    if own.is_on() { turn_on(root, None, own, Triggers::Keep) } else { own }
}

pub fn turn_off(root: Oid, state: &State, mode: Mode) {
    release(root, state);
    let (off, all) = (State { mode, ..state.clone() }, members(root, Lock::AccessExclusive));
    triggers::install(root, &off);
    all[1..].iter().for_each(|&member| hand_to_other_parents(member, state));
    // Without a trigger, the renaming of a child's own secret would go unnoticed.
    if !column_names(&all).is_disjoint(&state.options.absent) {
        let is_free = |&member: &Oid| {
            catalog::require_table(member).is_lasting_table()
                && state::read(&Snapshot::latest(), member).is_none()
        };
        all.into_iter().filter(is_free).for_each(|member| _ = triggers::install(member, &off));
    }
    log_disable(root, state);
}

/// A child of two audited tables was logged under one, and must now be under the other.
fn hand_to_other_parents(child: Oid, former: &State) {
    let parents = catalog::parents(&Snapshot::latest(), child);
    for &parent in parents.iter().filter(|_| parents.len() > 1) {
        let Some(old) = state::read_if_on(&Snapshot::latest(), parent) else { continue };
        let (root, mut new) = (state::root(&Snapshot::latest(), parent, old.id), old.clone());
        inherit_secrets(
            &mut new.options,
            &former.options,
            &column_names(&members(child, Lock::ShareRowExclusive)),
        );
        turn_on(root, Some(&old), new, Triggers::Keep);
    }
}

/// Takes this audited table's triggers from `top` and all below it.
pub fn release(top: Oid, state: &State) {
    holders(top, state.id, Lock::AccessExclusive).for_each(triggers::remove);
}

/// Replaces the state wherever it is held, and makes no triggers.
pub fn rewrite(root: Oid, id: Uuid, new: &State) {
    holders(root, id, Lock::ShareRowExclusive).for_each(|member| triggers::rewrite(member, new));
}

fn holders(top: Oid, id: Uuid, lock: Lock) -> impl Iterator<Item = Oid> {
    members(top, lock).into_iter().filter(move |&member| {
        state::read(&Snapshot::latest(), member).is_some_and(|present| present.id == id)
    })
}

pub fn log_disable(root: Oid, state: &State) {
    let before = change::shape(&Snapshot::latest(), root, &state.options);
    let gap = Some(Gap::capture("auditing was disabled"));
    change::log_admin(&Change { before, gap, ..Change::default() }, "disable", &state.id);
}
