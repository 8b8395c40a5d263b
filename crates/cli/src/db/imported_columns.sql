-- How to read values for the columns of table $1, whose row of audit.status is $2.
SELECT a.attname AS name,
  CASE WHEN t.typname IN ('json', 'jsonb') THEN 'J' WHEN t.typname ~ '^int[248]$' THEN 'I'
       WHEN t.typcategory IN ('N', 'B') AND t.typname <> 'money' THEN t.typcategory::text ELSE 'S' END AS category,
  coalesce($2::jsonb -> 'key' ? a.attname, a.attnum = ANY (i.indkey), false) AS is_key,
  coalesce($2::jsonb -> 'exclude' ? a.attname, false) AS is_excluded,
  coalesce($2::jsonb -> 'redact' ? a.attname, false) AS is_redacted
FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
LEFT JOIN pg_index i ON i.indrelid = a.attrelid AND i.indisprimary
WHERE a.attrelid = $1 AND a.attnum > 0
