-- Follows DDL, by comparing a table with its set-up. That happens at once where there are event
-- triggers, and otherwise at the table's next write or the next maintain.

CREATE OR REPLACE FUNCTION audit.spine_is_void(change jsonb) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN change -> 'before' IS NOT DISTINCT FROM change -> 'after' AND change - 'before' - 'after' = '{}';

-- For people, a DDL entry's values show the columns, and an ADMIN entry's the options.
CREATE OR REPLACE FUNCTION audit.spine_log_change(op text, action text, id uuid, change jsonb, was_seen boolean DEFAULT true,
  news jsonb DEFAULT NULL)
RETURNS void
LANGUAGE sql AS $$
  SELECT audit.spine_append(op, action, coalesce(change -> 'after', change -> 'before') ->> 'table', id, NULL, sides[1], coalesce(news, sides[2]),
    CASE WHEN op <> 'DDL' OR NOT audit.spine_is_void(change) THEN change END,
    -- Whoever notices a change afterwards did not make it.
    c => jsonb_populate_record(audit.spine_context(), CASE WHEN was_seen THEN '{}' ELSE '{"actor": null, "tenant": null,
      "request_id": null, "reason": null, "ip": null, "metadata": null, "db_user": null, "db_role": null, "application": null}'::jsonb
      -- It came before the statement that noticed it, and after what this transaction has logged of the table.
      || (SELECT jsonb_build_object('step', coalesce(max(step), 0))
          FROM CAST(nullif(current_setting('audit.spine_tx', true), '') AS bigint) own
          JOIN audit.audit_log l ON l.seq >= own AND l.tx = own AND l.table_id = $3) END))
  FROM (SELECT ARRAY(
    SELECT CASE WHEN shape IS NULL THEN NULL
      WHEN op = 'DDL' THEN jsonb_build_object('table', shape -> 'table', 'key', shape -> 'key', 'columns',
        (SELECT coalesce(jsonb_object_agg(c ->> 0, c -> 1), '{}') FROM jsonb_array_elements(shape -> 'columns') c))
      ELSE (shape -> 'options') - '{absent, vacated, vacancies, guessed, revealed, left_out, tenant_by_keys}'::text[] END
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

-- A renamed schema keeps its rule, and so does its former name. A writer leaves it to whoever has the lock.
CREATE OR REPLACE FUNCTION audit.spine_move_rule(target oid, setup audit.spine_setup, may_wait boolean) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  former text := (parse_ident(setup.shape ->> 'table'))[1];
  present text := (SELECT nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
                   WHERE c.oid = target AND n.oid::text = setup.facts ->> 'schema');
  rules jsonb;
  rule jsonb;
BEGIN
  IF (former <> present) IS NOT TRUE THEN
    RETURN;
  ELSIF may_wait THEN
    PERFORM audit.spine_lock_configuration();
  ELSIF NOT pg_try_advisory_xact_lock(16723, 1) THEN
    RETURN;
  END IF;
  EXECUTE 'SELECT audit.spine_saved_schema_rules()' INTO rules;
  rule := audit.spine_rule_in(rules, former);
  IF rule IS NOT NULL AND NOT rules ? present AND rule IS DISTINCT FROM audit.spine_rule_in(rules, present) THEN
    PERFORM audit.spine_save('spine_saved_schema_rules', rules || jsonb_build_object(present, rule - 'is_pattern'));
  END IF;
END $$;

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
      PERFORM audit.spine_log_change('DDL', coalesce(tag, 'DROP TABLE'), setup.id,
        jsonb_build_object('before', setup.shape, 'is_lossy', true)
        || audit.spine_gap('rows', 'it was dropped without logging its rows'), tag IS NOT NULL);
    END IF;
    PERFORM audit.spine_run(format('DROP FUNCTION audit.%I', audit.spine_function_name(setup.id)));
    RETURN NULL;
  END IF;
  PERFORM audit.spine_move_rule(target, setup, mends_triggers);
  change := audit.spine_drift(target, setup, tag);
  setup.shape := change -> 'after';
  PERFORM audit.spine_require_still_logged(change) WHERE tag IS NOT NULL AND setup.mode = 'on';
  IF setup.mode <> 'on' THEN
  ELSIF change #>> '{gap, kind}' = 'capture' AND audit.spine_is_void(change - 'gap') THEN
    PERFORM audit.spine_log_change('ADMIN', 'alter_trigger', setup.id, change, tag IS NOT NULL,
      -- By these the report knows that the gap goes on.
      jsonb_build_object('table', setup.shape -> 'table', 'triggers', coalesce(jsonb_object_agg(name, 'disabled'), '{}')))
    FROM audit.spine_trigger_faults(target, setup) WHERE fault = 'is disabled' OR fault = 'is missing' AND member = target;
  ELSIF NOT audit.spine_is_void(change) THEN
    PERFORM audit.spine_log_change('DDL', coalesce(tag, 'ALTER TABLE'), setup.id, change, tag IS NOT NULL), audit.spine_mention_guesses(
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

-- The set-up as it is saved now, whatever the snapshot shows, if that suits the table as the snapshot shows it.
CREATE OR REPLACE FUNCTION audit.spine_current_setup(id uuid, written oid) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  source text;
  setup audit.spine_setup;
BEGIN
  -- A new lock brings the server's caches up to date.
  PERFORM pg_relation_size('pg_am');
  source := pg_get_functiondef(to_regproc('audit.' || audit.spine_function_name(id)));
  setup := jsonb_populate_record(setup, substring(source FROM '[$]-- ([^' || chr(10) || ']*)')::jsonb);
  RETURN CASE WHEN setup.facts -> 'members' ? written::text
    AND strpos(source, audit.spine_fingerprint((setup.facts ->> 'oid')::oid, id, audit.spine_options_of(setup.shape))) > 0
    THEN setup END;
END $$;

-- For a writer, who never waits: if another is saving the same news, it goes on without.
-- NULL for a table that merely has a copy of the triggers.
CREATE OR REPLACE FUNCTION audit.spine_caught_up(id uuid, written oid) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  setup audit.spine_setup := audit.spine_current_setup(id, written);
  target oid;
BEGIN
  IF setup.id IS NOT NULL THEN
    PERFORM audit.spine_require_present_catalog((setup.facts ->> 'oid')::oid);
    RETURN setup;
  END IF;
  setup := audit.spine_setup_with(id);
  target := audit.spine_table_of(setup);
  PERFORM audit.spine_require_present_catalog(coalesce(target, written), id);
  IF target IS NULL OR written <> ALL (audit.spine_members(target)) THEN
    RETURN NULL;
  ELSIF pg_try_advisory_xact_lock(16724, hashtext(id::text)) THEN
    PERFORM audit.spine_require_present_catalog(target, id);
    RETURN audit.spine_follow(audit.spine_setup_with(id), NULL, false);
  END IF;
  setup.shape := audit.spine_drift(target, setup) -> 'after';
  setup.facts := jsonb_build_object('oid', target);
  RETURN setup;
END $$;
