-- Other tools' logs.

-- src/import/seen.rs fills the columns by position. Each source also has a row with an empty id.
-- seq is where the log stood when that import began.
CREATE TABLE audit.spine_imported (
  seq         bigint NOT NULL,
  fingerprint bigint NOT NULL,
  source      text COLLATE "C",
  source_id   text COLLATE "C",
  PRIMARY KEY (source_id, source) WITH (deduplicate_items = off)
) USING heap;
SELECT pg_extension_config_dump('audit.spine_imported', ''), audit.spine_guard('audit.spine_imported'::regclass);

CREATE FUNCTION audit.import(source text, query text, dry_run boolean DEFAULT false) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_import';
COMMENT ON FUNCTION audit.import(text, text, boolean) IS 'Adds the entries of another log, each once';
