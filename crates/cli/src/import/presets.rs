//! The tables of well-known audit tools.

use super::fields::Field::{self, *};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Preset {
    #[value(alias = "supa_audit")]
    SupaAudit,
    #[value(alias = "audit_trigger")]
    AuditTrigger,
    #[value(alias = "paper_trail", alias = "papertrail")]
    PaperTrail,
}

impl Preset {
    pub fn table(self) -> &'static str {
        match self {
            Self::SupaAudit => "audit.record_version",
            Self::AuditTrigger => "audit.logged_actions",
            Self::PaperTrail => "versions",
        }
    }

    /// A row `t` as JSON. Installations differ in their columns, so most are not named here.
    pub fn row(self) -> &'static str {
        match self {
            // Its record ids are hashes of the table's OID and key. Ours come from the values.
            Self::SupaAudit => {
                "to_jsonb(t.*) - '{record_id, old_record_id, table_oid, table_schema}'::text[]
                 || jsonb_build_object('table_name', format('%I.%I', t.table_schema, t.table_name))"
            }
            // For an UPDATE, row_data is the old row. A statement's text can hold secrets.
            Self::AuditTrigger => {
                "to_jsonb(t.*) - '{schema_name, relid, row_data, changed_fields, client_query,
                                   action_tstamp_tx, action_tstamp_stm, statement_only}'::text[]
                 || jsonb_build_object('table_name', format('%I.%I', t.schema_name, t.table_name),
                      'old_values', CASE WHEN t.action <> 'I' THEN to_jsonb(t.row_data) END,
                      'new_values', CASE t.action WHEN 'I' THEN to_jsonb(t.row_data)
                        WHEN 'U' THEN to_jsonb(t.row_data) || coalesce(to_jsonb(t.changed_fields), '{}') END)"
            }
            Self::PaperTrail => "to_jsonb(t.*)",
        }
    }

    /// Those that are not named as their fields are.
    pub fn columns(self) -> &'static [(Field, &'static str)] {
        match self {
            Self::SupaAudit => &[
                (At, "ts"),
                (OldValues, "old_record"),
                (NewValues, "record"),
                (Actor, "auth_uid"),
                (DbRole, "auth_role"),
            ],
            Self::AuditTrigger => &[
                (SourceId, "event_id"),
                (At, "action_tstamp_clk"),
                (Op, "action"),
                (DbUser, "session_user_name"),
                (Application, "application_name"),
                (Ip, "client_addr"),
                (Xid, "transaction_id"),
            ],
            Self::PaperTrail => &[
                (At, "created_at"),
                (Op, "event"),
                (TableName, "item_type"),
                (RecordId, "item_id"),
                (Actor, "whodunnit"),
                (OldValues, "object"),
                (Changes, "object_changes"),
            ],
        }
    }
}
