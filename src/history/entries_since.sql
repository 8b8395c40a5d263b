-- The entries of table $1 by the transactions that wrote last after $2 or are among $3, each with
-- the last seq of its transaction.
WITH late AS MATERIALIZED (
  -- The sum keeps the planner from walking an index on tx from the log's start.
  SELECT tx + 0 AS tx, max(seq) AS last FROM audit.audit_log WHERE at > $2 AND source IS NULL GROUP BY 1
  UNION
  SELECT open, (SELECT max(seq + 0) FROM audit.audit_log WHERE seq >= open AND tx = open AND source IS NULL)
  FROM unnest($3) open
)
SELECT own.*, late.last
FROM (
  SELECT * FROM audit.audit_log WHERE seq >= (SELECT min(tx) FROM late) AND table_id = $1 AND source IS NULL
) own
-- A full join is never a nested loop, however few rows the statistics promise.
FULL JOIN late ON own.tx + 0 = late.tx
WHERE num_nulls(own.seq, late.last) = 0
