-- Choosing what is audited.

-- Keys the hash that stands for a hidden key. The last row counts, so a restored one does.
CREATE TABLE audit.spine_secret (key bytea, id uuid NOT NULL DEFAULT gen_random_uuid()) USING heap;
INSERT INTO audit.spine_secret VALUES (uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()));
SELECT audit.spine_guard('audit.spine_secret'::regclass);

CREATE FUNCTION audit.spine_capture() RETURNS trigger
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_capture';

CREATE FUNCTION audit.spine_ddl_start() RETURNS event_trigger
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_ddl_start';

-- Its event trigger is made by the first call of enable.
CREATE FUNCTION audit.spine_ddl_end() RETURNS event_trigger
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_ddl_end';

CREATE FUNCTION audit.enable(
  target regclass,
  exclude text[] DEFAULT NULL, redact text[] DEFAULT NULL, ignore text[] DEFAULT NULL,
  reveal text[] DEFAULT NULL, full_rows boolean DEFAULT NULL, key text[] DEFAULT NULL,
  require_actor boolean DEFAULT NULL, tenant_column text DEFAULT NULL,
  context_columns text[] DEFAULT NULL, soft_delete text DEFAULT NULL, ops text[] DEFAULT NULL,
  truncate_rows boolean DEFAULT NULL, include text[] DEFAULT NULL, parent text DEFAULT NULL,
  -- An interval or text. As an interval, '90' would have become seconds unseen.
  retention anycompatible DEFAULT NULL::text, patch text[] DEFAULT NULL
) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_enable';
COMMENT ON FUNCTION audit.enable(
  regclass, text[], text[], text[], text[], boolean, text[], boolean, text, text[], text, text[], boolean, text[], text,
  anycompatible, text[]
) IS 'Starts auditing a table, or changes its options';

CREATE FUNCTION audit.disable(target regclass) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_disable';
COMMENT ON FUNCTION audit.disable(regclass) IS 'Stops auditing a table; its entries stay';

CREATE FUNCTION audit.enable_schema(
  schema regnamespace, except_tables text[] DEFAULT NULL,
  exclude text[] DEFAULT NULL, redact text[] DEFAULT NULL, ignore text[] DEFAULT NULL,
  tenant_column text DEFAULT NULL, require_actor boolean DEFAULT NULL
) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_enable_schema';
COMMENT ON FUNCTION audit.enable_schema(regnamespace, text[], text[], text[], text[], text, boolean)
  IS 'Audits a schema''s tables, later ones too';

CREATE FUNCTION audit.disable_schema(schema regnamespace) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_disable_schema';
COMMENT ON FUNCTION audit.disable_schema(regnamespace) IS 'Stops auditing a schema''s tables';

CREATE FUNCTION audit.enable_schema(
  schema text, except_tables text[] DEFAULT NULL,
  exclude text[] DEFAULT NULL, redact text[] DEFAULT NULL, ignore text[] DEFAULT NULL,
  tenant_column text DEFAULT NULL, require_actor boolean DEFAULT NULL
) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_enable_schema';
COMMENT ON FUNCTION audit.enable_schema(text, text[], text[], text[], text[], text, boolean)
  IS 'Audits the tables of a schema, or of each schema that matches a pattern';

CREATE FUNCTION audit.disable_schema(schema text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_disable_schema';
COMMENT ON FUNCTION audit.disable_schema(text) IS 'Ends the rule of a pattern, or of a schema even if that is gone';

CREATE FUNCTION audit.snapshot(target regclass) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_snapshot';
COMMENT ON FUNCTION audit.snapshot(regclass) IS 'Logs every row of a table as it stands';

CREATE FUNCTION audit.config_sql() RETURNS SETOF text
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_config_sql';
COMMENT ON FUNCTION audit.config_sql() IS 'The calls that would set up auditing again';

CREATE FUNCTION audit.spine_status() RETURNS TABLE (
  table_name text, audited boolean, exclude text[], redact text[], ignore text[],
  full_rows boolean, key text[], require_actor boolean, tenant_column text, context_columns text[],
  soft_delete text, ops text[], truncate_rows boolean, problem text, logged_as text,
  auto_redacted text[], include text[], unmatched_patterns text[], parent text, retention interval, patch text[],
  disabled boolean, excepted boolean
)
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_status';

CREATE VIEW audit.status AS SELECT * FROM audit.spine_status() ORDER BY table_name COLLATE "C";
COMMENT ON VIEW audit.status IS 'Every user table: whether and how it is audited, and what is wrong';
