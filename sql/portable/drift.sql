-- What has happened to a table since its set-up was saved.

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
DECLARE
  -- Columns that swap names keep their own options.
  taken text[] := ARRAY(SELECT value FROM jsonb_each_text(renamed) WHERE value = ANY (o.vacated));
BEGIN
  SELECT audit.spine_set(o.exclude, taken), audit.spine_set(o.redact, taken), audit.spine_set(o.guessed, taken), o.paths - taken,
    CASE WHEN dropped && audit.spine_secrets(o) THEN '{}' ELSE audit.spine_set(o.vacated, taken) END
  INTO o.exclude, o.redact, o.guessed, o.paths, o.vacated;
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

-- A column that takes over a name takes the options of the one that was renamed away, unless the two merely swap.
-- o has today's names.
CREATE OR REPLACE FUNCTION audit.spine_fill_vacancies(o audit.spine_options, renamed jsonb, added text[])
RETURNS audit.spine_options LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
  heirs jsonb;
BEGIN
  SELECT coalesce(jsonb_object_agg(name, jsonb_build_object('holder', holder)) FILTER (WHERE NOT is_added AND heir IS NULL), '{}'),
    jsonb_object_agg(holder, name) FILTER (WHERE is_added OR audit.spine_is_built_on(heir, name, true))
  INTO o.vacancies, heirs FROM (
    SELECT key, coalesce(renamed ->> (value ->> 'holder'), value ->> 'holder') FROM jsonb_each(o.vacancies)
    UNION ALL SELECT key, value FROM jsonb_each_text(renamed)
    WHERE value = ANY (o.key || o.context_columns || o.include || ARRAY[o.tenant_column, o.soft_delete, o.parent])
  ) vacancies (name, holder), LATERAL (
    SELECT name = ANY (added), min(key) FROM jsonb_each_text(renamed) WHERE value = name) own (is_added, heir);
  o.key := audit.spine_renamed(o.key, heirs);
  o.context_columns := audit.spine_set(audit.spine_renamed(o.context_columns, heirs));
  o.include := audit.spine_set(o.include || audit.spine_renamed(o.include, heirs));
  o.tenant_column := coalesce(heirs ->> o.tenant_column, o.tenant_column);
  o.soft_delete := coalesce(heirs ->> o.soft_delete, o.soft_delete);
  o.parent := coalesce(heirs ->> o.parent, o.parent);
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
      ('capture', CASE WHEN old.value <> new.value THEN 'its capture triggers were changed by hand' END),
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
  rule jsonb := audit.spine_rule_for(target);
  suspects text[] := CASE WHEN NOT audit.spine_is_same_catalog(setup.facts, facts)
    THEN audit.spine_in_secrets_places(target, setup) END
    -- A secret that vanished unseen may have been copied into any column that came meanwhile.
    || CASE WHEN tag IS NULL AND dropped && audit.spine_secrets(o) THEN added END;
BEGIN
  o := audit.spine_fill_vacancies(o, renamed, added);
  -- Only an administrator can have a logged column ignored by renaming it.
  IF tag IS NULL OR NOT audit.spine_has_right(audit.spine_caller(), 'configure') THEN
    o.ignore := audit.spine_set(o.ignore, ARRAY(
      SELECT value FROM jsonb_each_text(renamed) WHERE key <> ALL ((audit.spine_options_of(setup.shape)).ignore)));
  END IF;
  o.guessed := audit.spine_set(o.guessed || audit.spine_set(suspects, o.redact));
  o.redact := audit.spine_set(o.redact || suspects);
  -- An owner may only hide more, also by moving a table under a rule of their own.
  IF rule ? 'is_by_owner' AND setup.mode = 'on' AND (parse_ident(audit.spine_name(target)))[1] <> (parse_ident(setup.shape ->> 'table'))[1] THEN
    rule := jsonb_strip_nulls(jsonb_build_object('redact', audit.spine_strings(rule -> 'redact') || audit.spine_strings(rule -> 'exclude'),
      'tenant_column', o.tenant_by_keys));
  END IF;
  o := audit.spine_screen(target, audit.spine_apply_rule(rule, o, target, CASE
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
