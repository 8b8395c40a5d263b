-- The number of the oldest segment that lacks a closed one's indexes.
SELECT pg_catalog.min(pg_catalog.substring(relname, '[0-9]+$')::bigint)
FROM pg_catalog.pg_inherits JOIN pg_catalog.pg_class c ON c.oid = inhrelid
WHERE inhparent = 'audit.audit_log'::regclass
  AND pg_catalog.to_regclass(pg_catalog.format('audit.%I', relname || '_table')) IS NULL
