-- The statements that turn a table's rows into entries. old and new are what the rows are called.

-- An object of the members whose conditions hold. No column's name is empty.
CREATE OR REPLACE FUNCTION audit.spine_object_sql(names text[], values_ text[], conditions text[] DEFAULT NULL) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
  SELECT coalesce('(' || string_agg(part, ' || ' ORDER BY number) || CASE WHEN conditions IS NULL THEN ')'
    ELSE ') - ''''' END, '''{}''::jsonb')
  FROM (
    -- A function takes 100 arguments.
    SELECT (place - 1) / 50 AS number, 'jsonb_build_object(' || string_agg(format(CASE WHEN condition IS NULL THEN '%1$L, %2$s'
      ELSE 'CASE WHEN %3$s THEN %1$L ELSE '''' END, CASE WHEN %3$s THEN %2$s END' END, name, value, condition), ', '
        ORDER BY place) || ')'
    FROM unnest(names, values_, conditions) WITH ORDINALITY members (name, value, condition, place) GROUP BY 1
  ) parts (number, part)
$$;

-- As spine_object_sql, of the values that are not NULL. It is NULL itself without any.
CREATE OR REPLACE FUNCTION audit.spine_sparse_sql(names text[], values_ text[]) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN count(*) > 0 THEN format('CASE WHEN %s THEN jsonb_strip_nulls(%s) END',
    string_agg('(' || value || ') IS NOT NULL', ' OR '), audit.spine_object_sql(array_agg(name), array_agg(value))) END
  FROM unnest(names, values_) members (name, value) WHERE value IS NOT NULL
$$;

-- Each logged column of a row, as it is logged.
CREATE OR REPLACE FUNCTION audit.spine_cells(columns audit.spine_column[], o audit.spine_options, row_ text)
RETURNS TABLE (name text, number smallint, value text, exact text)
LANGUAGE sql STABLE AS $$
  SELECT name, number, CASE
      WHEN name <> ALL (o.redact) THEN audit.spine_value_sql(kind, own)
      WHEN o.paths ? name AND kind IN ('json', 'jsonb')
        THEN format('audit.spine_redact(%s, %L)', audit.spine_value_sql(kind, own), o.paths -> name)
      ELSE format('CASE WHEN num_nulls(%s) = 0 THEN ''[redacted]'' END', own) END,
    CASE WHEN name <> ALL (o.redact) THEN audit.spine_exact_sql(kind, own) END
  FROM unnest(columns), format('%s.%I', row_, name) own
  WHERE name <> ALL (o.exclude) AND NOT is_virtual
$$;

CREATE OR REPLACE FUNCTION audit.spine_row_id_sql(columns audit.spine_column[], key text[], row_ text, hidden text[] DEFAULT NULL)
RETURNS text LANGUAGE sql STABLE AS $$
  SELECT CASE WHEN hidden IS NULL THEN audit.spine_key_sql(kinds, values_)
    ELSE audit.spine_id_sql(kinds, values_, key && hidden) END
  FROM (SELECT coalesce(array_agg(kind ORDER BY array_position(key, name)), '{}'),
    array_agg(format('%s.%I', row_, name) ORDER BY array_position(key, name))
        FROM unnest(columns) WHERE name = ANY (key)) own (kinds, values_)
$$;

-- Those of a row that this transaction has just deleted or given another key, as a cascade needs them.
CREATE OR REPLACE FUNCTION audit.spine_last_tenants(of_table uuid, former text) RETURNS text[]
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN (
    SELECT audit.spine_strings(coalesce(extra -> 'tenants', jsonb_build_array(tenant))) FROM (
      SELECT * FROM audit.audit_log WHERE record_id = former COLLATE "C" AND (op = 'DELETE' OR action = 'departed')
      UNION ALL SELECT * FROM audit.audit_log WHERE old_record_id = former COLLATE "C" OFFSET 0) found
    WHERE table_id = of_table AND tx::text = current_setting('audit.spine_tx', true)
    ORDER BY step DESC, op = 'EVENT' DESC, seq DESC LIMIT 1);
END $$;

-- A row's tenants as an array: by a column of its own, or by the rows that its foreign keys lead to.
-- NULL if nothing ties the table to a tenant. tables gives those on which that depends.
CREATE OR REPLACE FUNCTION audit.spine_tenants_sql(
  target oid, o audit.spine_options, row_ text, by_keys text, seen oid[] DEFAULT '{}', OUT sql text, OUT tables oid[]
) LANGUAGE plpgsql STABLE AS $$
DECLARE
  wanted text := coalesce(o.tenant_column, by_keys);
  columns audit.spine_column[] := CASE WHEN wanted IS NOT NULL THEN audit.spine_columns(target) END;
  alias text := 'parent' || cardinality(seen);
  key record;
  route record;
  theirs audit.spine_setup;
BEGIN
  tables := '{}';
  IF wanted IS NULL THEN
  ELSIF wanted <> ALL (o.exclude || o.redact) AND EXISTS (SELECT FROM unnest(columns) WHERE name = wanted AND NOT is_virtual) THEN
    sql := format($sql$array_remove(ARRAY[nullif(audit.spine_short('the tenant', %s, 1024), '')], NULL)$sql$,
      audit.spine_row_id_sql(columns, ARRAY[wanted], row_));
  ELSIF o.tenant_column IS NOT NULL OR wanted = ANY (o.exclude || o.redact) THEN
    sql := '''{}''::text[]';
  ELSE
    FOR key IN SELECT * FROM audit.spine_references(target)
      WHERE parent <> ALL (seen || target) AND has_table_privilege(parent, 'SELECT') ORDER BY 2, 3
    LOOP
      theirs := audit.spine_setup_of(key.parent);
      theirs.shape := audit.spine_present_shape(key.parent, theirs);
      route := audit.spine_tenants_sql(key.parent, audit.spine_options_of(theirs.shape), alias, by_keys, seen || target);
      tables := tables || key.parent || route.tables;
      CONTINUE WHEN route.sql IS NULL;
      sql := concat(sql || ' || ', format('coalesce((SELECT %s FROM %s %s WHERE %s LIMIT 1), audit.spine_last_tenants(%L, %s))',
        route.sql, audit.spine_name(key.parent), alias,
        (SELECT string_agg(format('%s.%I = %s.%I', alias, other, row_, own), ' AND ')
         FROM unnest(key.columns, key.parent_columns) pairs (own, other)),
        theirs.id, audit.spine_row_id_sql(columns,
          CASE WHEN to_jsonb(key.parent_columns) = theirs.shape -> 'key' THEN key.columns END, row_,
          CASE WHEN audit.spine_hides_key(theirs.shape) THEN key.columns ELSE '{}' END)));
    END LOOP;
    sql := 'audit.spine_set(' || sql || ')';
  END IF;
END $$;

-- The fields of an entry that has the whole row on one side. is_bare if row_ has only the table's columns.
CREATE OR REPLACE FUNCTION audit.spine_image_fields(
  columns audit.spine_column[], o audit.spine_options, row_ text, side text, is_bare boolean
) RETURNS jsonb LANGUAGE sql STABLE AS $$
  SELECT jsonb_build_object(side || '_exact', audit.spine_sparse_sql(array_agg(name), array_agg(exact)),
    side || '_values', CASE WHEN is_bare AND count(*) = cardinality(columns) AND bool_and(value = format('%s.%I', row_, name))
      THEN format('to_jsonb(%s%s)', row_, CASE WHEN row_ IN ('o', 'n') THEN '.*' END)
      ELSE audit.spine_object_sql(array_agg(name), array_agg(value)) END)
  FROM audit.spine_cells(columns, o, row_)
$$;

-- The fields of an UPDATE. f.c1 tells whether the first column has changed, and moved whether the key has.
CREATE OR REPLACE FUNCTION audit.spine_update_fields(
  columns audit.spine_column[], o audit.spine_options, key text[], old text, new text, moved text
) RETURNS jsonb LANGUAGE plpgsql STABLE AS $$
DECLARE
  whole text := CASE WHEN o.full_rows OR key = '{}' THEN 'true'
    WHEN cardinality(key) = 1 AND o.key = key THEN format('num_nulls(%s.%I, %s.%2$I) > 0', old, key[1], new) ELSE 'false' END;
  long text := CASE WHEN EXISTS (SELECT FROM unnest(columns) WHERE name = ANY (key) AND kind NOT IN ('integer', 'plain', 'moment'))
    THEN format('octet_length(%s) > 2400', audit.spine_row_id_sql(columns, key, new)) ELSE 'false' END;
  -- With the rest of the row, each key's history can be read without following the other's.
  rest text := format('NOT (%s) AND (%s OR %s)', whole, moved, long);
BEGIN
  RETURN (
    SELECT jsonb_build_object('op', '''UPDATE''',
      'old_values', audit.spine_object_sql(array_agg(name), array_agg(was.value), array_agg(shown)),
      'new_values', audit.spine_object_sql(array_agg(name), array_agg(now.value), array_agg(shown)),
      'unchanged', format('CASE WHEN %s THEN %s END', rest,
        audit.spine_object_sql(array_agg(name), array_agg(was.value), array_agg(kept))),
      'old_exact', audit.spine_sparse_sql(array_agg(name), array_agg(
        'CASE WHEN ' || shown || ' OR ' || rest || ' AND ' || kept || ' THEN ' || was.exact || ' END')),
      -- A redacted value looks the same on both sides, so its change is marked.
      'new_exact', audit.spine_sparse_sql(array_agg(name), array_agg(CASE WHEN name = ANY (o.redact)
        THEN format('nullif(f.c%s, false)', number) ELSE 'CASE WHEN ' || shown || ' THEN ' || now.exact || ' END' END)))
    FROM audit.spine_cells(columns, o, old) was JOIN audit.spine_cells(columns, o, new) now USING (name, number),
      format('(f.c%s OR %s)', number, whole) shown,
      format('(NOT f.c%s AND (%s OR %s))', number, (long = 'false' OR name = ANY (key))::text, moved) kept);
END $$;

-- An UPDATE's action; NULL without the option soft_delete.
CREATE OR REPLACE FUNCTION audit.spine_action_sql(columns audit.spine_column[], o audit.spine_options, old text, new text)
RETURNS text LANGUAGE sql STABLE AS $$
  SELECT format('CASE WHEN %1$s AND NOT %2$s THEN ''soft_delete'' WHEN %2$s AND NOT %1$s THEN ''restore'' END',
    format(is_set, new, name), format(is_set, old, name))
  FROM unnest(columns), LATERAL (SELECT CASE kind
    WHEN 'plain' THEN '(coalesce(to_jsonb(%s.%I), ''false'') <> ''false'')' ELSE '(num_nulls(%s.%I) = 0)' END) own (is_set)
  WHERE name = o.soft_delete
$$;

-- For a row that departs or arrives, the context is told only to the tenant that it names.
CREATE OR REPLACE FUNCTION audit.spine_private_context(fields jsonb, c text, tenants text) RETURNS jsonb
LANGUAGE sql IMMUTABLE AS $$
  SELECT fields || jsonb_object_agg(name, format('CASE WHEN %s.tenant = %s[1] THEN %s ELSE %s END', c, tenants,
    coalesce(fields ->> name, c || '.' || name),
    coalesce(CASE name WHEN 'metadata' THEN replace(fields ->> name, c || '.metadata', 'NULL::jsonb') END, 'NULL')))
  FROM unnest('{actor, request_id, reason, ip, metadata, db_user, db_role, application}'::text[]) name
$$;

-- what is an op, or for a row that changes hands one of departed, handed and arrived, or whether any does.
-- The statement's f has the flags: what is worked out once for each row.
CREATE OR REPLACE FUNCTION audit.spine_entries_sql(setup audit.spine_setup, what text, source text, old text, new text, c text)
RETURNS text LANGUAGE plpgsql STABLE SET quote_all_identifiers = off AS $fn$
DECLARE
  target oid := setup.facts ->> 'oid';
  o audit.spine_options := audit.spine_options_of(setup.shape);
  columns audit.spine_column[] := audit.spine_columns(target);
  key text[] := audit.spine_strings(setup.shape -> 'key');
  hidden text[] := o.exclude || o.redact;
  side text := CASE WHEN what IN ('DELETE', 'TRUNCATE') THEN 'old' ELSE 'new' END;
  row_ text := CASE side WHEN 'old' THEN old ELSE new END;
  id text := audit.spine_row_id_sql(columns, key, row_, hidden);
  old_id text := audit.spine_row_id_sql(columns, key, old, hidden);
  tenants text := (audit.spine_tenants_sql(target, o, row_, o.tenant_by_keys)).sql;
  flags text[] := ARRAY[tenants || ' AS tenants'];
  parent text := (SELECT audit.spine_row_id_sql(columns, ARRAY[name], row_, hidden) FROM unnest(columns) WHERE name = o.parent);
  former_parent text;
  fields jsonb;
  action text;
  moved text;
  hands text;
  condition text;
BEGIN
  fields := jsonb_build_object('op', quote_literal(what), 'table_name', quote_literal(setup.shape ->> 'table'),
    'table_id', quote_literal(setup.id), 'record_id', id,
    'actor', CASE WHEN o.require_actor AND what NOT IN ('SNAPSHOT', 'departed', 'arrived')
      THEN format('coalesce(%s.actor, audit.spine_require_actor(%L))', c, setup.shape ->> 'table') END,
    'prior_step', CASE WHEN what NOT IN ('INSERT', 'SNAPSHOT', 'TRUNCATE') THEN c || '.step - 1' END,
    'metadata', (SELECT format('coalesce(%s.metadata, ''{}'') || %s', c, audit.spine_object_sql(array_agg(name), array_agg(value)))
      FROM audit.spine_cells(columns, o, row_) WHERE name = ANY (o.context_columns) AND name <> ALL (hidden) HAVING count(*) > 0));

  IF what IN ('INSERT', 'DELETE', 'TRUNCATE', 'SNAPSHOT') THEN
    fields := fields || audit.spine_image_fields(columns, o, row_, side, true);
  ELSE
    SELECT flags || array_agg(format('%s AS c%s',
        audit.spine_differs_sql(kind, format('%s.%I', old, name), format('%s.%I', new, name)), number)),
      string_agg('f.c' || number, ' OR ') FILTER (WHERE name <> ALL (o.ignore) OR name = ANY (key)),
      string_agg(format('f.c%s AND num_nulls(%s.%I) = 0', number, old, name), ' OR '),
      format('(%s) AND %s IS DISTINCT FROM %s',
        coalesce(string_agg('f.c' || number, ' OR ') FILTER (WHERE name = ANY (key)), 'false'), old_id, id)
    INTO flags, condition, hands, moved
    FROM unnest(columns) WHERE (name <> ALL (o.exclude) OR name = ANY (key)) AND NOT is_virtual;
    action := audit.spine_action_sql(columns, o, old, new);
    condition := concat_ws(' OR ', 'false', condition, '(' || action || ') IS NOT NULL');
    IF what IN ('UPDATE', 'handed') THEN
      fields := fields || audit.spine_update_fields(columns, o, key, old, new, moved)
        || jsonb_build_object('action', action, 'old_record_id', format('CASE WHEN %s THEN %s END', moved, old_id));
      former_parent := (SELECT format('nullif(%s, %s)', audit.spine_row_id_sql(columns, ARRAY[name], old, hidden), parent)
                        FROM unnest(columns) WHERE name = o.parent);
    END IF;
    IF what <> 'UPDATE' THEN
      flags := flags || ((audit.spine_tenants_sql(target, o, old, o.tenant_by_keys)).sql || ' AS former');
      -- A row that is nobody's may still have the values of an earlier tenant.
      hands := format('(f.former <> f.tenants AND (f.former <> ''{}'' OR %s))', coalesce(hands, 'false'));
      condition := CASE what WHEN 'handed' THEN condition || ' OR ' || hands
        WHEN 'departed' THEN hands || ' AND cardinality(f.former) = 1 AND f.tenants <> ''{}'''
        WHEN 'arrived' THEN hands || ' AND cardinality(f.tenants) = 1' ELSE hands END;
    END IF;
  END IF;

  tenants := CASE WHEN tenants IS NULL THEN NULL WHEN what = 'departed' THEN 'f.former' WHEN what <> 'handed' THEN 'f.tenants'
    ELSE format($$CASE WHEN %s THEN audit.spine_set(coalesce(nullif(f.former, '{}'), '{""}') || f.tenants) ELSE f.tenants END$$,
      hands) END;
  fields := fields || jsonb_build_object(
    'tenant', 'CASE cardinality(' || tenants || ') WHEN 1 THEN nullif((' || tenants || ')[1], '''') END',
    'extra', audit.spine_sparse_sql('{tenants, parent, former_parent}',
      ARRAY['CASE WHEN cardinality(' || tenants || ') > 1 THEN ' || tenants || ' END', parent, former_parent]));
  IF what IN ('departed', 'arrived') THEN
    fields := audit.spine_private_context(fields || jsonb_build_object('action', quote_literal(what)) || CASE what
      WHEN 'departed' THEN jsonb_build_object('op', '''EVENT''', 'record_id', old_id, 'extra', NULL, 'metadata', NULL)
      ELSE audit.spine_image_fields(columns, o, row_, side, false) || '{"op": "''SNAPSHOT''"}' END, c, tenants);
  END IF;
  source := concat('FROM ' || nullif(concat_ws(', ', source,
    'LATERAL (SELECT ' || nullif(array_to_string(flags, ', '), '') || ' OFFSET 0) f'), ''), E'\n  WHERE ' || condition);
  RETURN CASE what WHEN 'whether' THEN 'SELECT ' || source ELSE audit.spine_insert_sql(fields, c, source) END;
END $fn$;
