//! Who may do what to a table, and the rules that it enforces, under any snapshot.

use super::references::{CONSTRAINT, CONSTRAINTS};
use super::row::Row;
use super::scan::Catalog;
use super::snapshot::Snapshot;
use super::types::Type;
use super::{Oid, catalog, roles, text};
use std::collections::{BTreeMap, BTreeSet};

pub const CONSTRAINT_CATALOG: Oid = Oid::from_u32(2606);
pub const POLICY_CATALOG: Oid = Oid::from_u32(3256);
const POLICY: Catalog = Catalog(POLICY_CATALOG, 3257, &["oid"]);

/// A policy or a constraint.
pub struct Rule {
    pub oid: Oid,
    /// What can be said without its expressions.
    pub summary: String,
    expressions: Vec<Option<Vec<u8>>>,
}

/// A rule that ALTER TYPE has made anew is the same.
impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        (&self.summary, &self.expressions) == (&other.summary, &other.expressions)
    }
}

pub struct Rights {
    /// Its owner's rights are not listed until some right is granted or revoked.
    pub has_default_grants: bool,
    pub owner: String,
    pub row_security: &'static str,
    /// As `aclitem` prints them, after the column's name if they are on one.
    pub grants: BTreeSet<String>,
    pub policies: BTreeMap<String, Rule>,
    pub constraints: BTreeMap<String, Rule>,
}

fn grants(row: Row, column: &str, prefix: &str) -> Vec<String> {
    let items = row.optional(column).into_iter().flat_map(|list| list.elements().iter().flatten());
    items
        .map(|item| prefix.to_string() + &text::decode(item.output(&Type::of(item.type_oid()))))
        .collect()
}

fn policy(row: Row) -> Option<(String, Rule)> {
    let command = match row.named("polcmd").int() as u8 {
        b'r' => "SELECT",
        b'a' => "INSERT",
        b'w' => "UPDATE",
        b'd' => "DELETE",
        _ => "ALL",
    };
    let role = |role: Oid| if role == Oid::INVALID { "PUBLIC".into() } else { roles::name(role) };
    let roles: Vec<_> =
        row.named("polroles").elements().iter().flatten().map(|it| role(it.oid())).collect();
    let kind = if row.named("polpermissive").bool() { "PERMISSIVE" } else { "RESTRICTIVE" };
    Some((
        row.named("polname").string(),
        Rule {
            oid: row.named("oid").oid(),
            summary: format!("AS {kind} FOR {command} TO {}", roles.join(", ")),
            expressions: ["polqual", "polwithcheck"]
                .map(|name| row.optional(name).map(|tree| tree.bytes().to_vec()))
                .into(),
        },
    ))
}

fn constraint(row: Row) -> Option<(String, Rule)> {
    let kind = match row.named("contype").int() as u8 {
        b'c' => "CHECK",
        b'f' => "FOREIGN KEY",
        b'p' => "PRIMARY KEY",
        b'u' => "UNIQUE",
        b'x' => "EXCLUDE",
        // NOT NULL is read from the columns, and a trigger from the triggers.
        _ => return None,
    };
    let flags = [
        ("condeferrable", true, " DEFERRABLE"),
        ("condeferred", true, " INITIALLY DEFERRED"),
        ("convalidated", false, " NOT VALID"),
    ];
    let flags = flags.into_iter().filter(|(name, value, _)| row.named(name).bool() == *value);
    let summary = flags.fold(kind.to_string(), |summary, (.., word)| summary + word);
    let is_declared = row.named("conparentid").oid() == Oid::INVALID;
    let numbers = |list: super::value::Value| {
        list.elements().iter().flatten().flat_map(|number| number.int().to_be_bytes()).collect()
    };
    let lists = [
        row.optional("conkey").map(numbers),
        row.optional("confkey").map(numbers),
        row.optional("conbin").map(|tree| tree.bytes().to_vec()),
    ];
    let actions =
        ["confupdtype", "confdeltype", "confmatchtype"].map(|name| row.named(name).int() as u8);
    // An exclusion constraint's expressions are its index's.
    let other = row.named(if kind == "EXCLUDE" { "conindid" } else { "confrelid" }).oid();
    let expressions = lists
        .into_iter()
        .chain([Some(actions.into()), Some(other.to_u32().to_be_bytes().into())])
        .collect();
    is_declared.then(|| {
        (row.named("conname").string(), Rule { oid: row.named("oid").oid(), summary, expressions })
    })
}

pub fn of(at: &Snapshot, table: Oid) -> Option<Rights> {
    let mut rights = at
        .search(&catalog::CLASS, &[table], |row| {
            Some(Rights {
                owner: roles::name(row.named("relowner").oid()),
                has_default_grants: row.optional("relacl").is_none(),
                row_security: match [
                    row.named("relrowsecurity").bool(),
                    row.named("relforcerowsecurity").bool(),
                ] {
                    [false, false] => "off",
                    [false, true] => "off, forced once it is on",
                    [true, false] => "on",
                    [true, true] => "forced",
                },
                grants: grants(row, "relacl", "").into_iter().collect(),
                policies: BTreeMap::new(),
                constraints: BTreeMap::new(),
            })
        })
        .pop()?;
    rights.policies.extend(at.search(&catalog::POLICIES, &[table], policy));
    rights.constraints.extend(at.search(&CONSTRAINTS, &[table], constraint));
    at.search(&catalog::ATTRIBUTES, &[table], |row| {
        let name = (row.named("attnum").int() > 0 && !row.named("attisdropped").bool())
            .then(|| row.named("attname").string())?;
        rights.grants.extend(grants(row, "attacl", &format!("{name}: ")));
        let not_null =
            Rule { oid: Oid::INVALID, summary: "NOT NULL".into(), expressions: Vec::new() };
        rights
            .constraints
            .extend(row.named("attnotnull").bool().then(|| (format!("column {name}"), not_null)));
        None::<()>
    });
    Some(rights)
}

/// The table that a policy or a constraint is on.
pub fn table_of(at: &Snapshot, catalog: Oid, object: Oid) -> Option<Oid> {
    let (catalog, column) =
        if catalog == POLICY_CATALOG { (POLICY, "polrelid") } else { (CONSTRAINT, "conrelid") };
    at.search(&catalog, &[object], |row| Some(row.named(column).oid())).pop()
}
