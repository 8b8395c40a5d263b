-- Only C can take any number of values of any types. So each function that takes a key takes one value of any
-- type, or a first value of a common type with further ones that have one type.
DO $$
DECLARE
  original record;
  key text[];
BEGIN
  FOR original IN SELECT * FROM (VALUES
    ('history', 'target regclass', 'SETOF audit.audit_log', 'A row''s entries, oldest first'),
    ('activity', 'target regclass', 'SETOF audit.audit_log', 'A row''s entries with those of its children, oldest first'),
    ('blame', 'target regclass', 'TABLE (field text, value jsonb, at timestamptz, actor text, seq bigint)',
      'Who last set each field of a row'),
    ('as_of', 'target anyelement, moment timestamptz', 'SETOF anyelement', 'A row as it was at a moment'),
    ('versions', 'target anyelement', 'TABLE (seq bigint, at timestamptz, actor text, op text, version anyelement)',
      'The whole row after each of its entries')
  ) functions (name, arguments, result, description) LOOP
    FOR key IN SELECT ARRAY['key anycompatible', 'ARRAY[audit.spine_printed(key)]'] UNION ALL
      SELECT ARRAY[format('key %s, VARIADIC rest anycompatiblearray', type),
        'pg_catalog.array_prepend(audit.spine_printed(key), ARRAY(SELECT audit.spine_printed(own) FROM pg_catalog.unnest(rest) own))']
      FROM unnest('{text, numeric, uuid, timestamptz}'::text[]) type
    LOOP
      EXECUTE format($sql$
        CREATE OR REPLACE FUNCTION audit.%1$s(%2$s, %3$s) RETURNS %4$s LANGUAGE plpgsql STABLE ROWS 20
        AS %5$L;
        COMMENT ON FUNCTION audit.%1$s(%2$s, %3$s) IS %6$L
      $sql$, original.name, original.arguments, key[1], original.result,
        format(CASE original.name
          -- A saved plan would keep the columns that the table had when it was made.
          WHEN 'as_of' THEN 'BEGIN RETURN QUERY EXECUTE ''SELECT * FROM audit.spine_keyed_as_of($1, $2, $3)'' USING target, moment, %2$s; END'
          ELSE 'BEGIN RETURN QUERY SELECT * FROM audit.spine_keyed_%s(target, %s); END' END, original.name, key[2]),
        original.description);
    END LOOP;
  END LOOP;
END $$;
