-- What is audited, and the calls that would set it up again.

CREATE OR REPLACE FUNCTION audit.spine_problem_of(target oid, setup audit.spine_setup) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT coalesce(audit.spine_unsupported(target) || ', so not every write is captured', (
    SELECT format('trigger %s%s %s: call audit.enable()', name, ' of ' || nullif(member, target)::regclass, fault)
    FROM audit.spine_trigger_faults(target, setup) WHERE fault <> 'is left over' ORDER BY member <> target LIMIT 1))
$$;

CREATE OR REPLACE FUNCTION audit.spine_spell_redacted(o audit.spine_options, without text[]) RETURNS text[]
LANGUAGE sql IMMUTABLE AS $$
  SELECT ARRAY(SELECT array_to_string(name || audit.spine_strings(path), '.')
    FROM unnest(audit.spine_set(o.redact, without)) name, jsonb_array_elements(coalesce(o.paths -> name, '[[]]')) path)
$$;

CREATE OR REPLACE FUNCTION audit.spine_status() RETURNS TABLE (
  table_name text, audited boolean, exclude text[], redact text[], ignore text[],
  full_rows boolean, key text[], require_actor boolean, tenant_column text, context_columns text[],
  soft_delete text, ops text[], truncate_rows boolean, problem text, logged_as text,
  auto_redacted text[], include text[], unmatched_patterns text[], parent text, retention interval, patch text[],
  disabled boolean, excepted boolean
)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
  SELECT audit.spine_require_select('status');
  WITH known AS MATERIALIZED (
    SELECT target, setup, CASE WHEN (setup).mode = 'on' THEN audit.spine_problem_of(target, setup) END AS fault,
      audit.spine_options_of(CASE WHEN audit.spine_shape(target, audit.spine_options_of((setup).shape)) = (setup).shape THEN (setup).shape
        ELSE audit.spine_drift(target, setup) -> 'after' END) AS o
    FROM audit.spine_setups() WHERE target IS NOT NULL
  ), schemas AS MATERIALIZED (
    SELECT n.oid, rule, audit.spine_unmatched(rule, ARRAY[n.oid]) AS unmatched
    FROM pg_namespace n, audit.spine_rule_in(audit.spine_saved_schema_rules(), nspname) rule
  ), unguarded AS MATERIALIZED (
    SELECT min(format('the log is not guarded, because trigger append_only of %s is missing or off: ENABLE ALWAYS it', oid::regclass)) AS problem
    FROM pg_class c WHERE oid = ANY (audit.spine_members('audit.audit_log'::regclass) || 'audit.spine_seals'::regclass::oid)
      AND NOT EXISTS (SELECT FROM pg_trigger WHERE (tgrelid, tgname, tgenabled) = (c.oid, 'append_only', 'A'))
  )
  SELECT audit.spine_name(c.oid), is_on AND fault IS NULL, lists[1]::text[], CASE WHEN has_own THEN audit.spine_spell_redacted(o, (o).absent) END,
    (o).ignore, (o).full_rows, CASE WHEN has_own THEN audit.spine_key_of(target, (o).key) END, (o).require_actor, (o).tenant_column,
    (o).context_columns, (o).soft_delete, CASE WHEN has_own THEN coalesce(nullif((o).ops, '{}'), '{insert, update, delete, truncate}') END,
    (o).truncate_rows,
    CASE WHEN is_on THEN coalesce(fault, (TABLE unguarded))
      WHEN NOT has_own AND NOT relispartition AND is_wanted THEN 'its schema is audited, but '
        || coalesce((audit.spine_obstacle(c.oid)).message, 'it has no capture triggers: call audit.maintain()') END,
    CASE WHEN is_on THEN audit.spine_name(target) END, lists[2]::text[], (o).include, unmatched, (o).parent, (o).retention::interval,
    CASE WHEN has_own THEN '{}'::text[] END, has_own AND NOT is_on, NOT has_own AND rule IS NOT NULL AND NOT is_wanted
  FROM pg_class c JOIN schemas ON schemas.oid = relnamespace
  LEFT JOIN (known CROSS JOIN unnest(audit.spine_members(target)) member) ON member = c.oid,
  LATERAL (SELECT target IS NOT NULL, coalesce((setup).mode = 'on', false),
    rule IS NOT NULL AND audit.spine_rule_for(coalesce(pg_partition_root(c.oid), c.oid)) IS NOT NULL,
    CASE WHEN target IS NOT NULL THEN ARRAY[audit.spine_set((o).exclude, (o).left_out || (o).absent)::text, audit.spine_set((o).guessed, (o).absent)::text] END
  ) facts (has_own, is_on, is_wanted, lists)
  WHERE audit.spine_is_users(c) AND (has_own OR NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = ('pg_class'::regclass, c.oid, 'e')))
$$;

-- As the extension's, but it does not ask audit.status: a table's owner comes here in a copy of a template.
CREATE OR REPLACE FUNCTION audit.spine_uses_secret() RETURNS boolean
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT EXISTS (SELECT FROM audit.audit_log WHERE record_id >= 'hmac:' AND record_id < 'hmac:g')
    OR EXISTS (SELECT FROM audit.spine_setups(), audit.spine_options_of((setup).shape) o
               WHERE audit.spine_hides_key((setup).shape) OR o.parent = ANY (o.exclude || o.redact))
    OR EXISTS (SELECT FROM audit.spine_structures WHERE audit.spine_hides_key(structure -> 'after'))
$$;

-- One call, with only the arguments that are not at their defaults.
CREATE OR REPLACE FUNCTION audit.spine_call_sql(name text, subject text, arguments json) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
  SELECT format('SELECT audit.%s(%L%s);', name, subject, string_agg(format(', %s => %s', key, CASE json_typeof(value)
    WHEN 'array' THEN format('ARRAY[%s]', (SELECT string_agg(quote_literal(own), ', ') FROM json_array_elements_text(value) own))
    WHEN 'string' THEN quote_literal(value #>> '{}') ELSE value::text END), ''))
  FROM json_each(arguments) WHERE value::text NOT IN ('null', '[]')
$$;

-- A rule whose schema is gone waits for the next one of its name.
CREATE OR REPLACE FUNCTION audit.spine_rule_sql(key text, rule jsonb) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT CASE WHEN rule ?| '{is_off, is_pattern}' OR EXISTS (SELECT FROM pg_namespace WHERE nspname = key) THEN call
    ELSE format('DO %L;', format(
      'BEGIN IF to_regnamespace(%1$L) IS NULL THEN CREATE SCHEMA %1$s; PERFORM%2$s DROP SCHEMA %1$s; ELSE PERFORM%2$s END IF; END',
      quote_ident(key), substr(call, length('SELECT') + 1))) END
  FROM audit.spine_call_sql(CASE WHEN rule ? 'is_off' THEN 'disable_schema' ELSE 'enable_schema' END,
    CASE WHEN rule ? 'is_pattern' THEN key ELSE quote_ident(key) END, (rule - '{is_off, is_pattern, is_by_owner}'::text[])::json) call
$$;

CREATE OR REPLACE FUNCTION audit.config_sql() RETURNS SETOF text
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('status');
  SELECT call FROM (
    SELECT 1, key, audit.spine_call_sql('configure', key, json_build_object('value', value)) FROM jsonb_each(audit.spine_saved_policy())
    UNION ALL
    SELECT CASE WHEN value ? 'is_off' THEN 4 WHEN value ? 'is_pattern' THEN 3 ELSE 2 END, key, audit.spine_rule_sql(key, value)
    FROM jsonb_each(audit.spine_saved_schema_rules())
    WHERE NOT value ? 'is_off' OR audit.spine_rule_in(audit.spine_saved_schema_rules() - key, key) IS NOT NULL
    UNION ALL
    SELECT 5, table_name, audit.spine_call_sql('enable', table_name, json_build_object(
        'exclude', s.exclude, 'redact', audit.spine_set(s.redact, auto_redacted), 'ignore', s.ignore,
        'reveal', audit.spine_set(o.revealed, audit.spine_set(o.revealed, audit.spine_column_names(target))),
        'full_rows', nullif(o.full_rows, false), 'key', o.key,
        'require_actor', nullif(o.require_actor, coalesce(audit.spine_rule_for(target) ? 'require_actor', false)),
        'tenant_column', o.tenant_column, 'context_columns', o.context_columns, 'soft_delete', o.soft_delete, 'ops', o.ops,
        'truncate_rows', nullif(o.truncate_rows, true), 'include', o.include, 'parent', o.parent, 'retention', o.retention))
    FROM (SELECT * FROM audit.spine_setups() WHERE target IS NOT NULL OFFSET 0) present
    JOIN audit.spine_status() s ON table_name = audit.spine_name(target),
      audit.spine_options_of(audit.spine_drift(target, setup) -> 'after') o
    UNION ALL
    SELECT 6, audit.spine_name(target), audit.spine_call_sql('disable', audit.spine_name(target), '{}')
    FROM audit.spine_setups() WHERE (setup).mode <> 'on' AND target IS NOT NULL
    UNION ALL
    SELECT 7, rolname, audit.spine_call_sql('bind_tenant', quote_ident(rolname), json_build_object('tenant', tenant))
    FROM audit.spine_tenant_bindings JOIN pg_roles ON oid = role
  ) calls (stage, name, call) ORDER BY stage, name COLLATE "C"
$$;
