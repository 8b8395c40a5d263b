-- The statements that turn a table's rows into entries. old and new are what the rows are called.

-- An object of the members whose conditions hold. No column's name is empty.
CREATE OR REPLACE FUNCTION audit.spine_object_sql(names text[], values_ text[], conditions text[] DEFAULT NULL) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
  SELECT coalesce('(' || string_agg(part, ' || ' ORDER BY number) || CASE WHEN conditions IS NULL THEN ')' ELSE ') - ''''' END, '''{}''::jsonb')
  FROM (
    -- A function takes 100 arguments.
    SELECT (place - 1) / 50 AS number, 'jsonb_build_object(' || string_agg(format(CASE WHEN condition IS NULL THEN '%1$L, %2$s'
      ELSE 'CASE WHEN %3$s THEN %1$L ELSE '''' END, CASE WHEN %3$s THEN %2$s END' END, name, value, condition), ', ' ORDER BY place) || ')'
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
      WHEN o.paths ? name AND kind IN ('json', 'jsonb') THEN format('audit.spine_redact(%s, %L)', audit.spine_value_sql(kind, own), o.paths -> name)
      ELSE format('CASE WHEN num_nulls(%s) = 0 THEN ''[redacted]'' END', own) END,
    CASE WHEN name <> ALL (o.redact) THEN audit.spine_exact_sql(kind, own) END
  FROM unnest(columns), format('%s.%I', row_, name) own
  WHERE name <> ALL (o.exclude) AND NOT is_virtual
$$;

CREATE OR REPLACE FUNCTION audit.spine_row_id_sql(columns audit.spine_column[], key text[], row_ text, hidden text[] DEFAULT NULL)
RETURNS text LANGUAGE sql STABLE AS $$
  SELECT CASE WHEN hidden IS NULL THEN audit.spine_key_sql(kinds, values_) ELSE audit.spine_id_sql(kinds, values_, key && hidden) END
  FROM (SELECT coalesce(array_agg(kind ORDER BY array_position(key, name)), '{}'), array_agg(format('%s.%I', row_, name) ORDER BY array_position(key, name))
        FROM unnest(columns) WHERE name = ANY (key)) own (kinds, values_)
$$;

-- A row's tenants as an array: by a column of its own, or by the rows that its foreign keys lead to.
-- NULL if nothing ties the table to a tenant. tables gives those that it reads.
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
      WHERE parent <> ALL (seen || target) AND has_table_privilege(parent, 'SELECT') ORDER BY 2
    LOOP
      theirs := audit.spine_setup_of(key.parent);
      theirs.shape := audit.spine_present_shape(key.parent, theirs);
      route := audit.spine_tenants_sql(key.parent, audit.spine_options_of(theirs.shape), alias, by_keys, seen || target);
      CONTINUE WHEN route.sql IS NULL;
      tables := tables || key.parent || route.tables;
      -- In a cascade the parent is gone, and has just been logged.
      sql := concat(sql || ' || ', format($sql$coalesce((SELECT %s FROM %s %s WHERE %s LIMIT 1), (SELECT ARRAY[tenant COLLATE "default"]
          FROM audit.audit_log WHERE record_id = %s AND table_id = %L AND op = 'DELETE' ORDER BY seq + 0 DESC LIMIT 1))$sql$,
        route.sql, audit.spine_name(key.parent), alias,
        (SELECT string_agg(format('%s.%I = %s.%I', alias, other, row_, own), ' AND ') FROM unnest(key.columns, key.parent_columns) pairs (own, other)),
        audit.spine_row_id_sql(columns, CASE WHEN to_jsonb(key.parent_columns) = theirs.shape -> 'key' THEN key.columns END, row_, '{}'), theirs.id));
    END LOOP;
    sql := 'audit.spine_set(' || sql || ')';
  END IF;
END $$;

-- what is an op, or for a row that changes hands one of departed, handed and arrived, or whether any does.
CREATE OR REPLACE FUNCTION audit.spine_entries_sql(setup audit.spine_setup, what text, source text, old text, new text, c text)
RETURNS text LANGUAGE plpgsql STABLE SET quote_all_identifiers = off AS $fn$
DECLARE
  target oid := setup.facts ->> 'oid';
  o audit.spine_options := audit.spine_options_of(setup.shape);
  columns audit.spine_column[] := audit.spine_columns(target);
  key text[] := audit.spine_strings(setup.shape -> 'key');
  hidden text[] := o.exclude || o.redact;
  row_ text := CASE WHEN what IN ('DELETE', 'TRUNCATE') THEN old ELSE new END;
  side text := CASE WHEN what IN ('DELETE', 'TRUNCATE') THEN 'old' ELSE 'new' END;
  id text := audit.spine_row_id_sql(columns, key, row_, hidden);
  old_id text := audit.spine_row_id_sql(columns, key, old, hidden);
  tenants text := (audit.spine_tenants_sql(target, o, row_, o.tenant_by_keys)).sql;
  parent text := (SELECT audit.spine_row_id_sql(columns, ARRAY[name], row_, hidden) FROM unnest(columns) WHERE name = o.parent);
  former_parent text;
  fields jsonb;
  flags text[];
  action text;
  whole text;
  long text := 'false';
  hands text := 'false';
  condition text;
BEGIN
  fields := jsonb_build_object('op', quote_literal(what), 'table_name', quote_literal(setup.shape ->> 'table'),
    'table_id', quote_literal(setup.id), 'record_id', id,
    'actor', CASE WHEN o.require_actor AND what NOT IN ('SNAPSHOT', 'departed', 'arrived')
      THEN format('coalesce(%s.actor, audit.spine_require_actor(%L))', c, setup.shape ->> 'table') END,
    'prior_step', CASE WHEN what NOT IN ('INSERT', 'SNAPSHOT', 'TRUNCATE') THEN c || '.step - 1' END,
    'metadata', (SELECT format('coalesce(%s.metadata, ''{}'') || %s', c, audit.spine_object_sql(array_agg(name), array_agg(value)))
                 FROM audit.spine_cells(columns, o, row_) WHERE name = ANY (o.context_columns) AND name <> ALL (hidden) HAVING count(*) > 0));
  IF tenants IS NOT NULL THEN
    flags := flags || (tenants || ' AS tenants');
  END IF;

  IF what IN ('INSERT', 'DELETE', 'TRUNCATE', 'SNAPSHOT', 'arrived') THEN
    fields := fields || (SELECT jsonb_build_object(side || '_exact', audit.spine_sparse_sql(array_agg(name), array_agg(exact)),
        side || '_values', CASE WHEN count(*) = cardinality(columns) AND bool_and(value = format('%s.%I', row_, name)) AND what <> 'arrived'
          THEN format('to_jsonb(%s%s)', row_, CASE WHEN row_ IN ('o', 'n') THEN '.*' END)
          ELSE audit.spine_object_sql(array_agg(name), array_agg(value)) END)
      FROM audit.spine_cells(columns, o, row_));
  END IF;

  IF what NOT IN ('INSERT', 'DELETE', 'TRUNCATE', 'SNAPSHOT') THEN
    SELECT flags || array_agg(format('%s AS c%s', audit.spine_differs_sql(kind, format('%s.%I', old, name), format('%s.%I', new, name)), number)),
      string_agg('f.c' || number, ' OR ') FILTER (WHERE name <> ALL (o.ignore) OR name = ANY (key)),
      string_agg(format('f.c%s AND num_nulls(%s.%I) = 0', number, old, name), ' OR '),
      format('(%s) AND %s IS DISTINCT FROM %s', coalesce(string_agg('f.c' || number, ' OR ') FILTER (WHERE name = ANY (key)), 'false'), old_id, id)
    INTO flags, condition, hands, whole
    FROM unnest(columns) WHERE (name <> ALL (o.exclude) OR name = ANY (key)) AND NOT is_virtual;
    fields := fields || jsonb_build_object('old_record_id', format('CASE WHEN %s THEN %s END', whole, old_id));
    -- With the rest of the row, each key's history can be read without following the other's.
    long := CASE WHEN NOT EXISTS (SELECT FROM unnest(columns) WHERE name = ANY (key) AND kind NOT IN ('integer', 'plain', 'moment')) THEN 'false'
      ELSE format('octet_length(%s) > 2400', audit.spine_row_id_sql(columns, key, new)) END;
    SELECT format('CASE WHEN %1$s AND NOT %2$s THEN ''soft_delete'' WHEN %2$s AND NOT %1$s THEN ''restore'' END', is_set[2], is_set[1])
    INTO action FROM unnest(columns), LATERAL (
      SELECT array_agg(format(CASE WHEN kind = 'plain' THEN '(coalesce(to_jsonb(%s.%I), ''false'') <> ''false'')' ELSE '(num_nulls(%s.%I) = 0)' END, own, name))
      FROM unnest(ARRAY[old, new]) own) sides (is_set)
    WHERE name = o.soft_delete;
    DECLARE
      moved text := whole;
      rest text;
    BEGIN
      whole := CASE WHEN o.full_rows OR key = '{}' THEN 'true'
        WHEN cardinality(key) = 1 AND o.key = key THEN format('num_nulls(%s.%I, %s.%2$I) > 0', old, key[1], new) ELSE 'false' END;
      rest := format('NOT (%s) AND (%s OR %s)', whole, moved, long);
      IF what IN ('UPDATE', 'handed') THEN
        fields := fields || (
          SELECT jsonb_build_object('op', '''UPDATE''', 'action', action,
            'old_values', audit.spine_object_sql(array_agg(name), array_agg(was.value), array_agg(shown)),
            'new_values', audit.spine_object_sql(array_agg(name), array_agg(now.value), array_agg(shown)),
            'unchanged', format('CASE WHEN %s THEN %s END', rest, audit.spine_object_sql(array_agg(name), array_agg(was.value), array_agg(kept))),
            'old_exact', audit.spine_sparse_sql(array_agg(name), array_agg(
              'CASE WHEN ' || shown || ' OR ' || rest || ' AND ' || kept || ' THEN ' || was.exact || ' END')),
            -- A redacted value looks the same on both sides, so its change is marked.
            'new_exact', audit.spine_sparse_sql(array_agg(name), array_agg(CASE WHEN name = ANY (o.redact)
              THEN format('nullif(f.c%s, false)', number) ELSE 'CASE WHEN ' || shown || ' THEN ' || now.exact || ' END' END)))
          FROM audit.spine_cells(columns, o, old) was JOIN audit.spine_cells(columns, o, new) now USING (name, number),
            format('(f.c%s OR %s)', number, whole) shown,
            format('(NOT f.c%s AND (%s OR %s))', number, (long = 'false' OR name = ANY (key))::text, moved) kept);
      END IF;
    END;
    condition := concat_ws(' OR ', 'false', condition, '(' || action || ') IS NOT NULL');
    former_parent := (SELECT format('nullif(%s, %s)', audit.spine_row_id_sql(columns, ARRAY[name], old, hidden), parent)
                      FROM unnest(columns) WHERE name = o.parent);
    IF what <> 'UPDATE' THEN
      -- A row that is nobody's may still have the values of an earlier tenant.
      flags := flags || ((audit.spine_tenants_sql(target, o, old, o.tenant_by_keys)).sql || ' AS former');
      hands := format('(f.former <> f.tenants AND (f.former <> ''{}'' OR %s))', coalesce(hands, 'false'));
      condition := CASE what WHEN 'handed' THEN condition || ' OR ' || hands
        WHEN 'departed' THEN hands || ' AND cardinality(f.former) = 1 AND f.tenants <> ''{}'''
        WHEN 'arrived' THEN hands || ' AND cardinality(f.tenants) = 1' ELSE hands END;
    END IF;
  END IF;

  tenants := CASE WHEN tenants IS NULL THEN NULL WHEN what = 'departed' THEN 'f.former'
    WHEN what = 'handed' THEN format($$CASE WHEN %s THEN audit.spine_set(coalesce(nullif(f.former, '{}'), '{""}') || f.tenants) ELSE f.tenants END$$, hands)
    ELSE 'f.tenants' END;
  fields := fields || jsonb_build_object(
    'tenant', 'CASE cardinality(' || tenants || ') WHEN 1 THEN nullif((' || tenants || ')[1], '''') END',
    'extra', audit.spine_sparse_sql('{tenants, parent, former_parent}', ARRAY[
      'CASE WHEN cardinality(' || tenants || ') > 1 THEN ' || tenants || ' END', parent, CASE WHEN what <> 'arrived' THEN former_parent END]));
  IF what IN ('departed', 'arrived') THEN
    -- The context is told only to the tenant that it names.
    fields := fields - 'old_record_id' || jsonb_build_object('action', quote_literal(what))
      || CASE what WHEN 'departed' THEN jsonb_build_object('op', '''EVENT''', 'record_id', old_id, 'extra', NULL, 'metadata', NULL)
        ELSE '{"op": "''SNAPSHOT''"}' END;
    fields := fields || (
      SELECT jsonb_object_agg(name, format('CASE WHEN %s.tenant = %s[1] THEN %s ELSE %s END', c, tenants,
        coalesce(fields ->> name, CASE name WHEN 'db_user' THEN 'session_user' ELSE c || '.' || name END),
        coalesce(CASE name WHEN 'metadata' THEN replace(fields ->> name, c || '.metadata', 'NULL::jsonb') END, 'NULL')))
      FROM unnest('{actor, request_id, reason, ip, metadata, db_user, db_role, application}'::text[]) name);
  END IF;
  source := concat('FROM ' || nullif(concat_ws(', ', source, 'LATERAL (SELECT ' || array_to_string(flags, ', ') || ' OFFSET 0) f'), ''),
    E'\n  WHERE ' || condition);
  RETURN CASE what WHEN 'whether' THEN 'SELECT ' || source ELSE audit.spine_insert_sql(fields, c, source) END;
END $fn$;
