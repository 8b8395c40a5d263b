-- Before anything is created: may it be installed here, and which roles can be had?

SET LOCAL check_function_bodies = off;
SET LOCAL audit.spine_busy = on;
-- A partitioned table cannot name the database's own tablespace.
DO $$ BEGIN
  PERFORM set_config('default_tablespace', '', true) FROM pg_database d JOIN pg_tablespace t ON t.oid = d.dattablespace
  WHERE d.datname = current_database() AND t.spcname = current_setting('default_tablespace');
END $$;

DO $$
DECLARE
  installed text;
  owner regrole := (SELECT nspowner FROM pg_namespace WHERE nspname = 'audit');
  role name;
BEGIN
  PERFORM pg_advisory_xact_lock(16723, 1);
  IF current_setting('server_version_num')::int < 140000 THEN
    RAISE feature_not_supported USING MESSAGE = 'audit_spine needs PostgreSQL 14 or later', HINT = 'Upgrade the server.';
  ELSIF EXISTS (SELECT FROM pg_extension WHERE extname = 'audit_spine') THEN
    RAISE duplicate_object USING
      MESSAGE = 'this database has the extension audit_spine', HINT = 'Upgrade that with ALTER EXTENSION audit_spine UPDATE.';
  ELSIF EXISTS (SELECT FROM pg_extension WHERE extname = 'citus') THEN
    RAISE feature_not_supported USING
      MESSAGE = 'the SQL edition does not work with Citus', HINT = 'Use the extension audit_spine.';
  ELSIF NOT pg_has_role(owner, 'USAGE') THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('schema audit is owned by %s', owner),
      DETAIL = 'A schema''s owner can drop and replace everything in it.', HINT = 'Install as that role.';
  END IF;

  IF to_regprocedure('audit.spine_edition()') IS NOT NULL THEN
    EXECUTE 'SELECT audit.spine_edition()' INTO installed;
    IF string_to_array(installed, '.')::int[] > string_to_array('@VERSION@', '.')::int[] THEN
      RAISE object_not_in_prerequisite_state USING
        MESSAGE = format('the database has audit_spine %s, and this is @VERSION@', installed), HINT = 'Use a later audit-spine.';
    END IF;
    -- What is new must belong to the role that owns the rest.
    PERFORM set_config('role', pg_get_userbyid(relowner), true) FROM pg_class WHERE oid = to_regclass('audit.audit_log');
  ELSIF owner IS NULL THEN
    CREATE SCHEMA audit;
    -- Default privileges may have let others create objects in it.
    EXECUTE (SELECT concat_ws(', ', 'REVOKE ALL ON SCHEMA audit FROM PUBLIC', string_agg(DISTINCT grantee::regrole::text, ', '))
             FROM pg_namespace, aclexplode(nspacl) WHERE nspname = 'audit' AND grantee NOT IN (0, nspowner));
  END IF;

  FOREACH role IN ARRAY '{audit_admin, audit_reader, audit_tenant_reader}'::name[] LOOP
    BEGIN
      EXECUTE format('CREATE ROLE %I NOLOGIN', role);
    EXCEPTION WHEN duplicate_object OR unique_violation OR insufficient_privilege THEN
    END;
  END LOOP;
END $$;
