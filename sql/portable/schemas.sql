-- Rules that audit all of a schema's tables, today's and later ones. They are saved as the extension saves them.

CREATE OR REPLACE FUNCTION audit.spine_is_match(name text, pattern text) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN name ILIKE pattern COLLATE "default" OR coalesce(name ILIKE substring(pattern FROM '^"(.*)"$') COLLATE "default", false);

-- At each dot that has no backslash before it.
CREATE OR REPLACE FUNCTION audit.spine_splits(pattern text) RETURNS TABLE (head text, tail text)
LANGUAGE sql IMMUTABLE ROWS 2 AS $$
  SELECT left(pattern, dot - 1), substr(pattern, dot + 1) FROM generate_series(2, length(pattern)) dot
  WHERE substr(pattern, dot, 1) = '.' AND substr(pattern, dot - 1, 1) <> chr(92)
$$;

CREATE OR REPLACE FUNCTION audit.spine_names_table(pattern text, target oid) RETURNS boolean
LANGUAGE sql STABLE AS $$
  SELECT audit.spine_is_match(relname, pattern) OR EXISTS (
    SELECT FROM audit.spine_splits(pattern) WHERE audit.spine_is_match(nspname, head) AND audit.spine_is_match(relname, tail))
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = target
$$;

-- column or table.column, and then perhaps a path into its JSON. Gives that path.
CREATE OR REPLACE FUNCTION audit.spine_names_column(pattern text, target oid, c audit.spine_column) RETURNS text[]
LANGUAGE sql STABLE AS $$
  WITH rests (rest) AS (SELECT tail FROM audit.spine_splits(pattern) WHERE audit.spine_names_table(head, target) UNION ALL SELECT pattern)
  SELECT '{}'::text[] FROM rests WHERE audit.spine_is_match(c.name, rest)
  UNION ALL
  SELECT string_to_array(tail, '.') FROM rests, audit.spine_splits(rest) WHERE c.kind IN ('json', 'jsonb') AND audit.spine_is_match(c.name, head)
  LIMIT 1
$$;

CREATE OR REPLACE FUNCTION audit.spine_is_for_users(schema text) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN schema !~ '^(pg_|(information_schema|audit)$)';

-- What any rule for the schema hides is hidden. For the rest its own counts, or else the longest pattern's.
-- An owner's own gives way to the patterns.
CREATE OR REPLACE FUNCTION audit.spine_rule_in(rules jsonb, schema text) RETURNS jsonb
LANGUAGE sql IMMUTABLE AS $$
  WITH all_ AS (
    SELECT key, value FROM jsonb_each(rules)
    WHERE CASE WHEN value ? 'is_pattern' THEN audit.spine_is_for_users(schema) AND audit.spine_is_match(schema, key) ELSE key = schema END
  ), first AS (SELECT value AS rule FROM all_ ORDER BY value ? 'is_by_owner', value ? 'is_pattern', length(key) DESC LIMIT 1)
  SELECT rule - 'is_pattern' || coalesce((SELECT jsonb_object_agg(list, names) FROM (
    SELECT list, audit.spine_set(array_agg(name)) FROM all_, unnest('{exclude, redact}'::text[]) list, jsonb_array_elements_text(value -> list) name
    GROUP BY list) lists (list, names)), '{}')
  FROM first WHERE NOT rule ? 'is_off'
$$;

-- The rule that wants this table audited.
CREATE OR REPLACE FUNCTION audit.spine_rule_for(target oid) RETURNS jsonb
LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN (SELECT rule FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace, audit.spine_rule_in(audit.spine_saved_schema_rules(), nspname) rule
    WHERE c.oid = target AND rule IS NOT NULL AND audit.spine_is_users(c)
      AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = ('pg_class'::regclass, target, 'e'))
      AND NOT EXISTS (SELECT FROM jsonb_array_elements_text(rule -> 'except_tables') pattern WHERE audit.spine_names_table(pattern, target)));
END $$;

-- The table of tenants is its own, by the column that the others' tenant column refers to.
CREATE OR REPLACE FUNCTION audit.spine_key_of_tenants(target oid, tenant_column text) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT min(parent_columns[array_position(columns, tenant_column)]) FROM audit.spine_references(NULL, target) WHERE tenant_column IS NOT NULL
$$;

-- For columns that the table has just got.
CREATE OR REPLACE FUNCTION audit.spine_apply_rule(rule jsonb, o audit.spine_options, target oid, names text[], is_new boolean DEFAULT false)
RETURNS audit.spine_options LANGUAGE plpgsql STABLE AS $$
DECLARE
  match record;
BEGIN
  IF rule IS NULL THEN
    RETURN o;
  END IF;
  FOR match IN
    SELECT list, c.name, path FROM unnest('{exclude, redact, ignore}'::text[]) list, jsonb_array_elements_text(rule -> list) pattern,
      unnest(audit.spine_columns(target)) c, audit.spine_names_column(pattern, target, c) path
    WHERE c.name = ANY (names) AND path IS NOT NULL
  LOOP
    IF match.list = 'exclude' THEN
      o := audit.spine_hide(o, ARRAY[match.name], '{}');
    ELSIF match.list = 'redact' THEN
      o := audit.spine_hide_path(o, match.name, match.path);
    ELSIF match.path = '{}' THEN
      o.ignore := audit.spine_set(o.ignore || match.name);
    END IF;
  END LOOP;
  o.tenant_column := coalesce(o.tenant_column, CASE WHEN rule ->> 'tenant_column' = ANY (names) THEN rule ->> 'tenant_column'
    WHEN rule ->> 'tenant_column' <> ALL (audit.spine_column_names(target)) THEN audit.spine_key_of_tenants(target, rule ->> 'tenant_column') END);
  o.tenant_by_keys := CASE WHEN o.tenant_column IS NULL THEN rule ->> 'tenant_column' END;
  o.require_actor := o.require_actor OR is_new AND rule ? 'require_actor';
  RETURN o;
END $$;

-- It may be the first to refer to the table of tenants.
CREATE OR REPLACE FUNCTION audit.spine_follow_tenants_of(target oid) RETURNS void
LANGUAGE sql AS $$
  SELECT audit.spine_followed(parent) FROM audit.spine_references(target), audit.spine_setup_of(parent) theirs
  WHERE theirs.shape #>> '{options, tenant_by_keys}' = ANY (columns) AND audit.spine_table_of(theirs) = parent
$$;

-- Audits a new table that its schema's rule covers, or fails. One that came with rows gets an entry for each.
CREATE OR REPLACE FUNCTION audit.spine_adopt(target oid, tag text DEFAULT NULL) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  setup audit.spine_setup;
BEGIN
  IF audit.spine_rule_for(target) IS NULL OR (SELECT relispartition FROM pg_class WHERE oid = target)
    OR (audit.spine_setup_of(target)).id IS NOT NULL OR (audit.spine_setup_naming(target)).id IS NOT NULL
  THEN
    RETURN;
  END IF;
  setup := audit.spine_turn_on(target, NULL, audit.spine_screen(target, audit.spine_first_options(target, tag)));
  IF audit.spine_has_rows(target) THEN
    PERFORM audit.spine_log_rows(setup, 'SNAPSHOT', oid) FROM pg_class WHERE oid = ANY (audit.spine_members(target)) AND relkind = 'r';
  END IF;
  PERFORM audit.spine_follow_tenants_of(target);
END $$;

-- The patterns, and the tenant column, that match nothing in the schemas.
CREATE OR REPLACE FUNCTION audit.spine_unmatched(rule jsonb, schemas oid[]) RETURNS text[]
LANGUAGE sql STABLE AS $$
  SELECT ARRAY(
    SELECT pattern FROM (
      SELECT 1, jsonb_array_elements_text(rule -> 'except_tables')
      UNION SELECT 2, jsonb_array_elements_text(rule -> list) FROM unnest('{exclude, redact, ignore}'::text[]) list
      UNION SELECT 3, rule ->> 'tenant_column' WHERE rule ? 'tenant_column') patterns (sort, pattern)
    WHERE NOT EXISTS (SELECT FROM pg_class t WHERE relnamespace = ANY (schemas) AND relkind IN ('r', 'p') AND CASE sort
      WHEN 1 THEN audit.spine_names_table(pattern, t.oid)
      WHEN 2 THEN EXISTS (SELECT FROM unnest(audit.spine_columns(t.oid)) c WHERE audit.spine_names_column(pattern, t.oid, c) IS NOT NULL)
      ELSE pattern = ANY (audit.spine_column_names(t.oid)) END)
    ORDER BY sort, pattern COLLATE "C")
$$;

CREATE OR REPLACE FUNCTION audit.spine_patterns(patterns text[], what text) RETURNS text[]
LANGUAGE plpgsql STABLE AS $$
DECLARE
  pattern text;
BEGIN
  FOREACH pattern IN ARRAY coalesce(patterns, '{}') LOOP
    PERFORM audit.spine_require_given('a pattern in ' || what, pattern);
    IF replace(pattern, E'\\*', '') LIKE '%*%' THEN
      RAISE invalid_parameter_value USING
        MESSAGE = format('the pattern "%s" in %s has a *', pattern, what), HINT = E'Write % for any text, as in LIKE, or \\* for the star itself.';
    ELSIF (length(pattern) - length(rtrim(pattern, E'\\'))) % 2 = 1 THEN
      RAISE invalid_parameter_value USING
        MESSAGE = format('the pattern "%s" in %s ends with a backslash', pattern, what), HINT = 'Double the backslash, or remove it.';
    END IF;
  END LOOP;
  RETURN patterns;
END $$;

-- From a name as SQL writes it, or a pattern if it has a %. key is what the rule is saved under.
CREATE OR REPLACE FUNCTION audit.spine_schemas(given text, OUT key text, OUT is_pattern boolean, OUT present oid[])
LANGUAGE plpgsql STABLE AS $$
BEGIN
  PERFORM audit.spine_require_given('schema', given);
  is_pattern := given ~ '^(?!").*[%*]';
  key := CASE WHEN is_pattern THEN (audit.spine_patterns(ARRAY[given], 'schema'))[1]
    WHEN given !~ '[".]' THEN lower(btrim(given) COLLATE "C")::name::text ELSE array_to_string(parse_ident(given), '.') END;
  present := ARRAY(SELECT oid FROM pg_namespace
    WHERE CASE WHEN is_pattern THEN audit.spine_is_for_users(nspname) AND audit.spine_is_match(nspname, key) ELSE nspname = key END);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_change_rules(action text, key text, rules jsonb) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  former jsonb := audit.spine_saved_schema_rules();
BEGIN
  IF former <> rules THEN
    PERFORM audit.spine_save('spine_saved_schema_rules', rules);
    PERFORM audit.spine_append('ADMIN', action, old_values => former -> key || jsonb_build_object('schema', key),
      new_values => rules -> key || jsonb_build_object('schema', key));
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.enable_schema(
  schema text, except_tables text[] DEFAULT NULL,
  exclude text[] DEFAULT NULL, redact text[] DEFAULT NULL, ignore text[] DEFAULT NULL,
  tenant_column text DEFAULT NULL, require_actor boolean DEFAULT NULL
) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
#variable_conflict use_variable
DECLARE
  subject record := audit.spine_schemas(schema);
  is_by_owner boolean := NOT audit.spine_has_right(audit.spine_caller(), 'configure');
  rules jsonb;
  former jsonb;
  rule jsonb;
  target oid;
  old audit.spine_setup;
  o audit.spine_options;
  unmatched text[];
  round int;
  changing oid[] := '{}';
  has_disabled boolean := false;
BEGIN
  IF subject.is_pattern THEN
    PERFORM audit.spine_require('configure', 'audit the schemas that match a pattern');
  ELSIF subject.present = '{}' THEN
    RAISE invalid_schema_name USING
      MESSAGE = format('schema "%s" does not exist', subject.key), HINT = 'Name a schema, or give a pattern with % in it.';
  ELSIF NOT audit.spine_is_for_users(subject.key) THEN
    RAISE wrong_object_type USING MESSAGE = format('schema "%s" cannot be audited as a whole', subject.key),
      HINT = 'Name a schema that holds the application''s tables.';
  ELSIF NOT (SELECT pg_has_role(audit.spine_caller(), nspowner, 'USAGE') FROM pg_namespace WHERE oid = subject.present[1]) THEN
    PERFORM audit.spine_require('configure', format('audit schema "%s" without owning it', subject.key));
  END IF;
  PERFORM audit.spine_lock_configuration();
  rules := audit.spine_saved_schema_rules();
  rules := CASE WHEN rules -> subject.key ? 'is_off' THEN rules - subject.key ELSE rules END;
  former := CASE WHEN subject.is_pattern THEN rules -> subject.key ELSE audit.spine_rule_in(rules, subject.key) END;
  rule := (SELECT coalesce(jsonb_object_agg(key, value), '{}') FROM jsonb_each(jsonb_build_object(
    'except_tables', audit.spine_set(coalesce(audit.spine_patterns(except_tables, 'except_tables'), audit.spine_strings(former -> 'except_tables'))),
    'exclude', audit.spine_set(audit.spine_patterns(exclude, 'exclude') || audit.spine_strings(former -> 'exclude')),
    'redact', audit.spine_set(audit.spine_patterns(redact, 'redact') || audit.spine_strings(former -> 'redact')),
    'ignore', audit.spine_set(audit.spine_patterns(ignore, 'ignore') || audit.spine_strings(former -> 'ignore')),
    'tenant_column', nullif(coalesce(tenant_column, former ->> 'tenant_column'), ''),
    'require_actor', coalesce(require_actor, former ? 'require_actor'), 'is_pattern', subject.is_pattern,
    'is_by_owner', is_by_owner AND coalesce(former ? 'is_by_owner', true))) WHERE value NOT IN ('null', 'false', '[]'));
  IF is_by_owner AND former - 'redact' <> rule - 'redact' THEN
    PERFORM audit.spine_require('configure', 'change what is logged of an audited schema, other than by adding to redact');
  END IF;
  -- Under a pattern, an owner's rule has only what it hides.
  IF is_by_owner AND NOT former ? 'is_by_owner' AND coalesce(rules -> subject.key ? 'is_by_owner', true) THEN
    rule := coalesce(rules -> subject.key, '{"is_by_owner": true}') || jsonb_strip_nulls(jsonb_build_object(
      'redact', nullif(audit.spine_set(redact || audit.spine_strings(rules -> subject.key -> 'redact')), '{}')));
  END IF;
  PERFORM audit.spine_change_rules('enable_schema', subject.key, rules || jsonb_build_object(subject.key, rule));

  -- The first round only finds the tables that will change, to lock them all at once. Parents come first.
  FOR round, target IN SELECT own, oid FROM generate_series(1, 2) own, pg_class c
    WHERE relnamespace = ANY (subject.present) AND relkind IN ('r', 'p') AND NOT relispartition
    ORDER BY own, cardinality(audit.spine_members(oid)) DESC, oid
  LOOP
    IF round = 2 AND changing <> '{}' THEN
      PERFORM audit.spine_lock_tables(changing, CASE WHEN has_disabled THEN 'ACCESS EXCLUSIVE' ELSE 'SHARE ROW EXCLUSIVE' END);
      changing := '{}';
    END IF;
    old := audit.spine_setup_of(target);
    CONTINUE WHEN audit.spine_rule_for(target) IS NULL OR old.mode = 'off' OR audit.spine_table_of(old) <> target;
    old := audit.spine_followed(target);
    IF round = 1 AND old.mode IS DISTINCT FROM 'on' THEN
      changing := changing || CASE WHEN (audit.spine_obstacle(target)).state IS NULL THEN audit.spine_members(target) END;
      has_disabled := has_disabled OR old.id IS NOT NULL;
      CONTINUE;
    ELSIF old.id IS NULL THEN
      o := audit.spine_first_options(target);
    ELSE
      -- A table's own choices stand, unless this call speaks of them.
      o := audit.spine_options_of(old.shape);
      IF tenant_column IS NOT NULL AND (tenant_column = ANY (audit.spine_column_names(target))
        OR o.tenant_column IN (former ->> 'tenant_column', audit.spine_key_of_tenants(target, former ->> 'tenant_column')))
      THEN
        o.tenant_column := NULL;
      END IF;
      -- A schema's own rule outranks a pattern.
      IF require_actor = (audit.spine_rule_for(target) ? 'require_actor') THEN
        o.require_actor := require_actor;
      END IF;
      o := audit.spine_apply_rule(audit.spine_rule_for(target), o, target, audit.spine_column_names(target));
    END IF;
    o := audit.spine_screen(target, o);
    PERFORM audit.spine_require_right_to_change(audit.spine_options_of(old.shape), o) WHERE old.id IS NOT NULL;
    IF round = 2 THEN
      PERFORM audit.spine_turn_on(target, old, o);
    ELSIF audit.spine_shape(target, o) <> old.shape THEN
      changing := changing || audit.spine_members(target);
    END IF;
  END LOOP;
  unmatched := audit.spine_unmatched(rule, subject.present);
  IF unmatched <> '{}' AND subject.present <> '{}' THEN
    RAISE WARNING 'nothing in schema "%" matches: %', subject.key, array_to_string(unmatched, ', ')
      USING HINT = 'Check the spelling. The rule still holds for later tables and columns.';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.disable_schema(schema text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  subject record := audit.spine_schemas(schema);
  rules jsonb;
  chosen oid[];
BEGIN
  PERFORM audit.spine_require('configure', 'call audit.disable_schema()'), audit.spine_lock_configuration();
  rules := audit.spine_saved_schema_rules();
  IF NOT rules ? subject.key AND subject.is_pattern THEN
    RAISE undefined_object USING MESSAGE = format('no rule has the pattern "%s"', subject.key), HINT = 'audit.config_sql() lists the rules.';
  ELSIF NOT rules ? subject.key AND subject.present = '{}' AND audit.spine_rule_in(rules, subject.key) IS NULL THEN
    RAISE invalid_schema_name USING MESSAGE = format('schema "%s" does not exist', subject.key), HINT = 'audit.config_sql() lists the rules.';
  END IF;
  rules := rules - subject.key;
  IF NOT subject.is_pattern AND audit.spine_rule_in(rules, subject.key) IS NOT NULL THEN
    rules := rules || jsonb_build_object(subject.key, '{"is_off": true}'::jsonb);
  END IF;
  PERFORM audit.spine_change_rules('disable_schema', subject.key, rules);
  -- A schema that has another rule goes on under that.
  chosen := ARRAY(SELECT target FROM audit.spine_setups() JOIN pg_class c ON c.oid = target JOIN pg_namespace n ON n.oid = relnamespace
    WHERE n.oid = ANY (subject.present) AND (setup).mode = 'on' AND audit.spine_rule_in(rules, nspname) IS NULL ORDER BY 1);
  PERFORM audit.spine_lock_tables(ARRAY(SELECT unnest(audit.spine_members(target)) FROM unnest(chosen) target), 'ACCESS EXCLUSIVE');
  PERFORM audit.spine_turn_off(target, audit.spine_followed(target), 'off_with_schema') FROM unnest(chosen) target;
END $$;

CREATE OR REPLACE FUNCTION audit.enable_schema(
  schema regnamespace, except_tables text[] DEFAULT NULL,
  exclude text[] DEFAULT NULL, redact text[] DEFAULT NULL, ignore text[] DEFAULT NULL,
  tenant_column text DEFAULT NULL, require_actor boolean DEFAULT NULL
) RETURNS void
LANGUAGE sql AS $$ SELECT audit.enable_schema($1::pg_catalog.text, $2, $3, $4, $5, $6, $7) $$;

CREATE OR REPLACE FUNCTION audit.disable_schema(schema regnamespace) RETURNS void
LANGUAGE sql AS $$ SELECT audit.disable_schema($1::pg_catalog.text) $$;
