-- The extension's version, or NULL for the SQL edition.
SELECT extversion FROM pg_catalog.pg_extension WHERE extname OPERATOR(pg_catalog.=) 'audit_spine'
UNION ALL
SELECT NULL FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid OPERATOR(pg_catalog.=) pronamespace
WHERE proname OPERATOR(pg_catalog.=) 'spine_edition' AND nspname OPERATOR(pg_catalog.=) 'audit'
