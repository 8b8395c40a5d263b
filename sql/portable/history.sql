-- A record's entries, and what each has changed. keys.sql gives these their public names.

CREATE OR REPLACE FUNCTION audit.spine_keyed_history(target regclass, key text[]) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  s audit.spine_subject := audit.spine_subject_of(target);
BEGIN
  RETURN QUERY SELECT * FROM audit.spine_history(s, audit.spine_ids(s, key));
END $$;

CREATE OR REPLACE FUNCTION audit.history_for(entity text, record_id text) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql STABLE ROWS 20 SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  wanted text := audit.spine_shorten(record_id);
BEGIN
  PERFORM audit.spine_require_given('entity', entity), audit.spine_mention_pruning();
  IF wanted IS NULL THEN
    RETURN QUERY SELECT * FROM audit.audit_log l WHERE table_name = entity AND l.record_id IS NULL ORDER BY step, seq;
  ELSE
    RETURN QUERY SELECT * FROM audit.audit_log l WHERE table_name = entity AND l.record_id = wanted ORDER BY step, seq;
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_differences(field text, old jsonb, new jsonb, deep boolean)
RETURNS TABLE (path text, before jsonb, after jsonb)
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
BEGIN
  IF deep AND jsonb_typeof(old) = 'object' AND jsonb_typeof(new) = 'object' THEN
    RETURN QUERY SELECT inner_.* FROM (SELECT key FROM jsonb_object_keys(old || new) key ORDER BY key COLLATE "C") keys,
      audit.spine_differences(field || '.' || key, old -> key, new -> key, true) inner_;
  ELSIF old::text IS DISTINCT FROM new::text THEN
    RETURN QUERY VALUES (field, old, new);
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.changes(entry audit.audit_log, deep boolean DEFAULT false)
RETURNS TABLE (field text, before jsonb, after jsonb)
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE ROWS 5 SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  name text;
BEGIN
  IF jsonb_typeof(entry.old_values) <> 'object' OR jsonb_typeof(entry.new_values) <> 'object' THEN
    RETURN QUERY VALUES (NULL, entry.old_values, entry.new_values);
    RETURN;
  END IF;
  FOR name IN SELECT key FROM jsonb_object_keys(coalesce(entry.old_values, '{}') || coalesce(entry.new_values, '{}')) key ORDER BY key COLLATE "C" LOOP
    RETURN QUERY SELECT * FROM audit.spine_differences(name, entry.old_values -> name, entry.new_values -> name, deep);
    -- Some changes show only in the exact text.
    IF NOT FOUND AND entry.old_exact -> name IS DISTINCT FROM entry.new_exact -> name THEN
      RETURN QUERY VALUES (name, entry.old_values -> name, entry.new_values -> name);
    END IF;
  END LOOP;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_erased_columns(erasure jsonb) RETURNS SETOF text
LANGUAGE sql IMMUTABLE AS $$ SELECT substr(name, 7) FROM jsonb_object_keys(erasure -> 'commitments') name WHERE name ^@ 'value:' $$;

CREATE OR REPLACE FUNCTION audit.spine_keyed_blame(target regclass, key text[])
RETURNS TABLE (field text, value jsonb, at timestamptz, actor text, seq bigint)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_column
DECLARE
  s audit.spine_subject := audit.spine_subject_of(target);
  life audit.audit_log[] := ARRAY(SELECT l FROM audit.spine_life(s, audit.spine_ids(s, key), 9223372036854775807) l);
  cause text := (SELECT change #>> '{gap, cause}' FROM audit.spine_timeline((s.setup).id) t
                 WHERE t.seq > life[cardinality(life)].seq AND change #>> '{gap, kind}' <> 'values' LIMIT 1);
BEGIN
  PERFORM audit.spine_mention_pruning();
  IF cause IS NOT NULL THEN
    RAISE NOTICE 'the row may have changed without an entry, because %', cause;
  END IF;
  RETURN QUERY
    SELECT name, own.value, CASE WHEN is_sure THEN own.at END, CASE WHEN is_sure THEN own.actor END, CASE WHEN is_sure THEN own.seq END
    FROM jsonb_array_elements((s.setup).shape -> 'columns') WITH ORDINALITY today (c, place), jsonb_array_element_text(c, 0) name, LATERAL (
      SELECT * FROM (
        SELECT l.new_values -> was.key AS value, l.at, CASE WHEN op <> 'SNAPSHOT' THEN l.actor END AS actor, l.seq, step,
          -- Some entries hold unchanged fields too, and nothing tells whether an erased one had changed.
          l.new_values ? was.key IS TRUE OR op <> 'UPDATE' OR old_record_id IS NULL AND unchanged IS NULL AND NOT coalesce((
            SELECT change #> '{after, options}' ? 'full_rows' FROM audit.spine_timeline((s.setup).id) t
            WHERE t.seq < l.seq AND change ? 'after' ORDER BY t.seq DESC LIMIT 1), false) AS is_sure,
          -- Whoever took a snapshot did not set the value.
          CASE WHEN op = 'SNAPSHOT' THEN l.new_values -> was.key IS DISTINCT FROM lag(l.new_values -> was.key) OVER (ORDER BY step, l.seq)
            ELSE ((l.old_values -> was.key)::text, old_exact -> was.key) IS DISTINCT FROM ((l.new_values -> was.key)::text, new_exact -> was.key)
              OR NOT coalesce(l.new_values ? was.key, false) END AS is_news
        FROM unnest(life) l JOIN unnest(s.eras) era ON l.seq > era.after AND l.seq <= era.through, jsonb_each_text(era.columns) was
        WHERE was.value = name AND (l.new_values ? was.key OR erasure -> 'commitments' ? ('value:' || was.key))
      ) writes WHERE is_news ORDER BY step DESC, writes.seq DESC LIMIT 1) own
    WHERE NOT coalesce((s.setup).shape #> '{options, exclude}' ? name, false) ORDER BY place;
END $$;

-- Under row security the planner may not use an index on an expression.
CREATE OR REPLACE FUNCTION audit.spine_children(id text) RETURNS SETOF bigint
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
  SELECT audit.spine_require_select('audit_log');
  SELECT seq FROM audit.audit_log WHERE (extra ->> 'parent' = $1 OR extra ->> 'former_parent' = $1)
    AND (audit.spine_has_right(audit.spine_caller(), 'read') OR tenant = (SELECT audit.spine_visible_tenant()));
$$;

-- Whether the table's parent column has ever referred to a table of these names.
CREATE OR REPLACE FUNCTION audit.spine_was_child(child uuid, names text[]) RETURNS boolean
LANGUAGE sql STABLE AS $$
  SELECT EXISTS (SELECT FROM audit.spine_timeline(child), unnest(ARRAY[change -> 'before', change -> 'after']) shape,
      jsonb_array_elements(shape -> 'references') reference
    WHERE reference ->> 'parent' = ANY (names) AND reference -> 'columns' = jsonb_build_array(shape #> '{options, parent}'))
$$;

CREATE OR REPLACE FUNCTION audit.spine_keyed_activity(target regclass, key text[]) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  s audit.spine_subject := audit.spine_subject_of(target);
  ids text[] := audit.spine_ids(s, key);
  children uuid[];
  is_hidden boolean;
  latecomers text;
BEGIN
  SELECT array_agg(child.id), bool_or(o.parent = ANY (o.exclude || o.redact)),
    string_agg(DISTINCT child.shape ->> 'table', ', ') FILTER (WHERE EXISTS (
      SELECT FROM audit.spine_timeline(child.id) WHERE change ?& '{before, after}' AND NOT change ? 'renamed'
        AND change #> '{before, options, parent}' IS DISTINCT FROM change #> '{after, options, parent}'))
  INTO children, is_hidden, latecomers
  FROM audit.spine_references(NULL, target) r, audit.spine_setup_of(own) child, audit.spine_options_of(child.shape) o
  WHERE r.columns = ARRAY[o.parent];
  IF latecomers IS NOT NULL THEN
    RAISE NOTICE 'the entries of % from before their parent was named are left out', latecomers;
  END IF;
  -- Their foreign key, or their table, may be gone.
  children := children || ARRAY(
    SELECT table_id FROM (
      SELECT DISTINCT table_id FROM unnest(ids) own, audit.spine_children(own) child,
        LATERAL (SELECT table_id FROM audit.audit_log WHERE seq = child OFFSET 0) l OFFSET 0) found
    WHERE (table_id = ANY (children)) IS NOT TRUE AND audit.spine_was_child(table_id, s.names));
  RETURN QUERY WITH own AS MATERIALIZED (SELECT * FROM audit.spine_history(s, ids)), keys (id, first, last) AS (
      SELECT unnest(ids), 0, 9223372036854775807
      UNION ALL
      -- A former key counts from the transaction that took it to the one that gave it up.
      SELECT old_record_id, coalesce((SELECT max(taken.tx) FROM own taken WHERE taken.record_id = own.old_record_id AND taken.step < own.step
        AND (taken.op = 'INSERT' OR taken.old_record_id IS NOT NULL)), 0), tx
      FROM own WHERE old_record_id <> ALL (ids))
    SELECT DISTINCT ON (step, seq) * FROM (
      TABLE own UNION ALL
      SELECT l.* FROM keys, unnest(ARRAY[keys.id, CASE WHEN is_hidden THEN audit.spine_concealed(keys.id) END]) spelling,
        audit.spine_children(spelling) child, LATERAL (SELECT * FROM audit.audit_log WHERE seq = child OFFSET 0) l
      WHERE l.table_id = ANY (children) AND l.tx BETWEEN first AND last) found
    ORDER BY step, seq;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_transactions(since timestamptz, until timestamptz, by_actor text, target regclass)
RETURNS SETOF record
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan SET jit = off AS $$
DECLARE
  s audit.spine_subject := CASE WHEN target IS NOT NULL THEN audit.spine_subject_of(target) END;
BEGIN
  PERFORM audit.spine_require_order(since, until), audit.spine_mention_pruning();
  RETURN QUERY EXECUTE replace(replace($sql$@TRANSACTIONS@$sql$,
    '/* row changes */', $sql$op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE')$sql$),
    '/* chosen */', concat(CASE WHEN since IS NOT NULL THEN ' AND at >= $1' END, CASE WHEN until IS NOT NULL THEN ' AND at < $2' END,
      CASE WHEN by_actor IS NOT NULL THEN ' AND actor = $3' END, CASE WHEN target IS NOT NULL THEN ' AND table_name = ANY ($4) AND table_id = $5' END))
  USING since, until, by_actor, s.names, (s.setup).id;
END $$;

CREATE OR REPLACE FUNCTION audit.transactions(
  since timestamptz DEFAULT NULL, until timestamptz DEFAULT NULL, actor text DEFAULT NULL, target regclass DEFAULT NULL
) RETURNS TABLE (
  tx bigint, first_at timestamptz, last_at timestamptz, actor text, db_role text, request_id text,
  tables text[], inserts bigint, updates bigint, deletes bigint, truncates bigint
)
LANGUAGE sql STABLE AS $$
  SELECT * FROM audit.spine_transactions($1, $2, $3, $4) AS (tx bigint, first_at timestamptz, last_at timestamptz, actor text, db_role text,
    request_id text, tables text[], inserts bigint, updates bigint, deletes bigint, truncates bigint)
$$;

CREATE OR REPLACE FUNCTION audit.spine_require_order(since timestamptz, until timestamptz) RETURNS void
LANGUAGE plpgsql STABLE AS $$
BEGIN
  IF until < since THEN
    RAISE invalid_parameter_value USING MESSAGE = 'until is before since', HINT = 'Give the earlier moment first.';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.cluster_log(condition text DEFAULT 'true', max_entries int DEFAULT 1000) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM audit.spine_refuse('audit.cluster_log()');
END $$;
