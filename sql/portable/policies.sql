-- Choices for the whole database. As in the extension, they are saved as a function's body: that is in
-- every dump, and each session learns of a change at once.

CREATE OR REPLACE FUNCTION audit.spine_save(name text, value jsonb) RETURNS void
LANGUAGE sql AS $$
  SELECT audit.spine_run(format('CREATE OR REPLACE FUNCTION audit.%I() RETURNS jsonb LANGUAGE sql IMMUTABLE AS %L', name,
    format('SELECT $json$%s$json$::pg_catalog.jsonb', replace(value::text, '$', E'\\u0024'))))
$$;

-- The server would take 90 for seconds, and 6m for minutes.
CREATE OR REPLACE FUNCTION audit.spine_age(name text, value text) RETURNS text
LANGUAGE plpgsql SET intervalstyle = postgres AS $$
DECLARE
  hint text := 'Use a positive interval, such as 1 day or 7 years.';
BEGIN
  BEGIN
    IF now() - value::interval BETWEEN '0001-01-01' AND now() - interval '1 ms' THEN
      IF value !~* '^[[:space:]]*P' AND value ~* '(^|[[:space:]a-z@])[+-]?[0-9.]+ *(ago *)?$' THEN
        hint := 'Give each number its unit, as in 90 days.';
      ELSIF value !~* '^[[:space:]]*P' AND value ~* '[0-9.] *m([^a-z]|$)' THEN
        hint := 'Write minutes or months in place of m.';
      ELSE
        RETURN value::interval::text;
      END IF;
    END IF;
  EXCEPTION WHEN data_exception THEN
  END;
  RAISE invalid_parameter_value USING MESSAGE = format('invalid value for %s: "%s"', name, value), HINT = hint;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_config() RETURNS TABLE (name text, value text)
LANGUAGE sql STABLE SECURITY DEFINER ROWS 9 SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('config');
  SELECT name, audit.spine_saved_policy() ->> name FROM unnest('{actor_fallback, ddl_rows, node, require_archive, retention,
    rotate_every, statements, strict_context, tenant_fallback}'::text[]) name
$$;

CREATE OR REPLACE FUNCTION audit.configure(name text, value text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  given text := nullif(value, '');
  saved text := given;
  hint text;
  former jsonb;
BEGIN
  PERFORM audit.spine_require('configure', 'call audit.configure()'), audit.spine_require_given('name', name),
    audit.spine_lock_configuration();
  IF name NOT IN (SELECT c.name FROM audit.spine_config() c) THEN
    RAISE invalid_parameter_value USING MESSAGE = format('there is no policy named "%s"', name), HINT = 'audit.config lists them.';
  ELSIF given IS NULL THEN
  ELSIF name IN ('rotate_every', 'retention') THEN
    saved := audit.spine_age(name, given);
  ELSIF name IN ('require_archive', 'strict_context', 'statements') THEN
    saved := CASE WHEN lower(btrim(given)) IN ('on', 'true', 't', 'yes', '1') THEN 'on'
      WHEN lower(btrim(given)) IN ('off', 'false', 'f', 'no', '0') THEN 'off' END;
    hint := 'Use on or off.';
  ELSIF name = 'node' AND octet_length(given) > 255 THEN
    saved := NULL;
    hint := 'Use at most 255 bytes.';
  -- Only a custom setting: the log could otherwise reveal one that the caller may not read.
  ELSIF name LIKE '%fallback' AND NOT (array_position(audit.spine_fallback_path(given), '') IS NULL
    AND (audit.spine_fallback_path(given))[1] ~ '^(application_name|[[:alnum:]_]+([.][[:alnum:]_]+)+)$'
    AND (audit.spine_fallback_path(given))[1] NOT IN (SELECT s.name FROM pg_settings s WHERE s.name LIKE '%.%'))
  THEN
    saved := NULL;
    hint := 'Name a setting, with a JSON path if need be: request.jwt.claims->sub.';
  END IF;
  IF given IS NOT NULL AND (name = 'ddl_rows' OR name IN ('strict_context', 'statements') AND saved IS DISTINCT FROM 'off') THEN
    PERFORM audit.spine_refuse('the policy ' || name);
  ELSIF given IS NOT NULL AND saved IS NULL THEN
    RAISE invalid_parameter_value USING MESSAGE = format('invalid value for %s: "%s"', name, given), HINT = hint;
  END IF;
  former := audit.spine_saved_policy();
  IF former ->> name IS DISTINCT FROM saved THEN
    PERFORM audit.spine_save('spine_saved_policy', jsonb_strip_nulls(former || jsonb_build_object(name, saved)));
    PERFORM audit.spine_append('ADMIN', 'configure',
      old_values => jsonb_build_object(name, former -> name), new_values => jsonb_build_object(name, saved));
  END IF;
END $$;
