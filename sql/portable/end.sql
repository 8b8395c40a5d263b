-- Rights, the first segments, and the event triggers if they can be had.

-- The objects of this edition. The schema may hold another tool's too.
CREATE OR REPLACE FUNCTION audit.spine_objects() RETURNS TABLE (catalog oid, object oid, kind text, identity text)
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT catalog, oid, type, identity FROM (
    SELECT 'pg_proc'::regclass::oid, oid, proname, proowner FROM pg_proc WHERE pronamespace = 'audit'::regnamespace
    UNION ALL SELECT 'pg_class'::regclass, oid, relname, relowner FROM pg_class
      WHERE relnamespace = 'audit'::regnamespace AND relkind IN ('r', 'p', 'v', 'S')
    UNION ALL SELECT 'pg_type'::regclass, t.oid, typname, typowner FROM pg_type t LEFT JOIN pg_class c ON c.oid = typrelid
    WHERE typnamespace = 'audit'::regnamespace AND (typtype = 'd' OR relkind = 'c')
  ) all_ (catalog, oid, name, owner), pg_identify_object(catalog, oid, 0)
  WHERE all_.name ~ '^(spine_|audit_log)' OR all_.name = ANY ('{@NAMES@}') AND CASE WHEN catalog = 'pg_proc'::regclass
    THEN obj_description(oid, 'pg_proc') IS NOT NULL OR all_.name = 'cluster_log' ELSE true END
$$;

DO $$
DECLARE
  is_new boolean := to_regprocedure('audit.spine_edition()') IS NULL;
  own record;
BEGIN
  PERFORM audit.spine_save(name, '{}') FROM unnest('{spine_saved_policy, spine_saved_schema_rules}'::text[]) name WHERE is_new;
  PERFORM audit.spine_save('spine_vocabulary', '@VOCABULARY@');
  CREATE OR REPLACE FUNCTION audit.spine_edition() RETURNS text LANGUAGE sql IMMUTABLE RETURN '@VERSION@';
  -- A function either checks its caller or has no more rights than they. Whatever default privileges have given is taken back.
  FOR own IN SELECT o.*, prorettype IN ('trigger'::regtype, 'event_trigger'::regtype) AS is_trigger
    FROM audit.spine_objects() o LEFT JOIN pg_proc p ON (catalog, object) = ('pg_proc'::regclass, p.oid)
  LOOP
    IF own.is_trigger IS FALSE THEN
      EXECUTE format('GRANT EXECUTE ON FUNCTION %s TO PUBLIC', own.identity);
    ELSIF NOT is_new THEN
    ELSIF own.catalog = 'pg_class'::regclass THEN
      PERFORM audit.spine_revoke_all(own.object);
    ELSIF own.is_trigger OR own.identity ^@ 'audit.spine_may_' THEN
      PERFORM audit.spine_make_private(own.catalog, own.object);
    END IF;
  END LOOP;

  IF is_new THEN
    ALTER TABLE audit.audit_log ENABLE ROW LEVEL SECURITY,
      ALTER record_id SET STATISTICS 0, ALTER old_record_id SET STATISTICS 0, ALTER tenant SET STATISTICS 0,
      ALTER request_id SET STATISTICS 0, ALTER extra SET STATISTICS 0;
    CREATE POLICY everything ON audit.audit_log FOR SELECT TO pg_read_all_data USING (true);
    CREATE POLICY own_tenant ON audit.audit_log FOR SELECT USING (tenant = (SELECT audit.spine_visible_tenant()));
    -- A subscription's worker, which has no query, may be forbidden to defer a trigger.
    CREATE CONSTRAINT TRIGGER spine_commit AFTER INSERT ON audit.audit_log DEFERRABLE INITIALLY DEFERRED
      FOR EACH ROW WHEN (CASE
          -- Nothing smaller can print as 256 MB.
          WHEN greatest(pg_column_size(NEW.old_values), pg_column_size(NEW.new_values), pg_column_size(NEW.metadata)) > 30000
            OR coalesce(pg_column_compression(NEW.old_values), pg_column_compression(NEW.new_values),
              pg_column_compression(NEW.metadata)) IS NOT NULL
          THEN audit.spine_is_printable(NEW.old_values, NEW.new_values, NEW.metadata) ELSE true END
        AND NEW.seq = NEW.tx
        AND (current_setting('session_replication_role') <> 'replica' OR current_query() IS NOT NULL))
      EXECUTE FUNCTION audit.spine_note_commit();
    ALTER TABLE audit.audit_log ENABLE ALWAYS TRIGGER spine_commit;
    PERFORM audit.spine_make_segment(0), audit.spine_make_segment(1), setval('audit.audit_log_seq', 1);
  END IF;
  PERFORM audit.spine_privileges(role, true, role = to_regrole('audit_admin'), role = to_regrole('audit_admin'))
  FROM unnest(audit.spine_roles('{audit_admin, audit_reader}')) role;
  PERFORM audit.spine_apply_rights(), audit.spine_mend_protection();

  BEGIN
    IF NOT EXISTS (SELECT FROM pg_event_trigger WHERE evtname = 'audit_spine_follow') THEN
      CREATE EVENT TRIGGER audit_spine_follow ON ddl_command_end
        WHEN TAG IN ('CREATE TABLE', 'CREATE TABLE AS', 'SELECT INTO', 'ALTER TABLE', 'CREATE SCHEMA', 'ALTER SCHEMA',
          'CREATE TRIGGER', 'ALTER TRIGGER',
          -- The server lets these rename a table or its columns too.
          'ALTER INDEX', 'ALTER VIEW', 'ALTER MATERIALIZED VIEW', 'ALTER FOREIGN TABLE', 'ALTER TYPE')
        EXECUTE FUNCTION audit.spine_on_ddl();
      ALTER EVENT TRIGGER audit_spine_follow ENABLE ALWAYS;
    END IF;
    IF NOT EXISTS (SELECT FROM pg_event_trigger WHERE evtname = 'audit_spine_drop') THEN
      CREATE EVENT TRIGGER audit_spine_drop ON sql_drop EXECUTE FUNCTION audit.spine_on_ddl();
      ALTER EVENT TRIGGER audit_spine_drop ENABLE ALWAYS;
    END IF;
    -- It stands apart, since DROP SCHEMA audit would take it along before it could fire. Its name makes it fire first.
    IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'audit_spine_guard' AND pg_get_userbyid(nspowner) = current_user) THEN
      CREATE SCHEMA audit_spine_guard;
    END IF;
    CREATE OR REPLACE FUNCTION audit_spine_guard.keep_log() RETURNS event_trigger
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $fn$
    BEGIN
      IF EXISTS (SELECT FROM pg_event_trigger_dropped_objects()
                 WHERE object_identity ~ '^(append_only on )?audit[.](audit_log|spine_[a-z]+)'
                   AND object_type IN ('table', 'table column', 'trigger', 'sequence'))
        AND NOT coalesce(lower(current_setting('audit.allow_drop', true)) IN ('on', 'true', 'yes', '1')
          OR current_setting('audit.spine_busy', true) = 'on', false)
      THEN
        RAISE insufficient_privilege USING
          MESSAGE = 'this would drop a part of the audit log', HINT = 'To remove all of it, run audit-spine uninstall.';
      END IF;
    END $fn$;
    IF NOT EXISTS (SELECT FROM pg_event_trigger WHERE evtname = 'audit_spine_deny') THEN
      CREATE EVENT TRIGGER audit_spine_deny ON sql_drop EXECUTE FUNCTION audit_spine_guard.keep_log();
      ALTER EVENT TRIGGER audit_spine_deny ENABLE ALWAYS;
    END IF;
  EXCEPTION WHEN insufficient_privilege THEN
  END;

  -- This version may write them differently.
  PERFORM audit.spine_save_setup(target, audit.spine_follow(audit.spine_locked_setup((setup).id), NULL, true))
  FROM audit.spine_setups() WHERE target IS NOT NULL;
END $$;
