-- What the catalog says of a table, and how its set-up is kept.

CREATE OR REPLACE FUNCTION audit.spine_name(target oid) RETURNS text
LANGUAGE sql STABLE SET quote_all_identifiers = off
RETURN (pg_identify_object('pg_class'::regclass, target, 0)).identity;

CREATE OR REPLACE FUNCTION audit.spine_columns(target oid) RETURNS audit.spine_column[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET quote_all_identifiers = off AS $$
BEGIN
  RETURN ARRAY(
    SELECT ROW(attnum, attname, format_type(atttypid, atttypmod), audit.spine_kind(base), CASE
        WHEN element.typcategory = 'S' THEN 'text'
        WHEN element.typname IN ('int2', 'int4', 'int8', 'numeric') THEN 'number'
        WHEN element.typtype = 'e'
          OR element.typname IN ('bool', 'float4', 'float8', 'date', 'timestamp', 'timestamptz', 'time', 'interval')
          THEN 'fact' ELSE 'data' END,
      attgenerated = 'v', a.xmin)::audit.spine_column
    FROM pg_attribute a, audit.spine_base_type(atttypid) base,
      audit.spine_base_type(CASE base.typcategory WHEN 'A' THEN base.typelem ELSE base.oid END) element
    WHERE attrelid = target AND attnum > 0 AND NOT attisdropped ORDER BY attnum);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_column_names(target oid, numbers smallint[] DEFAULT NULL) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN ARRAY(SELECT attname::text COLLATE "default" FROM pg_attribute
    WHERE attrelid = target AND attnum > 0 AND NOT attisdropped AND (numbers IS NULL OR attnum = ANY (numbers))
    ORDER BY array_position(numbers, attnum), attnum);
END $$;

-- The key option while the table has those columns, else its own.
CREATE OR REPLACE FUNCTION audit.spine_key_of(target oid, chosen text[]) RETURNS text[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN CASE WHEN chosen <> '{}' AND chosen <@ audit.spine_column_names(target) THEN chosen ELSE coalesce((
    SELECT audit.spine_column_names(target, indkey[0:indnkeyatts - 1]) FROM pg_index
    WHERE indrelid = target AND (indisprimary OR indisreplident) ORDER BY indisprimary DESC LIMIT 1), '{}') END;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_references(child oid DEFAULT NULL, target oid DEFAULT NULL)
RETURNS TABLE (own oid, columns text[], parent oid, parent_columns text[])
LANGUAGE sql STABLE AS $$
  SELECT conrelid, audit.spine_column_names(conrelid, conkey), confrelid, audit.spine_column_names(confrelid, confkey)
  FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid = child
  UNION ALL
  SELECT conrelid, audit.spine_column_names(conrelid, conkey), confrelid, audit.spine_column_names(confrelid, confkey)
  FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND confrelid = target
$$;

-- The table with its partitions or children, but for temporary ones.
CREATE OR REPLACE FUNCTION audit.spine_members(top oid) RETURNS oid[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN ARRAY(WITH RECURSIVE members (member) AS (
    SELECT top UNION SELECT inhrelid FROM pg_inherits JOIN members ON inhparent = member
    WHERE (SELECT relpersistence <> 't' FROM pg_class WHERE oid = inhrelid)) SELECT member FROM members
    ORDER BY member <> top, member);
END $$;

CREATE OR REPLACE FUNCTION audit.spine_set(names text[], without text[] DEFAULT '{}') RETURNS text[]
LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN ARRAY(SELECT name FROM unnest(names) name WHERE name <> ALL (without) AND name IS NOT NULL GROUP BY name
    ORDER BY name COLLATE "C");
END $$;

CREATE OR REPLACE FUNCTION audit.spine_strings(list jsonb) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN ARRAY(SELECT jsonb_array_elements_text(list));

CREATE OR REPLACE FUNCTION audit.spine_options_of(shape jsonb) RETURNS audit.spine_options
LANGUAGE sql STABLE
RETURN jsonb_populate_record(NULL::audit.spine_options, '{"exclude": [], "redact": [], "ignore": [], "absent": [], "vacated": [],
  "guessed": [], "paths": {}, "revealed": [], "include": [], "left_out": [], "full_rows": false, "key": [], "require_actor": false,
  "context_columns": [], "ops": [], "truncate_rows": true, "vacancies": {}}' || coalesce(shape -> 'options', '{}'));

CREATE OR REPLACE FUNCTION audit.spine_shape(target oid, options audit.spine_options) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET quote_all_identifiers = off AS $$
BEGIN
  RETURN jsonb_strip_nulls(jsonb_build_object(
    'table', audit.spine_name(target),
    'columns', (SELECT coalesce(jsonb_agg(jsonb_build_array(attname, format_type(atttypid, atttypmod)) ORDER BY attnum), '[]')
                FROM pg_attribute WHERE attrelid = target AND attnum > 0 AND NOT attisdropped),
    'key', audit.spine_key_of(target, options.key),
    'options', (SELECT coalesce(jsonb_object_agg(key, value), '{}') FROM jsonb_each(to_jsonb(options))
                WHERE value <> to_jsonb(audit.spine_options_of(NULL)) -> key),
    'references', (SELECT jsonb_agg(reference ORDER BY reference) FROM (
      SELECT DISTINCT jsonb_build_object('columns', columns, 'parent', audit.spine_name(parent), 'parent_columns', parent_columns)
      FROM audit.spine_references(target)) all_ (reference))));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_function_name(id uuid) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN 'spine_capture_' || replace(id::text, '-', '');

-- The labels and attributes of the types that a table's values are made of, by type.
CREATE OR REPLACE FUNCTION audit.spine_type_parts(target oid) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET quote_all_identifiers = off AS $$
BEGIN
  RETURN (
    WITH RECURSIVE types (type) AS (
      SELECT atttypid FROM pg_attribute WHERE attrelid = target AND atttypid >= 16384
      UNION SELECT part FROM types JOIN pg_type t ON t.oid = type, LATERAL (
        VALUES (typbasetype), (typelem) UNION ALL SELECT atttypid FROM pg_attribute WHERE attrelid = typrelid) parts (part)
      WHERE part >= 16384)
    SELECT coalesce(jsonb_object_agg(type::regtype::text, parts), '{}') FROM types JOIN pg_type t ON t.oid = type, coalesce(
      (SELECT jsonb_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = type),
      (SELECT jsonb_agg(attname ORDER BY attnum) FROM pg_attribute WHERE attrelid = typrelid AND attnum > 0)) parts
    WHERE parts IS NOT NULL);
END $$;

-- A catalog row has another xmin after each change, even one that has been taken back since.
CREATE OR REPLACE FUNCTION audit.spine_facts(target oid, id uuid) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  members oid[] := audit.spine_members(target);
  capture oid := to_regproc('audit.' || audit.spine_function_name(id));
BEGIN
  RETURN jsonb_build_object('oid', target, 'function', capture, 'schema', (SELECT relnamespace FROM pg_class WHERE oid = target),
    'file', pg_relation_filenode(members[cardinality(members)]), 'types', audit.spine_type_parts(target),
    'columns', (SELECT jsonb_object_agg(attname, jsonb_build_array(attnum, xmin::text))
                FROM pg_attribute WHERE attrelid = target AND attnum > 0 AND NOT attisdropped),
    'members', (SELECT jsonb_object_agg(member, (
        SELECT coalesce(left(md5(string_agg(concat(tgname, tgenabled, t.xmin), '' ORDER BY tgname)), 8), '')
        FROM pg_trigger t WHERE tgrelid = member AND tgfoid = capture))
      FROM unnest(members) member));
END $$;

-- The first line of a capture function is a comment with its set-up.
CREATE OR REPLACE FUNCTION audit.spine_setup_in(capture oid) RETURNS audit.spine_setup
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN (SELECT jsonb_populate_record(NULL::audit.spine_setup, substr(split_part(prosrc, E'\n', 1), 4)::jsonb)
    FROM pg_proc p WHERE p.oid = capture AND pronamespace = 'audit'::regnamespace AND proname ^@ 'spine_capture_'
      AND prosrc ^@ '-- {'
      -- One that somebody else put into the schema has no say.
      AND proowner = (SELECT relowner FROM pg_class WHERE oid = 'audit.audit_log'::regclass));
END $$;

-- The table that was enabled. Beside a copy of its triggers, that is the one that had them before.
CREATE OR REPLACE FUNCTION audit.spine_table_of(setup audit.spine_setup) RETURNS oid
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  capture oid := to_regproc('audit.' || audit.spine_function_name(setup.id));
  known oid := setup.facts ->> 'oid';
  holders oid[];
BEGIN
  IF audit.spine_name(known) = setup.shape ->> 'table' THEN
    RETURN known;
  END IF;
  holders := ARRAY(SELECT DISTINCT tgrelid FROM pg_depend d JOIN pg_trigger t ON t.oid = objid
    WHERE (refclassid, refobjid, classid) = ('pg_proc'::regclass, capture, 'pg_trigger'::regclass));
  RETURN coalesce(
    (SELECT holder FROM unnest(holders) holder
     WHERE NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = holder AND inhparent = ANY (holders))
     ORDER BY holder = known DESC, audit.spine_name(holder) = setup.shape ->> 'table' DESC, holder LIMIT 1));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_setups() RETURNS TABLE (target oid, setup audit.spine_setup)
LANGUAGE sql STABLE ROWS 50 AS $$
  SELECT audit.spine_table_of(setup), setup FROM pg_proc p, audit.spine_setup_in(p.oid) setup
  WHERE proname >= 'spine_capture_' AND proname < 'spine_capture`' AND setup.id IS NOT NULL
$$;

-- That of the table, or of the one that it is logged under.
CREATE OR REPLACE FUNCTION audit.spine_setup_of(target oid) RETURNS audit.spine_setup
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  setup audit.spine_setup;
  root oid;
BEGIN
  FOR setup IN SELECT own.* FROM (SELECT DISTINCT tgfoid FROM pg_trigger WHERE tgrelid = target AND tgname LIKE '%audit_spine%') t,
    audit.spine_setup_in(tgfoid) own WHERE own.id IS NOT NULL
  LOOP
    root := audit.spine_table_of(setup);
    IF root = target OR target = ANY (audit.spine_members(root)) THEN
      RETURN setup;
    END IF;
  END LOOP;
  RETURN NULL;
END $$;

-- An id comes from the table's name, unless another table has or had that id.
CREATE OR REPLACE FUNCTION audit.spine_fresh_id(target oid) RETURNS uuid
LANGUAGE sql AS $$
  SELECT audit.spine_run('SELECT audit.spine_part_from_template()')
  FROM audit.spine_beginning, pg_database own WHERE own.datname = current_database() AND database <> own.oid;
  SELECT coalesce((
    SELECT fresh FROM generate_series(0, 15) generation,
      substr(sha256(set_byte(decode('00', 'hex'), 0, generation) || convert_to(audit.spine_name(target), 'UTF8')), 1, 16) hash,
      CAST(encode(set_byte(set_byte(hash, 6, get_byte(hash, 6) & 15 | 128), 8, get_byte(hash, 8) & 63 | 128), 'hex') AS uuid) fresh
    WHERE to_regproc('audit.' || audit.spine_function_name(fresh)) IS NULL AND NOT EXISTS (SELECT FROM audit.spine_events(fresh))
    LIMIT 1), gen_random_uuid())
$$;
