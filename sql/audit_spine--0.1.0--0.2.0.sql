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
    'INSERT INTO audit.spine_secret SELECT %L::bytea EXCEPT TABLE audit.spine_secret',
    (SELECT key FROM audit.spine_secret ORDER BY ctid DESC LIMIT 1)));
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

CREATE TABLE audit.spine_secret (key bytea NOT NULL) USING heap;
INSERT INTO audit.spine_secret VALUES (uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()));
SELECT pg_extension_config_dump('audit.spine_secret', ''), audit.spine_guard('audit.spine_secret'::regclass);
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
    audit.spine_imported, audit.spine_commits, audit.spine_expiries;
  UPDATE audit.spine_beginning SET at = DEFAULT, origin = DEFAULT;
END $$;

ALTER TABLE audit.spine_seals ADD version bigint NOT NULL DEFAULT 1;
ALTER TABLE audit.spine_erasure_requests SET (autovacuum_vacuum_threshold = 0, autovacuum_vacuum_scale_factor = 0);

-- These gain arguments or columns, and hand their grants on below.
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
  auto_redacted text[], include text[], unmatched_patterns text[], parent text, retention interval, patch text[]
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

-- Only a superuser sees when other roles' transactions began.
CREATE FUNCTION audit.spine_transactions_in_the_way()
RETURNS TABLE (holds_back text, pid int, prepared text, since timestamptz, who text)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT pg_stat_clear_snapshot();
  WITH locks AS MATERIALIZED (TABLE pg_locks), holders AS (
    -- 16723 is the mark of src/pg/advisory.rs. Sealers and erasers take turns by locks on objects.
    SELECT l.virtualtransaction, l.pid, min(CASE
      WHEN l.locktype = 'advisory' AND l.objsubid = 16723 THEN 1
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
  WHERE reach IS NOT NULL AND coalesce(a.xact_start, p.prepared) IS NOT NULL AND a.leader_pid IS NULL
$$;

-- What holds back the feed holds back sealing too, and what holds back sealing, retention.
CREATE VIEW audit.blockers AS
  SELECT holds_back, pid, prepared, since, clock_timestamp() - since AS age,
    format('%s holds back %s, for %s now', who,
      CASE holds_back WHEN 'feed' THEN 'the feed, sealing and retention'
        WHEN 'sealing' THEN 'sealing and retention' ELSE 'retention' END,
      date_trunc('second', clock_timestamp() - since)) AS description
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

SELECT audit.spine_revoke_all(('audit.' || name)::regclass)
FROM unnest('{spine_holds, holds, spine_expiries, blockers, storage, spine_open_requests}'::text[]) name;

-- Takes back from the new functions what PUBLIC and default privileges have got.
DO $$
DECLARE
  granted record;
BEGIN
  FOR granted IN
    SELECT p.oid::regprocedure AS function,
      CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END AS grantee
    FROM pg_proc p, aclexplode(coalesce(p.proacl, acldefault('f', p.proowner))) a
    WHERE a.grantee <> p.proowner AND p.pronamespace = 'audit'::regnamespace AND p.proname = ANY ('{
      spine_check_publications, spine_upgrade, spine_use_tablespace_of, spine_index_for_writers,
      spine_index_for_readers, enable, spine_status, erase, erase_tenant, erase_matching, erase_column,
      spine_erase_here, spine_committed, clock, versions, diff, activity, transactions, mark, marked, spine_moment,
      spine_resolve, revert, restore, revert_transaction, revert_entry, hold, release_hold,
      spine_transactions_in_the_way, spine_pruned
    }')
  LOOP
    EXECUTE format('REVOKE ALL ON FUNCTION %s FROM %s CASCADE', granted.function, granted.grantee);
  END LOOP;
END $$;

DO $$
DECLARE
  granted record;
BEGIN
  FOR granted IN
    SELECT new.oid::regprocedure AS function, a.is_grantable,
      CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END AS grantee
    FROM pg_proc old JOIN pg_proc new ON (old.proname, old.pronamespace) = ('former_' || new.proname, new.pronamespace),
      aclexplode(old.proacl) a
    WHERE old.pronamespace = 'audit'::regnamespace AND a.grantee <> old.proowner
  LOOP
    EXECUTE format('GRANT EXECUTE ON FUNCTION %s TO %s %s', granted.function, granted.grantee,
      CASE WHEN granted.is_grantable THEN 'WITH GRANT OPTION' END);
  END LOOP;
END $$;
DROP FUNCTION audit.former_enable, audit.former_erase, audit.former_spine_status,
  audit.former_revert_transaction, audit.former_revert_entry;

GRANT EXECUTE ON FUNCTION audit.clock() TO PUBLIC;
GRANT EXECUTE ON FUNCTION
  audit.versions(anyelement, "any"), audit.diff(regclass, timestamptz, timestamptz), audit.activity(regclass, "any"),
  audit.transactions(timestamptz, timestamptz, text, regclass), audit.marked(text), audit.spine_moment(text, text),
  audit.spine_resolve(text, regclass, text[], text[]), audit.restore(bigint, boolean, jsonb, text[]),
  audit.revert(
    text, text, text, text, timestamptz, timestamptz, regclass, bigint[], jsonpath, boolean, boolean, bigint, jsonb, text[], text[]
  )
TO audit_admin, audit_reader, audit_tenant_reader;
GRANT EXECUTE ON FUNCTION audit.mark(text, text) TO audit_admin;

GRANT EXECUTE ON FUNCTION
  audit.erase_tenant(text, text), audit.erase_matching(text, text, boolean),
  audit.erase_column(regclass, text, text), audit.spine_erase_here(text, text, boolean)
TO audit_admin;

GRANT SELECT ON audit.spine_commits TO audit_admin, audit_reader;
GRANT EXECUTE ON FUNCTION audit.spine_committed(audit.spine_commits, xid) TO audit_admin, audit_reader;

GRANT EXECUTE ON FUNCTION audit.hold(text, text), audit.release_hold(text, text) TO audit_admin;
GRANT SELECT ON audit.holds, audit.blockers, audit.storage, audit.spine_archives, audit.spine_open_requests
TO audit_admin, audit_reader;
GRANT EXECUTE ON FUNCTION audit.spine_transactions_in_the_way() TO audit_admin, audit_reader;
GRANT EXECUTE ON FUNCTION audit.spine_pruned() TO audit_admin, audit_reader, audit_tenant_reader;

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
