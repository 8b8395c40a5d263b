//! What a column of the old log can be mapped to.

use super::record::is_same_name;
use std::borrow::Cow;
use std::ops::{Index, IndexMut};

macro_rules! fields {
    ($($field:ident $name:literal ,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Field { $($field),* }

        impl Field {
            pub const ALL: &[Self] = &[$(Self::$field),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// Empty for those that become other fields.
            pub fn sql_type(self) -> &'static str {
                ledger::import::COLUMNS.get(self as usize).map_or("", |column| column.1)
            }
        }
    };
}

// In the order of `ledger::import::COLUMNS`.
fields! {
    SourceId "source_id",
    At "at",
    Op "op",
    Action "action",
    TableName "table_name",
    RecordId "record_id",
    OldRecordId "old_record_id",
    OldValues "old_values",
    NewValues "new_values",
    Actor "actor",
    Tenant "tenant",
    RequestId "request_id",
    Reason "reason",
    Ip "ip",
    Metadata "metadata",
    DbUser "db_user",
    DbRole "db_role",
    Application "application",
    Node "node",
    Xid "xid",
    Changes "changes",
    Values "values",
}

impl Field {
    pub fn named(name: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|field| is_same_name(field.name(), name)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|field| field.name()).collect();
            format!("there is no field {name}; the fields are {}", names.join(", "))
        })
    }

    /// The columns of `audit.import`.
    pub fn stored() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|field| !field.sql_type().is_empty())
    }

    pub fn is_json(self) -> bool {
        matches!(self.sql_type(), "jsonb" | "")
    }
}

/// An entry's fields, as text.
#[derive(Default)]
pub struct Fields<'a>([Option<Cow<'a, str>>; Field::ALL.len()]);

impl<'a> Index<Field> for Fields<'a> {
    type Output = Option<Cow<'a, str>>;

    fn index(&self, field: Field) -> &Self::Output {
        &self.0[field as usize]
    }
}

impl IndexMut<Field> for Fields<'_> {
    fn index_mut(&mut self, field: Field) -> &mut Self::Output {
        &mut self.0[field as usize]
    }
}

#[test]
fn the_stored_fields_are_the_servers_columns() {
    assert!(
        Field::stored().map(|field| (field.name(), field.sql_type())).eq(ledger::import::COLUMNS)
    );
}
