-- Finds a record's entries. Unless it says otherwise, all of this runs with the caller's rights.

-- The entries about tables, pruned or not. It is inlined, so a condition reaches the indexes.
CREATE OR REPLACE FUNCTION audit.spine_all_events() RETURNS SETOF audit.spine_structures
LANGUAGE sql STABLE AS $$
  SELECT * FROM audit.audit_log WHERE structure IS NOT NULL UNION ALL TABLE audit.spine_structures
$$;

-- The entries about a table itself, pruned ones too.
CREATE OR REPLACE FUNCTION audit.spine_events(of_table uuid) RETURNS TABLE (seq bigint, tx bigint, at timestamptz, change jsonb)
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN QUERY SELECT e.seq, e.tx, e.at, structure FROM audit.spine_all_events() e WHERE table_id = of_table ORDER BY 1;
END $$;

-- They belong to no tenant, and tell only of the table's columns and gaps.
CREATE OR REPLACE FUNCTION audit.spine_timeline(of_table uuid) RETURNS TABLE (seq bigint, tx bigint, at timestamptz, change jsonb)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_select('audit_log');
  RETURN QUERY SELECT * FROM audit.spine_events(of_table);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_mention_pruning(past bigint DEFAULT 0) RETURNS void
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  through bigint := (SELECT max(through_seq) FROM audit.spine_prunes WHERE earliest IS NOT NULL);
BEGIN
  PERFORM audit.spine_require_select('audit_log');
  IF through > past THEN
    RAISE NOTICE 'older entries may have been pruned: the log starts after seq %', through;
  END IF;
END $$;

-- Newest first. columns gives today's name for each name then.
CREATE OR REPLACE FUNCTION audit.spine_eras(setup audit.spine_setup) RETURNS audit.spine_era[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
  era audit.spine_era := ROW(NULL, 9223372036854775807, setup.shape ->> 'table',
    (SELECT jsonb_object_agg(c ->> 0, c ->> 0) FROM jsonb_array_elements(setup.shape -> 'columns') c), true);
  eras audit.spine_era[];
  event record;
BEGIN
  FOR event IN SELECT seq, change FROM audit.spine_timeline(setup.id) WHERE change ? 'before' ORDER BY seq DESC LOOP
    era.after := event.seq;
    eras := eras || era;
    era.through := event.seq;
    era.table_name := event.change #>> '{before, table}';
    era.columns := (SELECT jsonb_strip_nulls(jsonb_object_agg(name, era.columns -> coalesce(event.change -> 'renamed' ->> name, name)))
      FROM jsonb_array_elements(event.change #> '{before, columns}') c, jsonb_array_element_text(c, 0) name
      WHERE NOT coalesce(event.change -> 'dropped' ? name, false));
    era.has_todays_key := setup.shape -> 'key' = to_jsonb(ARRAY(SELECT era.columns -> jsonb_array_elements_text(event.change #> '{before, key}')));
  END LOOP;
  era.after := 0;
  RETURN eras || era;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_subject_for(setup audit.spine_setup, target oid) RETURNS audit.spine_subject
LANGUAGE plpgsql STABLE AS $$
DECLARE
  eras audit.spine_era[] := audit.spine_eras(setup);
BEGIN
  RETURN ROW(target, setup, eras, ARRAY(SELECT DISTINCT table_name FROM unnest(eras)),
    ARRAY(SELECT int8range(after, through) FROM unnest(eras) WHERE NOT has_todays_key));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_subject_of(target oid) RETURNS audit.spine_subject
LANGUAGE plpgsql STABLE AS $$
DECLARE
  setup audit.spine_setup := audit.spine_own_setup(target);
BEGIN
  IF setup.id IS NULL THEN
    RAISE object_not_in_prerequisite_state USING
      MESSAGE = format('%s is not audited', target::regclass), HINT = 'Call audit.enable(). For a former table of this name, use audit.history_for().';
  END IF;
  RETURN audit.spine_subject_for(setup, target);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_concealed(id text) RETURNS text
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('audit_log');
  SELECT audit.spine_conceal(id) WHERE EXISTS (SELECT FROM audit.spine_secret WHERE key IS NOT NULL);
$$;

-- For each key column, its name and the expression that reads it from the array $1.
CREATE OR REPLACE FUNCTION audit.spine_key_parameters(s audit.spine_subject) RETURNS TABLE (name text, value text, is_json boolean)
LANGUAGE sql STABLE AS $$
  SELECT name, format('$1[%s]::%s', place, format_type(atttypid, CASE WHEN atttypid = 'bpchar'::regtype THEN atttypmod ELSE -1 END)),
    atttypid = 'jsonb'::regtype
  FROM audit.spine_strings((s.setup).shape -> 'key') names, unnest(audit.spine_key_of(s.target, names)) WITH ORDINALITY key (name, place)
  JOIN pg_attribute ON (attrelid, attname) = (s.target, name::name) ORDER BY place
$$;

-- The record ids that a key may be logged under, today's first.
CREATE OR REPLACE FUNCTION audit.spine_ids(s audit.spine_subject, key text[]) RETURNS text[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
  parts record;
  encoded jsonb;
  id text;
BEGIN
  SELECT count(*), string_agg(format('(audit.spine_encode(%s)).value', value), ', ') AS sql, bool_or(is_json) AS is_json
  INTO parts FROM audit.spine_key_parameters(s);
  IF parts.count IS DISTINCT FROM cardinality(key) THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('%s has %s key columns, and %s values were given', s.target::regclass, parts.count, cardinality(key)),
      HINT = 'Give one value for each column of audit.status.key.';
  END IF;
  EXECUTE format('SELECT audit.spine_trimmed(jsonb_build_array(%s))', parts.sql) INTO encoded USING key;
  id := audit.spine_shorten(
    CASE WHEN parts.count > 1 THEN encoded::text WHEN parts.is_json THEN (encoded -> 0)::text ELSE encoded ->> 0 END);
  RETURN array_remove(CASE
    WHEN audit.spine_hides_key((s.setup).shape) THEN ARRAY[audit.spine_concealed(id), id]
    WHEN EXISTS (SELECT FROM audit.spine_timeline((s.setup).id) WHERE audit.spine_hides_key(change -> 'before')) THEN ARRAY[id, audit.spine_concealed(id)]
    ELSE ARRAY[id] END, NULL);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_hides_key(shape jsonb) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN (coalesce(shape #> '{options, exclude}', '[]') || coalesce(shape #> '{options, redact}', '[]')) ?| audit.spine_strings(shape -> 'key');

-- Those that have one of the ids on either side.
CREATE OR REPLACE FUNCTION audit.spine_under(s audit.spine_subject, ids text[]) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql STABLE SET enable_seqscan = off SET jit = off AS $$
BEGIN
  RETURN QUERY SELECT * FROM (
    SELECT * FROM audit.audit_log WHERE record_id = ANY (ids) AND table_name = ANY (s.names)
    UNION ALL SELECT * FROM audit.audit_log WHERE old_record_id = ANY (ids) AND (record_id = ANY (ids)) IS NOT TRUE OFFSET 0
  ) found WHERE table_id = (s.setup).id AND NOT seq <@ ANY (s.skipped);
END $$;

-- The entries of the row that had the id before this step, back through its earlier keys.
CREATE OR REPLACE FUNCTION audit.spine_life(s audit.spine_subject, ids text[], until bigint) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql STABLE AS $$
DECLARE
  entry audit.audit_log;
  former text;
BEGIN
  WHILE ids IS NOT NULL LOOP
    former := NULL;
    FOR entry IN SELECT * FROM audit.spine_under(s, ids) WHERE step < until ORDER BY step DESC, record_id = ANY (ids) DESC, seq DESC LOOP
      EXIT WHEN entry.op IN ('DELETE', 'TRUNCATE') OR (entry.record_id = ANY (ids)) IS NOT TRUE;
      RETURN NEXT entry;
      former := entry.old_record_id;
      until := entry.step;
      EXIT WHEN entry.op = 'INSERT' OR former IS NOT NULL;
    END LOOP;
    ids := CASE WHEN former IS NOT NULL THEN ARRAY[former] END;
  END LOOP;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_history(s audit.spine_subject, ids text[]) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql STABLE AS $$
BEGIN
  IF s.skipped <> '{}' THEN
    RAISE NOTICE 'entries from a time when % had another key are left out', s.target::regclass;
  END IF;
  PERFORM audit.spine_mention_pruning((SELECT coalesce(min(seq) - 1, 0) FROM audit.spine_timeline((s.setup).id)));
  RETURN QUERY WITH own AS MATERIALIZED (SELECT * FROM audit.spine_under(s, ids))
    SELECT DISTINCT ON (step, seq) * FROM (
      TABLE own UNION ALL
      SELECT earlier.* FROM (SELECT * FROM own WHERE old_record_id IS NOT NULL AND record_id = ANY (ids) OFFSET 0) arrival,
        audit.spine_life(s, ARRAY[arrival.old_record_id], arrival.step) earlier) found
    ORDER BY step, seq;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_tables_named(name text) RETURNS TABLE (id uuid, table_name text)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('audit_log');
  SELECT table_id, logged FROM (
    SELECT table_id, seq, structure FROM audit.spine_all_events()
    UNION ALL SELECT (setup).id, 0, jsonb_build_object('after', (setup).shape) FROM audit.spine_setups()
  ) events, unnest(ARRAY[structure #>> '{before, table}', structure #>> '{after, table}']) logged
  WHERE right('.' || lower(replace(logged, '"', '')), length(replace(name, '"', '')) + 1) = '.' || lower(replace(name, '"', ''))
  GROUP BY 1, 2 ORDER BY max(seq)
$$;

CREATE OR REPLACE FUNCTION audit.spine_resolve(name text, found regclass, keys text[], columns text[])
RETURNS TABLE (table_id uuid, names text[], record_ids text[], seqs bigint[], fields text[], keyed_after bigint)
LANGUAGE plpgsql STABLE ROWS 1 SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
  present oid := $2;
  own uuid := CASE WHEN (audit.spine_setup_of(present)).id IS NOT NULL THEN (audit.spine_own_setup(present)).id END;
  spellings text[] := ARRAY[audit.spine_name(present)];
  setup audit.spine_setup;
  s audit.spine_subject;
  key text;
  ids text[];
BEGIN
  IF present IS NULL THEN
    spellings := ARRAY(SELECT DISTINCT t.table_name FROM audit.spine_tables_named(name) t
      WHERE audit.spine_sees_whole_log() OR EXISTS (SELECT FROM audit.audit_log l WHERE l.table_name = t.table_name));
    IF name = ANY (spellings) OR 'public.' || name = ANY (spellings) THEN
      spellings := ARRAY[name, 'public.' || name];
    ELSIF cardinality(spellings) > 1 THEN
      RAISE ambiguous_alias USING
        MESSAGE = format('several tables have been called %s', name), HINT = format('Name one of: %s.', array_to_string(spellings, ', '));
    END IF;
  END IF;
  -- A table that has given the name up to another is not meant.
  FOR table_id IN SELECT own WHERE own IS NOT NULL UNION ALL (
    SELECT DISTINCT t.id FROM unnest(spellings) spelling, audit.spine_tables_named(spelling) t
    WHERE t.table_name = spelling AND (own IS NULL OR t.id <> own AND audit.spine_table_of(audit.spine_setup_with(t.id)) IS NULL))
  LOOP
    setup := audit.spine_setup_with(table_id);
    IF setup.id IS NULL THEN
      setup := (SELECT ROW(table_id, 'off', coalesce(change -> 'after', change -> 'before'), NULL)::audit.spine_setup
                FROM audit.spine_timeline(table_id) WHERE change ?| '{before, after}' ORDER BY seq DESC LIMIT 1);
    END IF;
    s := audit.spine_subject_for(setup, audit.spine_table_of(setup));
    names := audit.spine_set(s.names || audit.spine_name(s.target));
    CONTINUE WHEN NOT audit.spine_sees_whole_log() AND NOT EXISTS (SELECT FROM audit.audit_log l WHERE l.table_name = ANY (names));
    record_ids := coalesce(keys, '{}');
    seqs := '{}';
    keyed_after := (SELECT coalesce(max(upper(range)), 0) FROM unnest(s.skipped) range);
    FOREACH key IN ARRAY CASE WHEN s.target IS NOT NULL AND setup.shape -> 'key' <> '[]' THEN record_ids ELSE '{}' END LOOP
      BEGIN
        IF jsonb_array_length(setup.shape -> 'key') > 1 AND key !~ '^[[:space:]]*[[]' THEN
          RAISE invalid_parameter_value USING MESSAGE = format('the key of %s has several columns', s.target::regclass),
            HINT = 'Give their values as a JSON array, such as ["a", 7].';
        END IF;
        ids := audit.spine_ids(s, CASE WHEN jsonb_array_length(setup.shape -> 'key') > 1 THEN audit.spine_strings(key::jsonb) ELSE ARRAY[key] END);
        record_ids := record_ids || ids;
        seqs := seqs || ARRAY(SELECT seq FROM audit.spine_history(s, ids));
      -- It may be a key of an earlier type.
      EXCEPTION WHEN data_exception THEN
        IF NOT EXISTS (SELECT FROM audit.audit_log l WHERE l.record_id = key AND l.table_name = ANY (names || name)) THEN
          RAISE;
        END IF;
      END;
    END LOOP;
    -- A former name counts unless another column has it today.
    fields := audit.spine_set(ARRAY(
      WITH all_ AS (SELECT was.key AS former, was.value AS today FROM unnest(s.eras) era, jsonb_each_text(era.columns) was)
      SELECT former FROM all_ WHERE today IN (
        SELECT today FROM all_ WHERE former = ANY (columns) AND (former = today OR NOT s.eras[1].columns ? former))
      UNION SELECT c ->> 0 FROM audit.spine_timeline(table_id), jsonb_array_elements(change #> '{before, columns}') c WHERE c ->> 0 = ANY (columns)));
    RETURN NEXT;
  END LOOP;
END $$;
