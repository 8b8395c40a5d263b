-- The table that $1 names, among the schemas in $2.
SELECT c.oid::text, pg_catalog.format('%I.%I', n.nspname, c.relname)
FROM pg_catalog.parse_ident($1) part, pg_catalog.cardinality(part) parts, pg_catalog.pg_class c
JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE c.relname = part[parts]::name
  AND CASE parts WHEN 1 THEN n.nspname = ANY ($2::name[]) WHEN 2 THEN n.nspname = part[1]::name END
ORDER BY pg_catalog.array_position($2::name[], n.nspname) LIMIT 1
