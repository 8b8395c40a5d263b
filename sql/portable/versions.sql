-- audit.versions and audit.diff.

CREATE OR REPLACE FUNCTION audit.spine_keyed_versions(target anyelement, key text[])
RETURNS TABLE (seq bigint, at timestamptz, actor text, op text, version anyelement)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET jit = off AS $fn$
#variable_conflict use_column
DECLARE
  s audit.spine_subject := audit.spine_subject_of_type(pg_typeof(target), 'versions', false);
  ids text[] := audit.spine_ids(s, key);
  entries audit.audit_log[] := ARRAY(SELECT l FROM audit.spine_history(s, ids) l WHERE l.op <> 'EVENT');
  -- By record id, the row that had it, going back in time.
  rows jsonb := '{}';
  versions jsonb[];
  move record;
  id text;
  hidden text[];
  -- Only what follows such columns' writes can tell whether they are in order.
  circles text[] := ARRAY(
    SELECT DISTINCT cell.key FROM unnest(entries) WITH ORDINALITY l, audit.spine_moves(entries[ordinality]) m, jsonb_each(m.old) cell
    WHERE m.move = 'changes' AND l.tx IN (entries[ordinality - 1].tx, entries[ordinality + 1].tx) GROUP BY l.tx, cell.key
    HAVING audit.spine_is_circle(s, cell.key, array_agg(value ORDER BY ordinality), array_agg(m.new -> cell.key ORDER BY ordinality)));
  today jsonb := '{}';
BEGIN
  IF NOT audit.spine_sees_whole_log() THEN
    PERFORM audit.spine_require_visible((s.setup).id, ids || ARRAY(SELECT DISTINCT record_id FROM unnest(entries)),
      '-infinity');
  END IF;
  IF entries = '{}' THEN
    RETURN;
  END IF;
  PERFORM audit.spine_require_known(s, entries[1].at, of_tx => entries[1].tx);
  -- A migration counts from its commit, but may have come after entries of its own transaction.
  PERFORM audit.spine_unknown(s, audit.spine_obstacle_in(change)) FROM audit.spine_timeline((s.setup).id) t
  WHERE t.seq > entries[1].seq AND audit.spine_obstacle_in(change) IS NOT NULL;
  hidden := audit.spine_hidden_since(s, entries[1].at);
  IF audit.spine_is_present(s, key, ids) THEN
    rows := jsonb_build_object(ids[1], '{}'::jsonb);
    IF circles <> '{}' THEN
      EXECUTE format('SELECT %s FROM %s t WHERE %s', (
        SELECT audit.spine_object_sql(array_agg(name), array_agg(format('jsonb_build_array((audit.spine_encode(t.%I)).value)', name)))
        FROM unnest(audit.spine_set(circles, hidden)) name), s.target::regclass, audit.spine_key_condition(s)) INTO today USING key;
    END IF;
  END IF;
  versions := array_fill(NULL::jsonb, ARRAY[cardinality(entries)]);
  FOR move IN
    SELECT place, m.* FROM unnest(entries) WITH ORDINALITY e (seq), LATERAL (SELECT ordinality::int) own (place), LATERAL (
      SELECT * FROM audit.spine_moves(entries[place]) UNION ALL
      SELECT record_id, 'seen', 1, NULL, audit.spine_cells_of(new_values, new_exact, erasure) WHERE e.op = 'SNAPSHOT') m
    ORDER BY step DESC, rank DESC, place DESC
  LOOP
    id := CASE WHEN move.id = ANY (ids) THEN ids[1] ELSE coalesce(move.id, '') END;
    IF move.move = 'changes' AND NOT rows ? id THEN
      PERFORM audit.spine_unknown(s, 'the row contradicts its entries');
    ELSIF move.move <> 'goes' THEN
      PERFORM audit.spine_follows(s, move.new, today || (rows -> id))
      WHERE entries[move.place].tx = entries[move.place + 1].tx OR move.new ?| circles;
      versions[move.place] := coalesce(rows -> id, '{}') || move.new;
    END IF;
    rows := CASE move.move WHEN 'comes' THEN rows - id WHEN 'seen' THEN rows
      WHEN 'goes' THEN rows || jsonb_build_object(id, move.old)
      ELSE rows || jsonb_build_object(id, versions[move.place] || move.old) END;
  END LOOP;
  IF EXISTS (SELECT FROM unnest(entries), audit.spine_erased_columns(erasure)) THEN
    RAISE WARNING 'erased values are NULL';
  END IF;
  RETURN QUERY EXECUTE format($sql$
    SELECT l.seq, l.at, l.actor COLLATE "default", l.op COLLATE "default", CASE WHEN cells IS NOT NULL THEN %1$s END
    FROM unnest($2) WITH ORDINALITY l JOIN (
      SELECT *, (SELECT ROW(t.*)::%2$s FROM %2$s t WHERE %3$s LIMIT 1) AS today
      FROM unnest($3) WITH ORDINALITY v (cells, ordinality) OFFSET 0) own USING (ordinality)
    ORDER BY ordinality
    $sql$, audit.spine_row_sql(s.target, hidden), s.target::regclass,
    audit.spine_key_condition(s))
  USING key, entries, versions;
END $fn$;

CREATE OR REPLACE FUNCTION audit.spine_shown(cell jsonb, is_redacted boolean) RETURNS jsonb
LANGUAGE sql IMMUTABLE
RETURN CASE WHEN is_redacted AND cell -> 0 <> 'null' THEN '"[redacted]"' ELSE coalesce(cell -> 0, '"[erased]"') END;

CREATE OR REPLACE FUNCTION audit.diff(target regclass, since timestamptz, until timestamptz DEFAULT NULL)
RETURNS TABLE (record_id text, op text, old_values jsonb, new_values jsonb)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET jit = off SET enable_nestloop = off AS $$
#variable_conflict use_column
DECLARE
  s audit.spine_subject;
BEGIN
  IF NOT audit.spine_sees_whole_log() THEN
    RAISE insufficient_privilege USING MESSAGE = 'audit.diff() needs to read the whole log',
      HINT = 'Use a role that has the right to read.';
  END IF;
  s := audit.spine_subject_of(target);
  PERFORM audit.spine_require_given('since', since::text), audit.spine_require_order(since, until),
    audit.spine_require_known(s, since, coalesce(until, 'infinity'));
  RETURN QUERY WITH moves AS MATERIALIZED (
    SELECT m.id, tx, move, m.old, m.new, row_number() OVER (ORDER BY step, rank, seq) AS place,
      CASE WHEN tx = lag(tx) OVER own AND m.id IS NOT NULL THEN audit.spine_follows(s, lag(m.new) OVER own, m.old) END AS follows
    FROM audit.spine_later(s, since, coalesce(until, 'infinity')) l, audit.spine_moves(l) m
    WHERE CASE WHEN l.erased THEN audit.spine_has_key(l.erasure) ELSE true END
    WINDOW own AS (PARTITION BY m.id ORDER BY step, rank, seq)
  ), keys AS MATERIALIZED (
    SELECT id, (array_agg(move ORDER BY place))[1] AS first, (array_agg(move ORDER BY place DESC))[1] AS last,
      min(place) FILTER (WHERE move = 'goes') AS gone, max(place) FILTER (WHERE move = 'comes') AS come
    FROM moves WHERE id IS NOT NULL GROUP BY id
  ), circles AS MATERIALIZED (
    SELECT id, tx, key FROM moves m, jsonb_each(m.old)
    WHERE (id, tx) IN (SELECT id, tx FROM moves GROUP BY 1, 2 HAVING count(*) > 1 AND bool_and(move = 'changes'))
    GROUP BY 1, 2, 3 HAVING audit.spine_is_circle(s, key, array_agg(value ORDER BY place), array_agg(m.new -> key ORDER BY place))
  ), sides AS (
    SELECT id, was, now FROM (
      SELECT id, jsonb_object_agg(key, value ORDER BY place DESC) AS was FROM moves m JOIN keys USING (id), jsonb_each(m.old) cell
      WHERE first <> 'comes' AND place <= coalesce(gone, place)
        AND NOT EXISTS (SELECT FROM circles c WHERE (c.id, c.tx, c.key) = (m.id, m.tx, cell.key))
      GROUP BY id) earlier
    FULL JOIN (
      SELECT id, jsonb_object_agg(key, value ORDER BY place) AS now FROM moves m JOIN keys USING (id), jsonb_each(m.new) cell
      WHERE last <> 'goes' AND place >= coalesce(come, place)
        AND NOT EXISTS (SELECT FROM circles c WHERE (c.id, c.tx, c.key) = (m.id, m.tx, cell.key))
      GROUP BY id) later USING (id)
    UNION ALL
    SELECT NULL, CASE WHEN balance < 0 THEN cells END, CASE WHEN balance > 0 THEN cells END FROM (
      SELECT coalesce(m.old, m.new)::text::jsonb, sum(CASE move WHEN 'goes' THEN -1 ELSE 1 END) FROM moves m WHERE id IS NULL
      GROUP BY coalesce(m.old, m.new)::text) loose (cells, balance), generate_series(1, abs(balance))
  )
  SELECT id COLLATE "default", CASE WHEN was IS NULL THEN 'INSERT' WHEN now IS NULL THEN 'DELETE' ELSE 'UPDATE' END, shown.*
  FROM sides, LATERAL (
    SELECT jsonb_object_agg(key, audit.spine_shown(was -> key, is_redacted)) FILTER (WHERE was IS NOT NULL),
      jsonb_object_agg(key, audit.spine_shown(now -> key, is_redacted)) FILTER (WHERE now IS NOT NULL)
    FROM jsonb_object_keys(coalesce(now, was)) key, coalesce((s.setup).shape #> '{options, redact}' ? key, false) is_redacted
    -- A hidden value that was written may have changed.
    WHERE CASE WHEN is_redacted THEN now -> key -> 0 <> 'null' OR was -> key -> 0 IS DISTINCT FROM now -> key -> 0
      ELSE (was -> key)::text IS DISTINCT FROM (now -> key)::text END OR now -> key = '[]'
    HAVING count(*) > 0) shown
  ORDER BY id;
END $$;
