-- The command hashes and blanks entries. These functions let it take its turn, and store what it has found.

-- Sealers take turns until their transactions end, so the tree cannot fork. Gives the horizon.
CREATE OR REPLACE FUNCTION audit.spine_begin_sealing() RETURNS bigint
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require('maintain', 'seal the log'), audit.spine_require_read_committed('sealing');
  LOCK audit.spine_seals IN EXCLUSIVE MODE;
  SELECT audit.spine_restart();
  SELECT audit.spine_run('SELECT audit.spine_part_from_template()') WHERE NOT EXISTS (SELECT FROM audit.spine_origin);
  INSERT INTO audit.spine_origin SELECT origin FROM audit.spine_beginning WHERE NOT EXISTS (SELECT FROM audit.spine_origin) LIMIT 1;
  -- What was settled stays so, though a writer that comes later may set its mark below that.
  SELECT set_config('audit.spine_settled',
    greatest(audit.spine_lowest_unsettled(), nullif(current_setting('audit.spine_settled', true), '')::bigint)::text, true)::bigint;
$$;

CREATE OR REPLACE FUNCTION audit.spine_store_seals(seals jsonb) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  horizon bigint := audit.spine_begin_sealing();
  last audit.spine_seals := (SELECT s FROM audit.spine_seals s ORDER BY first_index DESC LIMIT 1);
  seal audit.spine_seals;
BEGIN
  FOR seal IN SELECT * FROM jsonb_populate_recordset(NULL::audit.spine_seals, seals) LOOP
    IF seal.first_index <> coalesce(last.first_index + last.size, 0) OR seal.first_seq <= last.last_seq OR seal.last_seq >= horizon THEN
      RAISE invalid_parameter_value USING MESSAGE = 'a seal must follow the last one, and cover only settled entries', HINT = 'Run audit-spine checkpoint --seal.';
    END IF;
    INSERT INTO audit.spine_seals SELECT seal.*;
    last := seal;
  END LOOP;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_origin_to_be() RETURNS text
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('spine_seals');
  SELECT coalesce((SELECT min(origin) FROM audit.spine_origin), (SELECT min(origin) FROM audit.spine_beginning));
$$;

-- Erasures, pruning and holds take turns.
CREATE OR REPLACE FUNCTION audit.spine_begin_erasing(what text, is_dry_run boolean DEFAULT false) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  hold text;
BEGIN
  PERFORM audit.spine_require('erase', 'erase entries'), audit.spine_require_read_committed(what);
  LOCK audit.spine_holds IN EXCLUSIVE MODE;
  hold := (SELECT name FROM audit.spine_holds ORDER BY since LIMIT 1);
  IF hold IS NOT NULL AND NOT is_dry_run THEN
    RAISE object_not_in_prerequisite_state USING MESSAGE = format('%s cannot run during the hold "%s"', what, hold),
      HINT = 'audit.holds says why it is there, and audit.release_hold() ends it.';
  END IF;
END $$;

-- Gives the seq of the entry that accounts for what is about to go.
CREATE OR REPLACE FUNCTION audit.spine_account(account jsonb, reason text) RETURNS bigint
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_begin_erasing('erasing');
  SELECT audit.spine_append('ADMIN', 'erase', new_values => account, reason => audit.spine_reason(reason));
$$;

-- kept is true for all of it, or lists an object's keys.
CREATE OR REPLACE FUNCTION audit.spine_kept(whole jsonb, kept jsonb) RETURNS jsonb
LANGUAGE sql IMMUTABLE STRICT AS $$
  SELECT CASE WHEN kept = 'true' THEN whole ELSE (SELECT jsonb_object_agg(key, value) FROM jsonb_each(whole) WHERE kept ? key) END
$$;

-- A row that loses its key and still exists would otherwise seem to have always been as it is now.
CREATE OR REPLACE FUNCTION audit.spine_note_lost_keys(entries jsonb, reason text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  lasting record;
BEGIN
  FOR lasting IN
    SELECT table_id AS id, max(table_name) AS name FROM (
      SELECT DISTINCT ON (table_id, record_id) l.*
      FROM jsonb_array_elements(entries) own JOIN audit.audit_log l ON seq = (own ->> 'seq')::bigint
      WHERE table_id IS NOT NULL AND op <> 'EVENT'
        AND (record_id IS NOT NULL AND NOT own ? 'record_id' OR old_record_id IS NOT NULL AND NOT own ? 'old_record_id')
      ORDER BY table_id, record_id, step DESC, seq DESC) last
    WHERE op IN ('INSERT', 'UPDATE', 'SNAPSHOT')
      AND NOT EXISTS (SELECT FROM audit.audit_log WHERE (record_id, table_id) = (last.record_id, last.table_id) AND seq > last.seq)
      AND NOT EXISTS (SELECT FROM audit.audit_log WHERE (old_record_id, table_id) = (last.record_id, last.table_id) AND seq > last.seq)
    GROUP BY table_id
  LOOP
    PERFORM audit.spine_append('ADMIN', 'erase_key', lasting.name, lasting.id, reason => reason,
      structure => audit.spine_gap('rows', 'the key of a row that still existed was erased'));
  END LOOP;
END $$;

-- Each member of entries has a seq, an erasure record, and what is kept of each column. Nothing can be put in.
CREATE OR REPLACE FUNCTION audit.spine_blank(entries jsonb, reason text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_begin_erasing('erasing');
  IF EXISTS (SELECT FROM jsonb_array_elements(entries) own WHERE NOT EXISTS (
    SELECT FROM audit.audit_log WHERE seq = (own #>> '{erasure, by, -1}')::bigint AND (op, action, xid) = ('ADMIN', 'erase', pg_current_xact_id())))
  THEN
    RAISE invalid_parameter_value USING MESSAGE = 'no entry of this transaction accounts for the erasure', HINT = 'Run audit-spine erase.';
  END IF;
  PERFORM audit.spine_note_lost_keys(entries, reason);
  PERFORM audit.spine_run(format($sql$
    UPDATE audit.audit_log SET erased = true, seed = NULL, erasure = own -> 'erasure', %s, %s FROM jsonb_array_elements($1::jsonb) own
    WHERE seq = (own ->> 'seq')::bigint AND seq = ANY (ARRAY(SELECT (jsonb_array_elements($1::jsonb) ->> 'seq')::bigint))$sql$,
    (SELECT string_agg(format('%1$I = audit.spine_kept(%1$I, own -> %1$L)', name), ', ')
     FROM unnest('{old_values, new_values, old_exact, new_exact, unchanged, metadata, extra}'::text[]) name),
    (SELECT string_agg(format('%1$I = CASE WHEN own ? %1$L THEN %1$I END', name), ', ') FROM unnest('{actor, reason, ip, record_id, old_record_id,
       tenant, request_id, db_user, db_role, application, source_id, action, table_name}'::text[]) name)), entries::text);
END $$;

-- The old versions stand in the heap until it is vacuumed, and in the planner's samples until those are taken anew.
CREATE OR REPLACE FUNCTION audit.spine_end_erasing(segments bigint[]) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_begin_erasing('erasing');
  SET CONSTRAINTS audit.spine_commit IMMEDIATE;
  PERFORM audit.spine_run(format('ALTER TABLE %1$s SET (autovacuum_vacuum_threshold = 0, autovacuum_vacuum_scale_factor = 0, vacuum_index_cleanup = on);
    ANALYZE %1$s (record_id, old_record_id, tenant, request_id, db_user, db_role, application, action, table_name)', segment))
  FROM audit.spine_segment_numbers() WHERE number = ANY (segments);
END $$;

-- For the archives that hold pruned entries. Gives whether there are any.
CREATE OR REPLACE FUNCTION audit.spine_leave_request(request jsonb, reason text) RETURNS boolean
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_begin_erasing('erasing');
  INSERT INTO audit.spine_erasure_requests (request, reason, through_seq, locations)
  SELECT $1, $2, through, locations
  FROM (SELECT max(through_seq), max(earliest) FROM audit.spine_prunes) p (through, earliest), (SELECT array_agg(location) FROM audit.spine_archives) a (locations)
  WHERE through > 0 AND locations IS NOT NULL
    AND (extract(epoch FROM earliest - '2000-01-01Z') * 1e6 < ($1 #>> '{target, expired, since}')::numeric) IS NOT TRUE
  RETURNING true
$$;

-- The tables whose retention has passed for more entries, each with the times between which those lie.
CREATE OR REPLACE FUNCTION audit.spine_due_expiries() RETURNS TABLE (table_id uuid, names text[], since timestamptz, until timestamptz)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require('maintain', 'expire entries');
  SELECT last.table_id, names, since, own.until FROM (
    SELECT table_id, array_agg(DISTINCT table_name),
      (array_agg(coalesce(structure -> 'after', structure -> 'before') #>> '{options, retention}' ORDER BY seq DESC))[1]::interval
    FROM audit.spine_all_events()
    WHERE structure ?| '{before, after}' GROUP BY 1) last (table_id, names, retention)
  LEFT JOIN audit.spine_expiries e USING (table_id), coalesce(done_until, '-infinity') since,
    -- An entry that is not committed yet would be passed over for good. Nothing tells when a prepared transaction began.
    least(clock_timestamp() - retention, (
      SELECT min(coalesce(CASE WHEN prepared IS NULL THEN b.since END, '-infinity')) FROM audit.blockers b WHERE holds_back = 'feed'
    )) own (until)
  WHERE retention IS NOT NULL AND since + least(retention / 100, '1 hour') < own.until AND NOT EXISTS (SELECT FROM audit.spine_holds)
$$;

CREATE OR REPLACE FUNCTION audit.spine_note_expiry(of_table uuid, due timestamptz) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_begin_erasing('expiry');
  INSERT INTO audit.spine_expiries VALUES (of_table, due, due)
  ON CONFLICT (table_id) DO UPDATE SET done_until = due, until = greatest(spine_expiries.until, due);
$$;

CREATE OR REPLACE FUNCTION audit.spine_change_hold(action text, name text, reason text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM audit.spine_require('erase', format('call audit.%s()', action)), audit.spine_require_given('name', name), audit.spine_reason(reason),
    audit.spine_short('the hold''s name', audit.spine_required('a hold needs a name', name, 'Name it after its case.'), 256);
  LOCK audit.spine_holds IN EXCLUSIVE MODE;
  IF action = 'hold' THEN
    IF audit.spine_run('INSERT INTO audit.spine_holds (name) VALUES ($1) ON CONFLICT DO NOTHING', name) = 0 THEN
      RAISE duplicate_object USING
        MESSAGE = format('there is a hold named "%s" already', name), HINT = 'Give each hold its own name, so that it can end by itself.';
    END IF;
  ELSIF audit.spine_run('DELETE FROM audit.spine_holds WHERE name = $1', name) = 0 THEN
    RAISE undefined_object USING MESSAGE = format('there is no hold named "%s"', name), HINT = 'audit.holds lists them.';
  END IF;
  PERFORM audit.spine_log(action, jsonb_build_object('name', name), reason);
END $$;

CREATE OR REPLACE FUNCTION audit.hold(name text, reason text) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$ SELECT audit.spine_change_hold('hold', $1, $2) $$;

CREATE OR REPLACE FUNCTION audit.release_hold(name text, reason text) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$ SELECT audit.spine_change_hold('release_hold', $1, $2) $$;

-- Why the children of these records might not all be found, or others' be taken for them.
CREATE OR REPLACE FUNCTION audit.spine_doubt_of_parents(names text[], ids text[]) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT format('%s refers to it through %s, which is not audited', further.own::regclass, r.own::regclass)
  FROM unnest(names) name, audit.spine_references(NULL, to_regclass(name)) r, audit.spine_references(NULL, r.own) further
  WHERE (audit.spine_setup_of(r.own)).id IS NULL
  UNION ALL
  SELECT format('a key of %s has passed from one row to another', given_up.table_name)
  FROM audit.audit_log given_up JOIN audit.audit_log other ON other.table_id = given_up.table_id AND other.seq <> given_up.seq
  WHERE given_up.old_record_id = ANY (ids) AND given_up.table_name = ANY (names)
    AND EXISTS (SELECT FROM audit.spine_ways_to_children(names, NULL))
    AND (other.old_record_id = given_up.old_record_id
      OR other.record_id = given_up.old_record_id AND (other.step >= given_up.step OR other.op IN ('DELETE', 'TRUNCATE')))
  LIMIT 1
$$;

-- Each foreign key that has led to a table of these names, with what keeps it from being followed.
CREATE OR REPLACE FUNCTION audit.spine_ways_to_children(names text[], key jsonb)
RETURNS TABLE (table_id uuid, table_name text, column_name text, obstacle text)
LANGUAGE sql STABLE AS $$
  SELECT DISTINCT events.table_id, shape ->> 'table', reference #>> '{columns, 0}', CASE
    WHEN jsonb_array_length(key) <> 1 OR reference -> 'parent_columns' <> key THEN 'does not refer to one key column'
    WHEN shape -> 'key' = '[]' THEN 'has had no key'
    WHEN audit.spine_hides_key(shape) OR audit.spine_hides_key(shape || jsonb_build_object('key', reference -> 'columns'))
      THEN 'hides one of its keys'
    WHEN EXISTS (SELECT FROM audit.spine_prunes, audit.spine_archives) THEN 'may have entries that only an archive has'
    WHEN row_security_active(audit.spine_table_of(audit.spine_setup_with(events.table_id))) THEN 'forces row security on its owner'
  END
  FROM audit.spine_all_events() events,
    unnest(ARRAY[structure -> 'before', structure -> 'after']) shape, jsonb_array_elements(shape -> 'references') reference
  WHERE reference ->> 'parent' = ANY (names)
$$;

-- The records that refer or have referred to one of a table's, which has had these names.
CREATE OR REPLACE FUNCTION audit.spine_referrers(names text[], key jsonb, ids text[])
RETURNS TABLE (table_id uuid, record_id text)
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET row_security = off AS $$
#variable_conflict use_column
DECLARE
  child record;
  doubt text;
BEGIN
  PERFORM audit.spine_begin_erasing('erasing', true);
  FOR child IN SELECT * FROM audit.spine_ways_to_children(names, key) LOOP
    doubt := child.table_name || ' ' || child.obstacle;
    EXIT WHEN doubt IS NOT NULL;
    -- Its entries under every name: a column may have been logged before the foreign key was made.
    RETURN QUERY SELECT DISTINCT table_id, record_id COLLATE "default" FROM audit.audit_log
    WHERE table_id = child.table_id AND record_id IS NOT NULL
      AND ARRAY[old_values ->> child.column_name, new_values ->> child.column_name, unchanged ->> child.column_name] && ids;
    -- One that is older than the log may never have logged that column.
    RETURN QUERY EXECUTE coalesce((
      SELECT format('SELECT $1, (%s) COLLATE "default" FROM %s t WHERE %s = ANY ($2)',
        audit.spine_present_id_sql(target, audit.spine_strings(setup.shape -> 'key')), target::regclass,
        audit.spine_present_id_sql(target, ARRAY[child.column_name]))
      FROM audit.spine_setup_with(child.table_id) setup, audit.spine_table_of(setup) target
      WHERE child.column_name = ANY (audit.spine_column_names(target))
    ), 'SELECT $1, '''' WHERE false') USING child.table_id, ids;
  END LOOP;
  doubt := coalesce(doubt, audit.spine_doubt_of_parents(names, ids));
  IF doubt IS NOT NULL THEN
    RAISE object_not_in_prerequisite_state USING MESSAGE = format('the log cannot be sure to find every child, because %s', doubt),
      DETAIL = 'Nothing was erased.', HINT = 'Erase the children by their own keys.';
  END IF;
END $$;

-- Each table that the log knows, with its events and its shape today. DDL that went unseen is logged first.
CREATE OR REPLACE FUNCTION audit.spine_lives() RETURNS TABLE (table_id uuid, events text, today text)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_begin_erasing('erasing', true), audit.spine_catch_up();
  SELECT id, coalesce(events, '[]')::text, ((setup).shape)::text FROM (
    SELECT table_id, jsonb_agg(jsonb_build_array(seq, tx, structure) ORDER BY seq) FROM audit.spine_all_events() GROUP BY 1) logged (id, events)
  FULL JOIN (SELECT (setup).id, setup FROM audit.spine_setups() WHERE target IS NOT NULL) present USING (id)
$$;
