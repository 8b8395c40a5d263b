//! What a command changed of a table's grants, owner, row security, policies, constraints and triggers.

use crate::pg::catalog::Trigger;
use crate::pg::prelude::*;
use crate::pg::rights::{self, Rule};
use crate::pg::statement;
use crate::pg::trigger::kind;
use serde_json::{Map, Value as Json, json};
use std::collections::BTreeMap;

/// Members for an entry's `old_values` and `new_values`.
pub type Sides = [Map<String, Json>; 2];

/// A command on the whole table repeats its constraints and triggers on each partition. Those are told once.
pub fn changes(before: &Snapshot, root: Oid, members: &[Oid]) -> Sides {
    let mut sides = of_table(before, root);
    let is_repeated = !sides[1].is_empty();
    for table in members
        .iter()
        // What a partition that comes or goes shares with its parent is no change.
        .filter(|&&member| {
            member != root
                && catalog::parents(before, member) == catalog::parents(&Snapshot::latest(), member)
        })
        .filter_map(|&member| catalog::table(&Snapshot::latest(), member))
    {
        let mut own = of_table(before, table.oid);
        own.iter_mut()
            .filter(|_| is_repeated)
            .for_each(|own| own.retain(|name, _| name != "constraints" && name != "triggers"));
        for (side, own) in sides.iter_mut().zip(own).filter(|(_, own)| !own.is_empty()) {
            side.entry("parts").or_insert(json!({}))[table.qualified_name()] = own.into();
        }
    }
    sides
}

fn of_table(before: &Snapshot, table: Oid) -> Sides {
    const POLICY: &str = "SELECT concat(' USING (' || pg_get_expr(polqual, polrelid) || ')',
        ' WITH CHECK (' || pg_get_expr(polwithcheck, polrelid) || ')') FROM pg_policy WHERE oid = $1";
    const CONSTRAINT: &str = "SELECT pg_get_constraintdef($1) WHERE $1 <> 0";
    let (now, mut sides) = (Snapshot::latest(), Sides::default());
    let Some((old, new)) = rights::of(before, table).zip(rights::of(&now, table)) else {
        return sides;
    };
    let mut add = |name: &str, [old, new]: [Json; 2]| {
        if old != new {
            sides[0].insert(name.into(), old);
            sides[1].insert(name.into(), new);
        }
    };
    add("owner", [json!(old.owner), json!(new.owner)]);
    add("row_security", [json!(old.row_security), json!(new.row_security)]);
    let mut granted = old.grants.clone();
    if old.has_default_grants && !new.has_default_grants {
        const OWNERS: &str =
            "SELECT (acldefault('r', oid))[1]::text FROM pg_roles WHERE rolname = $1";
        granted.extend(spi::one(OWNERS, &[Field::Str(&old.owner)], |row| row.at(0).string()));
    }
    add("grants", [json!(granted), json!(new.grants)]);
    // The server can spell out only what stands now. No erasure would find a literal here.
    let spell = |query, rule: &Rule| {
        now.activate(|| {
            spi::one(query, &[Field::Oid(rule.oid)], |row| {
                row.get(0)
                    .map(|sql| text::decode(&statement::without_literals(sql.bytes(), usize::MAX)))
            })
        })
        .flatten()
    };
    let summary = |rule: &Rule| rule.summary.clone();
    add(
        "policies",
        differing(&old.policies, &new.policies, summary, |rule| {
            format!("{} {}", summary(rule), spell(POLICY, rule).unwrap_or_default())
                .trim_end()
                .into()
        }),
    );
    add(
        "constraints",
        differing(&old.constraints, &new.constraints, summary, |rule| {
            spell(CONSTRAINT, rule).unwrap_or_else(|| summary(rule))
        }),
    );
    let [old, new] = [before, &now].map(|at| {
        let users = catalog::triggers(at, table, None)
            .into_iter()
            .filter(|it| !it.is_internal && it.function != extension::capture_function());
        users.map(|trigger| (trigger.name.clone(), trigger)).collect()
    });
    add(
        "triggers",
        differing(
            &old,
            &new,
            |old| before.activate(|| describe(old)),
            |new| now.activate(|| describe(new)),
        ),
    );
    sides
}

fn differing<T: PartialEq>(
    old: &BTreeMap<String, T>,
    new: &BTreeMap<String, T>,
    spell_old: impl Fn(&T) -> String,
    spell_new: impl Fn(&T) -> String,
) -> [Json; 2] {
    let side =
        |own: &BTreeMap<String, T>, other: &BTreeMap<String, T>, spell: &dyn Fn(&T) -> String| {
            own.iter()
                .filter(|(name, it)| other.get(*name) != Some(it))
                .map(|(name, it)| (name.clone(), json!(spell(it))))
                .collect()
        };
    [side(old, new, &spell_old), side(new, old, &spell_new)]
}

/// Without its arguments, which may hold a secret.
fn describe(trigger: &Trigger) -> String {
    const FUNCTION: &str = "SELECT concat(pronamespace::regnamespace, '.', quote_ident(proname)) FROM pg_proc WHERE oid = $1";
    let timing = if trigger.kind & kind::BEFORE == 0 { "AFTER" } else { "BEFORE" };
    let level = if trigger.kind & kind::ROW == 0 { "STATEMENT" } else { "ROW" };
    let condition = trigger
        .condition
        .map(|digest| format!(" WHEN (condition {digest:08x})"))
        .unwrap_or_default();
    let function = spi::one(FUNCTION, &[Field::Oid(trigger.function)], |row| row.at(0).string())
        .unwrap_or_default();
    format!(
        "{timing} {} FOR EACH {level}{condition} EXECUTE {function}, fires: {}",
        kind::events(trigger.kind),
        trigger.firing.name()
    )
}
