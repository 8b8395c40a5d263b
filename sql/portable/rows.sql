-- Logs the rows that a table holds: for TRUNCATE, and for a snapshot.

-- Logs each row that is stored in this table itself.
DO $do$
BEGIN
  EXECUTE format($sql$
    CREATE OR REPLACE FUNCTION audit.spine_log_rows(setup audit.spine_setup, op text, member oid) RETURNS bigint
    LANGUAGE plpgsql SET row_security = off AS $$
    DECLARE
      settings jsonb := audit.spine_swap_settings(audit.spine_formats());
      source text := concat('ONLY ', member::regclass, CASE op WHEN 'TRUNCATE' THEN ' o' ELSE ' n' END);
      count bigint;
      c audit.spine_context := audit.spine_context();
    BEGIN
      %s
      PERFORM audit.spine_swap_settings(settings);
      RETURN count;
    END $$
  $sql$, audit.spine_keeping_lastval_sql($sql$
      EXECUTE audit.spine_entries_sql(setup, op, source, 'o', 'n', '($1)') USING c;
      GET DIAGNOSTICS count = ROW_COUNT;$sql$));
END $do$;

-- NULL where row security hides the answer.
CREATE OR REPLACE FUNCTION audit.spine_has_rows(target oid) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  answer boolean;
BEGIN
  IF has_table_privilege(target, 'SELECT') AND NOT row_security_active(target) THEN
    EXECUTE format('SELECT EXISTS (SELECT FROM %s)', target::regclass) INTO answer;
  END IF;
  RETURN answer;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_truncating(id uuid, written oid) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  setup audit.spine_setup := audit.spine_caught_up(id, written);
  -- A partition that came unseen has no such trigger yet.
  tables oid[] := ARRAY(SELECT oid FROM pg_class WHERE relkind = 'r' AND (oid = written OR oid IN (
    SELECT relid FROM pg_partition_tree(written)
    WHERE NOT EXISTS (SELECT FROM pg_trigger WHERE (tgrelid, tgname) = (relid, 'zz_audit_spine_before')))));
  cause text;
BEGIN
  IF NOT audit.spine_logs(setup, 'TRUNCATE') THEN
    RETURN;
  ELSIF setup.shape #> '{options, truncate_rows}' = 'false'
    OR EXISTS (SELECT FROM unnest(tables) own WHERE audit.spine_has_rows(own) IS NULL) THEN
    cause := CASE WHEN EXISTS (SELECT FROM unnest(tables) own WHERE audit.spine_has_rows(own) IS NOT FALSE)
      THEN 'it was truncated without logging its rows' END;
  ELSE
    PERFORM audit.spine_log_rows(setup, 'TRUNCATE', own) FROM unnest(tables) own;
  END IF;
  IF audit.spine_has_old_snapshot() AND EXISTS (SELECT FROM unnest(tables) own WHERE pg_relation_size(own) > 0)
  THEN
    cause := coalesce(cause, 'it was truncated by a transaction that may not have seen all of its rows');
  END IF;
  IF cause IS NOT NULL OR written = (setup.facts ->> 'oid')::oid AND NOT audit.spine_has_rows(written) THEN
    IF setup.shape #> '{options, require_actor}' = 'true' AND (audit.spine_context()).actor IS NULL THEN
      PERFORM audit.spine_require_actor(setup.shape ->> 'table');
    END IF;
    PERFORM audit.spine_append('TRUNCATE', NULL, setup.shape ->> 'table', id,
      structure => nullif(audit.spine_gap('rows', cause), '{}'));
  END IF;
END $$;
