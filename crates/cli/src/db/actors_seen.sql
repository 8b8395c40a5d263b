-- Some of the actors in $1 that have an entry. The segments from seq $2 on have no index for that,
-- and are read once.
SELECT a FROM pg_catalog.jsonb_array_elements_text($1) a
WHERE EXISTS (SELECT FROM audit.audit_log WHERE seq < $2 AND actor = a OFFSET 0)
   OR a IN (SELECT actor FROM audit.audit_log WHERE seq >= $2 GROUP BY 1)
LIMIT 20
