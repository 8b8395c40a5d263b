-- The extension's privileges, and the event trigger that follows a change of rights.

-- Each function that anyone may call checks the caller's rights itself. Whatever default privileges
-- have given is taken back.
DO $$
DECLARE
  for_anyone constant name[] := '{
    spine_visible_tenant, spine_horizon, spine_written, spine_moment, spine_resolve, spine_pruned, spine_committed,
    spine_status, spine_config, spine_segments, spine_on_workers, spine_cluster_history, spine_transactions_in_the_way,
    spine_erase_here, spine_note_archive, spine_answer_request, spine_dumped_secret, spine_dumped_request,
    spine_import_counted, spine_imported_table, spine_note_verification, spine_uses_secret}';
  member record;
  grantee text;
BEGIN
  FOR member IN
    SELECT d.objid, d.classid, p.proname, coalesce(p.proacl, acldefault('f', p.proowner), t.typacl, acldefault('T', t.typowner)) AS acl
    FROM pg_depend d
    JOIN pg_extension e ON (d.refclassid, d.refobjid) = ('pg_extension'::regclass, e.oid)
    LEFT JOIN pg_proc p ON (d.classid, d.objid) = ('pg_proc'::regclass, p.oid)
    LEFT JOIN pg_type t ON (d.classid, d.objid) = ('pg_type'::regclass, t.oid) AND t.typtype = 'd'
    WHERE e.extname = 'audit_spine' AND d.deptype = 'e'
  LOOP
    IF member.classid = 'pg_class'::regclass THEN
      PERFORM audit.spine_revoke_all(member.objid);
    END IF;
    FOR grantee IN
      SELECT DISTINCT CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END
      FROM aclexplode(member.acl) a WHERE a.grantee <> a.grantor
        -- Citus has given a table's owner this one.
        AND NOT (member.proname IS NOT DISTINCT FROM 'spine_capture' AND a.grantee <> 0 AND to_regclass('pg_dist_partition') IS NOT NULL)
    LOOP
      EXECUTE format('REVOKE ALL ON %s FROM %s CASCADE', CASE WHEN member.proname IS NULL
        THEN 'DOMAIN ' || member.objid::regtype ELSE 'FUNCTION ' || member.objid::regprocedure END, grantee);
    END LOOP;
    IF NOT member.proname ^@ 'spine_' OR member.proname = ANY (for_anyone) THEN
      EXECUTE format('GRANT EXECUTE ON FUNCTION %s TO PUBLIC', member.objid::regprocedure);
    END IF;
  END LOOP;
END $$;

SELECT audit.spine_privileges('audit_admin', true, true, true), audit.spine_privileges('audit_reader', true, false, false);

CREATE EVENT TRIGGER audit_spine_rights ON ddl_command_end WHEN TAG IN ('GRANT', 'REVOKE')
  EXECUTE FUNCTION audit.spine_follow_rights();
ALTER EVENT TRIGGER audit_spine_rights ENABLE ALWAYS;
