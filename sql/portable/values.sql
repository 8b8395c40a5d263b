-- Values and keys as JSON. No function of a user's runs here: to_jsonb would call their casts.

-- Without its domains.
CREATE OR REPLACE FUNCTION audit.spine_base_type(type oid) RETURNS pg_type
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  base pg_type := (SELECT t FROM pg_type t WHERE t.oid = type);
BEGIN
  RETURN CASE base.typtype WHEN 'd' THEN audit.spine_base_type(base.typbasetype) ELSE base END;
END $$;

-- The kinds:
--   integer, text, plain   to_jsonb is exact, and = tells whether two values are the same
--   moment, printed        the same under the right settings, but printed has no such =
--   number, float, jsonb   to_jsonb, with the exact text beside it where it loses something
--   array                  of one of the first four
--   other                  a user's type that is logged as its text
--   odd, json              left to spine_encode
CREATE OR REPLACE FUNCTION audit.spine_kind(base pg_type) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN CASE
    WHEN base.typsubscript = 'array_subscript_handler'::regproc THEN CASE WHEN base.oid < 16384
      AND audit.spine_kind(audit.spine_base_type(base.typelem)) IN ('integer', 'text', 'plain', 'number')
        THEN 'array' ELSE 'odd' END
    WHEN base.typtype = 'c' THEN 'odd'
    WHEN base.oid >= 16384 THEN CASE WHEN base.typtype IN ('r', 'm') THEN 'odd' ELSE 'other' END
    WHEN base.typname IN ('int2', 'int4', 'int8') THEN 'integer'
    WHEN base.typname IN ('text', 'varchar') THEN 'text'
    WHEN base.typname IN ('bool', 'uuid', 'date', 'timestamp') THEN 'plain'
    WHEN base.typname = 'timestamptz' THEN 'moment'
    WHEN base.typname IN ('numeric', 'bpchar') THEN 'number'
    WHEN base.typname IN ('float4', 'float8') THEN 'float'
    WHEN base.typname IN ('jsonb', 'json') THEN base.typname
    WHEN base.typname IN ('money', 'xml') OR base.typname ^@ 'reg' THEN 'odd'
    ELSE 'printed' END;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_printed(value anyelement) RETURNS text
LANGUAGE sql STABLE SET search_path = public, pg_temp SET lc_monetary = 'C' SET timezone = 'UTC' SET datestyle = 'ISO, MDY'
SET intervalstyle = postgres SET extra_float_digits = 1 SET bytea_output = hex SET quote_all_identifiers = off
AS $$ SELECT CASE WHEN pg_catalog.num_nulls(value) OPERATOR(pg_catalog.=) 0 THEN pg_catalog.concat(value) END $$;

-- Any value, slowly.
CREATE OR REPLACE FUNCTION audit.spine_encode(value anyelement, is_element boolean DEFAULT false) RETURNS audit.spine_encoded
LANGUAGE plpgsql STABLE SET timezone = 'UTC' SET extra_float_digits = 1 AS $$
DECLARE
  base pg_type := audit.spine_base_type(pg_typeof(value));
  printed text := audit.spine_printed(value);
  document jsonb := to_jsonb(printed);
  is_exact boolean := true;
  dimensions int[];
BEGIN
  IF printed IS NULL THEN
  ELSIF base.typname IN ('json', 'jsonb') AND base.oid < 16384 THEN
    BEGIN
      document := printed::jsonb;
      is_exact := document <> 'null' AND NOT (is_element AND jsonb_typeof(document) = 'array');
    EXCEPTION WHEN data_exception OR feature_not_supported THEN
      is_exact := false;
    END;
  ELSIF base.oid IN ('regproc'::regtype, 'regoper'::regtype) THEN
    -- Overloads share the name that it prints.
    RETURN ROW(document, CASE WHEN value::oid < 16384 THEN value::oid::text END);
  ELSIF base.oid = 'xml'::regtype THEN
    RETURN ROW(document, nullif(value::text, printed));
  ELSIF base.typsubscript = 'array_subscript_handler'::regproc THEN
    EXECUTE 'SELECT coalesce(jsonb_agg((own).value ORDER BY place), ''[]''), coalesce(bool_and((own).exact IS NULL), true),
        ARRAY(SELECT array_length($1, dimension) FROM generate_series(array_ndims($1), 2, -1) dimension)
      FROM (SELECT audit.spine_encode(unnest($1), true) AS own, generate_series(1, cardinality($1)) AS place) elements'
    INTO document, is_exact, dimensions USING value;
    FOR inner_ IN 1..cardinality(dimensions) LOOP
      document := (SELECT jsonb_agg(part ORDER BY first) FROM (
        SELECT min(place) AS first, jsonb_agg(element ORDER BY place) AS part
        FROM jsonb_array_elements(document) WITH ORDINALITY all_ (element, place) GROUP BY (place - 1) / dimensions[inner_]) parts);
    END LOOP;
    is_exact := is_exact AND NOT is_element AND coalesce(array_dims(value) !~ '[[](?!1:)', true);
  ELSIF base.typtype = 'c' THEN
    EXECUTE (
      SELECT format('SELECT jsonb_object_agg(name, (own).value), bool_and((own).exact IS NULL) FROM (VALUES %s) members (name, own)',
        string_agg(format('(%1$L, audit.spine_encode(($1).%1$I))', attname), ', '))
      FROM pg_attribute WHERE attrelid = base.typrelid AND attnum > 0 AND NOT attisdropped HAVING count(*) > 0
      UNION ALL SELECT 'SELECT ''{}''::jsonb, true' LIMIT 1) INTO document, is_exact USING value;
  ELSIF audit.spine_kind(base) IN ('integer', 'plain', 'moment', 'number', 'float') THEN
    document := to_jsonb(value);
    is_exact := printed <> '-0';
  END IF;
  RETURN ROW(document, CASE WHEN NOT is_exact THEN printed END);
END $$;

-- The expression for a value, as to_jsonb is to take it.
CREATE OR REPLACE FUNCTION audit.spine_value_sql(kind text, value text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN format(CASE WHEN kind IN ('odd', 'json') THEN '(audit.spine_encode(%1$s)).value'
  WHEN kind = 'other' THEN 'CASE WHEN %1$s IS NOT NULL THEN concat(%1$s) END' ELSE '%1$s' END, value);

-- The expression for its text where the JSON loses something; NULL if it never does.
CREATE OR REPLACE FUNCTION audit.spine_exact_sql(kind text, value text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN format(CASE kind
  WHEN 'jsonb' THEN $$CASE WHEN jsonb_typeof(%1$s) = 'null' THEN 'null' END$$
  WHEN 'float' THEN $$CASE WHEN %1$s = 0 THEN nullif(concat(%1$s), '0') END$$
  WHEN 'array' THEN $$CASE WHEN array_dims(%1$s) ~ '[[](?!1:)' THEN audit.spine_printed(%1$s) END$$
  WHEN 'json' THEN '(audit.spine_encode(%1$s)).exact' WHEN 'odd' THEN '(audit.spine_encode(%1$s)).exact' END, value);

CREATE OR REPLACE FUNCTION audit.spine_differs_sql(kind text, old text, new text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN format(CASE WHEN kind IN ('integer', 'plain', 'moment') THEN '%s IS DISTINCT FROM %s'
  WHEN kind = 'text' THEN '%s IS DISTINCT FROM %s COLLATE "C"' ELSE 'record_image_ne(ROW(%s), ROW(%s))' END, old, new);

-- A path leads through every element of an array, and its keys match in any letter case.
CREATE OR REPLACE FUNCTION audit.spine_redact(document jsonb, paths jsonb) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
  RETURN CASE
    WHEN paths = '[]' OR document = 'null' THEN document
    WHEN '[]' IN (SELECT jsonb_array_elements(paths)) THEN '"[redacted]"'
    WHEN jsonb_typeof(document) = 'array' THEN (
      SELECT coalesce(jsonb_agg(audit.spine_redact(element, (
        SELECT jsonb_agg(CASE WHEN path ->> 0 ~ '^([*]|[0-9]+)$' THEN path - 0 ELSE path END) FROM jsonb_array_elements(paths) path
      )) ORDER BY place), '[]') FROM jsonb_array_elements(document) WITH ORDINALITY elements (element, place))
    WHEN jsonb_typeof(document) = 'object' THEN (
      SELECT coalesce(jsonb_object_agg(key, audit.spine_redact(value, (
        SELECT coalesce(jsonb_agg(path - 0), '[]') FROM jsonb_array_elements(paths) path
        WHERE lower((path ->> 0) COLLATE "C") IN ('*', lower(key COLLATE "C"))
      ))), '{}') FROM jsonb_each(document))
    -- Some drivers store a document as a JSON string.
    WHEN left(document #>> '{}', 1) IN ('{', '[') THEN '"[redacted]"'
    ELSE document END;
END $$;

-- A record id that is too long to index.
CREATE OR REPLACE FUNCTION audit.spine_shorten(id text) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  kept text := left(id, 200);
BEGIN
  IF (octet_length(id) > 2400) IS NOT TRUE THEN
    RETURN id;
  END IF;
  WHILE octet_length(kept) > 200 LOOP
    kept := left(kept, -1);
  END LOOP;
  RETURN kept || '...sha256:' || encode(sha256(convert_to(id, current_setting('server_encoding'))), 'hex');
END $$;

-- 1.0 and 1.00 are one key.
CREATE OR REPLACE FUNCTION audit.spine_trimmed(document jsonb) RETURNS jsonb
LANGUAGE plpgsql IMMUTABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN CASE jsonb_typeof(document)
    WHEN 'number' THEN to_jsonb(trim_scale(document::numeric))
    WHEN 'array' THEN (SELECT coalesce(jsonb_agg(audit.spine_trimmed(element) ORDER BY place), '[]')
                       FROM jsonb_array_elements(document) WITH ORDINALITY elements (element, place))
    WHEN 'object' THEN (SELECT coalesce(jsonb_object_agg(key, audit.spine_trimmed(value)), '{}') FROM jsonb_each(document))
    ELSE document END;
END $$;

-- The record id of a hidden key: an HMAC under the log's secret.
CREATE OR REPLACE FUNCTION audit.spine_conceal(id text) RETURNS text
LANGUAGE plpgsql STRICT AS $$
DECLARE
  key bit(512);
BEGIN
  LOOP
    SELECT ('x' || encode(s.key, 'hex'))::bit(512) INTO key FROM audit.spine_secret s WHERE s.key IS NOT NULL
    ORDER BY ctid DESC LIMIT 1;
    EXIT WHEN FOUND;
    -- Only the schema was restored.
    PERFORM audit.spine_lock_configuration();
    INSERT INTO audit.spine_secret SELECT uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid())
    WHERE NOT EXISTS (SELECT FROM audit.spine_secret s WHERE s.key IS NOT NULL);
  END LOOP;
  RETURN 'hmac:' || left(encode(sha256(substr(bit_send(key # ('x' || repeat('5c', 64))::bit(512)), 5) || sha256(
    substr(bit_send(key # ('x' || repeat('36', 64))::bit(512)), 5) || convert_to(id, current_setting('server_encoding')))),
      'hex'), 32);
END $$;

-- The expression for the record id of these values, before it is shortened or concealed.
CREATE OR REPLACE FUNCTION audit.spine_key_sql(kinds text[], values_ text[]) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
  SELECT format(CASE
    WHEN count(*) = 0 THEN 'NULL::text'
    WHEN count(*) > 1 AND kinds <@ '{integer, text, plain, moment, other}' THEN 'jsonb_build_array(%s)::text'
    WHEN count(*) > 1 THEN 'audit.spine_trimmed(jsonb_build_array(%s))::text'
    WHEN kinds[1] IN ('integer', 'text', 'other') THEN '(%s)::text'
    WHEN kinds[1] IN ('json', 'jsonb') THEN 'audit.spine_trimmed(%s)::text'
    WHEN kinds[1] IN ('plain', 'moment') THEN '(to_jsonb(%s) #>> ''{}'')'
    ELSE '(audit.spine_trimmed(to_jsonb(%s)) #>> ''{}'')' END,
    string_agg(audit.spine_value_sql(kind, value), ', '))
  FROM unnest(kinds, values_) key (kind, value)
$$;

CREATE OR REPLACE FUNCTION audit.spine_id_sql(kinds text[], values_ text[], is_hidden boolean) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
  SELECT format(CASE WHEN is_hidden THEN 'audit.spine_conceal(audit.spine_shorten(%s))'
    WHEN kinds <@ '{integer, plain, moment}' THEN '%s'
    ELSE 'CASE WHEN octet_length(%1$s) > 2400 THEN audit.spine_shorten(%1$s) ELSE %1$s END' END,
    audit.spine_key_sql(kinds, values_))
$$;
