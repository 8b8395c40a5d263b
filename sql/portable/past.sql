-- as_of, and what versions and diff share with it. A row is handled as cells: for each column that the log speaks of,
-- its JSON and its exact text, or nothing if it is erased. Today's row supplies the other columns.

CREATE OR REPLACE FUNCTION audit.spine_unknown(s audit.spine_subject, cause text, earliest timestamptz DEFAULT NULL) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RAISE object_not_in_prerequisite_state USING
    MESSAGE = format('the log cannot know the past of %s, because %s', s.target::regclass, cause),
    HINT = coalesce('The earliest moment that it can answer for is ' || earliest || '.', 'audit.history() has its entries.');
END $$;

-- A transaction counts from its commit.
CREATE OR REPLACE FUNCTION audit.spine_ended(of_tx bigint) RETURNS timestamptz
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET enable_indexscan = off
SET jit = off AS $$
BEGIN
  PERFORM audit.spine_require_select('audit_log');
  RETURN greatest((SELECT max(at) FROM audit.spine_commits WHERE tx = of_tx),
    (SELECT max(at) FROM audit.audit_log WHERE seq >= of_tx AND tx = of_tx));
END $$;

-- Unlike spine_ended, it need not read a bulk change through.
CREATE OR REPLACE FUNCTION audit.spine_ended_after(of_tx bigint, moment timestamptz) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET enable_indexscan = off
SET jit = off AS $$
BEGIN
  PERFORM audit.spine_require_select('audit_log');
  RETURN EXISTS (SELECT FROM audit.spine_commits WHERE tx = of_tx AND at > moment)
    OR EXISTS (SELECT FROM audit.audit_log WHERE seq >= of_tx AND tx = of_tx AND at > moment);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_limits(of_table uuid) RETURNS TABLE (earliest timestamptz, cause text)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('audit_log');
  SELECT coalesce(greatest((SELECT min(at) FROM audit.spine_beginning), (SELECT max(at) FROM audit.spine_restarts)), 'infinity'),
    'this copy of the log began later'
  UNION ALL SELECT max(earliest), 'older entries have been pruned' FROM audit.spine_prunes
  WHERE through_seq >= coalesce((SELECT seq FROM audit.spine_events(of_table) WHERE NOT change ? 'before' LIMIT 1), 0)
  UNION ALL SELECT until, 'older entries have expired' FROM audit.spine_expiries WHERE table_id = of_table
$$;

-- Fails unless the log has all that happened to the table between the moments, under today's columns.
-- Given a transaction, the first moment is its end.
CREATE OR REPLACE FUNCTION audit.spine_require_known(s audit.spine_subject, since timestamptz,
  until timestamptz DEFAULT 'infinity', of_tx bigint DEFAULT NULL) RETURNS void
LANGUAGE plpgsql STABLE AS $$
DECLARE
  members oid[] := audit.spine_members(s.target);
  drift jsonb;
BEGIN
  EXECUTE format('SELECT FROM %s, audit.audit_log LIMIT 0', CASE WHEN has_table_privilege(s.target, 'SELECT')
    THEN s.target::regclass::text ELSE 'pg_am' END);
  -- TRUNCATE, a migration and pruning show to older snapshots too, while their entries do not.
  IF EXISTS (SELECT FROM pg_class WHERE oid = ANY (members || audit.spine_members('audit.audit_log'::regclass))
             AND nullif(relfilenode, 0) IS DISTINCT FROM pg_relation_filenode(oid)) THEN
    RAISE serialization_failure USING
      MESSAGE = format('%s or the log has changed since the snapshot was taken', s.target::regclass), HINT = 'Try again.';
  END IF;
  drift := CASE WHEN audit.spine_facts(s.target, (s.setup).id) - 'file' <> (s.setup).facts - 'file'
    OR audit.spine_shape(s.target, audit.spine_options_of((s.setup).shape)) <> (s.setup).shape
      THEN audit.spine_drift(s.target, s.setup) END;
  PERFORM audit.spine_unknown(s, cause) FROM coalesce(CASE
    WHEN (s.setup).mode <> 'on' THEN 'auditing is disabled'
    WHEN (s.setup).shape -> 'options' ? 'ops' THEN 'its ops option leaves some kinds of write out'
    WHEN EXISTS (SELECT FROM pg_class WHERE oid = ANY (members) AND relpersistence = 'u') THEN 'it is unlogged'
    WHEN EXISTS (SELECT FROM pg_class WHERE oid = ANY (members[2:]) AND NOT relispartition) THEN 'it has inheritance children' END,
    audit.spine_problem_of(s.target, s.setup),
    audit.spine_obstacle_in(drift) || ', and the log does not have that yet: call audit.maintain()') cause
  WHERE cause IS NOT NULL;
  PERFORM audit.spine_unknown(s, cause, earliest) FROM (
    SELECT * FROM (
      SELECT * FROM audit.spine_limits((s.setup).id)
      UNION ALL
      SELECT ended, audit.spine_obstacle_in(change) FROM (
        SELECT change, ended, lag(ended, 1, '-infinity') OVER (ORDER BY seq) AS previous
        FROM audit.spine_timeline((s.setup).id), greatest(at, audit.spine_ended(tx)) ended) events
      -- A later entry may tell of a gap that began earlier.
      WHERE audit.spine_obstacle_in(change) IS NOT NULL
        AND (ended <= until OR change ?& '{before, after}' OR change ? 'after' AND previous <= until)
    ) limits WHERE earliest > since ORDER BY earliest DESC LIMIT 1) last
  WHERE of_tx IS NULL OR NOT audit.spine_ended_after(of_tx, earliest - interval '1 us');
END $$;

CREATE OR REPLACE FUNCTION audit.spine_obstacle_in(change jsonb) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN coalesce(change #>> '{gap, cause}', CASE
  WHEN change #> '{before, columns}' <> change #> '{after, columns}' OR change ?| '{renamed, dropped, retyped}'
    OR change #> '{before, key}' <> change #> '{after, key}'
  THEN 'its columns have changed since, which only the extension audit_spine can follow' END);

CREATE OR REPLACE FUNCTION audit.spine_cells_of(values_ jsonb, exact jsonb, erasure jsonb) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  RETURN (SELECT coalesce(jsonb_object_agg(key, cell), '{}') FROM (
    SELECT key, jsonb_build_array(value, exact -> key) FROM jsonb_each(values_)
    UNION ALL SELECT name, '[]' FROM audit.spine_erased_columns(erasure) name) cells (key, cell));
END $$;

-- What an entry means for each key: a row comes, goes or changes. Within a statement, rows go first.
CREATE OR REPLACE FUNCTION audit.spine_moves(l audit.audit_log) RETURNS TABLE (id text, move text, rank int, old jsonb, new jsonb)
LANGUAGE sql IMMUTABLE ROWS 1 AS $$
  SELECT id, move, rank,
    CASE WHEN move <> 'comes' THEN
      audit.spine_cells_of(coalesce(l.unchanged, '{}') || coalesce(l.old_values, '{}'), l.old_exact, l.erasure) END,
    CASE WHEN move <> 'goes' THEN audit.spine_cells_of(coalesce(l.unchanged, '{}') || coalesce(l.new_values, '{}'),
      (coalesce(l.old_exact, '{}') - audit.spine_keys(l.new_values)) || coalesce(l.new_exact, '{}'), l.erasure) END
  FROM (VALUES
    (CASE WHEN l.op = 'UPDATE' THEN l.old_record_id ELSE l.record_id END, 'goes', 0),
    (l.record_id, 'changes', 1), (l.record_id, 'comes', 2)) moves (id, move, rank)
  WHERE CASE
    WHEN l.op = 'UPDATE' THEN (move = 'changes') = (l.old_record_id IS NULL AND l.record_id IS NOT NULL)
    WHEN l.op = 'INSERT' THEN move = 'comes'
    ELSE move = 'goes' AND l.op IN ('DELETE', 'TRUNCATE') AND (l.old_values IS NOT NULL OR l.erased) END
$$;

CREATE OR REPLACE FUNCTION audit.spine_keys(object jsonb) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN ARRAY(SELECT jsonb_object_keys(object));

-- The table's entries by the transactions that ended after the moment, with whether they did so after until.
CREATE OR REPLACE FUNCTION audit.spine_later(s audit.spine_subject, moment timestamptz, until timestamptz DEFAULT 'infinity')
RETURNS SETOF audit.audit_log LANGUAGE plpgsql STABLE SET plan_cache_mode = force_custom_plan SET enable_nestloop = off
SET jit = off AS $$
BEGIN
  RETURN QUERY WITH late AS MATERIALIZED (
    SELECT tx FROM (SELECT tx, at FROM audit.audit_log WHERE at > moment
          UNION ALL SELECT tx, at FROM audit.spine_commits WHERE at > moment) ends
    GROUP BY tx HAVING max(at) <= until)
  SELECT l.* FROM audit.audit_log l JOIN late USING (tx) WHERE seq >= (SELECT min(tx) FROM late) AND table_id = (s.setup).id;
END $$;

-- A value of the model's type, from its JSON or its text. No cast of a user's runs.
CREATE OR REPLACE FUNCTION audit.spine_parsed(logged jsonb, model anyelement) RETURNS anyelement
LANGUAGE plpgsql STABLE SET search_path = public, pg_temp SET lc_monetary = 'C' SET datestyle = 'ISO, MDY'
SET intervalstyle = postgres SET array_nulls = on SET xmloption = content AS $$
DECLARE
  parsed record;
BEGIN
  EXECUTE pg_catalog.format('SELECT * FROM pg_catalog.jsonb_to_record($1) AS own (value %s)',
    pg_catalog.format_type(pg_catalog.pg_typeof(model), -1)) INTO parsed USING pg_catalog.jsonb_build_object('value', logged);
  RETURN parsed.value;
END $$;

-- The columns whose past the log does not have.
CREATE OR REPLACE FUNCTION audit.spine_hidden_since(s audit.spine_subject, moment timestamptz) RETURNS text[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
  names text[] := audit.spine_column_names(s.target);
  hidden text[];
  ignored text[];
BEGIN
  SELECT audit.spine_set(array_agg(name) FILTER (WHERE name = ANY (o.exclude || o.redact))),
    audit.spine_set(array_agg(name) FILTER (WHERE name = ANY (o.ignore)))
  INTO hidden, ignored
  FROM (SELECT (s.setup).shape UNION ALL SELECT change -> 'before' FROM audit.spine_timeline((s.setup).id)
    WHERE audit.spine_ended_after(tx, moment)) shapes,
    audit.spine_options_of(shape) o, unnest(names) name;
  IF hidden <> '{}' THEN
    RAISE NOTICE 'these columns are NULL, because they are hidden: %', array_to_string(hidden, ', ');
  END IF;
  IF ignored <> '{}' THEN
    RAISE NOTICE 'these columns may show a later value, because they are ignored: %', array_to_string(ignored, ', ');
  END IF;
  RETURN hidden;
END $$;

-- The expression for a row of the table, from own.cells and today's row own.today.
CREATE OR REPLACE FUNCTION audit.spine_row_sql(target oid, hidden text[]) RETURNS text
LANGUAGE sql STABLE AS $fn$
  SELECT format('ROW(%s)::%s', string_agg(format(CASE WHEN name = ANY (hidden) OR is_virtual THEN '%4$s' ELSE
      $$CASE WHEN %2$s IS NULL THEN (own.today).%1$I WHEN jsonb_typeof(%2$s -> 1) = 'string' THEN $$
      || CASE WHEN kind IN ('json', 'jsonb') THEN '(%2$s ->> 1)::%3$s' ELSE 'audit.spine_parsed(%2$s -> 1, %4$s)' END
      || ' WHEN %2$s ->> 0 IS NULL THEN %4$s ELSE '
      || CASE WHEN kind IN ('json', 'jsonb') THEN '(%2$s -> 0)::text::%3$s'
        WHEN kind IN ('array', 'odd', 'printed', 'other') THEN 'audit.spine_parsed(%2$s -> 0, %4$s)'
        ELSE '(%2$s ->> 0)::%3$s' END || ' END' END,
    name, format('(own.cells -> %L)', name), type_name, format('(NULL::%s).%I', target::regclass, name)),
    ', ' ORDER BY number), target::regclass)
  FROM unnest(audit.spine_columns(target))
$fn$;

CREATE OR REPLACE FUNCTION audit.spine_subject_of_type(type oid, function text, needs_all boolean) RETURNS audit.spine_subject
LANGUAGE plpgsql STABLE AS $$
DECLARE
  target oid := (SELECT c.oid FROM pg_type t JOIN pg_class c ON c.oid = typrelid WHERE t.oid = type AND relkind IN ('r', 'p'));
BEGIN
  IF target IS NULL THEN
    RAISE wrong_object_type USING MESSAGE = format('the first argument of audit.%s() must have a table''s row type', function),
      HINT = format('Write audit.%s(NULL::my_table, ...).', function);
  ELSIF NOT has_table_privilege(target, 'SELECT')
    OR needs_all AND (row_security_active(target) OR NOT audit.spine_sees_whole_log()) THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('audit.%s() needs to read every row of %s, and the whole log', function, target::regclass),
      HINT = 'Use a role that has SELECT on the table, is not under its row security, and has the right to read.';
  END IF;
  RETURN audit.spine_subject_of(target);
END $$;

-- Whether a tenant reader is shown all the entries that have the ids.
CREATE OR REPLACE FUNCTION audit.spine_require_visible(of_table uuid, ids text[], since timestamptz) RETURNS void
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_select('audit_log');
  IF EXISTS (SELECT FROM audit.audit_log WHERE (record_id = ANY (ids) OR old_record_id = ANY (ids)) AND table_id = of_table
    HAVING bool_or(tenant IS DISTINCT FROM (SELECT audit.spine_visible_tenant()) AND audit.spine_ended_after(tx, since))) THEN
    RAISE insufficient_privilege USING
      MESSAGE = 'row security hides an entry that the answer needs', HINT = 'Use a role that has the right to read the whole log.';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_key_condition(s audit.spine_subject) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT string_agg(format(CASE WHEN type.oid < 16384 OR typtype IN ('d', 'e') THEN 't.%I = %s'
    ELSE 'concat(t.%I) = concat(%s)' END, name, value), ' AND ')
  FROM audit.spine_key_parameters(s) JOIN pg_attribute ON (attrelid, attname) = (s.target, name::name)
    JOIN pg_type type ON type.oid = atttypid
$$;

-- Whether the table has the row. One that row security may hide is not taken for one that is gone.
CREATE OR REPLACE FUNCTION audit.spine_is_present(s audit.spine_subject, key text[], ids text[]) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
DECLARE
  is_present boolean;
BEGIN
  EXECUTE format('SELECT EXISTS (SELECT FROM %s t WHERE %s)', s.target::regclass, audit.spine_key_condition(s))
  INTO is_present USING key;
  IF NOT is_present AND row_security_active(s.target) AND (
    SELECT op IN ('DELETE', 'TRUNCATE') OR record_id <> ALL (ids) FROM audit.spine_under(s, ids)
    ORDER BY step DESC, seq DESC LIMIT 1
  ) IS NOT TRUE THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('row security may hide that row of %s', s.target::regclass), HINT = 'Use a role that can see it.';
  END IF;
  RETURN is_present;
END $$;

-- For an erased entry. It warns of what the answer lacks.
CREATE OR REPLACE FUNCTION audit.spine_has_key(erasure jsonb) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
DECLARE
  stamp text := statement_timestamp();
BEGIN
  IF NOT coalesce(erasure -> 'commitments' ?| '{column:record_id, column:old_record_id}', false) THEN
    RETURN true;
  ELSIF current_setting('audit.spine_warned', true) IS DISTINCT FROM stamp THEN
    stamp := set_config('audit.spine_warned', stamp, true);
    RAISE WARNING 'entries whose keys have been erased are left out';
  END IF;
  RETURN false;
END $$;

-- Counts a record whose values have been erased.
CREATE OR REPLACE FUNCTION audit.spine_leave_out() RETURNS boolean
LANGUAGE sql
RETURN set_config('audit.spine_left_out', (current_setting('audit.spine_left_out')::bigint + 1)::text, true) IS NULL;

-- Entries are in the order of their statements. That is not the order of their writes where a function
-- changed a row that its own statement had just written, and then the values do not follow one another.
CREATE OR REPLACE FUNCTION audit.spine_follows(s audit.spine_subject, earlier jsonb, later jsonb) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN NOT EXISTS (
    SELECT FROM jsonb_each(later)
    WHERE value -> 0 <> earlier -> key -> 0 AND '"[redacted]"' NOT IN (value -> 0, earlier -> key -> 0)
      AND NOT coalesce((s.setup).shape #> '{options, ignore}' ? key, false)
  ) OR audit.spine_unknown(s, 'a row''s entries do not follow one another');
END $$;

-- Whether a column's writes in one transaction end where they began. Then they follow one another in any order,
-- so only the entries after them can tell what it held.
CREATE OR REPLACE FUNCTION audit.spine_is_circle(s audit.spine_subject, name text, olds jsonb[], news jsonb[]) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN cardinality(olds) > 1 AND olds[1] = news[cardinality(news)] AND olds[1] -> 0 <> '"[redacted]"'
  AND NOT coalesce(((s).setup).shape #> '{options, ignore}' ? name, false);

-- For the whole table if key is NULL.
CREATE OR REPLACE FUNCTION audit.spine_keyed_as_of(target anyelement, moment timestamptz, key text[]) RETURNS SETOF anyelement
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET jit = off AS $fn$
DECLARE
  s audit.spine_subject := audit.spine_subject_of_type(pg_typeof(target), 'as_of', key IS NULL);
  ids text[] := CASE WHEN key IS NOT NULL THEN audit.spine_ids(s, key) END;
  own_key text[] := audit.spine_strings((s.setup).shape -> 'key');
  hidden text[];
  row_sql text;
BEGIN
  PERFORM audit.spine_require_given('moment', moment::text), audit.spine_require_known(s, moment);
  IF key IS NOT NULL AND NOT audit.spine_sees_whole_log() THEN
    PERFORM audit.spine_require_visible((s.setup).id, ids, moment);
  END IF;
  PERFORM audit.spine_is_present(s, key, ids) WHERE key IS NOT NULL AND row_security_active(s.target);
  hidden := audit.spine_hidden_since(s, moment);
  IF key IS NULL AND own_key && hidden
    AND EXISTS (SELECT FROM audit.spine_timeline((s.setup).id) WHERE audit.spine_ended_after(tx, moment)
    AND audit.spine_hides_key(change -> 'before') <> audit.spine_hides_key(change -> 'after'))
  THEN
    PERFORM audit.spine_unknown(s, 'its key has been hidden or revealed since');
  END IF;
  row_sql := audit.spine_row_sql(s.target, hidden);
  PERFORM set_config('audit.spine_left_out', '0', true);
  RETURN QUERY EXECUTE format($sql$
    WITH moves AS MATERIALIZED (
      SELECT CASE WHEN $1 IS NULL THEN m.id ELSE '' END AS id, tx, move, old, new,
        row_number() OVER (ORDER BY step, rank, seq) AS place,
        CASE WHEN tx = lag(tx) OVER own AND m.id IS NOT NULL THEN audit.spine_follows($2, lag(new) OVER own, old) END AS follows
      FROM %1$s l, audit.spine_moves(l) m
      WHERE CASE WHEN $1 IS NOT NULL THEN m.id = ANY ($4) WHEN l.erased THEN audit.spine_has_key(l.erasure) ELSE true END
      WINDOW own AS (PARTITION BY m.id ORDER BY step, rank, seq)
    ), keys AS (
      SELECT id, (array_agg(move ORDER BY place))[1] AS first, (array_agg(move ORDER BY place DESC))[1] AS last,
        min(place) FILTER (WHERE move = 'goes') AS gone,
        sum(CASE move WHEN 'comes' THEN 1 WHEN 'goes' THEN -1 ELSE 0 END) AS balance
      FROM moves WHERE id IS NOT NULL GROUP BY id
    ), circles AS (
      SELECT id, tx, key FROM moves, jsonb_each(old)
      WHERE (id, tx) IN (SELECT id, tx FROM moves GROUP BY 1, 2 HAVING count(*) > 1 AND bool_and(move = 'changes'))
      GROUP BY 1, 2, 3 HAVING audit.spine_is_circle($2, key, array_agg(value ORDER BY place), array_agg(new -> key ORDER BY place))
    ), past AS (
      -- Of a column's values, the earliest counts.
      SELECT id, first, last, balance, cells FROM keys LEFT JOIN (
        SELECT id, jsonb_object_agg(cell.key, value ORDER BY place DESC) AS cells
        FROM moves JOIN keys USING (id), jsonb_each(old) cell
        WHERE first <> 'comes' AND place <= coalesce(gone, place)
          AND NOT EXISTS (SELECT FROM circles c WHERE (c.id, c.tx, c.key) = (keys.id, moves.tx, cell.key))
        GROUP BY id) own USING (id)
    ), today AS (
      SELECT ROW(t.*)::%2$s AS t, %3$s AS id FROM %2$s t WHERE %4$s
    ), loose AS (
      -- Rows without a key are told by their values.
      SELECT (array_agg(row_))[1] AS row_, sum(count) AS count FROM (
        SELECT %5$s AS row_, count FROM (
          SELECT '{}'::jsonb, t, 1 FROM today WHERE id IS NULL
          UNION ALL SELECT coalesce(old, new), NULL, CASE move WHEN 'goes' THEN 1 ELSE -1 END FROM moves WHERE id IS NULL
        ) own (cells, today, count)) rows
      GROUP BY concat(row_)
    )
    SELECT (row_).* FROM (
      SELECT %5$s AS row_ FROM (
        SELECT coalesce(cells, '{}') AS cells, t AS today, first, last, balance,
          count(today.id) OVER (PARTITION BY coalesce(today.id, past.id)) AS present
        FROM (SELECT * FROM today WHERE id IS NOT NULL) today FULL JOIN past ON past.id = today.id COLLATE "C") own
      WHERE CASE WHEN first IS NULL THEN true
        WHEN present <> (last <> 'goes')::int OR present - balance <> (first <> 'comes')::int
          THEN audit.spine_unknown($2, 'a row contradicts its entries')
        WHEN first = 'comes' THEN false
        WHEN jsonb_path_exists(cells - $5, 'strict $.* ? (@.size() == 0)') THEN audit.spine_leave_out() ELSE true END
      UNION ALL
      SELECT row_ FROM loose, generate_series(1, abs(count))
      WHERE CASE WHEN count >= 0 THEN true ELSE audit.spine_unknown($2, 'a row contradicts its entries') END
      OFFSET 0) rows
    $sql$,
    CASE WHEN key IS NULL THEN 'audit.spine_later($2, $3)' ELSE 'audit.spine_later_under($2, $4, $3)' END, s.target::regclass,
    CASE WHEN key IS NULL THEN format(CASE WHEN audit.spine_hides_key((s.setup).shape)
      THEN 'audit.spine_concealed(%s)' ELSE '%s' END,
      audit.spine_present_id_sql(s.target, own_key)) ELSE '''''::text' END,
    CASE WHEN key IS NULL THEN 'true' ELSE audit.spine_key_condition(s) END, row_sql)
  USING key, s, moment, ids, hidden;
  IF current_setting('audit.spine_left_out') <> '0' THEN
    RAISE WARNING '% erased record(s) of % are left out', current_setting('audit.spine_left_out'), (s.setup).shape ->> 'table';
  END IF;
END $fn$;

-- The record id of today's row t, whatever the session's settings.
CREATE OR REPLACE FUNCTION audit.spine_present_id_sql(target oid, key text[]) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT audit.spine_row_id_sql(array_agg(ROW(number, name, type_name,
    CASE WHEN kind IN ('moment', 'printed', 'float', 'other') THEN 'odd' ELSE kind END,
    holds, is_virtual, version)::audit.spine_column), key, 't', '{}')
  FROM unnest(audit.spine_columns(target))
$$;

-- Transactions take turns at a row, so the late ones are its last.
CREATE OR REPLACE FUNCTION audit.spine_later_under(s audit.spine_subject, ids text[], moment timestamptz)
RETURNS SETOF audit.audit_log LANGUAGE plpgsql STABLE AS $$
DECLARE
  entry audit.audit_log;
  late bigint;
BEGIN
  FOR entry IN SELECT * FROM audit.spine_under(s, ids) ORDER BY step DESC, seq DESC LOOP
    EXIT WHEN entry.at <= moment AND entry.tx IS DISTINCT FROM late AND NOT audit.spine_ended_after(entry.tx, moment);
    late := entry.tx;
    RETURN NEXT entry;
  END LOOP;
END $$;

CREATE OR REPLACE FUNCTION audit.as_of(target anyelement, moment timestamptz) RETURNS SETOF anyelement
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN QUERY EXECUTE 'SELECT * FROM audit.spine_keyed_as_of($1, $2, NULL::text[])' USING target, moment;
END $$;
