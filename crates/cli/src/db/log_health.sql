-- How large the log is, and how far it is sealed. $1 allows an estimate where counting would take long.
WITH last AS (SELECT coalesce(max(last_seq), 0) AS seq FROM audit.spine_seals)
SELECT coalesce((SELECT first_index + size FROM audit.spine_seals ORDER BY first_index DESC LIMIT 1), 0) AS sealed,
  to_char(oldest AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS oldest_unsealed,
  greatest(extract(epoch FROM now() - oldest), 0) AS sealing_lag_seconds, sizes.*
FROM (SELECT (SELECT audit.spine_written(l) FROM audit.audit_log l WHERE seq > (TABLE last)
              ORDER BY seq LIMIT 1) AS oldest) waiting, (
  -- By each segment's last number, so what was rolled back counts too.
  SELECT true AS is_estimate, sum(unsealed) AS unsealed, count(*) AS segments, sum(final - start) AS entries,
    sum(pg_total_relation_size(oid)) AS bytes
  FROM pg_inherits JOIN pg_class ON oid = inhrelid,
    LATERAL (SELECT substring(relname, '[0-9]+$')::bigint * 10000000000) segment (start),
    LATERAL (SELECT seq, greatest(seq - greatest(start, (TABLE last)), 0) FROM audit.audit_log
             WHERE seq >= start AND seq < start + 10000000000 ORDER BY seq DESC LIMIT 1) own (final, unsealed)
  WHERE inhparent = 'audit.audit_log'::regclass AND $1
    AND EXISTS (SELECT FROM audit.audit_log WHERE seq BETWEEN (TABLE last) + 1 AND 9223372036854775807 OFFSET 100000)
  HAVING count(*) > 0
  UNION ALL
  -- A closed range leads the planner to the index.
  SELECT false, (SELECT count(*) FROM audit.audit_log WHERE seq BETWEEN (TABLE last) + 1 AND 9223372036854775807),
    count(*), coalesce(sum(entries), 0), coalesce(sum(bytes), 0)
  FROM audit.segments
  LIMIT 1) sizes
