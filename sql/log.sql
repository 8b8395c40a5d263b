-- The log, its segments and guards, and the context of a write.

-- The schema may hold another tool's objects, which only the lack of USAGE has kept from everyone.
DO $$
DECLARE
  exposed text := (
    SELECT string_agg(name, ', ' ORDER BY name) FROM (
      SELECT oid::regprocedure::text FROM pg_proc
      WHERE pronamespace = 'audit'::regnamespace AND prosecdef AND has_function_privilege('public', oid, 'EXECUTE')
      UNION ALL
      SELECT oid::regclass::text FROM pg_class
      WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'p', 'v', 'm', 'f')
        AND (has_any_column_privilege('public', oid, 'SELECT, INSERT, UPDATE') OR has_table_privilege('public', oid, 'DELETE, TRUNCATE'))
    ) own (name) WHERE NOT has_schema_privilege('public', 'audit', 'USAGE'));
BEGIN
  IF exposed IS NOT NULL THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('objects that are in schema audit already would be open to everyone: %s', exposed),
      DETAIL = 'Everyone gets USAGE on the schema, to call audit.set_context() and audit.record_event().',
      HINT = 'REVOKE ALL on those objects FROM PUBLIC. Triggers that use them go on working.';
  END IF;
END $$;

-- src/log/writer.rs fills the columns by position.
CREATE TABLE audit.audit_log (
  seq           bigint NOT NULL,
  id            uuid NOT NULL,
  at            timestamptz NOT NULL,
  tx            bigint NOT NULL,
  xid           xid8,
  op            text COLLATE "C" NOT NULL,
  action        text COLLATE "C",
  table_name    text COLLATE "C",
  table_id      uuid,
  record_id     text COLLATE "C",
  old_record_id text COLLATE "C",
  old_values    jsonb,
  new_values    jsonb,
  actor         text COLLATE "C",
  tenant        text COLLATE "C",
  request_id    text COLLATE "C",
  reason        text,
  ip            inet,
  metadata      jsonb,
  db_user       text COLLATE "C",
  db_role       text COLLATE "C",
  application   text COLLATE "C",
  node          text COLLATE "C",
  source        text COLLATE "C",
  source_id     text COLLATE "C",
  erased        boolean NOT NULL,
  old_exact     jsonb,
  new_exact     jsonb,
  unchanged     jsonb,
  step          bigint NOT NULL,
  prior_step    bigint,
  cause_step    bigint,
  structure     jsonb,
  seed          bytea,
  erasure       jsonb,
  -- For what has no column. The log cannot gain a column: older dumps' segments would not attach.
  extra         jsonb
) PARTITION BY RANGE (seq);

CREATE SEQUENCE audit.audit_log_seq CACHE 1;
SELECT pg_extension_config_dump('audit.audit_log_seq', '');

-- No entry is later than this, in microseconds since 2000. src/log/clock.rs keeps it.
CREATE SEQUENCE audit.spine_clock;

CREATE FUNCTION audit.clock() RETURNS timestamptz
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_clock';
COMMENT ON FUNCTION audit.clock() IS 'The log''s time, to hand on to another server in audit.after';

-- When this log began, and its name until it is first sealed. It is not dumped: a restored schema
-- starts a log of its own.
CREATE TABLE audit.spine_beginning (
  at     timestamptz NOT NULL DEFAULT clock_timestamp(),
  origin text NOT NULL DEFAULT 'audit_spine/' || gen_random_uuid(),
  -- Another one in a copy that was made from a template.
  database oid
) USING heap;
INSERT INTO audit.spine_beginning (database) SELECT oid FROM pg_database WHERE datname = current_database();

-- When a restored schema began to be written to. Entries from before were loaded separately.
CREATE TABLE audit.spine_restarts (at timestamptz NOT NULL) USING heap;
SELECT pg_extension_config_dump('audit.spine_restarts', '');

-- When an entry was written. An imported one has its original time in at, and this one in its id.
CREATE FUNCTION audit.spine_written(entry audit.audit_log) RETURNS timestamptz
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN (entry).source IS NULL THEN (entry).at
  ELSE to_timestamp(('x' || left(replace((entry).id::text, '-', ''), 12))::bit(48)::bigint / 1e3::float8) END;

CREATE FUNCTION audit.spine_append_only() RETURNS trigger
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_append_only';

CREATE FUNCTION audit.spine_guard(target regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  EXECUTE format($sql$
    CREATE TRIGGER append_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON %1$s
      FOR EACH STATEMENT EXECUTE FUNCTION audit.spine_append_only();
    ALTER TABLE %1$s ENABLE ALWAYS TRIGGER append_only;
  $sql$, target);
END $$;

-- Statistics keep samples of a column's values, which erasure would not reach.
CREATE FUNCTION audit.spine_keep_no_samples(target regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  EXECUTE format('ALTER TABLE %s %s', target, (
    SELECT string_agg(format('ALTER %I SET STATISTICS 0', name), ', ')
    FROM unnest('{old_values, new_values, old_exact, new_exact, unchanged, actor, ip, reason,
                  metadata, seed, erasure}'::text[]) name));
END $$;

SELECT audit.spine_guard('audit.audit_log'::regclass), audit.spine_keep_no_samples('audit.audit_log'::regclass),
  audit.spine_guard('audit.spine_beginning'::regclass), audit.spine_guard('audit.spine_restarts'::regclass);

-- Takes back what default privileges have given.
CREATE FUNCTION audit.spine_revoke_all(target regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  grantee text;
BEGIN
  FOR grantee IN
    SELECT DISTINCT CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END
    FROM pg_class c, aclexplode(c.relacl) a
    WHERE c.oid = target AND a.grantee <> c.relowner
  LOOP
    EXECUTE format('REVOKE ALL ON %s FROM %s CASCADE', target, grantee);
  END LOOP;
END $$;

-- Attaching, unlike PARTITION OF, makes no reader or writer wait.
CREATE FUNCTION audit.spine_add_segment(number bigint, width bigint) RETURNS void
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
    SELECT audit.spine_guard('audit.%1$s'::regclass), audit.spine_share_segment('audit.%1$s'::regclass),
      audit.spine_keep_no_samples('audit.%1$s'::regclass);
    ALTER TABLE audit.audit_log ATTACH PARTITION audit.%1$s FOR VALUES FROM (%2$s) TO (%3$s);
  $sql$, name, number * width, (number + 1) * width);
END $$;

-- The indexes are the segment's own: with any on the parent, a dump would not restore. A change to
-- a row fills two B-trees, the primary key and the first of these.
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
    CREATE INDEX IF NOT EXISTS %1$s_parent ON audit.%1$s ((extra ->> 'parent')) WHERE extra ->> 'parent' IS NOT NULL;
    CREATE INDEX IF NOT EXISTS %1$s_former_parent ON audit.%1$s ((extra ->> 'former_parent'))
      WHERE extra ->> 'former_parent' IS NOT NULL;
  $sql$, (SELECT relname FROM pg_class WHERE oid = segment));
END $$;

-- For a closed segment, which no writer has to fill them for. The one on table_name comes last, and
-- shows that a segment has them. The one named kind is on columns with few values: each stretch of the
-- log has few keys, so it is small enough to search by any of them. The casts cut imported text short.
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
    CREATE INDEX IF NOT EXISTS %1$s_kind ON audit.%1$s
      ((seq >> 10), op, (actor IS NULL), (db_role::name), (application::name)) WITH (fillfactor = 100);
    CREATE INDEX %1$s_table ON audit.%1$s (table_name, seq) WITH (%2$s);
    ANALYZE audit.%1$s;
  $sql$, (SELECT relname FROM pg_class WHERE oid = segment), 'fillfactor = 100, deduplicate_items = off');
END $$;

-- Until the caller ends, which has default_tablespace among its own settings.
CREATE FUNCTION audit.spine_use_tablespace_of(model regclass) RETURNS text
LANGUAGE sql
RETURN pg_catalog.set_config('default_tablespace', coalesce((
  SELECT t.spcname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_tablespace t ON t.oid = c.reltablespace
  WHERE c.oid = model), ''), true);

-- Later ones are refused by the event trigger.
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

CREATE FUNCTION audit.spine_upgrade() RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_upgrade';

CREATE FUNCTION audit.spine_reset() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  TRUNCATE audit.spine_seals, audit.spine_origin, audit.audit_log, audit.spine_prunes,
    audit.spine_structures, audit.spine_consumers, audit.spine_archives, audit.spine_erasure_requests,
    audit.spine_imported, audit.spine_commits, audit.spine_expiries, audit.spine_verification;
  UPDATE audit.spine_beginning SET at = DEFAULT, origin = DEFAULT;
  -- No entry is left that was hashed with a lost secret.
  DELETE FROM audit.spine_secret WHERE key IS NULL;
END $$;

CREATE FUNCTION audit.reset(reason text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_reset';
COMMENT ON FUNCTION audit.reset(text) IS 'Empties the log of a test or staging copy';

-- The metadata may be jsonb, json or text.
CREATE FUNCTION audit.set_context(
  actor text DEFAULT NULL, tenant text DEFAULT NULL, request_id text DEFAULT NULL,
  ip text DEFAULT NULL, reason text DEFAULT NULL, metadata anycompatible DEFAULT NULL::text
) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_set_context';
COMMENT ON FUNCTION audit.set_context(text, text, text, text, text, anycompatible)
  IS 'Says who is making this transaction''s changes, and why';

CREATE FUNCTION audit.record_event(
  action text, entity text DEFAULT NULL, record_id text DEFAULT NULL,
  old_values jsonb DEFAULT NULL, new_values jsonb DEFAULT NULL, metadata jsonb DEFAULT NULL
) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_record_event';
COMMENT ON FUNCTION audit.record_event(text, text, text, jsonb, jsonb, jsonb)
  IS 'Logs something that is no row change';

CREATE FUNCTION audit.configure(name text, value text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_configure';
COMMENT ON FUNCTION audit.configure(text, text) IS 'Changes a policy; NULL restores its default';

CREATE FUNCTION audit.spine_config() RETURNS TABLE (name text, value text)
LANGUAGE c STABLE ROWS 6 AS 'MODULE_PATHNAME', 'spine_config';

CREATE VIEW audit.config AS SELECT * FROM audit.spine_config();
COMMENT ON VIEW audit.config IS 'The policies; NULL is the default';

-- A regrole follows a renamed role, and is dumped by name.
CREATE TABLE audit.spine_tenant_bindings (role regrole PRIMARY KEY, tenant text NOT NULL) USING heap;
SELECT pg_extension_config_dump('audit.spine_tenant_bindings', '');
SELECT audit.spine_guard('audit.spine_tenant_bindings'::regclass);

CREATE FUNCTION audit.bind_tenant(role regrole, tenant text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_bind_tenant';
COMMENT ON FUNCTION audit.bind_tenant(regrole, text) IS 'Ties a tenant reader to one tenant';

CREATE FUNCTION audit.spine_visible_tenant() RETURNS text
LANGUAGE c STABLE PARALLEL RESTRICTED AS 'MODULE_PATHNAME', 'spine_visible_tenant';
