-- Reading the past. All of it runs with the caller's rights.

-- When transactions committed that did so more than a moment after their last entry, which was at
-- written or later. src/log/commits.rs fills the columns by position.
CREATE TABLE audit.spine_commits (
  tx       bigint NOT NULL,
  written  timestamptz NOT NULL,
  -- Infinity for a prepared one whose commit the server tracks, until maintain has asked for that.
  at       timestamptz NOT NULL,
  prepared timestamptz,
  xid      xid8
) USING heap;
CREATE INDEX spine_commits_span ON audit.spine_commits USING brin (tx, written, at) WITH (pages_per_range = 32);
SELECT pg_extension_config_dump('audit.spine_commits', ''), audit.spine_guard('audit.spine_commits'::regclass);

-- A restored row has another xmin, and its xid means nothing here.
CREATE FUNCTION audit.spine_committed(late audit.spine_commits, writer xid) RETURNS timestamptz
LANGUAGE sql STABLE
RETURN coalesce(
  CASE WHEN writer = (late).xid::xid AND current_setting('track_commit_timestamp')::boolean
    THEN pg_xact_commit_timestamp(writer) END,
  (late).prepared, (late).at);

CREATE FUNCTION audit.history(target regclass, VARIADIC key "any") RETURNS SETOF audit.audit_log
LANGUAGE c STABLE ROWS 20 AS 'MODULE_PATHNAME', 'spine_history';
COMMENT ON FUNCTION audit.history(regclass, "any") IS 'A row''s entries, oldest first';

CREATE FUNCTION audit.history_for(entity text, record_id text) RETURNS SETOF audit.audit_log
LANGUAGE c STABLE ROWS 20 AS 'MODULE_PATHNAME', 'spine_history_for';
COMMENT ON FUNCTION audit.history_for(text, text)
  IS 'The entries logged under a name and record id, events too';

CREATE FUNCTION audit.changes(entry audit.audit_log, deep boolean DEFAULT false)
RETURNS TABLE (field text, before jsonb, after jsonb)
LANGUAGE c IMMUTABLE PARALLEL SAFE ROWS 5 AS 'MODULE_PATHNAME', 'spine_changes';
COMMENT ON FUNCTION audit.changes(audit.audit_log, boolean) IS 'An entry as one row for each field';

CREATE FUNCTION audit.blame(target regclass, VARIADIC key "any")
RETURNS TABLE (field text, value jsonb, at timestamptz, actor text, seq bigint)
LANGUAGE c STABLE ROWS 10 AS 'MODULE_PATHNAME', 'spine_blame';
COMMENT ON FUNCTION audit.blame(regclass, "any") IS 'Who last set each field of a row';

CREATE FUNCTION audit.as_of(target anyelement, moment timestamptz) RETURNS SETOF anyelement
LANGUAGE c STABLE AS 'MODULE_PATHNAME', 'spine_as_of';
COMMENT ON FUNCTION audit.as_of(anyelement, timestamptz) IS 'A table as it was at a moment';

CREATE FUNCTION audit.as_of(target anyelement, moment timestamptz, VARIADIC key "any")
RETURNS SETOF anyelement
LANGUAGE c STABLE ROWS 1 AS 'MODULE_PATHNAME', 'spine_as_of';
COMMENT ON FUNCTION audit.as_of(anyelement, timestamptz, "any") IS 'A row as it was at a moment';

CREATE FUNCTION audit.reconcile(target regclass)
RETURNS TABLE (record_id text, field text, logged jsonb, actual jsonb)
LANGUAGE c STABLE ROWS 10 AS 'MODULE_PATHNAME', 'spine_reconcile';
COMMENT ON FUNCTION audit.reconcile(regclass) IS 'Where a table differs from what its log implies';
