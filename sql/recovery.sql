-- Finding what went wrong, and going back. All of it runs with the caller's rights.

CREATE FUNCTION audit.versions(target anyelement, VARIADIC key "any")
RETURNS TABLE (seq bigint, at timestamptz, actor text, op text, version anyelement)
LANGUAGE c STABLE ROWS 20 AS 'MODULE_PATHNAME', 'spine_versions';
COMMENT ON FUNCTION audit.versions(anyelement, "any") IS 'The whole row after each of its entries';

CREATE FUNCTION audit.diff(target regclass, since timestamptz, until timestamptz DEFAULT NULL)
RETURNS TABLE (record_id text, op text, old_values jsonb, new_values jsonb)
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_diff';
COMMENT ON FUNCTION audit.diff(regclass, timestamptz, timestamptz) IS 'The net change to each record between two moments';

CREATE FUNCTION audit.activity(target regclass, VARIADIC key "any") RETURNS SETOF audit.audit_log
LANGUAGE c STABLE ROWS 50 AS 'MODULE_PATHNAME', 'spine_activity';
COMMENT ON FUNCTION audit.activity(regclass, "any") IS 'A row''s entries with those of its children, oldest first';

CREATE FUNCTION audit.transactions(
  since timestamptz DEFAULT NULL, until timestamptz DEFAULT NULL, actor text DEFAULT NULL, target regclass DEFAULT NULL
) RETURNS TABLE (
  tx bigint, first_at timestamptz, last_at timestamptz, actor text, db_role text, request_id text,
  tables text[], inserts bigint, updates bigint, deletes bigint, truncates bigint
)
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_transactions';
COMMENT ON FUNCTION audit.transactions(timestamptz, timestamptz, text, regclass)
  IS 'One row for each transaction that changed rows, oldest first';

CREATE FUNCTION audit.mark(name text, reason text DEFAULT NULL) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_mark';
COMMENT ON FUNCTION audit.mark(text, text) IS 'Gives this moment a name';

CREATE FUNCTION audit.marked(name text) RETURNS timestamptz
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  moment timestamptz := (SELECT max(at) FROM audit.audit_log
    WHERE action = 'mark' AND op = 'ADMIN' AND source IS NULL AND new_values ->> 'name' = name);
BEGIN
  IF moment IS NULL THEN
    RAISE no_data_found USING
      MESSAGE = format('the log has no mark named %L', name), HINT = 'Marks are the entries whose action is mark.';
  END IF;
  RETURN moment;
END $$;
COMMENT ON FUNCTION audit.marked(text) IS 'The moment of the last mark of this name';

-- A time as the command takes it: a mark's name, or whatever the server reads in this zone.
CREATE FUNCTION audit.spine_moment(given text, zone text) RETURNS timestamptz
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET timezone = 'UTC' AS $$
BEGIN
  RETURN audit.marked(given);
EXCEPTION WHEN no_data_found THEN
  PERFORM set_config('timezone', zone, true);
  RETURN given::timestamptz;
END $$;

CREATE FUNCTION audit.spine_resolve(name text, found regclass, keys text[], columns text[])
RETURNS TABLE (table_id uuid, names text[], record_ids text[], seqs bigint[], fields text[], keyed_after bigint)
LANGUAGE c STABLE ROWS 1 AS 'MODULE_PATHNAME', 'spine_resolve';

CREATE FUNCTION audit.revert(
  actor text DEFAULT NULL, db_role text DEFAULT NULL, tenant text DEFAULT NULL, request_id text DEFAULT NULL,
  since timestamptz DEFAULT NULL, until timestamptz DEFAULT NULL, target regclass DEFAULT NULL,
  txs bigint[] DEFAULT NULL, matching jsonpath DEFAULT NULL,
  skip_conflicts boolean DEFAULT false, dry_run boolean DEFAULT false, max_rows bigint DEFAULT NULL,
  fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL, relative text[] DEFAULT NULL
) RETURNS TABLE (seq bigint, table_name text, record_id text, undo text, conflict text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revert';
COMMENT ON FUNCTION audit.revert(
  text, text, text, text, timestamptz, timestamptz, regclass, bigint[], jsonpath, boolean, boolean, bigint, jsonb, text[], text[]
) IS 'Undoes the row changes that match, as one unit';

CREATE FUNCTION audit.restore(seq bigint, dry_run boolean DEFAULT false, fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL)
RETURNS TABLE (seq bigint, table_name text, record_id text, undo text, conflict text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_restore';
COMMENT ON FUNCTION audit.restore(bigint, boolean, jsonb, text[]) IS 'Puts a record back as it was after an entry';

CREATE FUNCTION audit.revert_transaction(
  tx bigint, dry_run boolean DEFAULT false, fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL, relative text[] DEFAULT NULL
) RETURNS TABLE (seq bigint, table_name text, record_id text, undo text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revert_transaction';
COMMENT ON FUNCTION audit.revert_transaction(bigint, boolean, jsonb, text[], text[])
  IS 'Undoes a transaction''s row changes';

CREATE FUNCTION audit.revert_entry(
  seq bigint, dry_run boolean DEFAULT false, fill jsonb DEFAULT NULL, leave text[] DEFAULT NULL, relative text[] DEFAULT NULL,
  node text DEFAULT NULL
) RETURNS TABLE (seq bigint, table_name text, record_id text, undo text)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revert_entry';
COMMENT ON FUNCTION audit.revert_entry(bigint, boolean, jsonb, text[], text[], text) IS 'Undoes one row change';
