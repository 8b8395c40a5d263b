-- The second half of the move: makes the extension, and gives it what was put aside, as a restore would.
DO $$
DECLARE
  own record;
BEGIN
  IF to_regnamespace('audit') IS NOT NULL THEN
    ALTER SCHEMA audit OWNER TO CURRENT_USER;
  END IF;
  CREATE EXTENSION audit_spine;
  ALTER EVENT TRIGGER audit_spine_guard DISABLE;
  PERFORM set_config('audit.allow_drop', 'on', true);
  FOR own IN SELECT relname FROM pg_class
    WHERE relnamespace = 'audit_spine_moving'::regnamespace AND relname ^@ 'spine_' AND relkind = 'r' LOOP
    IF own.relname = 'spine_beginning' THEN
      ALTER TABLE audit.spine_beginning DISABLE TRIGGER append_only;
      DELETE FROM audit.spine_beginning;
      ALTER TABLE audit.spine_beginning ENABLE ALWAYS TRIGGER append_only;
    END IF;
    EXECUTE format('INSERT INTO audit.%1$I TABLE audit_spine_moving.%1$I', own.relname);
  END LOOP;
  FOR own IN TABLE audit_spine_moving.segments LOOP
    EXECUTE format('ALTER TABLE %s SET SCHEMA audit', own.segment);
    PERFORM audit.spine_guard(own.segment), audit.spine_share_segment(own.segment), setval('audit.audit_log_seq', own.drawn);
    EXECUTE format('ALTER TABLE audit.audit_log ATTACH PARTITION %s FOR VALUES FROM (%s) TO (%s)',
      own.segment, own.number * 10000000000, (own.number + 1) * 10000000000);
  END LOOP;
  FOR own IN TABLE audit_spine_moving.saved LOOP
    EXECUTE format('CREATE FUNCTION audit.%1$I() RETURNS jsonb LANGUAGE sql STABLE AS %2$L;
      ALTER FUNCTION audit.%1$I DEPENDS ON EXTENSION audit_spine; REVOKE ALL ON FUNCTION audit.%1$I FROM PUBLIC',
      own.proname, own.prosrc);
  END LOOP;
  FOR own IN SELECT * FROM audit_spine_moving.triggers, LATERAL (VALUES
      ('audit_spine_row', 'AFTER INSERT OR UPDATE OR DELETE', 'ROW', mode = 'on' AND relkind <> 'p'),
      ('zz_audit_spine_before', 'BEFORE TRUNCATE', 'STATEMENT', mode = 'on' AND relkind <> 'f'),
      ('audit_spine_truncated', 'AFTER TRUNCATE', 'STATEMENT', mode = 'on' AND relkind <> 'f'),
      ('audit_spine_off', 'AFTER TRUNCATE', 'STATEMENT', mode <> 'on' AND is_top)
    ) kinds (name, events, level, is_wanted) WHERE is_wanted
  LOOP
    EXECUTE format('CREATE TRIGGER %1$I %2$s ON %3$s FOR EACH %4$s EXECUTE FUNCTION audit.spine_capture(%5$L);
      ALTER TABLE %3$s ENABLE ALWAYS TRIGGER %1$I', own.name, own.events, own.member, own.level, own.state);
  END LOOP;
  FOR own IN TABLE audit_spine_moving.rights LOOP
    EXECUTE format('GRANT USAGE ON DOMAIN audit.spine_may_%s TO %s', own.wanted, own.role);
  END LOOP;
  ALTER EVENT TRIGGER audit_spine_guard ENABLE ALWAYS;
  -- These change nothing, but have DDL followed.
  PERFORM audit.enable(member) FROM audit_spine_moving.triggers WHERE is_top AND mode = 'on';
  DROP SCHEMA audit_spine_moving CASCADE;
END $$;
