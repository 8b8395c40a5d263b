-- The holders of the table or schema $1 who wait for this session, directly or not. $2 is whether readers count.
WITH RECURSIVE locks AS MATERIALIZED (TABLE pg_locks), blocked (pid) AS (
  SELECT pg_backend_pid()
  UNION SELECT w.pid FROM blocked b, locks w WHERE NOT w.granted AND b.pid = ANY (pg_blocking_pids(w.pid)))
SELECT FROM locks JOIN blocked USING (pid)
WHERE granted AND pid <> pg_backend_pid() AND $1 IN (relation, objid) AND locktype IN ('relation', 'object')
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
  AND ($2 OR mode NOT IN ('AccessShareLock', 'RowShareLock'))
