-- Holds, expiry, and what an operator needs to see of a log that is kept for years.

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
