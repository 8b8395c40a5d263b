-- Takes a database from 0.1.0 to 0.2.0. The other files in this folder explain each object.

SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
DECLARE
  name regclass := (SELECT min(indexrelid) FROM pg_index WHERE indrelid = 'audit.audit_log'::regclass);
BEGIN
  IF name IS NOT NULL THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('index %s is not permitted on audit.audit_log', name),
      DETAIL = 'No dump of this database restores while it is there.',
      HINT = 'Drop it, and create it on the segments in audit.segments.';
  END IF;
END $$;

CREATE FUNCTION audit.spine_check_publications() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  -- Nobody lists this table: it is sent with all tables, or with all of its schema.
  name text := (SELECT min(pubname::text) FROM pg_publication_tables
                WHERE (schemaname, tablename) = ('audit', 'spine_beginning'));
BEGIN
  IF name IS NOT NULL THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('publication %I would send the audit log too', name),
      DETAIL = 'A subscriber stops at the first segment that it lacks, or has entries of its own in.',
      HINT = 'Publish your tables by name, or with FOR TABLES IN SCHEMA, and leave out schema audit.';
  END IF;
END $$;
SELECT audit.spine_check_publications();

CREATE OR REPLACE FUNCTION audit.spine_add_segment(number bigint, width bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET default_tablespace = '' AS $$
DECLARE
  name text := 'audit_log_' || to_char(number, 'FM999000000');
BEGIN
  -- A dump leaves out the log's own tablespace, but has that of its last segment.
  PERFORM audit.spine_use_tablespace_of((
    SELECT c.oid FROM pg_class c
    WHERE c.oid = 'audit.audit_log'::regclass AND c.reltablespace <> 0
       OR c.oid IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = 'audit.audit_log'::regclass)
    ORDER BY c.relispartition, length(c.relname) DESC, c.relname DESC LIMIT 1)::regclass);
  EXECUTE format($sql$
    CREATE TABLE audit.%1$s (
      LIKE audit.audit_log, PRIMARY KEY (seq) WITH (fillfactor = 100, deduplicate_items = off)
    ) USING heap;
    SELECT audit.spine_index_for_writers('audit.%1$s'::regclass);
    SELECT audit.spine_guard('audit.%1$s'::regclass), audit.spine_revoke_all('audit.%1$s'::regclass),
      audit.spine_keep_no_samples('audit.%1$s'::regclass);
    ALTER TABLE audit.audit_log ATTACH PARTITION audit.%1$s FOR VALUES FROM (%2$s) TO (%3$s);
  $sql$, name, number * width, (number + 1) * width);
END $$;

CREATE FUNCTION audit.spine_index_for_writers(segment regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET default_tablespace = ''
SET client_min_messages = warning AS $$
BEGIN
  PERFORM audit.spine_use_tablespace_of(segment);
  EXECUTE format($sql$
    CREATE INDEX %1$s_record ON audit.%1$s (record_id, table_name);
    CREATE INDEX %1$s_span ON audit.%1$s USING brin (tx, at) WITH (pages_per_range = 32);
    CREATE INDEX IF NOT EXISTS %1$s_old_record ON audit.%1$s (old_record_id) WHERE old_record_id IS NOT NULL;
    CREATE INDEX IF NOT EXISTS %1$s_action ON audit.%1$s (action, seq)
      WITH (deduplicate_items = off) WHERE action IS NOT NULL;
    CREATE INDEX IF NOT EXISTS %1$s_structure ON audit.%1$s (table_id, seq) WHERE structure IS NOT NULL;
  $sql$, (SELECT relname FROM pg_class WHERE oid = segment));
END $$;

CREATE FUNCTION audit.spine_index_for_readers(segment regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET default_tablespace = ''
SET client_min_messages = warning AS $$
BEGIN
  PERFORM audit.spine_use_tablespace_of(segment);
  EXECUTE format($sql$
    CREATE INDEX IF NOT EXISTS %1$s_at ON audit.%1$s (at) WITH (%2$s);
    CREATE INDEX IF NOT EXISTS %1$s_tx ON audit.%1$s (tx, seq) WITH (%2$s);
    CREATE INDEX IF NOT EXISTS %1$s_actor ON audit.%1$s (actor, seq) WITH (%2$s) WHERE actor IS NOT NULL;
    CREATE INDEX IF NOT EXISTS %1$s_tenant ON audit.%1$s (tenant, seq) WITH (%2$s) WHERE tenant IS NOT NULL;
    CREATE INDEX IF NOT EXISTS %1$s_request ON audit.%1$s (request_id, seq) WITH (%2$s)
      WHERE request_id IS NOT NULL;
    CREATE INDEX %1$s_table ON audit.%1$s (table_name, seq) WITH (%2$s);
    ANALYZE audit.%1$s;
  $sql$, (SELECT relname FROM pg_class WHERE oid = segment), 'fillfactor = 100, deduplicate_items = off');
END $$;

CREATE FUNCTION audit.spine_use_tablespace_of(model regclass) RETURNS text
LANGUAGE sql
RETURN pg_catalog.set_config('default_tablespace', coalesce((
  SELECT t.spcname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_tablespace t ON t.oid = c.reltablespace
  WHERE c.oid = model), ''), true);

CREATE FUNCTION audit.spine_upgrade() RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_upgrade';

CREATE OR REPLACE FUNCTION audit.spine_check_position(place bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF place >= (SELECT last_value + is_called::int FROM audit.audit_log_seq) AND place >= audit.spine_horizon() THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('seq %s is past the end of the log', place), HINT = 'Take it from audit.feed().';
  END IF;
END $$;

COMMENT ON FUNCTION audit.maintain() IS 'Seals, rotates, indexes and prunes as the policies say';

-- Takes back from the new functions what PUBLIC and default privileges have got.
DO $$
DECLARE
  granted record;
BEGIN
  FOR granted IN
    SELECT p.oid::regprocedure AS function,
      CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END AS grantee
    FROM pg_proc p, aclexplode(coalesce(p.proacl, acldefault('f', p.proowner))) a
    WHERE a.grantee <> p.proowner AND p.oid = ANY ('{
      audit.spine_check_publications(), audit.spine_upgrade(), audit.spine_use_tablespace_of(regclass),
      audit.spine_index_for_writers(regclass), audit.spine_index_for_readers(regclass)
    }'::regprocedure[])
  LOOP
    EXECUTE format('REVOKE ALL ON FUNCTION %s FROM %s CASCADE', granted.function, granted.grantee);
  END LOOP;
END $$;

-- The current segment and its spares get the new indexes where that takes only a moment.
DO $$
DECLARE
  segment regclass;
BEGIN
  FOR segment IN
    SELECT inhrelid FROM pg_inherits
    WHERE inhparent = 'audit.audit_log'::regclass AND pg_relation_size(inhrelid) < 64 << 20
      AND inhrelid::regclass::text NOT IN (SELECT name FROM audit.segments WHERE NOT current)
    ORDER BY 1
  LOOP
    BEGIN
      EXECUTE format('LOCK %s NOWAIT', segment);
      EXECUTE format('DROP INDEX IF EXISTS %1$s_record, %1$s_span, %1$s_at, %1$s_tx, %1$s_actor,
        %1$s_tenant, %1$s_request', segment);
      PERFORM audit.spine_index_for_writers(segment);
    EXCEPTION WHEN lock_not_available THEN
    END;
  END LOOP;
END $$;

-- Closes one that is large or in use, and renews the audited tables' triggers.
SELECT audit.spine_upgrade();
