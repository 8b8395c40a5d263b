-- Drivers send parameters without a type, and the server cannot pass one of those as "any". So each
-- function that takes a key also takes it as text: all of it, all but its first column, or that alone.
-- The text has a type of its own, to which no other has a cast that could make a call ambiguous.
CREATE TYPE audit.spine_key;
CREATE FUNCTION audit.spine_key_in(cstring) RETURNS audit.spine_key LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE AS 'textin';
CREATE FUNCTION audit.spine_key_out(audit.spine_key) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE AS 'textout';
CREATE TYPE audit.spine_key (INPUT = audit.spine_key_in, OUTPUT = audit.spine_key_out, LIKE = text, CATEGORY = 'S');

DO $$
DECLARE
  original record;
  key text;
BEGIN
  FOR original IN
    SELECT proname, prosrc, probin, prorows, pg_get_function_arguments(oid) AS arguments, pg_get_function_result(oid) AS result,
      obj_description(oid, 'pg_proc') AS description
    FROM pg_proc WHERE pronamespace = 'audit'::regnamespace AND provariadic = '"any"'::regtype
      AND proname IN ('history', 'blame', 'as_of', 'versions', 'activity')
    ORDER BY proname
  LOOP
    FOREACH key IN ARRAY ARRAY[
      'VARIADIC key audit.spine_key[]', 'key "any", VARIADIC rest audit.spine_key[]', 'key audit.spine_key, VARIADIC rest "any"'
    ] LOOP
      key := format('audit.%I(%s)', original.proname, replace(original.arguments, 'VARIADIC key "any"', key));
      EXECUTE format('CREATE FUNCTION %1$s RETURNS %2$s LANGUAGE c STABLE ROWS %3$s AS %4$L, %5$L; COMMENT ON FUNCTION %1$s IS %6$L',
        key, original.result, original.prorows, original.probin, original.prosrc, original.description);
    END LOOP;
  END LOOP;
END $$;
