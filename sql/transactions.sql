-- The filter chooses transactions, and each is then counted whole.
WITH chosen AS MATERIALIZED (
  SELECT DISTINCT tx + 0 AS tx FROM audit.audit_log l WHERE /* row changes */ /* chosen */
), parts AS (
  SELECT tx + 0 AS tx, table_name, actor, db_role, request_id, op, count(*), min(seq) AS first, min(at) AS began, max(at) AS ended
  FROM audit.audit_log
  WHERE tx BETWEEN (SELECT min(tx) FROM chosen) AND (SELECT max(tx) FROM chosen) AND seq >= (SELECT min(tx) FROM chosen)
    AND /* row changes */
  GROUP BY 1, 2, 3, 4, 5, 6
)
SELECT tx, min(began), max(ended),
  (array_agg(actor ORDER BY actor IS NULL, first))[1], (array_agg(db_role ORDER BY first))[1],
  (array_agg(request_id ORDER BY request_id IS NULL, first))[1], array_agg(DISTINCT table_name),
  coalesce(sum(count) FILTER (WHERE op = 'INSERT'), 0)::bigint, coalesce(sum(count) FILTER (WHERE op = 'UPDATE'), 0)::bigint,
  coalesce(sum(count) FILTER (WHERE op = 'DELETE'), 0)::bigint, coalesce(sum(count) FILTER (WHERE op = 'TRUNCATE'), 0)::bigint
FROM (
  -- A full join is never a nested loop, however few rows the statistics promise.
  SELECT parts.* FROM parts FULL JOIN chosen ON parts.tx = chosen.tx WHERE num_nulls(parts.tx, chosen.tx) = 0
) found
GROUP BY tx ORDER BY tx
