-- Follows DDL as it happens, where there are event triggers, and catches up with the rest.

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

-- Fixtures and loaders say DISABLE TRIGGER ALL, and then ENABLE, with other triggers in mind. As in the extension, that
-- stops capture only for the installing role. There is no gap, unless one of the triggers has been off before.
CREATE OR REPLACE FUNCTION audit.spine_keep_triggers(target oid, setup audit.spine_setup) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  top oid := audit.spine_table_of(setup);
BEGIN
  IF setup.mode = 'on' AND (SELECT count(DISTINCT tgenabled) = 1 AND count(*) > 2 FROM pg_trigger
                            WHERE tgrelid = target AND tgfoid = to_regproc('audit.' || audit.spine_function_name(setup.id)))
    AND NOT EXISTS (SELECT FROM audit.spine_trigger_faults(top, setup) WHERE fault IN ('is missing', 'is left over'))
  THEN
    PERFORM audit.spine_mend_triggers(top, setup, true);
    IF NOT EXISTS (SELECT FROM audit.spine_all_events() WHERE table_id = setup.id AND action = 'alter_trigger') THEN
      setup.facts := jsonb_set(setup.facts, '{members}', (setup.facts -> 'members') || (
        SELECT coalesce(jsonb_object_agg(key, value), '{}') FROM jsonb_each(audit.spine_facts(top, setup.id) -> 'members')
        WHERE setup.facts -> 'members' ? key));
      PERFORM audit.spine_save_setup(top, setup) WHERE audit.spine_is_void(audit.spine_drift(top, setup));
    END IF;
  END IF;
  RETURN setup;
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
    tables := ARRAY(SELECT CASE classid WHEN 'pg_class'::regclass THEN objid
      ELSE to_regclass(format('%I.%I', VARIADIC address_names[1:2])) END
      FROM pg_event_trigger_dropped_objects()
      WHERE NOT is_temporary AND object_type IN ('table', 'trigger'));
  ELSIF tag = 'ALTER TABLE' AND NOT audit.spine_allows_drop() AND EXISTS (
    SELECT FROM pg_depend JOIN pg_trigger t ON t.oid = objid JOIN pg_class c ON c.oid = tgrelid
    WHERE (refclassid, classid) = ('pg_proc'::regclass, 'pg_trigger'::regclass)
      AND refobjid IN ('audit.spine_append_only'::regproc, 'audit.spine_owner_only'::regproc)
      AND (audit.spine_is_users(c) OR relname ^@ 'audit_log_' AND NOT relispartition))
  THEN
    RAISE insufficient_privilege USING
      MESSAGE = 'this would take a table away from the audit log', HINT = 'To remove old entries, call audit.prune().';
  ELSE
    tables := ARRAY(
      SELECT c.oid FROM pg_event_trigger_ddl_commands() d JOIN pg_class c ON c.oid = objid
      WHERE classid = 'pg_class'::regclass AND relkind IN ('r', 'p') AND relpersistence <> 't' AND NOT in_extension
      UNION SELECT c.oid FROM pg_event_trigger_ddl_commands() JOIN pg_class c ON relnamespace = objid
      WHERE command_tag = 'ALTER SCHEMA' AND relkind IN ('r', 'p')
      UNION SELECT tgrelid FROM pg_event_trigger_ddl_commands()
        JOIN pg_trigger t ON (classid, objid) = ('pg_trigger'::regclass, t.oid));
    -- A table that is not audited may have children that are, or may just have left an audited parent.
    tables := tables || ARRAY(
      SELECT DISTINCT top FROM unnest(tables) altered, unnest(audit.spine_members(altered)) member, LATERAL (
        SELECT DISTINCT audit.spine_table_of(audit.spine_setup_in(tgfoid)) FROM pg_trigger
        WHERE tgrelid = member AND tgname = 'zz_audit_spine_before') audited (top)
      WHERE tag = 'ALTER TABLE' AND (audit.spine_setup_of(altered)).id IS NULL AND top <> ALL (tables));
  END IF;
  FOREACH target IN ARRAY tables LOOP
    own := CASE WHEN event = 'sql_drop' THEN audit.spine_setup_naming(target)
      ELSE coalesce(audit.spine_setup_of(target), (
        SELECT setup FROM pg_inherits, audit.spine_setup_of(inhparent) setup WHERE inhrelid = target AND setup.id IS NOT NULL LIMIT 1)) END;
    IF own.id IS NULL THEN
      IF event <> 'sql_drop' AND tag <> 'CREATE TRIGGER' THEN
        PERFORM audit.spine_succeed(id, shape, true)
        FROM audit.spine_vacated(nullif(current_setting('audit.spine_tx', true), '')::bigint)
        WHERE heir = target;
        PERFORM audit.spine_adopt(target, tag);
      END IF;
      CONTINUE;
    END IF;
    own := audit.spine_locked_setup(own.id);
    own := audit.spine_follow(CASE WHEN tag = 'ALTER TABLE' AND audit.spine_has_right(audit.spine_caller(), 'configure')
      AND NOT pg_has_role(audit.spine_caller(), current_user, 'USAGE') THEN audit.spine_keep_triggers(target, own) ELSE own END, tag, true);
    CONTINUE WHEN own.mode IS DISTINCT FROM 'on';
    PERFORM audit.spine_follow_tenants_of(target);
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
    (SELECT oid FROM pg_namespace WHERE nspname = (parse_ident(structure #>> '{before, table}'))[1]),
      (parse_ident(structure #>> '{before, table}'))[2]::name)
  WHERE audit.spine_is_users(c) AND NOT relispartition AND (audit.spine_setup_of(c.oid)).id IS NULL
    AND (audit.spine_obstacle(c.oid)).state IS NULL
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
  PERFORM audit.spine_turn_on(heir, CASE WHEN takes_history THEN ROW(id, 'off', shape, NULL)::audit.spine_setup END,
    audit.spine_screen(heir, audit.spine_apply_rule(
      audit.spine_rule_for(heir), audit.spine_options_of(shape), heir, audit.spine_column_names(heir))));
END $$;

-- What no event trigger has seen.
CREATE OR REPLACE FUNCTION audit.spine_catch_up() RETURNS void
LANGUAGE plpgsql SET lock_timeout = '200ms' AS $$
DECLARE
  work record;
  obstacle record;
BEGIN
  -- First, so that a renamed schema's new tables are found under its rule.
  PERFORM audit.spine_move_rule(target, setup, true) FROM audit.spine_setups() WHERE target IS NOT NULL;
  FOR work IN
    SELECT (setup).id, target FROM audit.spine_setups()
    WHERE target IS NULL OR audit.spine_facts(target, (setup).id) <> (setup).facts
      OR audit.spine_shape(target, audit.spine_options_of((setup).shape)) <> (setup).shape
      OR (setup).shape -> 'options' ? 'tenant_by_keys'
        AND audit.spine_key_of_tenants(target, (setup).shape #>> '{options, tenant_by_keys}') IS NOT NULL
      OR EXISTS (SELECT FROM audit.spine_trigger_faults(target, setup) WHERE fault <> 'is disabled')
    UNION ALL
    SELECT NULL, oid FROM pg_class c WHERE audit.spine_saved_schema_rules() <> '{}' AND relkind IN ('r', 'p') AND NOT relispartition
      AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname IN ('audit_spine_row', 'audit_spine_off'))
      AND audit.spine_rule_for(oid) IS NOT NULL
    -- A dropped table's secrets still count for the one that has taken its place.
    ORDER BY 1 NULLS FIRST
  LOOP
    BEGIN
      IF work.id IS NOT NULL THEN
        PERFORM audit.spine_follow(setup, NULL, true) FROM audit.spine_locked_setup(work.id) setup WHERE setup.id IS NOT NULL;
        CONTINUE;
      END IF;
      SELECT * INTO obstacle FROM audit.spine_obstacle(work.target);
      IF obstacle.state IS NULL THEN
        PERFORM audit.spine_adopt(work.target);
      ELSE
        RAISE WARNING '% is not audited: %', work.target::regclass, obstacle.message USING HINT = obstacle.hint;
      END IF;
    EXCEPTION WHEN lock_not_available OR undefined_table THEN
      RAISE NOTICE 'a change to % is held up, and is left for the next run', work.target::regclass;
    END;
  END LOOP;
  -- Nothing tells whether that came in the same migration, so it is audited beside the other.
  PERFORM audit.spine_succeed(id, shape, false) FROM audit.spine_vacated(0)
  WHERE NOT EXISTS (SELECT FROM pg_event_trigger WHERE evtname = 'audit_spine_follow' AND evtenabled <> 'D');
END $$;
