-- The captured entries of table $1, named $2, past seq $3, each with its transaction's last.
WITH own AS NOT MATERIALIZED (
  SELECT * FROM audit.audit_log
  WHERE table_id = $1 AND table_name = ANY ($2) AND seq > $3 AND source IS NULL
)
SELECT own.*, last
-- Every row has its match. A full join is never a nested loop, whatever the statistics say.
FROM own FULL JOIN (SELECT tx + 0 AS tx, max(seq) AS last FROM own GROUP BY 1) ends ON own.tx + 0 = ends.tx
