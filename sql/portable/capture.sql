-- Each audited table has a function of its own, with its statements written out.
--
-- It asks spine_is_current whether the table is still as it was then. That is declared immutable, so it
-- is asked once, as the function is planned, and again after each change to a table that it names.

CREATE OR REPLACE FUNCTION audit.spine_fingerprint(target oid, id uuid, o audit.spine_options) RETURNS text
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN md5(concat(audit.spine_shape(target, o) - 'options', audit.spine_facts(target, id) - 'file',
    (audit.spine_tenants_sql(target, o, 'n', o.tenant_by_keys)).sql));
END $$;

-- Above READ COMMITTED, a query shows the catalog as it was when the transaction began. A row there that has been
-- replaced since has its replacer in xmax.
CREATE OR REPLACE FUNCTION audit.spine_is_outdated(replacer xid) RETURNS boolean
LANGUAGE sql
RETURN CASE WHEN replacer::text = '0' THEN false
  ELSE pg_xact_status((pg_current_xact_id()::text::bigint - age(replacer))::text::xid8) = 'committed' END;

CREATE OR REPLACE FUNCTION audit.spine_has_old_snapshot() RETURNS boolean
LANGUAGE sql STABLE
RETURN current_setting('transaction_isolation') NOT IN ('read committed', 'read uncommitted');

-- It asks for the table's columns, and given an id for its set-up too.
CREATE OR REPLACE FUNCTION audit.spine_require_present_catalog(target oid, id uuid DEFAULT NULL) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  IF NOT audit.spine_has_old_snapshot() THEN
  ELSIF has_column_privilege(target, (SELECT relnatts + 1 FROM pg_class WHERE oid = target)::smallint, 'SELECT') IS NOT NULL
    OR EXISTS (SELECT FROM pg_attribute WHERE attrelid = target AND audit.spine_is_outdated(xmax))
    OR id IS NOT NULL AND NOT EXISTS (
      SELECT FROM pg_proc WHERE proname = audit.spine_function_name(id)::name AND audit.spine_is_outdated(xmax) IS NOT TRUE)
  THEN
    RAISE serialization_failure USING
      MESSAGE = format('%s, or how it is audited, has changed since this transaction began', audit.spine_name(target)),
      HINT = 'Try the transaction again.';
  END IF;
END $$;

-- Volatile, for a fresh snapshot.
CREATE OR REPLACE FUNCTION audit.spine_look(target oid, id uuid, options jsonb, fingerprint text) RETURNS boolean
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM audit.spine_require_present_catalog(target);
  RETURN audit.spine_name(target) IS NOT NULL
    AND audit.spine_fingerprint(target, id, audit.spine_options_of(jsonb_build_object('options', options))) = fingerprint;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_is_current(id uuid, options jsonb, fingerprint text, VARIADIC tables regclass[])
RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  RETURN audit.spine_look(tables[1], id, options, fingerprint);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_formats() RETURNS jsonb
LANGUAGE sql IMMUTABLE
RETURN '{"timezone": "UTC", "datestyle": "ISO, MDY", "intervalstyle": "postgres",
  "extra_float_digits": "1", "bytea_output": "hex"}'::jsonb;

-- Gives the settings as they were.
CREATE OR REPLACE FUNCTION audit.spine_swap_settings(settings jsonb) RETURNS jsonb
LANGUAGE plpgsql AS $$
DECLARE
  former jsonb := (SELECT jsonb_object_agg(name, current_setting(name)) FROM jsonb_object_keys(settings) name);
BEGIN
  PERFORM set_config(key, value, true) FROM jsonb_each_text(settings);
  RETURN former;
END $$;

-- The rows of a statement's transition tables.
CREATE OR REPLACE FUNCTION audit.spine_source_sql(op text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE op WHEN 'INSERT' THEN 'new_rows n' WHEN 'DELETE' THEN 'old_rows o'
  -- Both are in the order of the writes. A full join is never a nested loop, whatever the plan was made for.
  -- No table has a column of its own named ctid.
  ELSE '(SELECT *, row_number() OVER () AS ctid FROM old_rows) o
    FULL JOIN (SELECT *, row_number() OVER () AS ctid FROM new_rows) n USING (ctid)' END;

CREATE OR REPLACE FUNCTION audit.spine_logs(setup audit.spine_setup, op text) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN coalesce((setup).mode = 'on' AND coalesce((setup).shape #> '{options, ops}' ? lower(op), true), false);

-- For a write that the function's own statements cannot log. They take the context, and a row trigger's rows.
CREATE OR REPLACE FUNCTION audit.spine_statements(id uuid, written oid, op text, level text) RETURNS text[]
LANGUAGE plpgsql AS $$
DECLARE
  setup audit.spine_setup := audit.spine_caught_up(id, written);
  o audit.spine_options := audit.spine_options_of(setup.shape);
BEGIN
  RETURN ARRAY(
    SELECT CASE level WHEN 'ROW' THEN audit.spine_entries_sql(setup, what, NULL, '($2)', '($3)', '($1)')
      ELSE audit.spine_entries_sql(setup, what, audit.spine_source_sql(op), 'o', 'n', '($1)') END
    FROM unnest(CASE WHEN NOT audit.spine_logs(setup, op) THEN '{}'
      WHEN op = 'UPDATE' AND (audit.spine_tenants_sql((setup.facts ->> 'oid')::oid, o, 'n', o.tenant_by_keys)).sql IS NOT NULL
      THEN '{departed, handed, arrived}' ELSE ARRAY[op] END) what);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_stack(id uuid) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN 'audit.spine_' || left(id::text, 8) || '_';

-- A statement trigger is quicker, but misses the writes that come through a parent.
CREATE OR REPLACE FUNCTION audit.spine_is_by_rows(target oid) RETURNS boolean
LANGUAGE sql STABLE AS $$
  SELECT coalesce((SELECT tgnewtable IS NULL FROM pg_trigger WHERE (tgrelid, tgname) = (target, 'audit_spine_insert')),
    relkind = 'p' OR EXISTS (SELECT FROM pg_inherits WHERE inhrelid = target))
  FROM pg_class WHERE oid = target
$$;

CREATE OR REPLACE FUNCTION audit.spine_branch_sql(setup audit.spine_setup, op text, source text, has_tenants boolean) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT CASE WHEN NOT audit.spine_logs(setup, op) THEN 'EXIT logging;'
    WHEN op = 'UPDATE' AND has_tenants THEN format(E'IF NOT EXISTS (%s) THEN\n%s;\nEXIT logging;\nEND IF;',
      audit.spine_entries_sql(setup, 'whether', source, old, new, 'c'), audit.spine_entries_sql(setup, op, source, old, new, 'c'))
    ELSE audit.spine_entries_sql(setup, op, source, old, new, 'c') || E';\nEXIT logging;' END
  FROM (SELECT 'o', 'n' WHERE source IS NOT NULL UNION ALL SELECT 'OLD', 'NEW' WHERE source IS NULL) names (old, new)
$$;

-- The server sets up all of a statement's expressions each time, but only those of PL/pgSQL that it reaches.
-- So the commonest write, a plain change to one row, is put together column by column. Any other falls through.
CREATE OR REPLACE FUNCTION audit.spine_plain_update_sql(setup audit.spine_setup) RETURNS text
LANGUAGE plpgsql STABLE AS $fn$
DECLARE
  target oid := setup.facts ->> 'oid';
  o audit.spine_options := audit.spine_options_of(setup.shape);
  columns audit.spine_column[] := audit.spine_columns(target);
  key text[] := audit.spine_strings(setup.shape -> 'key');
  tenants text := (audit.spine_tenants_sql(target, o, 'NEW', o.tenant_by_keys)).sql;
  steps text;
BEGIN
  IF NOT audit.spine_logs(setup, 'UPDATE') OR key = '{}' OR o.full_rows OR o.context_columns <> '{}'
    OR tenants IS NOT NULL AND o.tenant_column IS NULL
  THEN
    RETURN '';
  END IF;
  SELECT string_agg(format(CASE
      WHEN c.name = ANY (key || o.redact || ARRAY[o.tenant_column, o.soft_delete, o.parent]) THEN 'EXIT plain WHEN (%1$s);'
      WHEN was.value IS NOT NULL
      THEN 'IF (%1$s) THEN %5$swas := was || jsonb_build_object(%2$L, %3$s); now := now || jsonb_build_object(%2$L, %4$s); END IF;' END,
    audit.spine_differs_sql(kind, format('OLD.%I', c.name), format('NEW.%I', c.name)), c.name, was.value, now.value,
    'EXIT plain WHEN num_nonnulls(' || was.exact || ', ' || now.exact || ') > 0; '), E'\n' ORDER BY number)
  INTO steps FROM unnest(columns) c
  LEFT JOIN audit.spine_cells(columns, o, 'OLD') was USING (number) LEFT
    JOIN audit.spine_cells(columns, o, 'NEW') now USING (number)
  WHERE NOT is_virtual;
  IF o.key <> '{}' OR EXISTS (SELECT FROM unnest(columns)
    WHERE name = ANY (key) AND kind NOT IN ('integer', 'plain', 'moment')) THEN
    steps := format(E'EXIT plain WHEN coalesce(octet_length(%s) > 2400, true);\n%s',
      audit.spine_row_id_sql(columns, key, 'NEW'), steps);
  END IF;
  RETURN format($sql$<<plain>> DECLARE was jsonb := '{}'; now jsonb := '{}'; BEGIN
%s
IF now - %L::text[] <> '{}' THEN
%s;
END IF;
EXIT logging;
END;
$sql$, steps, o.ignore, audit.spine_insert_sql(jsonb_build_object(
    'op', '''UPDATE''', 'table_name', quote_literal(setup.shape ->> 'table'), 'table_id', quote_literal(setup.id),
    'record_id', audit.spine_row_id_sql(columns, key, 'NEW', o.exclude || o.redact), 'old_values', 'was', 'new_values', 'now',
    'prior_step', 'c.step - 1', 'tenant', '(' || tenants || ')[1]',
    'extra', (SELECT audit.spine_sparse_sql('{parent}',
      ARRAY[audit.spine_row_id_sql(columns, ARRAY[name], 'NEW', o.exclude || o.redact)])
              FROM unnest(columns) WHERE name = o.parent),
    'actor', CASE WHEN o.require_actor THEN format('coalesce(c.actor, audit.spine_require_actor(%L))', setup.shape ->> 'table') END
  ), 'c', ''));
END $fn$;

-- The statements that log a write to the table as it is now. A write that they cannot log leaves the block known.
CREATE OR REPLACE FUNCTION audit.spine_branches_sql(setup audit.spine_setup, by_rows boolean, has_tenants boolean) RETURNS text
LANGUAGE sql STABLE AS $fn$
  -- An UPDATE of one row is left to the row's branch.
  SELECT concat(CASE WHEN NOT by_rows THEN format($sql$IF TG_LEVEL = 'ROW' THEN
ELSIF TG_OP = 'UPDATE' THEN
PERFORM FROM new_rows OFFSET 1 LIMIT 1;
IF FOUND THEN
%s
EXIT known;
END IF;
SELECT * INTO OLD FROM old_rows;
SELECT * INTO NEW FROM new_rows;
EXIT logging WHEN NOT FOUND;
ELSIF TG_OP = 'INSERT' THEN
%s
ELSE
%s
END IF;
$sql$, VARIADIC ARRAY(SELECT audit.spine_branch_sql(setup, op, audit.spine_source_sql(op), has_tenants) FROM unnest(ops) op)) END,
    format(E'IF TG_OP = ''UPDATE'' THEN\n%s%s\nELSIF TG_OP = ''INSERT'' THEN\n%s\nELSE\n%s\nEND IF;',
      VARIADIC audit.spine_plain_update_sql(setup)
        || ARRAY(SELECT audit.spine_branch_sql(setup, op, NULL, has_tenants) FROM unnest(ops) op)))
  FROM CAST('{UPDATE, INSERT, DELETE}' AS text[]) ops
$fn$;

CREATE OR REPLACE FUNCTION audit.spine_body_sql(target oid, setup audit.spine_setup) RETURNS text
LANGUAGE plpgsql STABLE AS $fn$
DECLARE
  o audit.spine_options := audit.spine_options_of(setup.shape);
  tenants record := audit.spine_tenants_sql(target, o, 'n', o.tenant_by_keys);
  by_rows boolean := audit.spine_is_by_rows(target);
  logging text := format($sql$
IF audit.spine_is_current(%1$L, %2$L, %3$L, VARIADIC ARRAY[%4$s]) AND TG_RELID = ANY (%5$L::oid[]) THEN <<known>> BEGIN
%6$s
END; END IF;
settings := audit.spine_swap_settings(audit.spine_formats());
FOREACH statement IN ARRAY audit.spine_statements(%1$L, TG_RELID, TG_OP, TG_LEVEL) LOOP
  own := c;
  own.tx := nullif(current_setting('audit.spine_tx', true), '');
  IF TG_LEVEL = 'ROW' THEN EXECUTE statement USING own, OLD, NEW; ELSE EXECUTE statement USING own; END IF;
END LOOP;
settings := audit.spine_swap_settings(settings);$sql$,
    setup.id, setup.shape -> 'options', audit.spine_fingerprint(target, setup.id, o),
    -- A child that leaves keeps its triggers, and the server takes that for no change to its parent.
    (SELECT string_agg(format('%L::regclass', own), ', ') FROM unnest(target || tenants.tables
      || ARRAY(SELECT oid FROM pg_class WHERE oid = ANY ((audit.spine_members(target))[2:]) AND NOT relispartition)) own),
    audit.spine_members(target), audit.spine_branches_sql(setup, by_rows, tenants.sql IS NOT NULL));
BEGIN
  RETURN format($sql$#variable_conflict use_column
DECLARE
  c audit.spine_context;
  own audit.spine_context;
  statement text;
  settings jsonb;
BEGIN
IF TG_OP = 'TRUNCATE' THEN
  PERFORM audit.spine_truncating(%L, TG_RELID);
  RETURN NULL;
END IF;
c := audit.spine_context(%L || TG_OP, TG_LEVEL = 'STATEMENT');
IF %s THEN
  RETURN NULL;
END IF;
%s
RETURN NULL;
END$sql$, setup.id, audit.spine_stack(setup.id),
    CASE WHEN by_rows THEN $$TG_LEVEL = 'STATEMENT'$$
      -- A subscription fires only row triggers.
      ELSE $$(TG_LEVEL = 'ROW') <> (current_setting('session_replication_role') = 'replica')$$ END,
    audit.spine_keeping_lastval_sql(logging));
END $fn$;

-- Makes the table's function from its set-up, with the catalog as it stands now.
CREATE OR REPLACE FUNCTION audit.spine_save_setup(target oid, setup audit.spine_setup) RETURNS audit.spine_setup
LANGUAGE plpgsql AS $$
DECLARE
  kinds text[] := ARRAY(SELECT kind FROM unnest(audit.spine_columns(target)));
  -- Each costs every write some time.
  settings text := (SELECT string_agg(format('SET %s = %L', key, value), ' ') FROM jsonb_each_text(audit.spine_formats())
    WHERE kinds && '{printed, other}' OR key = 'extra_float_digits' AND 'float' = ANY (kinds)
      OR key = 'timezone' AND ('moment' = ANY (kinds) OR setup.shape -> 'options' ? 'tenant_by_keys'));
BEGIN
  setup.facts := audit.spine_facts(target, setup.id);
  -- With the writer's row_security off, reading a parent could fail.
  settings := concat(settings, CASE WHEN setup.shape -> 'options' ? 'tenant_by_keys' THEN ' SET row_security = on' END);
  PERFORM audit.spine_run(format('CREATE OR REPLACE FUNCTION audit.%I() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
      SET search_path = pg_catalog, pg_temp SET jit = off %s AS %L', audit.spine_function_name(setup.id), settings,
    '-- ' || to_jsonb(setup)::text || E'\n'
      || CASE setup.mode WHEN 'on' THEN audit.spine_body_sql(target, setup) ELSE 'BEGIN RETURN NULL; END' END));
  RETURN setup;
END $$;
