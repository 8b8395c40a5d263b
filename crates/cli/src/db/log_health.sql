-- How large the log is, and how far it is sealed. A closed range leads the planner to the index.
WITH last AS (SELECT coalesce(max(last_seq), 0) AS seq FROM audit.spine_seals)
SELECT coalesce((SELECT first_index + size FROM audit.spine_seals ORDER BY first_index DESC LIMIT 1), 0) AS sealed,
  (SELECT count(*) FROM audit.audit_log WHERE seq BETWEEN (TABLE last) + 1 AND 9223372036854775807) AS unsealed,
  to_char(oldest AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS oldest_unsealed,
  greatest(extract(epoch FROM now() - oldest), 0) AS sealing_lag_seconds, all_segments.*
FROM (SELECT (SELECT audit.spine_written(l) FROM audit.audit_log l WHERE seq > (TABLE last)
              ORDER BY seq LIMIT 1) AS oldest) waiting,
  (SELECT count(*) AS segments, coalesce(sum(entries), 0) AS entries, coalesce(sum(bytes), 0) AS bytes
   FROM audit.segments) all_segments
