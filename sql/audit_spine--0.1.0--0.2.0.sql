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
    SELECT audit.spine_guard('audit.%1$s'::regclass), audit.spine_share_segment('audit.%1$s'::regclass),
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
    CREATE INDEX IF NOT EXISTS %1$s_parent ON audit.%1$s ((extra ->> 'parent')) WHERE extra ->> 'parent' IS NOT NULL;
    CREATE INDEX IF NOT EXISTS %1$s_former_parent ON audit.%1$s ((extra ->> 'former_parent'))
      WHERE extra ->> 'former_parent' IS NOT NULL;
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
    CREATE INDEX IF NOT EXISTS %1$s_kind ON audit.%1$s
      ((seq >> 10), op, (actor IS NULL), (db_role::name), (application::name)) WITH (fillfactor = 100);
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

CREATE OR REPLACE FUNCTION audit.spine_citus_prepare(target regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  problem text := audit.spine_citus_setting_problem();
  owner regrole := (SELECT relowner FROM pg_class WHERE oid = target);
BEGIN
  IF problem IS NOT NULL THEN
    RAISE object_not_in_prerequisite_state USING
      MESSAGE = format('cannot audit the distributed table %s: %s', target, problem),
      HINT = 'Change a setting with ALTER SYSTEM and pg_reload_conf() on every node.';
  END IF;
  PERFORM audit.spine_citus_prepare_node(owner);
  PERFORM audit.spine_on_workers(format('SELECT audit.spine_citus_prepare_node(%L::regrole)', owner));
  -- A hidden key must have the same hash on every node.
  PERFORM audit.spine_on_workers(format(
    'INSERT INTO audit.spine_secret SELECT %L::bytea EXCEPT SELECT key FROM audit.spine_secret',
    (SELECT key FROM audit.spine_secret WHERE key IS NOT NULL ORDER BY ctid DESC LIMIT 1)));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_citus_problems() RETURNS TABLE (target oid, problem text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  uncaptured constant text := $sql$
    SELECT ARRAY(
      SELECT (pg_catalog.pg_identify_object(c.tableoid, c.oid, 0)).identity
      FROM pg_catalog.pg_dist_shard s
      JOIN pg_catalog.pg_dist_placement USING (shardid) JOIN pg_catalog.pg_dist_local_group USING (groupid)
      JOIN pg_catalog.pg_class c ON c.oid = s.logicalrelid AND c.relkind = 'r'
      WHERE NOT EXISTS (
        SELECT FROM pg_catalog.pg_trigger
        WHERE tgname = 'audit_spine_row_' || shardid AND tgenabled = 'A'
          AND tgfoid = 'audit.spine_capture'::regproc))$sql$;
  unready constant text := 'SELECT count(*) FROM audit.audit_log_seq WHERE last_value = 1 AND NOT is_called';
  general text := audit.spine_citus_setting_problem();
  own text[];
BEGIN
  IF (TABLE pg_dist_local_group) <> 0 THEN
    RETURN;
  END IF;
  general := coalesce(general, (
    SELECT format('worker %s is new: call audit.enable()', worker)
    FROM audit.spine_on_workers(unready) WHERE answer <> '0' LIMIT 1));
  EXECUTE uncaptured INTO own;
  RETURN QUERY
    SELECT name::regclass::oid,
      format('a shard on %s has no working capture trigger: call audit.enable()', place)
    FROM (SELECT worker, answer::text[] FROM audit.spine_on_workers(uncaptured)
          UNION ALL SELECT 'the coordinator', own) found (place, names), unnest(names) name;
  RETURN QUERY SELECT logicalrelid::oid, general FROM pg_dist_partition WHERE general IS NOT NULL;
EXCEPTION WHEN connection_exception THEN
  RETURN QUERY SELECT logicalrelid::oid, SQLERRM FROM pg_dist_partition;
END $$;

CREATE TABLE audit.spine_secret (key bytea, id uuid NOT NULL DEFAULT gen_random_uuid()) USING heap;
INSERT INTO audit.spine_secret VALUES (uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()));
SELECT audit.spine_guard('audit.spine_secret'::regclass);
SELECT audit.spine_revoke_all('audit.spine_secret'::regclass);

CREATE TABLE audit.spine_commits (
  tx       bigint NOT NULL,
  written  timestamptz NOT NULL,
  at       timestamptz NOT NULL,
  prepared timestamptz,
  xid      xid8
) USING heap;
CREATE INDEX spine_commits_span ON audit.spine_commits USING brin (tx, written, at) WITH (pages_per_range = 32);
SELECT pg_extension_config_dump('audit.spine_commits', ''), audit.spine_guard('audit.spine_commits'::regclass);

CREATE FUNCTION audit.spine_committed(late audit.spine_commits, writer xid) RETURNS timestamptz
LANGUAGE sql STABLE
RETURN coalesce(
  CASE WHEN writer = (late).xid::xid AND current_setting('track_commit_timestamp')::boolean
    THEN pg_xact_commit_timestamp(writer) END,
  (late).prepared, (late).at);

SELECT audit.spine_revoke_all('audit.spine_commits'::regclass);

CREATE OR REPLACE FUNCTION audit.spine_reset() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  TRUNCATE audit.spine_seals, audit.spine_origin, audit.audit_log, audit.spine_prunes,
    audit.spine_structures, audit.spine_consumers, audit.spine_archives, audit.spine_erasure_requests,
    audit.spine_imported, audit.spine_commits, audit.spine_expiries, audit.spine_verification;
  UPDATE audit.spine_beginning SET at = DEFAULT, origin = DEFAULT;
  -- No entry is left that was hashed with a lost secret.
  DELETE FROM audit.spine_secret WHERE key IS NULL;
END $$;

ALTER TABLE audit.spine_seals ADD version bigint NOT NULL DEFAULT 1;
ALTER TABLE audit.spine_erasure_requests SET (autovacuum_vacuum_threshold = 0, autovacuum_vacuum_scale_factor = 0);

-- Without a folder, the library is found through dynamic_library_path, as an extension's image needs.
UPDATE pg_proc SET probin = 'MODULE_PATHNAME' WHERE probin = '$libdir/audit_spine';

-- These gain arguments or columns.
ALTER FUNCTION audit.enable(
  regclass, text[], text[], text[], text[], boolean, text[], boolean, text, text[], text, text[], boolean
) RENAME TO former_enable;
ALTER FUNCTION audit.erase(text, text, text, text[]) RENAME TO former_erase;
ALTER FUNCTION audit.spine_status() RENAME TO former_spine_status;
ALTER FUNCTION audit.revert_transaction(bigint, boolean, jsonb) RENAME TO former_revert_transaction;
ALTER FUNCTION audit.revert_entry(bigint, boolean, jsonb) RENAME TO former_revert_entry;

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

CREATE FUNCTION audit.spine_status() RETURNS TABLE (
  table_name text, audited boolean, exclude text[], redact text[], ignore text[],
  full_rows boolean, key text[], require_actor boolean, tenant_column text, context_columns text[],
  soft_delete text, ops text[], truncate_rows boolean, problem text, logged_as text,
  auto_redacted text[], include text[], unmatched_patterns text[], parent text, retention interval, patch text[],
  disabled boolean, excepted boolean
)
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_status';

CREATE OR REPLACE VIEW audit.status AS SELECT * FROM audit.spine_status() ORDER BY table_name COLLATE "C";

CREATE FUNCTION audit.erase(
  entity text, record_id text, reason text, columns text[] DEFAULT NULL,
  children boolean DEFAULT false, dry_run boolean DEFAULT false
) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase';
COMMENT ON FUNCTION audit.erase(text, text, text, text[], boolean, boolean)
  IS 'Blanks a record''s logged values';

CREATE FUNCTION audit.erase_tenant(tenant text, reason text) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_tenant';
COMMENT ON FUNCTION audit.erase_tenant(text, text) IS 'Blanks all of a tenant''s entries';

CREATE FUNCTION audit.erase_matching(pattern text, reason text, dry_run boolean DEFAULT false) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_matching';
COMMENT ON FUNCTION audit.erase_matching(text, text, boolean) IS 'Blanks each field that contains a text';

CREATE FUNCTION audit.erase_column(target regclass, column_name text, reason text) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_column';
COMMENT ON FUNCTION audit.erase_column(regclass, text, text) IS 'Blanks a column that was hidden too late';

CREATE FUNCTION audit.spine_erase_here(request text, reason text, dry_run boolean) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_erase_here';

CREATE SEQUENCE audit.spine_clock;

CREATE FUNCTION audit.clock() RETURNS timestamptz
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_clock';
COMMENT ON FUNCTION audit.clock() IS 'The log''s time, to hand on to another server in audit.after';

SELECT audit.spine_revoke_all('audit.spine_clock'::regclass);

CREATE FUNCTION audit.versions(target anyelement, VARIADIC key "any")
RETURNS TABLE (seq bigint, at timestamptz, actor text, op text, version anyelement)
LANGUAGE c STABLE ROWS 20 AS 'MODULE_PATHNAME', 'spine_versions';
COMMENT ON FUNCTION audit.versions(anyelement, "any") IS 'The whole row after each of its entries';

CREATE FUNCTION audit.diff(target regclass, since timestamptz, until timestamptz DEFAULT NULL)
RETURNS TABLE (record_id text, op text, old_values jsonb, new_values jsonb)
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_diff';
COMMENT ON FUNCTION audit.diff(regclass, timestamptz, timestamptz) IS 'The net change to each record between two moments';

CREATE FUNCTION audit.activity(target regclass, VARIADIC key "any") RETURNS SETOF audit.audit_log
LANGUAGE c STABLE ROWS 50 AS 'MODULE_PATHNAME', 'spine_activity';
COMMENT ON FUNCTION audit.activity(regclass, "any") IS 'A row''s entries with those of its children, oldest first';

CREATE FUNCTION audit.transactions(
  since timestamptz DEFAULT NULL, until timestamptz DEFAULT NULL, actor text DEFAULT NULL, target regclass DEFAULT NULL
) RETURNS TABLE (
  tx bigint, first_at timestamptz, last_at timestamptz, actor text, db_role text, request_id text,
  tables text[], inserts bigint, updates bigint, deletes bigint, truncates bigint
)
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_transactions';
COMMENT ON FUNCTION audit.transactions(timestamptz, timestamptz, text, regclass)
  IS 'One row for each transaction that changed rows, oldest first';

CREATE FUNCTION audit.mark(name text, reason text DEFAULT NULL) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_mark';
COMMENT ON FUNCTION audit.mark(text, text) IS 'Gives this moment a name';

CREATE FUNCTION audit.marked(name text) RETURNS timestamptz
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  moment timestamptz := (SELECT max(at) FROM audit.audit_log
    WHERE action = 'mark' AND op = 'ADMIN' AND source IS NULL AND new_values ->> 'name' = name);
BEGIN
  IF moment IS NULL THEN
    RAISE no_data_found USING
      MESSAGE = format('the log has no mark named %L', name), HINT = 'Marks are the entries whose action is mark.';
  END IF;
  RETURN moment;
END $$;
COMMENT ON FUNCTION audit.marked(text) IS 'The moment of the last mark of this name';

-- A time as the command takes it: a mark's name, or whatever the server reads in this zone.
CREATE FUNCTION audit.spine_moment(given text, zone text) RETURNS timestamptz
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET timezone = 'UTC' AS $$
BEGIN
  RETURN audit.marked(given);
EXCEPTION WHEN no_data_found THEN
  PERFORM set_config('timezone', zone, true);
  RETURN given::timestamptz;
END $$;

CREATE FUNCTION audit.spine_resolve(name text, found regclass, keys text[], columns text[])
RETURNS TABLE (table_id uuid, names text[], record_ids text[], seqs bigint[], fields text[], keyed_after bigint)
LANGUAGE c STABLE ROWS 1 AS 'MODULE_PATHNAME', 'spine_resolve';

CREATE FUNCTION audit.revert(
  actor text DEFAULT NULL, db_role text DEFAULT NULL, tenant text DEFAULT NULL, request_id text DEFAULT NULL,
  since timestamptz DEFAULT NULL, until timestamptz DEFAULT NULL, target regclass DEFAULT NULL,
  txs bigint[] DEFAULT NULL, matching jsonpath DEFAULT NULL,
  skip_conflicts boolean DEFAULT false, dry_run boolean DEFAULT false, max_rows bigint DEFAULT NULL,
  fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL, relative text[] DEFAULT NULL
) RETURNS TABLE (seq bigint, table_name text, record_id text, undo text, conflict text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revert';
COMMENT ON FUNCTION audit.revert(
  text, text, text, text, timestamptz, timestamptz, regclass, bigint[], jsonpath, boolean, boolean, bigint, jsonb, text[], text[]
) IS 'Undoes the row changes that match, as one unit';

CREATE FUNCTION audit.restore(seq bigint, dry_run boolean DEFAULT false, fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL)
RETURNS TABLE (seq bigint, table_name text, record_id text, undo text, conflict text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_restore';
COMMENT ON FUNCTION audit.restore(bigint, boolean, jsonb, text[]) IS 'Puts a record back as it was after an entry';

CREATE FUNCTION audit.revert_transaction(
  tx bigint, dry_run boolean DEFAULT false, fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL, relative text[] DEFAULT NULL
) RETURNS TABLE (seq bigint, table_name text, record_id text, undo text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revert_transaction';
COMMENT ON FUNCTION audit.revert_transaction(bigint, boolean, jsonb, text[], text[])
  IS 'Undoes a transaction''s row changes';

CREATE FUNCTION audit.revert_entry(
  seq bigint, dry_run boolean DEFAULT false, fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL, relative text[] DEFAULT NULL,
  node text DEFAULT NULL
) RETURNS TABLE (seq bigint, table_name text, record_id text, undo text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revert_entry';
COMMENT ON FUNCTION audit.revert_entry(bigint, boolean, jsonb, text[], text[], text) IS 'Undoes one row change';

COMMENT ON FUNCTION audit.maintain() IS 'Seals, rotates, indexes and prunes as the policies say';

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

CREATE FUNCTION audit.spine_require_select(relation text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_require_select';

CREATE OR REPLACE FUNCTION audit.spine_citus_setting_problem() RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN coalesce(
    (SELECT format('%s must be %s for every session, or %s', name, wanted, loss)
     FROM (VALUES ('citus.enable_unsafe_triggers', 'on', 'shards get no triggers'),
                  ('citus.propagate_set_commands', 'local', 'the actor does not reach the workers')
          ) needed (name, wanted, loss)
     LEFT JOIN pg_settings s USING (name)
     WHERE current_setting(name) <> wanted OR s.reset_val <> wanted LIMIT 1),
    (SELECT format('the %s policy must be unset, since it does not reach the workers', name)
     FROM audit.config WHERE name IN ('actor_fallback', 'tenant_fallback') AND value IS NOT NULL LIMIT 1));
END $$;

ALTER TABLE audit.spine_beginning ADD database oid, DISABLE TRIGGER append_only;
UPDATE audit.spine_beginning SET database = (SELECT oid FROM pg_database WHERE datname = current_database());
ALTER TABLE audit.spine_beginning ENABLE ALWAYS TRIGGER append_only;

ALTER TABLE audit.spine_imported ADD contents bigint;
DROP FUNCTION audit.import(text, text, boolean);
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

CREATE TABLE audit.spine_holds (
  name  text PRIMARY KEY,
  since timestamptz NOT NULL DEFAULT clock_timestamp()
) USING heap;
SELECT pg_extension_config_dump('audit.spine_holds', ''), audit.spine_guard('audit.spine_holds'::regclass);

CREATE VIEW audit.holds AS
  SELECT name, since,
    (SELECT reason FROM audit.audit_log
     WHERE action = 'hold' AND op = 'ADMIN' AND new_values ->> 'name' = name ORDER BY seq DESC LIMIT 1)
  FROM audit.spine_holds;
COMMENT ON VIEW audit.holds IS 'The holds that keep entries from being pruned, expired or erased';

CREATE FUNCTION audit.hold(name text, reason text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_hold';
COMMENT ON FUNCTION audit.hold(text, text) IS 'Keeps every entry as it is, until the hold is released';

CREATE FUNCTION audit.release_hold(name text, reason text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_release_hold';
COMMENT ON FUNCTION audit.release_hold(text, text) IS 'Ends a hold';

CREATE TABLE audit.spine_expiries (
  table_id   uuid PRIMARY KEY,
  -- Entries from before this have been erased.
  until      timestamptz NOT NULL,
  -- Where the next expiry starts. An import sets it back.
  done_until timestamptz NOT NULL
) USING heap;
SELECT pg_extension_config_dump('audit.spine_expiries', '');

-- The server tells when other roles' transactions began only to those who may read all statistics.
CREATE FUNCTION audit.spine_transactions_in_the_way()
RETURNS TABLE (holds_back text, pid int, prepared text, since timestamptz, who text)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('blockers'::text), pg_stat_clear_snapshot();
  WITH locks AS MATERIALIZED (TABLE pg_locks), holders AS (
    -- 16723 is in each edition's marks. Sealers and erasers take turns by locks on objects.
    SELECT l.virtualtransaction, l.pid, min(CASE
      WHEN l.locktype = 'advisory' AND (l.objsubid = 16723 OR l.objsubid = 1 AND l.classid::bigint >> 16 = 16723) THEN 1
      WHEN l.locktype = 'object' AND l.objid = 'audit.spine_seals'::regclass THEN 2
      WHEN l.relation = 'audit.spine_seals'::regclass AND l.mode NOT IN ('AccessShareLock', 'ShareUpdateExclusiveLock') THEN 2
      WHEN l.locktype = 'object' AND l.objid = 'audit.audit_log'::regclass THEN 3
      WHEN l.relation IN ('audit.audit_log'::regclass, 'audit.spine_consumers'::regclass) THEN 3
      WHEN l.relation IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = 'audit.audit_log'::regclass) THEN 3 END) AS reach
    FROM locks l
    WHERE l.granted AND l.pid IS DISTINCT FROM pg_backend_pid()
      AND l.database = (SELECT oid FROM pg_database WHERE datname = current_database())
    GROUP BY 1, 2
  )
  SELECT (ARRAY['feed', 'sealing', 'retention'])[reach], h.pid, p.gid, coalesce(a.xact_start, p.prepared),
    CASE WHEN h.pid IS NULL THEN format('Prepared transaction %L of %s', p.gid, p.owner)
      ELSE format('Process %s (%s)', h.pid, concat_ws(', ', a.usename, nullif(a.application_name, ''), a.state)) END
  FROM holders h
  LEFT JOIN pg_stat_activity a ON a.pid = h.pid
  LEFT JOIN (locks x JOIN pg_prepared_xacts p ON p.transaction = x.transactionid)
    ON h.pid IS NULL AND x.virtualtransaction = h.virtualtransaction
  WHERE reach IS NOT NULL AND a.leader_pid IS NULL
    AND (coalesce(a.xact_start, p.prepared) IS NOT NULL OR a.pid IS NOT NULL AND a.state IS NULL AND a.backend_type IS NULL)
$$;

-- What holds back the feed holds back sealing too, and what holds back sealing, retention.
CREATE VIEW audit.blockers AS
  SELECT holds_back, pid, prepared, since, clock_timestamp() - since AS age,
    format('%s holds back %s%s', who,
      CASE holds_back WHEN 'feed' THEN 'the feed, sealing and retention'
        WHEN 'sealing' THEN 'sealing and retention' ELSE 'retention' END,
      ', for ' || date_trunc('second', clock_timestamp() - since) || ' now') AS description
  FROM (
    SELECT * FROM audit.spine_transactions_in_the_way()
    UNION ALL
    SELECT 'retention', NULL, NULL, since, format('Hold %L', name) FROM audit.spine_holds
    UNION ALL
    SELECT 'retention', NULL, NULL, since, who
    FROM (
      SELECT format('Consumer %L', name), (SELECT min(seq) FROM audit.audit_log WHERE seq > position)
      FROM audit.spine_consumers
      UNION ALL
      SELECT format('An erasure that has not reached archive %L', location),
        (SELECT min(seq) FROM audit.audit_log WHERE action = 'erase' AND op = 'ADMIN' AND seq > erased_through)
      FROM audit.spine_archives
    ) readers (who, needed),
    LATERAL (SELECT audit.spine_written(l) AS since FROM audit.audit_log l WHERE seq = needed) entry
    -- Its segment is closed.
    WHERE needed / 10000000000 < (SELECT (last_value + is_called::int) / 10000000000 FROM audit.audit_log_seq)
  ) found
  ORDER BY since;
COMMENT ON VIEW audit.blockers IS 'What holds back the feed, sealing or retention';

CREATE VIEW audit.storage AS
  SELECT table_name, count(*) AS entries, sum(bytes) AS bytes,
    round(count(*) FILTER (WHERE is_recent) / days) AS entries_per_day,
    round(coalesce(sum(bytes) FILTER (WHERE is_recent), 0) / days) AS bytes_per_day, min(at) AS oldest
  FROM (
    -- A whole row's size would unpack its large values.
    SELECT table_name, at, source IS NULL AND at > now() - interval '7 days' AS is_recent,
      pg_column_size(ROW(seq, id, at, tx, xid, op, action, table_name, table_id, record_id, old_record_id, actor,
        tenant, request_id, reason, ip, db_user, db_role, application, node, source, source_id, erased, step,
        prior_step, cause_step, seed))
      + coalesce(pg_column_size(old_values), 0) + coalesce(pg_column_size(new_values), 0)
      + coalesce(pg_column_size(old_exact), 0) + coalesce(pg_column_size(new_exact), 0)
      + coalesce(pg_column_size(unchanged), 0) + coalesce(pg_column_size(metadata), 0)
      + coalesce(pg_column_size(structure), 0) + coalesce(pg_column_size(erasure), 0)
      + coalesce(pg_column_size(extra), 0) AS bytes
    FROM audit.audit_log
  ) sized, (
    SELECT least(greatest(extract(epoch FROM now() - audit.spine_written(l)) / 86400, 1), 7) AS days
    FROM audit.audit_log l ORDER BY seq LIMIT 1
  ) span
  GROUP BY table_name, days ORDER BY 3 DESC;
COMMENT ON VIEW audit.storage IS 'Each table''s share of the log, and its growth by day over the last week';

-- For every reader of the log, so that none takes a part for the whole. It keeps pruning out.
CREATE FUNCTION audit.spine_pruned() RETURNS TABLE (origin text, through_seq bigint, until timestamptz, leaves bigint)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('audit_log'::text);
  LOCK ONLY audit.audit_log IN ACCESS SHARE MODE;
  SELECT (SELECT min(origin) FROM audit.spine_origin), through, until,
    (SELECT first_index + size FROM audit.spine_seals WHERE last_seq <= through ORDER BY last_seq DESC LIMIT 1)
  FROM (SELECT max(through_seq), max(earliest) FROM audit.spine_prunes WHERE earliest IS NOT NULL) p (through, until)
  WHERE through IS NOT NULL
$$;

-- What a reader of an archive has to keep back until the archiver has been there. Of a request, only an
-- expiry is told, and else the table if it has one: the rest names what is to be erased.
CREATE VIEW audit.spine_open_requests AS
  SELECT locations, CASE WHEN request -> 'target' ? 'expired' THEN request END AS expiry,
    (SELECT jsonb_build_object('table', jsonb_build_object('table_id', value -> 'table_id', 'names', value -> 'names'))
     FROM jsonb_each(request -> 'target') WHERE key IN ('table', 'row', 'holding')) AS scope
  FROM audit.spine_erasure_requests;

-- The last verification, as whoever ran it says. It is not dumped, since it was of this copy.
CREATE TABLE audit.spine_verification (
  at       timestamptz NOT NULL DEFAULT clock_timestamp(),
  role     text NOT NULL DEFAULT session_user,
  entries  bigint NOT NULL,
  problems bigint NOT NULL
) USING heap;

CREATE FUNCTION audit.spine_note_verification(entries bigint, problems bigint) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_admin();
  LOCK audit.spine_verification IN EXCLUSIVE MODE;
  DELETE FROM audit.spine_verification;
  INSERT INTO audit.spine_verification (entries, problems) VALUES ($1, $2);
$$;

SELECT audit.spine_revoke_all(('audit.' || name)::regclass)
FROM unnest('{spine_holds, holds, spine_expiries, blockers, storage, spine_open_requests, spine_verification}'::text[]) name;

-- Drivers send parameters without a type, and the server cannot pass one of those as "any". So each
-- function that takes a key also takes it as text: all of it, all but its first column, or that alone.
-- The text has a type of its own, to which no other has a cast that could make a call ambiguous.
CREATE TYPE audit.spine_key;
CREATE FUNCTION audit.spine_key_in(cstring) RETURNS audit.spine_key LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE AS 'textin';
CREATE FUNCTION audit.spine_key_out(audit.spine_key) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE AS 'textout';
CREATE TYPE audit.spine_key (INPUT = audit.spine_key_in, OUTPUT = audit.spine_key_out, LIKE = text, CATEGORY = 'S');

DO $$
DECLARE
  original record;
  key text;
BEGIN
  FOR original IN
    SELECT proname, prosrc, probin, prorows, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
      obj_description(oid, 'pg_proc') AS description
    FROM pg_proc WHERE pronamespace = 'audit'::regnamespace AND provariadic = '"any"'::regtype
      AND proname IN ('history', 'blame', 'as_of', 'versions', 'activity')
    ORDER BY proname
  LOOP
    FOREACH key IN ARRAY ARRAY[
      'VARIADIC key audit.spine_key[]', 'key "any", VARIADIC rest audit.spine_key[]', 'key audit.spine_key, VARIADIC rest "any"'
    ] LOOP
      key := format('audit.%I(%s)', original.proname, replace(original.arguments, 'VARIADIC key "any"', key));
      EXECUTE format('CREATE FUNCTION %1$s RETURNS %2$s LANGUAGE c STABLE ROWS %3$s AS %4$L, %5$L; COMMENT ON FUNCTION %1$s IS %6$L',
        key, original.result, original.prorows, original.probin, original.prosrc, original.description);
    END LOOP;
  END LOOP;
END $$;

-- A role has a right in this database if it has USAGE on the domain of that name. So rights follow a
-- template, a dump and DROP OWNED as other privileges do, and no GRANT ... ON ALL gives one.
CREATE DOMAIN audit.spine_may_read AS boolean;
CREATE DOMAIN audit.spine_may_configure AS boolean;
CREATE DOMAIN audit.spine_may_erase AS boolean;
CREATE DOMAIN audit.spine_may_maintain AS boolean;

CREATE FUNCTION audit.grant(role regrole, "right" text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_grant';
COMMENT ON FUNCTION audit.grant(regrole, text) IS 'Gives read, configure, erase or maintain in this database';

CREATE FUNCTION audit.revoke(role regrole, "right" text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revoke';
COMMENT ON FUNCTION audit.revoke(regrole, text) IS 'Takes back a right that audit.grant gave';

CREATE FUNCTION audit.spine_holders(rights text[] DEFAULT '{read, configure, erase, maintain}') RETURNS SETOF regrole
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT DISTINCT grantee::regrole FROM pg_type, aclexplode(typacl), unnest(rights) name
  WHERE typnamespace = 'audit'::regnamespace AND typname = 'spine_may_' || name AND grantee NOT IN (0, typowner)
$$;

-- The privileges that go with each right. Functions need none, so no dump names their arguments,
-- which change between versions. pg_dump reads each table itself, the segments too.
CREATE FUNCTION audit.spine_privileges(role regrole, may_read boolean, may_configure boolean, may_archive boolean)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = error AS $$
DECLARE
  privilege text;
  is_wanted boolean;
BEGIN
  -- Taking back a table's privilege takes back its columns' too.
  FOR privilege, is_wanted IN VALUES
    ('SELECT ON audit.spine_secret', may_configure),
    ('EXECUTE ON FUNCTION audit.spine_capture()', may_configure OR NULL),
    ('SELECT ON audit.spine_erasure_requests', may_archive),
    ('SELECT (id) ON audit.spine_secret', may_read),
    ('SELECT (id, reason, through_seq, locations) ON audit.spine_erasure_requests', may_read),
    ('SELECT ON audit.audit_log, audit.audit_log_seq, audit.status, audit.config, audit.segments, audit.consumers,
       audit.archives, audit.holds, audit.blockers, audit.storage, audit.spine_seals, audit.spine_origin,
       audit.spine_commits, audit.spine_archives, audit.spine_open_requests, audit.spine_restarts, audit.spine_prunes,
       audit.spine_structures, audit.spine_consumers, audit.spine_holds, audit.spine_expiries, audit.spine_imported,
       audit.spine_tenant_bindings, audit.spine_verification', may_read)
  LOOP
    -- Citus needs a table's owner to keep the second.
    CONTINUE WHEN is_wanted IS NULL AND to_regclass('pg_dist_partition') IS NOT NULL;
    EXECUTE format(CASE WHEN is_wanted THEN 'GRANT %s TO %s' ELSE 'REVOKE %s FROM %s' END, privilege, role);
  END LOOP;
END $$;

-- Those of these that exist. The SQL edition may have to do without them.
CREATE FUNCTION audit.spine_roles(names name[]) RETURNS regrole[]
LANGUAGE sql STABLE
RETURN ARRAY(SELECT oid::regrole FROM pg_catalog.pg_roles WHERE rolname = ANY (names) ORDER BY rolname);

-- Gives the privileges that go with the domains.
CREATE FUNCTION audit.spine_apply_rights() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  fixed constant regrole[] := audit.spine_roles('{audit_admin, audit_reader, pg_read_all_data}');
  former regrole[];
  present regrole[];
  role regrole;
BEGIN
  -- No segment is made meanwhile.
  LOCK ONLY audit.audit_log IN SHARE UPDATE EXCLUSIVE MODE;
  former := (SELECT polroles::regrole[] FROM pg_policy WHERE (polrelid, polname) = ('audit.audit_log'::regclass, 'everything'));
  present := ARRAY(SELECT unnest(fixed) UNION SELECT audit.spine_holders());
  FOR role IN SELECT unnest(former || present) EXCEPT SELECT unnest(fixed) LOOP
    PERFORM audit.spine_privileges(role, role = ANY (present), role IN (SELECT audit.spine_holders('{configure}')),
      role IN (SELECT audit.spine_holders('{erase, maintain}')));
  END LOOP;
  IF NOT (former @> present AND present @> former) THEN
    PERFORM audit.spine_share_segment(inhrelid::regclass) FROM pg_inherits WHERE inhparent = 'audit.audit_log'::regclass;
    EXECUTE format('ALTER POLICY everything ON audit.audit_log TO %s', array_to_string(present, ', '));
  END IF;
END $$;

-- Follows a change of who has the domains, also in a restore, which brings no policy.
CREATE FUNCTION audit.spine_follow_rights() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF EXISTS (SELECT FROM pg_event_trigger_ddl_commands() WHERE object_type IN ('DOMAIN', 'TYPE'))
    AND (SELECT bool_or(age(xmin) <= 0) FROM pg_type WHERE typnamespace = 'audit'::regnamespace AND typname ^@ 'spine_may_')
  THEN
    PERFORM audit.spine_apply_rights();
  END IF;
END $$;

-- Default privileges would be a way around row security.
CREATE FUNCTION audit.spine_share_segment(segment regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  role regrole;
BEGIN
  PERFORM audit.spine_revoke_all(segment);
  FOR role IN SELECT unnest(audit.spine_roles('{audit_admin, audit_reader}')) UNION ALL SELECT audit.spine_holders() LOOP
    EXECUTE format('GRANT SELECT ON %s TO %s', segment, role);
  END LOOP;
END $$;

CREATE FUNCTION audit.spine_uses_secret() RETURNS boolean
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT EXISTS (SELECT FROM audit.audit_log WHERE record_id >= 'hmac:' AND record_id < 'hmac:g')
    OR EXISTS (SELECT FROM audit.spine_status() WHERE key || parent && (exclude || redact))
    OR EXISTS (SELECT FROM audit.spine_structures, jsonb_array_elements_text(structure #> '{after, key}') name
               WHERE structure #> '{after, options, redact}' ? name OR structure #> '{after, options, exclude}' ? name)
$$;

-- A database that is made from a template gets a name and a secret of its own, unless those are in use.
CREATE FUNCTION audit.spine_part_from_template() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  UPDATE audit.spine_beginning SET origin = DEFAULT, database = own.oid
  FROM pg_database own WHERE own.datname = current_database() AND database <> own.oid;
  IF FOUND AND NOT audit.spine_uses_secret() THEN
    INSERT INTO audit.spine_secret VALUES (uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()));
  END IF;
END $$;

-- pg_dump adds a table's condition to its query, and these two stand in for the column that not every
-- reader may see. Without the key, a row says that entries were hashed with one that is lost.
CREATE FUNCTION audit.spine_dumped_secret(wanted uuid) RETURNS SETOF bytea
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET row_security = on AS $$
BEGIN
  IF has_column_privilege('audit.spine_secret', 'key', 'SELECT') THEN
    RETURN QUERY SELECT key FROM audit.spine_secret WHERE id = wanted;
  ELSIF audit.spine_uses_secret() THEN
    RETURN NEXT NULL;
  END IF;
END $$;
SELECT pg_extension_config_dump('audit.spine_secret', 'AS own (hidden), audit.spine_dumped_secret(id) AS key');

CREATE FUNCTION audit.spine_dumped_request(wanted uuid) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN (SELECT request FROM audit.spine_erasure_requests WHERE id = wanted);
EXCEPTION WHEN insufficient_privilege THEN
  RAISE insufficient_privilege USING
    MESSAGE = 'an erasure has yet to reach an archive, and its request names what is to be erased',
    HINT = 'Run audit-spine archive first, or dump as a role with the right erase or maintain.';
END $$;
SELECT pg_extension_config_dump('audit.spine_erasure_requests', 'AS own (id, hidden), audit.spine_dumped_request(id) AS request');

CREATE FUNCTION audit.spine_owner_only() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF NOT (SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = TG_RELID) THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('audit.%I belongs to the log: %s is refused', TG_TABLE_NAME, TG_OP), HINT = 'Use the functions in audit.';
  END IF;
  RETURN NULL;
END $$;

DO $$
DECLARE
  name text;
BEGIN
  FOREACH name IN ARRAY '{archives, consumers, erasure_requests, expiries, verification}'::text[] LOOP
    EXECUTE format('CREATE TRIGGER owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON audit.spine_%1$s
      EXECUTE FUNCTION audit.spine_owner_only(); ALTER TABLE audit.spine_%1$s ENABLE ALWAYS TRIGGER owner_only', name);
  END LOOP;
END $$;

-- Each function that anyone may call checks the caller's rights itself. Whatever default privileges
-- have given is taken back.
DO $$
DECLARE
  for_anyone constant name[] := '{
    spine_visible_tenant, spine_horizon, spine_written, spine_moment, spine_resolve, spine_pruned, spine_committed,
    spine_status, spine_config, spine_segments, spine_on_workers, spine_cluster_history, spine_transactions_in_the_way,
    spine_erase_here, spine_note_archive, spine_answer_request, spine_dumped_secret, spine_dumped_request,
    spine_import_counted, spine_imported_table, spine_note_verification, spine_uses_secret}';
  member record;
  grantee text;
BEGIN
  FOR member IN
    SELECT d.objid, d.classid, p.proname, coalesce(p.proacl, acldefault('f', p.proowner), t.typacl, acldefault('T', t.typowner)) AS acl
    FROM pg_depend d
    JOIN pg_extension e ON (d.refclassid, d.refobjid) = ('pg_extension'::regclass, e.oid)
    LEFT JOIN pg_proc p ON (d.classid, d.objid) = ('pg_proc'::regclass, p.oid)
    LEFT JOIN pg_type t ON (d.classid, d.objid) = ('pg_type'::regclass, t.oid) AND t.typtype = 'd'
    WHERE e.extname = 'audit_spine' AND d.deptype = 'e'
  LOOP
    -- These were for anyone already, unless the database's administrator has said otherwise.
    CONTINUE WHEN member.proname IN ('set_context', 'record_event', 'former_enable');
    FOR grantee IN
      SELECT DISTINCT CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END
      FROM aclexplode(member.acl) a WHERE a.grantee <> a.grantor
        -- Citus has given a table's owner this one.
        AND NOT (member.proname IS NOT DISTINCT FROM 'spine_capture' AND a.grantee <> 0 AND to_regclass('pg_dist_partition') IS NOT NULL)
    LOOP
      EXECUTE format('REVOKE ALL ON %s FROM %s CASCADE', CASE WHEN member.proname IS NULL
        THEN 'DOMAIN ' || member.objid::regtype ELSE 'FUNCTION ' || member.objid::regprocedure END, grantee);
    END LOOP;
    IF NOT member.proname ^@ 'spine_' OR member.proname = ANY (for_anyone) THEN
      EXECUTE format('GRANT EXECUTE ON FUNCTION %s TO PUBLIC', member.objid::regprocedure);
    END IF;
  END LOOP;
END $$;

SELECT audit.spine_privileges('audit_admin', true, true, true), audit.spine_privileges('audit_reader', true, false, false);

CREATE EVENT TRIGGER audit_spine_rights ON ddl_command_end WHEN TAG IN ('GRANT', 'REVOKE')
  EXECUTE FUNCTION audit.spine_follow_rights();
ALTER EVENT TRIGGER audit_spine_rights ENABLE ALWAYS;

-- enable keeps whatever has been granted or revoked.
DO $$
DECLARE
  new regprocedure := 'audit.enable'::regproc;
  granted record;
BEGIN
  EXECUTE format('REVOKE ALL ON FUNCTION %s FROM PUBLIC', new);
  FOR granted IN
    SELECT a.is_grantable, CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END AS grantee
    FROM pg_proc old, aclexplode(old.proacl) a WHERE old.oid = 'audit.former_enable'::regproc AND a.grantee <> old.proowner
  LOOP
    EXECUTE format('GRANT EXECUTE ON FUNCTION %s TO %s %s', new, granted.grantee,
      CASE WHEN granted.is_grantable THEN 'WITH GRANT OPTION' END);
  END LOOP;
END $$;
DROP FUNCTION audit.former_enable, audit.former_erase, audit.former_spine_status,
  audit.former_revert_transaction, audit.former_revert_entry;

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

-- Closes one that is large or in use, renews the audited tables' triggers, and names the
-- secrets that have been logged.
SELECT audit.spine_upgrade();
