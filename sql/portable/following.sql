-- Follows DDL, by comparing a table with its set-up. That happens at once where there are event
-- triggers, and otherwise at the table's next write or the next maintain.

CREATE OR REPLACE FUNCTION audit.spine_gap(kind text, cause text) RETURNS jsonb
LANGUAGE sql IMMUTABLE
RETURN CASE WHEN cause IS NULL THEN '{}' ELSE jsonb_build_object('gap', jsonb_build_object('kind', kind, 'cause', cause)) END;

CREATE OR REPLACE FUNCTION audit.spine_renamed(names text[], renamed jsonb) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN ARRAY(SELECT coalesce(renamed ->> name, name) FROM unnest(names) name);

-- After a restore or an upgrade of the server, the catalog's numbers mean nothing.
CREATE OR REPLACE FUNCTION audit.spine_is_same_catalog(old jsonb, new jsonb) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN (old -> 'oid', old -> 'function') = (new -> 'oid', new -> 'function');

-- Gives renamed, dropped, retyped, recast and added. facts are today's.
CREATE OR REPLACE FUNCTION audit.spine_column_changes(target oid, setup audit.spine_setup, facts jsonb) RETURNS jsonb
LANGUAGE plpgsql STABLE AS $$
DECLARE
  is_same boolean := audit.spine_is_same_catalog(setup.facts, facts);
  is_rewritten boolean := facts -> 'file' <> setup.facts -> 'file'
    AND (is_same OR NOT facts -> 'members' ? (facts ->> 'file'));
  -- A restore makes the triggers after the columns.
  restored int := (SELECT max(age(xmin)) FROM pg_trigger WHERE tgrelid = target AND tgfoid::text = facts ->> 'function');
BEGIN
  RETURN (
    SELECT jsonb_strip_nulls(jsonb_build_object(
      'renamed', jsonb_object_agg(old_name, name) FILTER (WHERE old_name <> name),
      'dropped', array_agg(old_name) FILTER (WHERE name IS NULL),
      'retyped', array_agg(old_name) FILTER (WHERE is_rewritten AND (old_type <> type_name OR old_name IS NOT NULL
        AND CASE WHEN is_same THEN old_version <> version ELSE age(version::xid) < restored END)),
      'recast', array_agg(old_name) FILTER (WHERE NOT is_rewritten AND old_type <> type_name),
      'added', array_agg(name) FILTER (WHERE old_name IS NULL)))
    FROM (
      SELECT c ->> 0, c ->> 1, known ->> 1, CASE WHEN is_same THEN known ->> 0 ELSE c ->> 0 END
      FROM jsonb_array_elements(setup.shape -> 'columns') c, jsonb_object_field(setup.facts -> 'columns', c ->> 0) known
    ) old (old_name, old_type, old_version, place)
    FULL JOIN unnest(audit.spine_columns(target)) ON place = CASE WHEN is_same THEN number::text ELSE name END);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_renamed_options(o audit.spine_options, renamed jsonb, dropped text[])
RETURNS audit.spine_options LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  -- A secret's former name stays hidden too: migrations often add a column under it.
  o.vacated := audit.spine_set(o.vacated || ARRAY(SELECT name FROM unnest(audit.spine_secrets(o)) name WHERE renamed ? name));
  o.exclude := audit.spine_set(audit.spine_renamed(o.exclude, renamed) || audit.spine_set(o.exclude, o.left_out));
  o.left_out := audit.spine_set(audit.spine_renamed(o.left_out, renamed));
  -- A name that two secrets have had is hidden whole.
  o.paths := (SELECT coalesce(jsonb_object_agg(name, value), '{}')
    FROM jsonb_each(o.paths), LATERAL (VALUES (key), (renamed ->> key)) names (name)
    WHERE (SELECT count(*) FROM unnest(o.redact) own WHERE name IN (own, renamed ->> own)) = 1);
  o.redact := audit.spine_set(audit.spine_renamed(o.redact, renamed) || o.redact);
  o.guessed := audit.spine_set(audit.spine_renamed(o.guessed, renamed) || o.guessed);
  o.revealed := audit.spine_set(audit.spine_renamed(audit.spine_set(o.revealed, dropped), renamed));
  o.ignore := audit.spine_set(audit.spine_renamed(o.ignore, renamed));
  o.include := audit.spine_set(audit.spine_renamed(o.include, renamed));
  o.context_columns := audit.spine_set(audit.spine_renamed(o.context_columns, renamed));
  o.key := audit.spine_renamed(o.key, renamed);
  o.tenant_column := coalesce(renamed ->> o.tenant_column, o.tenant_column);
  o.soft_delete := coalesce(renamed ->> o.soft_delete, o.soft_delete);
  o.parent := coalesce(renamed ->> o.parent, o.parent);
  RETURN o;
END $$;

-- The columns that stand where secrets stood. An upgrade keeps the numbers of the table and its columns; a restore
-- numbers them afresh.
CREATE OR REPLACE FUNCTION audit.spine_in_secrets_places(target oid, setup audit.spine_setup) RETURNS text[]
LANGUAGE sql STABLE AS $$
  SELECT ARRAY(
    SELECT name FROM jsonb_array_elements(setup.shape -> 'columns') WITH ORDINALITY old (c, place)
    JOIN unnest(audit.spine_columns(target)) ON name <> c ->> 0 AND number = CASE WHEN setup.facts ->> 'oid' = target::text
      THEN (setup.facts -> 'columns' -> (c ->> 0) ->> 0)::int ELSE place END
    WHERE c ->> 0 = ANY (audit.spine_secrets(audit.spine_options_of(setup.shape))))
$$;

-- What may have changed rows without an entry, other than a change of columns.
CREATE OR REPLACE FUNCTION audit.spine_unlogged_change(target oid, setup audit.spine_setup, facts jsonb, tag text) RETURNS jsonb
LANGUAGE sql AS $$
  SELECT audit.spine_gap(kind, cause) FROM (
    SELECT gaps.* FROM jsonb_each_text(setup.facts -> 'members') old
    FULL JOIN jsonb_each_text(facts -> 'members') new USING (key), LATERAL (VALUES
      ('capture', CASE WHEN old.value <> new.value THEN 'its capture triggers were changed' END),
      ('rows', CASE WHEN new.value IS NULL THEN 'a partition or child left it without logging its rows'
        WHEN old.value IS NOT NULL OR tag = 'CREATE TABLE' THEN NULL
        WHEN audit.spine_has_rows(key::oid) IS NOT FALSE THEN 'a partition or child joined it without logging its rows' END)
    ) gaps (kind, cause) WHERE audit.spine_is_same_catalog(setup.facts, facts)
    UNION ALL
    SELECT 'capture', 'its capture triggers were out of order' FROM audit.spine_trigger_faults(target, setup)
    WHERE NOT audit.spine_is_same_catalog(setup.facts, facts)
    UNION ALL
    SELECT 'values', format('a label or an attribute of type %s has changed', key)
    FROM jsonb_each(setup.facts -> 'types') old
    WHERE facts -> 'types' ? key AND audit.spine_strings(value)
      <> ARRAY(SELECT part FROM jsonb_array_elements_text(facts -> 'types' -> key) part WHERE old.value ? part)
  ) gaps WHERE cause IS NOT NULL ORDER BY kind LIMIT 1
$$;

-- The structure of an entry for all that has happened to the table since its set-up was saved.
CREATE OR REPLACE FUNCTION audit.spine_drift(target oid, setup audit.spine_setup, tag text DEFAULT NULL) RETURNS jsonb
LANGUAGE plpgsql AS $$
DECLARE
  facts jsonb := audit.spine_facts(target, setup.id);
  changes jsonb := audit.spine_column_changes(target, setup, facts);
  renamed jsonb := coalesce(changes -> 'renamed', '{}');
  dropped text[] := audit.spine_strings(changes -> 'dropped');
  added text[] := audit.spine_strings(changes -> 'added');
  o audit.spine_options := audit.spine_renamed_options(audit.spine_options_of(setup.shape), renamed, dropped);
  suspects text[] := CASE WHEN NOT audit.spine_is_same_catalog(setup.facts, facts)
    THEN audit.spine_in_secrets_places(target, setup) END
    -- A secret that vanished unseen may have been copied into any column that came meanwhile.
    || CASE WHEN tag IS NULL AND dropped && audit.spine_secrets(o) THEN added END;
BEGIN
  o.guessed := audit.spine_set(o.guessed || audit.spine_set(suspects, o.redact));
  o.redact := audit.spine_set(o.redact || suspects);
  o := audit.spine_screen(target, audit.spine_apply_rule(audit.spine_rule_for(target), o, target, CASE
    WHEN audit.spine_name(target) <> setup.shape ->> 'table' THEN audit.spine_set(audit.spine_column_names(target), o.revealed)
    ELSE added || ARRAY(SELECT value FROM jsonb_each_text(renamed)) END), added);
  RETURN changes - 'added' || jsonb_strip_nulls(jsonb_build_object(
      'before', setup.shape, 'after', audit.spine_shape(target, o), 'is_lossy', nullif(dropped <> '{}', false)))
    || coalesce(audit.spine_unlogged_change(target, setup, facts, tag),
      audit.spine_gap('values', 'the values of column "' || (changes -> 'retyped' ->> 0) || '" may have been rewritten'));
END $$;

-- As the set-up will have it once the table is followed. NULL without a set-up.
CREATE OR REPLACE FUNCTION audit.spine_present_shape(target oid, setup audit.spine_setup) RETURNS jsonb
LANGUAGE sql AS $$
  SELECT CASE WHEN audit.spine_shape(target, audit.spine_options_of(setup.shape)) <> setup.shape
    THEN audit.spine_drift(audit.spine_table_of(setup), setup) -> 'after' ELSE setup.shape END
$$;

CREATE OR REPLACE FUNCTION audit.spine_is_void(change jsonb) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN change -> 'before' IS NOT DISTINCT FROM change -> 'after' AND change - 'before' - 'after' = '{}';

-- For people, a DDL entry's values show the columns, and an ADMIN entry's the options.
CREATE OR REPLACE FUNCTION audit.spine_log_change(op text, action text, id uuid, change jsonb) RETURNS void
LANGUAGE sql AS $$
  SELECT audit.spine_append(op, action, coalesce(change -> 'after', change -> 'before') ->> 'table', id, NULL, sides[1], sides[2],
    CASE WHEN op <> 'DDL' OR NOT audit.spine_is_void(change) THEN change END)
  FROM (SELECT ARRAY(
    SELECT CASE WHEN shape IS NULL THEN NULL
      WHEN op = 'DDL' THEN jsonb_build_object('table', shape -> 'table', 'key', shape -> 'key', 'columns',
        (SELECT coalesce(jsonb_object_agg(c ->> 0, c -> 1), '{}') FROM jsonb_array_elements(shape -> 'columns') c))
      ELSE (shape -> 'options') - '{absent, vacated, guessed, revealed, left_out, tenant_by_keys}'::text[] END
    FROM unnest(ARRAY[change -> 'before', change -> 'after']) shape)) own (sides)
$$;

-- Otherwise an owner could take a column out of the log by giving it a secret's name.
CREATE OR REPLACE FUNCTION audit.spine_require_still_logged(change jsonb) RETURNS void
LANGUAGE sql AS $$
  SELECT audit.spine_require('configure', format('choose a name that would hide the logged column "%s"', name))
  FROM jsonb_array_elements(change #> '{before, columns}') c, jsonb_array_element_text(c, 0) name,
    audit.spine_options_of(change -> 'before') old, audit.spine_options_of(change -> 'after') new
  WHERE (change ? 'renamed' OR change #> '{before, table}' <> change #> '{after, table}')
    AND name <> ALL (old.exclude || old.redact) AND coalesce(change -> 'renamed' ->> name, name) = ANY (new.exclude || new.redact)
$$;

-- tag is the command's, if an event trigger saw it. A write must not touch its table's triggers.
CREATE OR REPLACE FUNCTION audit.spine_follow(setup audit.spine_setup, tag text, mends_triggers boolean) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  target oid := audit.spine_table_of(setup);
  change jsonb;
  former audit.spine_setup := setup;
BEGIN
  IF target IS NULL THEN
    IF setup.mode = 'on' THEN
      PERFORM audit.spine_log_change('DDL', coalesce(tag, 'DROP TABLE'), setup.id, jsonb_build_object('before', setup.shape, 'is_lossy', true)
        || audit.spine_gap('rows', 'it was dropped without logging its rows'));
    END IF;
    PERFORM audit.spine_run(format('DROP FUNCTION audit.%I', audit.spine_function_name(setup.id)));
    RETURN NULL;
  END IF;
  change := audit.spine_drift(target, setup, tag);
  setup.shape := change -> 'after';
  PERFORM audit.spine_require_still_logged(change) WHERE tag IS NOT NULL AND setup.mode = 'on';
  IF setup.mode <> 'on' THEN
  ELSIF change #>> '{gap, kind}' = 'capture' AND audit.spine_is_void(change - 'gap') THEN
    PERFORM audit.spine_log_change('ADMIN', 'alter_trigger', setup.id, change);
  ELSIF NOT audit.spine_is_void(change) THEN
    PERFORM audit.spine_log_change('DDL', coalesce(tag, 'ALTER TABLE'), setup.id, change), audit.spine_mention_guesses(
      setup.shape ->> 'table', audit.spine_options_of(former.shape), audit.spine_options_of(setup.shape));
  END IF;
  IF mends_triggers THEN
    PERFORM audit.spine_mend_triggers(target, setup, false);
  END IF;
  IF tag IS NOT NULL AND setup.shape #> '{options, tenant_by_keys}' IS NOT NULL OR NOT mends_triggers
    OR (setup.shape, audit.spine_facts(target, setup.id)) <> (former.shape, former.facts)
  THEN
    setup := audit.spine_save_setup(target, setup);
  END IF;
  RETURN setup;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_setup_with(id uuid) RETURNS audit.spine_setup
LANGUAGE sql STABLE AS $$ SELECT audit.spine_setup_in(to_regproc('audit.' || audit.spine_function_name(id))) $$;

-- Turns on one table's set-up, until the transaction ends.
CREATE OR REPLACE FUNCTION audit.spine_locked_setup(id uuid) RETURNS audit.spine_setup
LANGUAGE sql AS $$
  SELECT pg_advisory_xact_lock(16724, hashtext(id::text));
  SELECT audit.spine_setup_with(id);
$$;

-- For a writer, who never waits: if another is saving the same news, it goes on without.
-- NULL for a table that merely has a copy of the triggers.
CREATE OR REPLACE FUNCTION audit.spine_caught_up(id uuid, written oid) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  setup audit.spine_setup := audit.spine_setup_with(id);
  target oid := audit.spine_table_of(setup);
BEGIN
  PERFORM audit.spine_require_present_catalog(coalesce(target, written), id);
  IF target IS NULL OR written <> ALL (audit.spine_members(target)) THEN
    RETURN NULL;
  ELSIF EXISTS (SELECT FROM pg_proc WHERE oid = to_regproc('audit.' || audit.spine_function_name(id))
                AND strpos(prosrc, audit.spine_fingerprint(target, id, audit.spine_options_of(setup.shape))) > 0) THEN
    RETURN setup;
  ELSIF pg_try_advisory_xact_lock(16724, hashtext(id::text)) THEN
    PERFORM audit.spine_require_present_catalog(target, id);
    RETURN audit.spine_follow(audit.spine_setup_with(id), NULL, false);
  END IF;
  setup.shape := audit.spine_drift(target, setup) -> 'after';
  setup.facts := jsonb_build_object('oid', target);
  RETURN setup;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_allows_drop() RETURNS boolean
LANGUAGE sql STABLE
RETURN coalesce(lower(current_setting('audit.allow_drop', true)) IN ('on', 'true', 'yes', '1'), false);

-- Anyone can set audit.spine_busy, so it counts only with the owner's rights.
CREATE OR REPLACE FUNCTION audit.spine_on_ddl() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF current_setting('audit.spine_busy', true) IS DISTINCT FROM 'on'
    OR NOT (SELECT pg_has_role(proowner, 'USAGE') FROM pg_proc WHERE oid = 'audit.spine_on_ddl'::regproc)
  THEN
    PERFORM audit.spine_follow_command(TG_EVENT, TG_TAG);
  END IF;
END $$;

-- Outside an event trigger, it fails.
CREATE OR REPLACE FUNCTION audit.spine_follow_command(event text, tag text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  tables oid[];
  target oid;
  own audit.spine_setup;
  problem text;
BEGIN
  IF event = 'sql_drop' THEN
    IF NOT audit.spine_allows_drop() AND EXISTS (
      SELECT FROM pg_event_trigger_dropped_objects()
      WHERE object_identity ~ '^(append_only on )?audit[.](audit_log|spine_[a-z]+)' AND object_type IN ('table', 'table column', 'trigger', 'sequence'))
    THEN
      RAISE insufficient_privilege USING
        MESSAGE = 'this would drop a part of the audit log', HINT = 'To remove all of it, run audit-spine uninstall.';
    END IF;
    tables := ARRAY(SELECT CASE classid WHEN 'pg_class'::regclass THEN objid ELSE to_regclass(format('%I.%I', VARIADIC address_names[1:2])) END
      FROM pg_event_trigger_dropped_objects() WHERE NOT is_temporary AND (object_type = 'table' OR object_type = 'trigger' AND original));
  ELSE
    tables := ARRAY(
      SELECT c.oid FROM pg_event_trigger_ddl_commands() d JOIN pg_class c ON c.oid = objid
      WHERE classid = 'pg_class'::regclass AND relkind IN ('r', 'p') AND relpersistence <> 't' AND NOT in_extension
      UNION SELECT c.oid FROM pg_event_trigger_ddl_commands() JOIN pg_class c ON relnamespace = objid
      WHERE command_tag = 'ALTER SCHEMA' AND relkind IN ('r', 'p')
      UNION SELECT tgrelid FROM pg_event_trigger_ddl_commands() JOIN pg_trigger t ON (classid, objid) = ('pg_trigger'::regclass, t.oid));
  END IF;
  FOREACH target IN ARRAY tables LOOP
    own := CASE WHEN event = 'sql_drop' THEN audit.spine_setup_naming(target)
      ELSE coalesce(audit.spine_setup_of(target), (SELECT audit.spine_setup_of(inhparent) FROM pg_inherits WHERE inhrelid = target LIMIT 1)) END;
    IF own.id IS NULL THEN
      IF event <> 'sql_drop' AND tag <> 'CREATE TRIGGER' THEN
        PERFORM audit.spine_succeed(id, shape, true) FROM audit.spine_vacated(nullif(current_setting('audit.spine_tx', true), '')::bigint)
        WHERE heir = target;
        PERFORM audit.spine_adopt(target);
      END IF;
      CONTINUE;
    END IF;
    own := audit.spine_follow(audit.spine_locked_setup(own.id), tag, true);
    CONTINUE WHEN own.mode IS DISTINCT FROM 'on';
    problem := audit.spine_unsupported((own.facts ->> 'oid')::oid);
    IF problem IS NOT NULL AND problem NOT LIKE '%foreign table' THEN
      PERFORM audit.spine_refuse(problem || ', and auditing that');
    ELSIF EXISTS (SELECT FROM audit.spine_trigger_faults((own.facts ->> 'oid')::oid, own)) THEN
      PERFORM audit.spine_require('configure', 'turn off or drop the capture triggers of ' || (own.shape ->> 'table'));
    END IF;
  END LOOP;
END $$;

-- By the set-up alone, for a table that is gone or has lost its triggers.
CREATE OR REPLACE FUNCTION audit.spine_setup_naming(member oid) RETURNS audit.spine_setup
LANGUAGE sql STABLE AS $$
  SELECT setup FROM pg_proc p, audit.spine_setup_in(p.oid) setup
  WHERE proname ^@ 'spine_capture_' AND strpos(split_part(prosrc, E'\n', 1), '"' || member || '"') > 0
    AND setup.facts -> 'members' ? member::text
    AND (setup.facts ->> 'function' = p.oid::text OR audit.spine_table_of(setup) IS NULL AND audit.spine_name(member) IS NULL)
  LIMIT 1
$$;

-- The tables that are not audited, and have a name that an audited one has given up since this seq.
CREATE OR REPLACE FUNCTION audit.spine_vacated(since bigint) RETURNS TABLE (heir oid, id uuid, shape jsonb)
LANGUAGE sql STABLE STRICT AS $$
  SELECT DISTINCT ON (c.oid) c.oid, table_id, structure -> 'before'
  FROM (SELECT * FROM audit.audit_log WHERE structure IS NOT NULL AND seq >= since AND since IN (0, tx) AND op = 'DDL'
          AND structure #> '{before, table}' IS DISTINCT FROM structure #> '{after, table}' OFFSET 0) l
  JOIN pg_class c ON (c.relnamespace, c.relname) = (
    (SELECT oid FROM pg_namespace WHERE nspname = (parse_ident(structure #>> '{before, table}'))[1]), (parse_ident(structure #>> '{before, table}'))[2]::name)
  WHERE audit.spine_is_users(c) AND NOT relispartition AND (audit.spine_setup_of(c.oid)).id IS NULL AND (audit.spine_obstacle(c.oid)).state IS NULL
  ORDER BY c.oid, seq DESC
$$;

-- The table that has taken this shape's name takes its options, and perhaps its history.
CREATE OR REPLACE FUNCTION audit.spine_succeed(id uuid, shape jsonb, takes_history boolean) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  heir oid := to_regclass(shape ->> 'table');
  former audit.spine_setup := audit.spine_locked_setup(id);
BEGIN
  IF takes_history AND former.id IS NOT NULL THEN
    PERFORM audit.spine_turn_off(audit.spine_table_of(former), former, 'off');
    PERFORM audit.spine_run(format('DROP FUNCTION audit.%I CASCADE', audit.spine_function_name(id)));
  END IF;
  PERFORM audit.spine_turn_on(heir, CASE WHEN takes_history THEN ROW(id, 'off', shape, NULL)::audit.spine_setup END, audit.spine_screen(heir,
    audit.spine_apply_rule(audit.spine_rule_for(heir), audit.spine_options_of(shape), heir, audit.spine_column_names(heir))));
END $$;

-- What no event trigger has seen.
CREATE OR REPLACE FUNCTION audit.spine_catch_up() RETURNS void
LANGUAGE plpgsql SET lock_timeout = '200ms' AS $$
DECLARE
  work record;
BEGIN
  FOR work IN
    SELECT (setup).id, target FROM audit.spine_setups()
    WHERE target IS NULL OR audit.spine_facts(target, (setup).id) <> (setup).facts
      OR audit.spine_shape(target, audit.spine_options_of((setup).shape)) <> (setup).shape
      OR EXISTS (SELECT FROM audit.spine_trigger_faults(target, setup) WHERE fault <> 'is disabled')
    UNION ALL
    SELECT NULL, oid FROM pg_class c WHERE audit.spine_saved_schema_rules() <> '{}' AND relkind IN ('r', 'p') AND NOT relispartition
      AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname IN ('audit_spine_row', 'audit_spine_off'))
      AND audit.spine_rule_for(oid) IS NOT NULL
    -- A dropped table's secrets still count for the one that has taken its place.
    ORDER BY 1 NULLS FIRST
  LOOP
    BEGIN
      IF work.id IS NULL THEN
        PERFORM audit.spine_adopt(work.target);
      ELSE
        PERFORM audit.spine_follow(setup, NULL, true) FROM audit.spine_locked_setup(work.id) setup WHERE setup.id IS NOT NULL;
      END IF;
    EXCEPTION WHEN lock_not_available OR undefined_table THEN
      RAISE NOTICE 'a change to % is held up, and is left for the next run', work.target::regclass;
    END;
  END LOOP;
  -- Nothing tells whether that came in the same migration, so it is audited beside the other.
  PERFORM audit.spine_succeed(id, shape, false) FROM audit.spine_vacated(0)
  WHERE NOT EXISTS (SELECT FROM pg_event_trigger WHERE evtname = 'audit_spine_follow' AND evtenabled <> 'D');
END $$;
