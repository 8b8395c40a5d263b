-- Makes and checks a table's capture triggers.

-- firing is as in pg_trigger.tgenabled.
CREATE OR REPLACE FUNCTION audit.spine_triggers_for(top oid, setup audit.spine_setup)
RETURNS TABLE (member oid, name name, firing "char", definition text)
LANGUAGE sql STABLE AS $$
  SELECT c.oid, name::name, firing::"char", format(definition, c.oid::regclass)
  FROM pg_class c, audit.spine_is_by_rows(top) by_rows, LATERAL (
    SELECT 'audit_spine_' || lower(op), 'O', format(
      'AFTER %s ON %%s %s FOR EACH STATEMENT WHEN (audit.spine_note_step(%L, ''audit.audit_log_seq''))',
      op, CASE WHEN NOT by_rows THEN 'REFERENCING ' || rows END, audit.spine_stack(setup.id) || op)
    FROM (VALUES ('INSERT', 'NEW TABLE AS new_rows'), ('UPDATE', 'OLD TABLE AS old_rows NEW TABLE AS new_rows'),
      ('DELETE', 'OLD TABLE AS old_rows')) ops (op, rows)
    UNION ALL
    -- The server copies it to partitions.
    SELECT 'audit_spine_row', CASE WHEN by_rows THEN 'A' ELSE 'R' END, 'AFTER INSERT OR UPDATE OR DELETE ON %s FOR EACH ROW'
    UNION ALL
    -- With such a trigger, the server refuses to give the table a parent.
    SELECT 'audit_spine_disable_auditing_first', 'R',
      'AFTER INSERT ON %s REFERENCING NEW TABLE AS new_rows FOR EACH ROW WHEN (false)'
    WHERE c.oid = top AND NOT by_rows
    UNION ALL
    SELECT 'zz_audit_spine_before', 'A', 'BEFORE TRUNCATE ON %s FOR EACH STATEMENT'
  ) wanted (name, firing, definition)
  WHERE c.oid = ANY (audit.spine_members(top)) AND relkind <> 'f' AND setup.mode = 'on'
  UNION ALL
  -- It only remembers a disabled table's set-up.
  SELECT top, 'audit_spine_off', 'O', format('AFTER TRUNCATE ON %s FOR EACH STATEMENT', top::regclass) WHERE setup.mode <> 'on'
$$;

-- What is wrong with each trigger, and the statement that mends it.
CREATE OR REPLACE FUNCTION audit.spine_trigger_faults(top oid, setup audit.spine_setup)
RETURNS TABLE (member oid, name name, fault text, cure text)
LANGUAGE sql STABLE AS $$
  WITH wanted AS MATERIALIZED (SELECT * FROM audit.spine_triggers_for(top, setup)), present AS (
    SELECT t.* FROM pg_depend d JOIN pg_trigger t ON t.oid = objid
    WHERE (refclassid, classid) = ('pg_proc'::regclass, 'pg_trigger'::regclass)
      AND refobjid = to_regproc('audit.' || audit.spine_function_name(setup.id))
  )
  SELECT coalesce(member, tgrelid), coalesce(name, tgname),
    CASE WHEN name IS NULL THEN 'is left over' WHEN tgname IS NULL THEN 'is missing'
      WHEN tgenabled = 'D' THEN 'is disabled' ELSE 'does not fire in the right replication role' END,
    CASE WHEN name IS NULL THEN format('DROP TRIGGER IF EXISTS %I ON %s', tgname, tgrelid::regclass) ELSE concat(
      CASE WHEN tgname IS NULL THEN format('CREATE OR REPLACE TRIGGER %I %s EXECUTE FUNCTION audit.%I();', name, definition,
        audit.spine_function_name(setup.id)) END,
      format('ALTER TABLE %s ENABLE %s TRIGGER %I', member::regclass, CASE firing WHEN 'A' THEN 'ALWAYS' WHEN 'R'
        THEN 'REPLICA' END, name)) END
  FROM wanted FULL JOIN present ON (member, name) = (tgrelid, tgname)
  WHERE firing IS DISTINCT FROM tgenabled AND (name IS NOT NULL OR tgparentid = 0)
$$;

CREATE OR REPLACE FUNCTION audit.spine_unsupported(top oid) RETURNS text
LANGUAGE sql STABLE AS $$
  SELECT min(format('%s %s', member::regclass, cause))
  FROM unnest(audit.spine_members(top)) member JOIN pg_class c ON c.oid = member, LATERAL (
    SELECT CASE
      WHEN relkind = 'f' THEN 'is a foreign table'
      WHEN member = top OR relispartition THEN NULL
      WHEN relnatts > 0 AND NOT audit.spine_column_names(member) <@ audit.spine_column_names(top)
        THEN 'is a child with columns of its own'
      WHEN (SELECT count(*) FROM pg_inherits WHERE inhrelid = member) > 1 THEN 'has several parents' END) own (cause)
  WHERE cause IS NOT NULL
$$;

-- Gives whether any trigger had a fault. Unless all are to be mended, it leaves what an administrator has turned off.
CREATE OR REPLACE FUNCTION audit.spine_mend_triggers(top oid, setup audit.spine_setup, all_of_them boolean) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  capture text := format('audit.%I', audit.spine_function_name(setup.id));
  statement text;
  was_faulty boolean := false;
BEGIN
  IF to_regproc(capture) IS NULL THEN
    PERFORM audit.spine_run(format('CREATE FUNCTION %s() RETURNS trigger LANGUAGE plpgsql AS ''BEGIN END''', capture));
    PERFORM audit.spine_make_private('pg_proc'::regclass, to_regproc(capture));
  END IF;
  -- Whoever makes a partition needs this for its copy of the trigger.
  PERFORM audit.spine_run(format('GRANT EXECUTE ON FUNCTION %s TO %s', capture, relowner::regrole))
  FROM pg_class WHERE oid = top AND relkind = 'p' AND NOT has_function_privilege(relowner, to_regproc(capture), 'EXECUTE');
  -- The top table comes first, and gives its partitions their row triggers.
  FOR round IN 1..2 LOOP
    FOR statement IN
      SELECT cure FROM audit.spine_trigger_faults(top, setup) JOIN pg_class c ON c.oid = member
      WHERE (round = 2 OR member = top) AND pg_has_role(relowner, 'USAGE')
        AND (all_of_them OR fault <> 'is disabled' AND (fault <> 'is missing' OR member <> top))
      ORDER BY fault <> 'is left over'
    LOOP
      PERFORM audit.spine_run(statement);
      was_faulty := true;
    END LOOP;
  END LOOP;
  RETURN was_faulty;
END $$;
