-- Who may do what.

-- Start from nothing, whatever the installer's default privileges are.
DO $$
DECLARE
  member record;
BEGIN
  FOR member IN
    SELECT d.classid, d.objid, a.grantee
    FROM pg_depend d
    JOIN pg_extension e ON (d.refclassid, d.refobjid) = ('pg_extension'::regclass, e.oid)
    LEFT JOIN pg_proc p ON (d.classid, d.objid) = ('pg_proc'::regclass, p.oid)
    LEFT JOIN aclexplode(coalesce(p.proacl, acldefault('f', p.proowner))) a ON a.grantee <> p.proowner
    WHERE e.extname = 'audit_spine' AND d.deptype = 'e'
  LOOP
    IF member.classid = 'pg_class'::regclass THEN
      PERFORM audit.spine_revoke_all(member.objid);
    ELSIF member.grantee IS NOT NULL THEN
      EXECUTE format('REVOKE ALL ON FUNCTION %s FROM %s CASCADE', member.objid::regprocedure,
        CASE member.grantee WHEN 0 THEN 'PUBLIC' ELSE member.grantee::regrole::text END);
    END IF;
  END LOOP;
END $$;

GRANT USAGE ON SCHEMA audit TO PUBLIC;

-- enable checks for the table's owner itself.
GRANT EXECUTE ON FUNCTION
  audit.set_context(text, text, text, text, text, anycompatible),
  audit.record_event(text, text, text, jsonb, jsonb, jsonb), audit.clock(),
  audit.enable(
    regclass, text[], text[], text[], text[], boolean, text[], boolean, text, text[], text, text[], boolean, text[], text,
    anycompatible, text[]
  )
TO PUBLIC;

GRANT SELECT ON audit.audit_log TO audit_admin, audit_reader, audit_tenant_reader;
GRANT EXECUTE ON FUNCTION
  audit.history(regclass, "any"), audit.history_for(text, text), audit.blame(regclass, "any"),
  audit.changes(audit.audit_log, boolean), audit.spine_visible_tenant(),
  audit.as_of(anyelement, timestamptz), audit.as_of(anyelement, timestamptz, "any"),
  audit.revert_transaction(bigint, boolean, jsonb, text[], text[]),
  audit.revert_entry(bigint, boolean, jsonb, text[], text[], text),
  audit.reconcile(regclass), audit.feed(bigint, int), audit.spine_horizon(),
  audit.spine_written(audit.audit_log)
TO audit_admin, audit_reader, audit_tenant_reader;

GRANT EXECUTE ON FUNCTION
  audit.versions(anyelement, "any"), audit.diff(regclass, timestamptz, timestamptz), audit.activity(regclass, "any"),
  audit.transactions(timestamptz, timestamptz, text, regclass), audit.marked(text), audit.spine_moment(text, text),
  audit.spine_resolve(text, regclass, text[], text[]), audit.restore(bigint, boolean, jsonb, text[]),
  audit.revert(
    text, text, text, text, timestamptz, timestamptz, regclass, bigint[], jsonpath, boolean, boolean, bigint, jsonb, text[], text[]
  )
TO audit_admin, audit_reader, audit_tenant_reader;
GRANT EXECUTE ON FUNCTION audit.mark(text, text) TO audit_admin;

GRANT SELECT ON audit.status, audit.config, audit.spine_seals, audit.spine_origin,
  audit.segments, audit.consumers, audit.archives, audit.spine_commits
TO audit_admin, audit_reader;
GRANT EXECUTE ON FUNCTION
  audit.spine_committed(audit.spine_commits, xid), audit.spine_status(), audit.spine_config(), audit.config_sql(),
  audit.checkpoint(), audit.verify(text), audit.spine_segments(),
  audit.cluster_log(text, int), audit.spine_on_workers(text), audit.spine_cluster_history(uuid, text[], text)
TO audit_admin, audit_reader;

GRANT EXECUTE ON FUNCTION
  audit.disable(regclass), audit.disable_schema(regnamespace),
  audit.enable_schema(regnamespace, text[], text[], text[], text[], text, boolean),
  audit.snapshot(regclass), audit.configure(text, text), audit.bind_tenant(regrole, text),
  audit.reset(text), audit.seal(), audit.erase(text, text, text, text[], boolean, boolean),
  audit.erase_entries(bigint[], text, text[]), audit.erase_actor(text, text),
  audit.erase_tenant(text, text), audit.erase_matching(text, text, boolean),
  audit.erase_column(regclass, text, text), audit.spine_erase_here(text, text, boolean),
  audit.import(text, text, boolean),
  audit.rotate(), audit.prune(timestamptz), audit.maintain(), audit.forget_archive(text),
  audit.register_consumer(text, bigint), audit.advance_consumer(text, bigint), audit.drop_consumer(text),
  audit.spine_note_archive(text, bigint, bigint), audit.spine_answer_request(uuid, text, jsonb)
TO audit_admin;
GRANT SELECT ON audit.spine_erasure_requests TO audit_admin;

GRANT EXECUTE ON FUNCTION audit.hold(text, text), audit.release_hold(text, text) TO audit_admin;
GRANT SELECT ON audit.holds, audit.blockers, audit.storage, audit.spine_archives, audit.spine_open_requests
TO audit_admin, audit_reader;
GRANT EXECUTE ON FUNCTION audit.spine_transactions_in_the_way() TO audit_admin, audit_reader;
GRANT EXECUTE ON FUNCTION audit.spine_pruned() TO audit_admin, audit_reader, audit_tenant_reader;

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
