-- The first half of the move to the extension: puts aside all that is to be kept.
DO $$
DECLARE
  name text;
  own record;
BEGIN
  IF NOT (SELECT rolsuper FROM pg_roles WHERE rolname = current_user) THEN
    RAISE insufficient_privilege USING MESSAGE = 'only a superuser can create the extension', HINT = 'Connect as one.';
  ELSIF NOT EXISTS (SELECT FROM pg_available_extensions a WHERE a.name = 'audit_spine') THEN
    RAISE feature_not_supported USING MESSAGE = 'this server does not have the extension audit_spine',
      HINT = 'Install its package first.';
  END IF;
  PERFORM audit.spine_lock_configuration(), set_config('audit.spine_busy', 'on', true);
  PERFORM audit.spine_lock_tables(ARRAY(SELECT unnest(audit.spine_members(target)) FROM audit.spine_setups()
    WHERE target IS NOT NULL)
    || ARRAY(SELECT object FROM audit.spine_objects() WHERE kind = 'table'), 'ACCESS EXCLUSIVE');
  SET CONSTRAINTS ALL IMMEDIATE;
  -- As their owner, who alone has a say over the capture functions.
  PERFORM set_config('role', pg_get_userbyid(relowner), true) FROM pg_class WHERE oid = 'audit.audit_log'::regclass;
  PERFORM audit.spine_restart(), audit.spine_catch_up();
  PERFORM audit.spine_log_change('ADMIN', 'alter_trigger', (setup).id,
    jsonb_build_object('before', (setup).shape, 'after', (setup).shape)
    || audit.spine_gap('capture', 'its capture triggers were out of order'))
  FROM audit.spine_setups() WHERE (setup).mode = 'on' AND audit.spine_problem_of(target, setup) IS NOT NULL;
  RESET ROLE;

  FOR name IN SELECT grantee::regrole FROM pg_class, aclexplode(relacl)
    WHERE oid = 'audit.audit_log'::regclass AND privilege_type = 'SELECT' AND CASE grantee WHEN 0 THEN false ELSE
      NOT audit.spine_has_right(pg_get_userbyid(grantee), 'read')
      AND pg_has_role(grantee, to_regrole('audit_tenant_reader')::oid, 'USAGE') IS NOT TRUE END
  LOOP
    RAISE WARNING 'role % can no longer read its tenant''s entries', name USING
      HINT = format('GRANT audit_tenant_reader TO %s.', name);
  END LOOP;

  CREATE SCHEMA audit_spine_moving;
  CREATE TABLE audit_spine_moving.triggers AS
    SELECT member::regclass, relkind, member = target AS is_top, (setup).mode, jsonb_build_object(
      'id', (setup).id, 'mode', (setup).mode, 'options', (setup).shape -> 'options', 'is_screened', true) AS state
    FROM audit.spine_setups(), unnest(audit.spine_members(target)) member JOIN pg_class c ON c.oid = member;
  CREATE TABLE audit_spine_moving.rights AS
    SELECT wanted, role FROM unnest('{read, configure, erase, maintain}'::text[]) wanted, LATERAL (
      SELECT audit.spine_holders(ARRAY[wanted])
      UNION SELECT oid::regrole FROM pg_roles
        WHERE oid = (SELECT relowner FROM pg_class WHERE oid = 'audit.audit_log'::regclass) AND NOT rolsuper) own (role);
  CREATE TABLE audit_spine_moving.saved AS
    SELECT proname, prosrc FROM pg_proc
    WHERE pronamespace = 'audit'::regnamespace AND proname ^@ 'spine_saved_' AND prosrc !~ '[$][{][}][$]';
  CREATE TABLE audit_spine_moving.segments AS SELECT *, pg_sequence_last_value('audit.audit_log_seq') AS drawn
    FROM audit.spine_segment_numbers();
  FOR name IN SELECT substr(identity, 7) FROM audit.spine_objects() WHERE kind = 'table' AND identity ^@ 'audit.spine_' LOOP
    EXECUTE format('CREATE TABLE audit_spine_moving.%1$I AS TABLE audit.%1$I', name);
  END LOOP;
  DROP TRIGGER spine_commit ON audit.audit_log;
  FOR own IN TABLE audit_spine_moving.segments LOOP
    EXECUTE format('ALTER TABLE audit.audit_log DETACH PARTITION %1$s; DROP TRIGGER append_only ON %1$s;
      ALTER TABLE %1$s OWNER TO CURRENT_USER; ALTER TABLE %1$s SET SCHEMA audit_spine_moving', own.segment);
  END LOOP;
END $$;
