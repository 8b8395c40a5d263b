-- Sealing, verifying and erasing. docs/formats.md describes both tables.

CREATE TABLE audit.spine_origin (origin text NOT NULL) USING heap;
SELECT pg_extension_config_dump('audit.spine_origin', '');

CREATE TABLE audit.spine_seals (
  first_index bigint PRIMARY KEY,
  size        bigint NOT NULL,
  first_seq   bigint NOT NULL,
  last_seq    bigint NOT NULL UNIQUE,
  frontier    bytea NOT NULL,
  nodes       bytea NOT NULL,
  version     bigint NOT NULL DEFAULT 1
) USING heap;
SELECT pg_extension_config_dump('audit.spine_seals', '');

SELECT audit.spine_guard('audit.spine_origin'::regclass), audit.spine_guard('audit.spine_seals'::regclass);

CREATE FUNCTION audit.feed(after bigint DEFAULT 0, max_entries int DEFAULT 1000)
RETURNS SETOF audit.audit_log
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_feed';
COMMENT ON FUNCTION audit.feed(bigint, int) IS 'Settled entries by seq, for readers that resume';

-- The lowest seq that may not be settled: where to start following the feed.
CREATE FUNCTION audit.spine_horizon() RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_horizon';

CREATE FUNCTION audit.seal() RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_seal';
COMMENT ON FUNCTION audit.seal() IS 'Adds the settled entries to the Merkle tree';

CREATE FUNCTION audit.checkpoint() RETURNS text
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_checkpoint';
COMMENT ON FUNCTION audit.checkpoint() IS 'The tree''s origin, size and root, to keep elsewhere';

CREATE FUNCTION audit.verify(checkpoint text DEFAULT NULL)
RETURNS TABLE (problem text, first_seq bigint, last_seq bigint)
LANGUAGE c ROWS 1 AS 'MODULE_PATHNAME', 'spine_verify';
COMMENT ON FUNCTION audit.verify(text) IS 'Where the log differs from what was sealed';

CREATE FUNCTION audit.erase(
  entity text, record_id text, reason text, columns text[] DEFAULT NULL,
  children boolean DEFAULT false, dry_run boolean DEFAULT false
) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase';
COMMENT ON FUNCTION audit.erase(text, text, text, text[], boolean, boolean)
  IS 'Blanks a record''s logged values';

CREATE FUNCTION audit.erase_entries(seqs bigint[], reason text, columns text[] DEFAULT NULL)
RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_entries';
COMMENT ON FUNCTION audit.erase_entries(bigint[], text, text[]) IS 'Blanks these entries'' values';

CREATE FUNCTION audit.erase_actor(actor text, reason text) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_actor';
COMMENT ON FUNCTION audit.erase_actor(text, text) IS 'Blanks an actor''s name and addresses';

CREATE FUNCTION audit.erase_tenant(tenant text, reason text) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_tenant';
COMMENT ON FUNCTION audit.erase_tenant(text, text) IS 'Blanks all of a tenant''s entries';

CREATE FUNCTION audit.erase_matching(pattern text, reason text, dry_run boolean DEFAULT false) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_matching';
COMMENT ON FUNCTION audit.erase_matching(text, text, boolean) IS 'Blanks each field that contains a text';

CREATE FUNCTION audit.erase_column(target regclass, column_name text, reason text) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_column';
COMMENT ON FUNCTION audit.erase_column(regclass, text, text) IS 'Blanks a column that was hidden too late';

-- A Citus worker's part of an erasure, or what the archiver has found to be left of one.
CREATE FUNCTION audit.spine_erase_here(request text, reason text, dry_run boolean) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_here';
