//! The tables of well-known audit tools.

use super::fields::Field::{self, *};
use crate::db::old_log::Layout;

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

    pub fn layout(self) -> Layout {
        match self {
            Self::SupaAudit => Layout::SupaAudit,
            Self::AuditTrigger => Layout::AuditTrigger,
            Self::PaperTrail => Layout::Plain,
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
