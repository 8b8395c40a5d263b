//! Choosing what is audited.

use crate::capture;
use crate::config::access::{self, Right};
use crate::config::age;
use crate::ddl::schemas::{Schemas, patterns};
use crate::ddl::{config_sql, copies, enable, enable_schema, follow, snapshot, status, tree};
use crate::erase::holds;
use crate::erase::{Eraser, bulk};
use crate::pg::ddl::Command;
use crate::pg::prelude::*;
use crate::pg::settings;
use crate::pg::trigger::Trigger;

type Names = Option<Vec<String>>;

/// The empty string clears the option.
fn clearable(name: Option<String>) -> Option<Option<String>> {
    name.map(|name| Some(name).filter(|name| !name.is_empty()))
}

sql_functions!(
    fn spine_capture(trigger: Trigger) {
        capture::capture(&trigger);
    }

    fn spine_ddl_start(command: Command) {
        follow::ddl_start(&command);
        if command.new_trigger().is_some()
            && follow::is_following(&command)
            && let Some((table, secrets)) = copies::take_repeated_trigger(&command)
        {
            // A hold keeps these too. A table that a schema load has just made has nothing to erase.
            if holds::first().is_some() || secrets.is_empty() || tree::is_empty(table) {
                return;
            }
            // A dump turns row security off.
            settings::with(&[(c"row_security", c"on")], || {
                for column in secrets {
                    let erase = |eraser: &mut Eraser| bulk::by_column(eraser, table, &column);
                    Eraser::run("audit.erase_column()", Some(b"a restored secret"), false, erase);
                }
            });
        }
    }

    fn spine_ddl_end(command: Command) {
        follow::ddl_end(&command);
    }

    #[allow(clippy::too_many_arguments, reason = "callers name the ones that they give")]
    fn spine_enable(
        target: Oid,
        exclude: Names,
        redact: Names,
        ignore: Names,
        reveal: Names,
        full_rows: Option<bool>,
        key: Names,
        require_actor: Option<bool>,
        tenant_column: Option<String>,
        context_columns: Names,
        soft_delete: Option<String>,
        ops: Names,
        truncate_rows: Option<bool>,
        include: Names,
        parent: Option<String>,
        retention: Option<Value>,
        patch: Names,
    ) {
        transaction::require_writable("audit.enable()");
        let [exclude, redact, ignore, reveal] =
            [exclude, redact, ignore, reveal].map(Option::unwrap_or_default);
        let [tenant_column, soft_delete, parent] =
            [tenant_column, soft_delete, parent].map(clearable);
        let request = enable::Request {
            exclude,
            redact,
            ignore,
            reveal,
            full_rows,
            key,
            require_actor,
            tenant_column,
            context_columns,
            soft_delete,
            ops,
            truncate_rows,
            include,
            parent,
            retention: retention.map(age::from_argument),
            patch,
        };
        enable::enable(target, &request);
    }

    fn spine_disable(target: Oid) {
        Right::Configure.begin("audit.disable()");
        enable::disable(target);
    }

    fn spine_enable_schema(
        schema: Value,
        except_tables: Names,
        exclude: Names,
        redact: Names,
        ignore: Names,
        tenant_column: Option<String>,
        require_actor: Option<bool>,
    ) {
        transaction::require_writable("audit.enable_schema()");
        let request = enable_schema::Request {
            except_tables: patterns(except_tables, "except_tables"),
            exclude: patterns(exclude, "exclude"),
            redact: patterns(redact, "redact"),
            ignore: patterns(ignore, "ignore"),
            tenant_column: clearable(tenant_column),
            require_actor,
        };
        enable_schema::enable_schema(&Schemas::given(schema), &request);
    }

    fn spine_disable_schema(schema: Value) {
        Right::Configure.begin("audit.disable_schema()");
        enable_schema::disable_schema(&Schemas::given(schema));
    }

    fn spine_snapshot(target: Oid) -> i64 {
        Right::Configure.begin("audit.snapshot()");
        snapshot::snapshot(target)
    }

    fn spine_config_sql(rows: Rows) {
        access::require_select("status");
        config_sql::list(rows);
    }

    fn spine_status(rows: Rows) {
        access::require_select("status");
        status::list(rows);
    }
);
