-- Row security on the log, and the event triggers that guard it.

GRANT USAGE ON SCHEMA audit TO PUBLIC;
GRANT SELECT ON audit.audit_log TO audit_tenant_reader;

ALTER TABLE audit.audit_log ENABLE ROW LEVEL SECURITY;
CREATE POLICY everything ON audit.audit_log FOR SELECT TO audit_admin, audit_reader, pg_read_all_data
  USING (true);
CREATE POLICY own_tenant ON audit.audit_log FOR SELECT TO audit_tenant_reader
  USING (tenant = (SELECT audit.spine_visible_tenant()));

-- Last, so that it does not fire for this script.
CREATE EVENT TRIGGER audit_spine_guard ON ddl_command_start EXECUTE FUNCTION audit.spine_ddl_start();
ALTER EVENT TRIGGER audit_spine_guard ENABLE ALWAYS;

-- The server fires ddl_command_end only if some trigger for it existed when the command began.
-- This idle one lets audit_spine_follow see the very command that it was made for.
CREATE EVENT TRIGGER audit_spine_idle ON ddl_command_end WHEN TAG IN ('CREATE ACCESS METHOD')
  EXECUTE FUNCTION audit.spine_ddl_end();
ALTER EVENT TRIGGER audit_spine_idle ENABLE ALWAYS;
