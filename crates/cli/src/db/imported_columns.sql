-- How to read values for the columns of table $1, whose row of audit.status is $2.
SELECT a.attname AS name, coalesce(element.typname, base.typname) AS type_name, element.oid IS NOT NULL AS is_array,
  a.attnotnull AS is_required,
  coalesce($2::jsonb -> 'key' ? a.attname, a.attnum = ANY (i.indkey), false) AS is_key,
  is_excluded, is_excluded OR EXISTS (
    SELECT FROM jsonb_array_elements_text($2::jsonb -> 'redact') hidden WHERE hidden || '.' ^@ (a.attname || '.')
  ) AS is_hidden
FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
JOIN pg_type base ON base.oid = coalesce(nullif(t.typbasetype, 0), t.oid)
LEFT JOIN pg_type element ON element.typarray = base.oid
LEFT JOIN pg_index i ON i.indrelid = a.attrelid AND i.indisprimary,
  coalesce($2::jsonb -> 'exclude' ? a.attname OR $2::jsonb -> 'include' <> '[]' AND NOT $2::jsonb -> 'include' ? a.attname, false) is_excluded
WHERE a.attrelid = $1 AND a.attnum > 0
