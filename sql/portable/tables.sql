-- Choosing what is audited, table by table.

CREATE OR REPLACE FUNCTION audit.spine_is_users(c pg_class) RETURNS boolean
LANGUAGE sql STABLE
RETURN (c).relkind IN ('r', 'p') AND (c).relpersistence <> 't' AND (c).oid >= 16384
  AND NOT ((c).relnamespace = 'audit'::regnamespace AND (c).relname ~ '^(audit_log|spine_)');

-- The table's own set-up. Fails for one that cannot have any.
CREATE OR REPLACE FUNCTION audit.spine_own_setup(target oid) RETURNS audit.spine_setup
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  setup audit.spine_setup := audit.spine_setup_of(target);
BEGIN
  PERFORM audit.spine_require_given('target', target::text);
  IF (SELECT audit.spine_is_users(c) FROM pg_class c WHERE oid = target) IS NOT TRUE THEN
    RAISE wrong_object_type USING
      MESSAGE = format('%s is not a permanent or unlogged table of a user''s', target::regclass), HINT = 'Audit the tables that hold the data.';
  ELSIF audit.spine_table_of(setup) <> target THEN
    RAISE wrong_object_type USING MESSAGE = format('%s is audited as a part of %s', target::regclass, setup.shape ->> 'table'),
      HINT = format('Name %s instead.', setup.shape ->> 'table');
  END IF;
  RETURN setup;
END $$;

-- Why this edition cannot audit the table.
CREATE OR REPLACE FUNCTION audit.spine_obstacle(target oid, OUT state text, OUT message text, OUT hint text)
LANGUAGE sql STABLE AS $$
  SELECT '42501', format('%s is owned by %s, whose rights %s lacks', oid::regclass, relowner::regrole, current_user),
    format('The SQL edition makes its triggers as that role: GRANT %s TO %I.', relowner::regrole, current_user)
  FROM pg_class WHERE oid = ANY (audit.spine_members(target)) AND NOT pg_has_role(relowner, 'USAGE')
  UNION ALL
  SELECT '0A000', format('%s is a hypertable, which cannot be audited', target::regclass), 'Put it into except_tables.'
  FROM pg_extension WHERE extname = 'timescaledb' AND query_to_xml(format(
    'SELECT id FROM _timescaledb_catalog.hypertable WHERE to_regclass(format(''%%I.%%I'', schema_name, table_name)) = %s::oid', target),
    false, true, '')::text <> ''
  UNION ALL
  SELECT '0A000', problem || ', and auditing that needs the extension audit_spine', 'Give the parent all of its children''s columns, or use partitions.'
  FROM audit.spine_unsupported(target) problem WHERE problem NOT LIKE '%foreign table'
  UNION ALL
  SELECT '0A000', format('%s is audited by itself', member::regclass), 'Disable it first.'
  FROM unnest((audit.spine_members(target))[2:]) member, audit.spine_setup_of(member) own
  WHERE own.mode = 'on' AND audit.spine_table_of(own) = member
  LIMIT 1
$$;

-- Starts auditing or changes the options, with an entry if that changed anything.
CREATE OR REPLACE FUNCTION audit.spine_turn_on(target oid, old audit.spine_setup, o audit.spine_options) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  new audit.spine_setup := ROW(coalesce(old.id, audit.spine_fresh_id(target)), 'on', audit.spine_shape(target, o), NULL);
  was_on boolean := coalesce(old.mode = 'on', false);
  obstacle record;
  has_mended boolean;
BEGIN
  IF was_on AND new.shape = old.shape AND NOT EXISTS (SELECT FROM audit.spine_trigger_faults(target, old)) THEN
    RETURN old;
  END IF;
  SELECT * INTO obstacle FROM audit.spine_obstacle(target);
  IF obstacle.state IS NOT NULL THEN
    RAISE USING ERRCODE = obstacle.state, MESSAGE = obstacle.message, HINT = obstacle.hint;
  END IF;
  PERFORM audit.spine_lock_tables(audit.spine_members(target), CASE WHEN old.mode <> 'on' THEN 'ACCESS EXCLUSIVE' ELSE 'SHARE ROW EXCLUSIVE' END);
  has_mended := audit.spine_mend_triggers(target, new, true);
  new := audit.spine_save_setup(target, new);
  PERFORM audit.spine_log_change('ADMIN', 'enable', new.id, jsonb_strip_nulls(jsonb_build_object(
      'before', CASE WHEN was_on THEN old.shape END, 'after', new.shape, 'complete', nullif(NOT was_on AND NOT audit.spine_has_rows(target), false)))
    || CASE WHEN NOT was_on THEN audit.spine_gap('capture', 'auditing began later')
      WHEN has_mended THEN audit.spine_gap('capture', 'its capture triggers were out of order')
      WHEN old.shape #> '{options, ops}' <> to_jsonb(o.ops) THEN audit.spine_gap('rows', 'its ops option left out some kinds of write')
      ELSE '{}' END);
  PERFORM audit.spine_mention_guesses(new.shape ->> 'table', audit.spine_options_of(old.shape), o);
  PERFORM audit.spine_hide_in_referrers(target, o);
  RETURN new;
END $$;

-- A foreign key to a hidden column is a copy of it, and may have copies in turn.
CREATE OR REPLACE FUNCTION audit.spine_hide_in_referrers(target oid, o audit.spine_options) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  referrer oid;
  former audit.spine_setup;
  present audit.spine_setup;
BEGIN
  FOR referrer IN
    SELECT DISTINCT own FROM audit.spine_references(NULL, target) WHERE parent_columns && audit.spine_secrets(o) AND own <> target
  LOOP
    former := audit.spine_setup_of(referrer);
    CONTINUE WHEN former.mode IS DISTINCT FROM 'on' OR audit.spine_table_of(former) <> referrer;
    present := audit.spine_followed(referrer);
    present := audit.spine_turn_on(referrer, present, audit.spine_screen(referrer, audit.spine_options_of(present.shape)));
    IF present.shape <> former.shape THEN
      PERFORM audit.spine_hide_in_referrers(referrer, audit.spine_options_of(present.shape));
    END IF;
  END LOOP;
END $$;

-- A table's own set-up, locked and up to date.
CREATE OR REPLACE FUNCTION audit.spine_followed(target oid) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  id uuid := coalesce((audit.spine_own_setup(target)).id,
    (SELECT own.id FROM audit.spine_setup_naming(target) own WHERE audit.spine_table_of(own) = target));
BEGIN
  RETURN CASE WHEN id IS NOT NULL THEN audit.spine_follow(audit.spine_locked_setup(id), NULL, true) END;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_turn_off(target oid, setup audit.spine_setup, mode text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  IF setup.mode = 'on' THEN
    PERFORM audit.spine_lock_tables(audit.spine_members(target), 'ACCESS EXCLUSIVE');
    PERFORM audit.spine_log_change('ADMIN', 'disable', setup.id,
      jsonb_build_object('before', setup.shape) || audit.spine_gap('capture', 'auditing was disabled'));
  END IF;
  setup.mode := mode;
  PERFORM audit.spine_mend_triggers(target, setup, true);
  PERFORM audit.spine_save_setup(target, setup);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_first_options(target oid, tag text DEFAULT 'enable') RETURNS audit.spine_options
LANGUAGE sql STABLE AS $$
  SELECT audit.spine_hide_as_sources(target, audit.spine_apply_rule(audit.spine_rule_for(target),
    audit.spine_hide_as_originals(target, audit.spine_options_of(NULL)), target, audit.spine_column_names(target), true), tag)
$$;

-- An owner may only hide more.
CREATE OR REPLACE FUNCTION audit.spine_require_right_to_change(old audit.spine_options, new audit.spine_options) RETURNS void
LANGUAGE sql AS $$
  SELECT audit.spine_require('configure', 'change an audited table''s options, other than by adding to redact')
  WHERE NOT new.redact @> old.redact OR EXISTS (SELECT FROM jsonb_each(new.paths) WHERE key = ANY (old.redact) AND (value @> (old.paths -> key)) IS NOT TRUE)
    OR to_jsonb(old) - '{redact, paths, guessed, absent, revealed}'::text[] <> to_jsonb(new) - '{redact, paths, guessed, absent, revealed}'::text[]
    OR NOT old.revealed @> new.revealed
$$;

CREATE OR REPLACE FUNCTION audit.enable(
  target regclass,
  exclude text[] DEFAULT NULL, redact text[] DEFAULT NULL, ignore text[] DEFAULT NULL,
  reveal text[] DEFAULT NULL, full_rows boolean DEFAULT NULL, key text[] DEFAULT NULL,
  require_actor boolean DEFAULT NULL, tenant_column text DEFAULT NULL,
  context_columns text[] DEFAULT NULL, soft_delete text DEFAULT NULL, ops text[] DEFAULT NULL,
  truncate_rows boolean DEFAULT NULL, include text[] DEFAULT NULL, parent text DEFAULT NULL,
  retention anycompatible DEFAULT NULL::text, patch text[] DEFAULT NULL
) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
  all_ops constant text[] := '{insert, update, delete, truncate}';
  columns audit.spine_column[] := audit.spine_columns(target);
  names text[] := audit.spine_column_names(target);
  old audit.spine_setup := audit.spine_own_setup(target);
  former audit.spine_options;
  o audit.spine_options;
  whole text[] := '{}';
  given text;
  holder text;
BEGIN
  IF NOT audit.spine_has_right(audit.spine_caller(), 'configure')
    AND NOT (SELECT pg_has_role(audit.spine_caller(), relowner, 'USAGE') FROM pg_class WHERE oid = target)
  THEN
    RAISE insufficient_privilege USING MESSAGE = format('only its owner or an administrator may enable %s', target),
      HINT = 'Use the table''s owner, or a role that has the right to configure.';
  ELSIF old.id IS NULL AND (SELECT relispartition FROM pg_class WHERE oid = target) THEN
    RAISE wrong_object_type USING
      MESSAGE = format('%s is a partition', target), HINT = 'Enable the partitioned table: that covers all its partitions.';
  ELSIF patch <> '{}' THEN
    PERFORM audit.spine_refuse('the option patch');
  END IF;
  PERFORM audit.spine_require_given('a name in a list', own) FROM unnest(exclude || redact || ignore || reveal || key || context_columns || ops || include) own;
  PERFORM audit.spine_lock_configuration();
  old := audit.spine_followed(target);
  former := CASE WHEN old.id IS NULL THEN audit.spine_first_options(target) ELSE audit.spine_options_of(old.shape) END;
  o := former;

  o.include := audit.spine_set(coalesce(include, o.include));
  IF num_nonnulls(include, key, context_columns, tenant_column, soft_delete, parent) > 0 THEN
    o.exclude := audit.spine_set(o.exclude, o.left_out);
    o.left_out := '{}';
  END IF;
  IF reveal IS NOT NULL THEN
    SELECT audit.spine_set(o.exclude, reveal), audit.spine_set(o.redact, reveal), audit.spine_set(o.ignore, reveal),
      audit.spine_set(o.guessed, reveal), audit.spine_set(o.left_out, reveal), o.paths - reveal
    INTO o.exclude, o.redact, o.ignore, o.guessed, o.left_out, o.paths;
    o.include := audit.spine_set(o.include || CASE WHEN o.include <> '{}' THEN reveal END);
  END IF;
  FOREACH given IN ARRAY coalesce(redact, '{}') LOOP
    holder := (SELECT c.name FROM unnest(columns) c WHERE kind IN ('json', 'jsonb') AND given ^@ (c.name || '.')
      AND given <> ALL (names) AND '' <> ALL (string_to_array(substr(given, length(c.name) + 2) || '.x', '.')) LIMIT 1);
    IF holder IS NULL THEN
      whole := whole || given;
    ELSE
      o := audit.spine_hide_path(o, holder, string_to_array(substr(given, length(holder) + 2), '.'));
    END IF;
  END LOOP;
  given := (audit.spine_set(audit.spine_set(exclude || whole || ignore || reveal || include, former.exclude || former.redact)
    || key || context_columns || array_remove(ARRAY[tenant_column, soft_delete, parent], ''), names))[1];
  IF given IS NOT NULL THEN
    RAISE undefined_column USING MESSAGE = format('column "%s" of %s does not exist', given, target),
      HINT = 'Give column names as they are stored, without quotes. Only redact takes a path, into a json or jsonb column.';
  END IF;
  -- Only what would otherwise be hidden needs remembering.
  o.revealed := audit.spine_set(o.revealed || ARRAY(
    SELECT unnest(reveal) INTERSECT SELECT unnest(former.exclude || former.redact || (audit.spine_screen(target, o)).redact)));
  o := audit.spine_hide(o, coalesce(exclude, '{}'), whole);
  o.ignore := audit.spine_set(o.ignore || ignore);
  o.key := coalesce(key, o.key);
  o.context_columns := audit.spine_set(coalesce(context_columns, o.context_columns));
  o.tenant_column := nullif(coalesce(tenant_column, o.tenant_column), '');
  o.soft_delete := nullif(coalesce(soft_delete, o.soft_delete), '');
  o.parent := nullif(coalesce(parent, o.parent), '');
  o.full_rows := coalesce(full_rows, o.full_rows);
  o.require_actor := coalesce(require_actor, o.require_actor);
  o.truncate_rows := coalesce(truncate_rows, o.truncate_rows);
  IF ops IS NOT NULL THEN
    o.ops := coalesce(nullif(ARRAY(SELECT op FROM unnest(all_ops) op WHERE op IN (SELECT lower(unnest(ops)))), all_ops), '{}');
  END IF;
  IF retention IS NOT NULL THEN
    o.retention := CASE WHEN audit.spine_printed(retention) <> '' THEN audit.spine_age('retention', audit.spine_printed(retention)) END;
    PERFORM audit.spine_require('configure', 'have a table''s entries expire') WHERE o.retention IS DISTINCT FROM former.retention;
  END IF;
  o := audit.spine_screen(target, o);

  SELECT problem, hint INTO given, holder FROM (VALUES
    ('key names a column twice' || CASE WHEN cardinality(key) > cardinality(audit.spine_set(key)) THEN '' END, 'Name each key column once.'),
    ((SELECT format('unknown operation "%s" in ops', op) FROM unnest(ops) op WHERE lower(op) <> ALL (all_ops) LIMIT 1),
      'The operations are insert, update, delete, truncate.'),
    ((SELECT format('column "%s" is virtual', c.name) FROM unnest(columns) c
      WHERE is_virtual AND c.name = ANY (key || context_columns || ARRAY[tenant_column, soft_delete, parent]) LIMIT 1),
      'It has no stored value to log. Name the columns that it is computed from.'),
    ((SELECT format('column "%s" is no foreign key to a table''s key', parent) WHERE parent <> '' AND NOT EXISTS (
        SELECT FROM audit.spine_references(target) r WHERE r.columns = ARRAY[parent]
          AND parent_columns = audit.spine_key_of(r.parent, (audit.spine_options_of((audit.spine_setup_of(r.parent)).shape)).key))),
      'For parent, name a column that by itself REFERENCES a primary key.'),
    ((SELECT format('column "%s" cannot be hidden: it is the tenant_column or one of the context_columns', own)
      FROM unnest(o.context_columns || o.tenant_column) own WHERE own = ANY (o.exclude || o.redact)
        AND (old.id IS NULL OR (own = ANY (former.exclude || former.redact) AND own = ANY (former.context_columns || former.tenant_column)) IS NOT TRUE) LIMIT 1),
      'Choose another column for that, or name this one in reveal.')
  ) checks (problem, hint) WHERE problem IS NOT NULL;
  IF FOUND THEN
    RAISE invalid_parameter_value USING MESSAGE = given, HINT = holder;
  END IF;
  -- A table that its schema's rule has not reached yet is no more its owner's to configure than one that it has.
  PERFORM audit.spine_require_right_to_change(CASE WHEN old.id IS NULL THEN audit.spine_screen(target, former) ELSE former END, o)
  WHERE old.id IS NOT NULL OR audit.spine_rule_for(target) IS NOT NULL;
  PERFORM audit.spine_turn_on(target, old, o);
END $$;

CREATE OR REPLACE FUNCTION audit.disable(target regclass) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  setup audit.spine_setup;
BEGIN
  PERFORM audit.spine_require('configure', 'call audit.disable()'), audit.spine_lock_configuration();
  setup := audit.spine_followed(target);
  -- Its schema's rule would otherwise take it at the next maintain.
  IF setup.id IS NULL AND audit.spine_rule_for(target) IS NOT NULL AND (audit.spine_obstacle(target)).state IS NULL
    AND NOT (SELECT relispartition FROM pg_class WHERE oid = target)
  THEN
    setup := audit.spine_turn_on(target, NULL, audit.spine_screen(target, audit.spine_first_options(target)));
  END IF;
  IF setup.id IS NULL THEN
    RAISE NOTICE '% is not audited', target;
  ELSE
    PERFORM audit.spine_turn_off(target, setup, 'off');
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.snapshot(target regclass) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  setup audit.spine_setup;
  count bigint;
BEGIN
  PERFORM audit.spine_require('configure', 'call audit.snapshot()'), audit.spine_require_read_committed('audit.snapshot()');
  setup := audit.spine_followed(target);
  IF setup.mode IS DISTINCT FROM 'on' THEN
    RAISE object_not_in_prerequisite_state USING MESSAGE = format('%s is not audited', target), HINT = 'Call audit.enable() first.';
  END IF;
  PERFORM audit.spine_lock_tables(audit.spine_members(target), 'SHARE');
  count := (SELECT coalesce(sum(audit.spine_log_rows(setup, 'SNAPSHOT', oid)), 0) FROM pg_class
            WHERE oid = ANY (audit.spine_members(target)) AND relkind = 'r');
  PERFORM audit.spine_append('ADMIN', 'snapshot', setup.shape ->> 'table', setup.id, new_values => jsonb_build_object('rows', count),
    structure => jsonb_build_object('before', setup.shape, 'after', setup.shape, 'complete', true));
  RETURN count;
END $$;
