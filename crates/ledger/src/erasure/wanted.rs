//! Which of an entry's fields are to go.

use super::pattern::Pattern;
use crate::columns::{ALL, Entry, OLD_RECORD_ID, OP, RECORD_ID, SCALARS, SOURCE, TABLE_ID, VALUES};
use crate::entry::{HASHED, PARENT_MEMBERS, REDACTED};
use crate::import::is_same_name;
use crate::json;
use crate::leaf::{COLUMN, EXTRA_KEY, Field, Leaf, METADATA_KEY, VALUE, Version};
use crate::table::options::Names;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Wanted {
    /// These columns' values, and their copies in `metadata`.
    Columns(Names),
    /// All values and their copies, and these further keys of `metadata`.
    Values(Names),
    /// All values, `reason`, `metadata` and `extra`.
    Contents,
    /// The copies of the key of the row's parent.
    Parent,
    /// `actor` and `ip`.
    Actor,
    /// All that says who wrote the entry, and for whom.
    Context,
    /// The record ids, unless they are integers or UUIDs.
    Key,
    /// The record ids, whatever they look like.
    AnyKey,
    Matching(Pattern),
    /// Without what was hidden when it was logged.
    Shown(Box<Wanted>),
    /// Only in this table's entries after one `seq` and through another. Imported entries and events
    /// may be from any time.
    Within {
        table_id: Uuid,
        after: i64,
        through: i64,
        wanted: Box<Wanted>,
    },
    All(Vec<Wanted>),
}

pub struct Found {
    /// As the `erase` entry lists them. None is erased yet.
    pub fields: Vec<String>,
    /// Something else was wanted that the entry's encoding cannot erase.
    pub falls_short: bool,
}

/// Such a key says nothing of a person.
pub fn is_plain_key(id: &[u8]) -> bool {
    let is_plain = |part: &[u8]| {
        part.len() == 36 && Uuid::try_parse_ascii(part).is_ok()
            || str::from_utf8(part).is_ok_and(|part| part.parse::<i64>().is_ok())
    };
    is_plain(id)
        || id.starts_with(b"[")
            && id.ends_with(b"]")
            && json::scalars(id).next().is_some()
            && json::scalars(id).all(|part| is_plain(&part))
}

fn is_column(field: &Field, columns: &[usize]) -> bool {
    field.prefix == COLUMN && columns.iter().any(|&column| ALL[column].0.as_bytes() == field.key)
}

fn is_value(field: &Field) -> bool {
    field.prefix == VALUE || is_column(field, &VALUES)
}

impl Wanted {
    pub fn find_in(&self, entry: &Entry, version: Version) -> Found {
        let fields = self.fields_in(entry, version);
        let falls_short = version != Version::LATEST
            && self.fields_in(entry, Version::LATEST).len() > fields.len();
        Found { fields, falls_short }
    }

    fn fields_in(&self, entry: &Entry, version: Version) -> Vec<String> {
        let leaf = Leaf::of(entry, version, &mut Vec::new());
        // The values of DDL and ADMIN entries are the log's own bookkeeping, but for a tenant's name.
        let is_bookkeeping =
            matches!(entry.0[OP], Some(b"DDL" | b"ADMIN")) && !entry.is_admin_act("bind_tenant");
        let is_erasable =
            |field: &&Field| field.salt.is_some() && !(is_bookkeeping && is_value(field));
        let listed = |field: &Field| {
            // Any other name may itself be what has to go.
            let is_column = || {
                leaf.fields.iter().any(|other| {
                    !other.is_anonymous && other.prefix == VALUE && other.key == field.key
                })
            };
            let is_harmless = || {
                str::from_utf8(field.key).is_ok()
                    && (field.prefix == EXTRA_KEY || is_column() || self.names(&field.key_text()))
            };
            if field.is_anonymous && !is_harmless() {
                field.prefix.to_string() + &field.alias()
            } else {
                field.name()
            }
        };
        let wanted =
            leaf.fields.iter().filter(is_erasable).filter(|field| self.wants(field, entry, &leaf));
        let mut names: Vec<_> = wanted.map(listed).collect();
        names.sort();
        names
    }

    /// Whether the caller has given it as a column's name.
    fn names(&self, key: &String) -> bool {
        match self {
            Self::Columns(names) => names.contains(key),
            Self::Shown(wanted) | Self::Within { wanted, .. } => wanted.names(key),
            Self::All(all) => all.iter().any(|wanted| wanted.names(key)),
            _ => false,
        }
    }

    fn wants(&self, field: &Field, entry: &Entry, leaf: &Leaf) -> bool {
        let (key, contents) = (|| field.key_text(), || field.slots.iter().flatten());
        let is_whole = |names: &[&str]| {
            field.prefix == COLUMN && names.iter().any(|name| name.as_bytes() == field.key)
        };
        let is_id = || {
            // In a table of tenants, the tenant is the key.
            is_column(field, &[RECORD_ID, OLD_RECORD_ID])
                || is_whole(&["tenant"]) && field.slots[0] == entry.0[RECORD_ID]
        };
        match self {
            Self::Columns(names) => {
                let is_respelled = || {
                    entry.0[SOURCE].is_some() && names.iter().any(|name| is_same_name(name, &key()))
                };
                [VALUE, METADATA_KEY].contains(&field.prefix)
                    && (names.contains(&key()) || is_respelled())
            }
            Self::Values(copies) => {
                let is_copy = || {
                    leaf.fields.iter().any(|value| value.prefix == VALUE && value.key == field.key)
                };
                is_value(field)
                    || Self::Parent.wants(field, entry, leaf)
                    || field.prefix == METADATA_KEY && (is_copy() || copies.contains(&key()))
            }
            Self::Contents => {
                field.prefix != COLUMN
                    || is_value(field)
                    || is_whole(&["reason", "metadata", "extra"])
            }
            Self::Parent => field.prefix == EXTRA_KEY && PARENT_MEMBERS.contains(&field.key),
            Self::Actor => is_whole(&["actor", "ip"]),
            Self::Context => is_whole(&[
                "actor",
                "ip",
                "tenant",
                "request_id",
                "db_user",
                "db_role",
                "application",
            ]),
            Self::Key => is_id() && contents().any(|id| !is_plain_key(id)),
            Self::AnyKey => is_id(),
            Self::Matching(pattern) if is_whole(&["ip"]) => {
                contents().any(|ip| pattern.is_in_address(ip))
            }
            Self::Matching(pattern) if is_column(field, &SCALARS) => {
                contents().any(|text| pattern.is_in(text))
            }
            Self::Matching(pattern) => {
                let is_users_key =
                    field.prefix == METADATA_KEY || field.prefix == VALUE && entry.is_event();
                let is_in_key = is_users_key && pattern.is_in(key().as_bytes());
                is_in_key || contents().any(|json| pattern.is_in_json(json))
            }
            Self::Shown(wanted) => {
                // The exact text of a redacted value is a mark that it changed.
                let is_hidden = |text: &&[u8]| {
                    *json::plain(text) == *REDACTED.as_bytes()
                        || *text == b"null"
                        || is_id() && text.starts_with(HASHED.as_bytes())
                };
                let [old, new, _, _, unchanged] = field.slots;
                wanted.wants(field, entry, leaf)
                    && ![old, new, unchanged].iter().flatten().all(is_hidden)
            }
            Self::Within { table_id, after, through, wanted } => {
                let is_captured = entry.0[TABLE_ID].is_some() && entry.0[SOURCE].is_none();
                entry.0[TABLE_ID].is_none_or(|own| own == table_id.as_bytes())
                    && (!is_captured || (*after < entry.seq() && entry.seq() <= *through))
                    && wanted.wants(field, entry, leaf)
            }
            Self::All(all) => all.iter().any(|wanted| wanted.wants(field, entry, leaf)),
        }
    }

    /// For another server's log, whose numbers say nothing of this one's migrations.
    pub fn at_any_time(&self) -> Self {
        match self {
            Self::Within { table_id, wanted, .. } => Self::Within {
                table_id: *table_id,
                after: i64::MIN,
                through: i64::MAX,
                wanted: wanted.at_any_time().into(),
            },
            Self::Shown(wanted) => Self::Shown(wanted.at_any_time().into()),
            Self::All(all) => Self::All(all.iter().map(Self::at_any_time).collect()),
            other => other.clone(),
        }
    }
}
