-- Before anything is created: is the schema safe to use, and do the roles exist?

-- The schema may hold another tool's functions. So every call into it that runs with raised rights
-- gives its arguments' exact types, and no overload can be a better match.

-- The server puts the setting back when the script ends.
SET LOCAL search_path = pg_catalog, pg_temp;

-- The log goes into the default tablespace. A partitioned table cannot name the database's own.
SELECT set_config('default_tablespace', '', true)
FROM pg_database d JOIN pg_tablespace t ON t.oid = d.dattablespace
WHERE d.datname = current_database() AND t.spcname = current_setting('default_tablespace');

DO $$
DECLARE
  owner name;
  culprits text;
BEGIN
  SELECT r.rolname INTO owner
  FROM pg_namespace n JOIN pg_roles r ON r.oid = n.nspowner
  WHERE n.nspname = 'audit' AND NOT r.rolsuper;
  IF FOUND THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('schema audit is owned by %I, who is not a superuser', owner),
      DETAIL = 'A schema''s owner can drop and replace everything in it.',
      HINT = 'Run ALTER SCHEMA audit OWNER TO CURRENT_USER first.';
  END IF;

  SELECT string_agg(CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END, ', ')
  INTO culprits
  FROM pg_namespace n, aclexplode(n.nspacl) a
  WHERE n.nspname = 'audit' AND a.privilege_type = 'CREATE' AND a.grantee <> n.nspowner;
  IF culprits IS NOT NULL THEN
    RAISE WARNING 'others can create objects in schema audit: %', culprits USING
      DETAIL = 'A function of theirs could be mistaken for one of the extension''s.',
      HINT = 'REVOKE CREATE ON SCHEMA audit from them.';
  END IF;
END $$;

DO $$
DECLARE
  role name;
BEGIN
  FOREACH role IN ARRAY '{audit_admin, audit_reader, audit_tenant_reader}'::name[] LOOP
    BEGIN
      EXECUTE format('CREATE ROLE %I NOLOGIN', role);
    -- Roles belong to the cluster: another database may be installing at this very moment.
    EXCEPTION WHEN duplicate_object OR unique_violation THEN
    END;
  END LOOP;
END $$;
