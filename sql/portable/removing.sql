-- Drops the SQL edition with its log. It leaves the schema if that has anything else, and the roles.
DO $$
DECLARE
  statements text[];
  statement text;
  users text;
BEGIN
  PERFORM audit.spine_lock_configuration(), set_config('audit.spine_busy', 'on', true);
  SELECT string_agg(DISTINCT pg_describe_object(classid, objid, objsubid), ', ') INTO users
  FROM (SELECT catalog, object FROM audit.spine_objects()
        UNION ALL SELECT 'pg_type'::regclass, reltype
          FROM audit.spine_objects() JOIN pg_class c ON (catalog, object) = ('pg_class'::regclass, c.oid)) own
  JOIN pg_depend ON (refclassid, refobjid) = (catalog, object), pg_identify_object(classid, objid, objsubid) theirs
  WHERE deptype = 'n' AND theirs.identity !~ '^(zz_)?audit_spine_|^(for |of )?audit[.]| on audit[.]';
  IF users IS NOT NULL THEN
    RAISE dependent_objects_still_exist USING MESSAGE = format('other objects use the log: %s', users), HINT = 'Drop those first.';
  END IF;
  statements := ARRAY(SELECT format('DROP EVENT TRIGGER %I', evtname) FROM pg_event_trigger
    WHERE evtname IN ('audit_spine_follow', 'audit_spine_drop', 'audit_spine_deny'))
    || ARRAY(SELECT 'DROP SCHEMA audit_spine_guard CASCADE' WHERE to_regproc('audit_spine_guard.keep_log') IS NOT NULL)
    || ARRAY(SELECT format('DROP %s IF EXISTS %s CASCADE', kind, identity) FROM audit.spine_objects()
             ORDER BY array_position('{function, view, table, sequence, type}', kind), identity !~ 'spine_capture_');
  FOREACH statement IN ARRAY statements LOOP
    EXECUTE statement;
  END LOOP;
  BEGIN
    DROP SCHEMA audit;
  EXCEPTION WHEN dependent_objects_still_exist THEN
  END;
END $$;
