-- Other tools' logs.

-- src/import/seen.rs fills the columns by position. Each source also has a row with an empty id.
-- seq is where the log stood when that import began.
CREATE TABLE audit.spine_imported (
  seq         bigint NOT NULL,
  fingerprint bigint NOT NULL,
  source      text COLLATE "C",
  source_id   text COLLATE "C",
  contents    bigint,
  PRIMARY KEY (source_id, source) WITH (deduplicate_items = off)
) USING heap;
SELECT pg_extension_config_dump('audit.spine_imported', ''), audit.spine_guard('audit.spine_imported'::regclass);

CREATE FUNCTION audit.import(source text, query text, dry_run boolean DEFAULT false, until timestamptz DEFAULT NULL)
RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_import';
COMMENT ON FUNCTION audit.import(text, text, boolean, timestamptz) IS 'Adds the entries of another log, each once';

-- For the command, which reports these itself.
CREATE FUNCTION audit.spine_import_counted(source text, query text, dry_run boolean, until timestamptz, makes_ids boolean)
RETURNS TABLE (added bigint, known bigint, late bigint, held text[], misfits text[], zoneless text[])
LANGUAGE c ROWS 1 AS 'MODULE_PATHNAME', 'spine_import_counted';

-- The OID of the table that an import takes this name for, or 0.
CREATE FUNCTION audit.spine_imported_table(name text) RETURNS bigint
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_imported_table';
