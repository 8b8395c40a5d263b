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
    Audited,
    #[value(alias = "django_auditlog", alias = "auditlog")]
    DjangoAuditlog,
}

impl Preset {
    pub fn table(self) -> &'static str {
        match self {
            Self::SupaAudit => "audit.record_version",
            Self::AuditTrigger => "audit.logged_actions",
            Self::PaperTrail => "versions",
            Self::Audited => "audits",
            Self::DjangoAuditlog => "auditlog_logentry",
        }
    }

    /// Whether it logs a framework's names for tables.
    pub fn has_models(self) -> bool {
        !matches!(self, Self::SupaAudit | Self::AuditTrigger)
    }

    pub fn layout(self) -> Layout {
        match self {
            Self::SupaAudit => Layout::SupaAudit,
            Self::AuditTrigger => Layout::AuditTrigger,
            Self::PaperTrail => Layout::Plain,
            Self::Audited => Layout::Audited,
            Self::DjangoAuditlog => Layout::DjangoAuditlog,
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
                (Action, "event"),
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
            Self::Audited => &[
                (At, "created_at"),
                (Op, "action"),
                (TableName, "auditable_type"),
                (RecordId, "auditable_id"),
                (Changes, "audited_changes"),
                (Reason, "comment"),
                (Ip, "remote_address"),
                (RequestId, "request_uuid"),
            ],
            Self::DjangoAuditlog => &[
                (At, "timestamp"),
                (RecordId, "object_pk"),
                (Actor, "actor_id"),
                (Ip, "remote_addr"),
                (RequestId, "cid"),
                (Metadata, "additional_data"),
            ],
        }
    }
}
