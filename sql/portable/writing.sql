-- The one way into the log.

-- The statement that stores entries. fields has an expression for some of the log's columns, c names an
-- audit.spine_context, and rest follows the list.
--
-- The lock marks the lowest number that the transaction may draw, before it draws any. The horizon
-- looks for those marks.
CREATE OR REPLACE FUNCTION audit.spine_insert_sql(fields jsonb, c text, rest text) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
  SELECT format(E'INSERT INTO audit.audit_log (%s)\n  ' || CASE rest WHEN '' THEN 'VALUES (%s)' ELSE E'SELECT %s\n  %s' END,
    -- The others read the number that has just been drawn.
    string_agg(key, ', ' ORDER BY key <> 'seq', key), string_agg(value, ', ' ORDER BY key <> 'seq', key), rest)
  FROM (SELECT CASE WHEN rest <> '' THEN 'SELECT ' END) own (once), jsonb_each_text(jsonb_build_object(
    'seq', format($sql$CASE WHEN (%2$spg_advisory_xact_lock_shared((16723::bigint << 48) + least(%1$s.tx, %1$s.mark))) IS NOT NULL
      THEN nextval('audit.audit_log_seq') END$sql$, c, once),
    'id', format($sql$(%s.id_prefix || right(to_hex(currval('audit.audit_log_seq') + (1::bigint << 48)), 12))::uuid$sql$, c),
    'tx', format($sql$coalesce(%s.tx, (%sset_config('audit.spine_tx', currval('audit.audit_log_seq')::text, true)::bigint))$sql$,
      c, once),
    'at', 'clock_timestamp()', 'xid', 'pg_current_xact_id()', 'erased', 'false', 'seed', 'uuid_send(gen_random_uuid())')
    || (SELECT jsonb_object_agg(name, c || '.' || name)
        FROM unnest('{actor, tenant, request_id, reason, ip, metadata, db_user, db_role, application, node, step}'::text[]) name)
    || jsonb_strip_nulls(fields))
$$;

-- A block of PL/pgSQL that runs the statements, and leaves lastval() as it was. They may end with EXIT logging.
-- A lock that is taken under a cursor goes if the cursor fails, so the transaction's first entry takes its
-- mark again in a subtransaction, which hands it to the transaction. c is the context.
CREATE OR REPLACE FUNCTION audit.spine_keeping_lastval_sql(statements text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN format($sql$DECLARE saved bigint; BEGIN
BEGIN saved := lastval(); EXCEPTION WHEN object_not_in_prerequisite_state OR insufficient_privilege THEN END;
<<logging>> BEGIN
%s
END;
IF c.tx IS NULL AND current_setting('audit.spine_tx', true) <> '' THEN
  BEGIN saved := CASE WHEN pg_advisory_xact_lock_shared((16723::bigint << 48) + c.mark) IS NOT NULL THEN saved END;
  EXCEPTION WHEN no_data_found THEN END;
END IF;
IF saved > -9200000000000000000 THEN
  saved := setval('audit.spine_lastval', saved + 0 * nextval('audit.spine_lastval'));
ELSE
  saved := nextval('audit.spine_no_lastval');
END IF;
END;$sql$, statements);

DO $$
BEGIN
  EXECUTE format($sql$
    CREATE OR REPLACE FUNCTION audit.spine_append(
      op text, action text, table_name text DEFAULT NULL, table_id uuid DEFAULT NULL, record_id text DEFAULT NULL,
      old_values jsonb DEFAULT NULL, new_values jsonb DEFAULT NULL, structure jsonb DEFAULT NULL,
      reason text DEFAULT NULL, metadata jsonb DEFAULT NULL, c audit.spine_context DEFAULT audit.spine_context()
    ) RETURNS bigint LANGUAGE plpgsql AS %L $sql$,
    format(E'BEGIN\n%s\nRETURN currval(''audit.audit_log_seq'');\nEND', audit.spine_keeping_lastval_sql(audit.spine_insert_sql(
      (SELECT jsonb_object_agg(name, name)
       FROM unnest('{op, action, table_name, table_id, record_id, old_values, new_values, structure}'::text[]) name)
        || '{"reason": "coalesce(reason, c.reason)", "metadata": "coalesce(c.metadata || metadata, metadata, c.metadata)"}',
      'c', '') || ';')));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_log(action text, new_values jsonb, reason text) RETURNS void
LANGUAGE sql AS $$ SELECT audit.spine_append('ADMIN', action, new_values => new_values, reason => reason) $$;

-- The command could not read, and so not seal, an entry whose text is too long.
CREATE OR REPLACE FUNCTION audit.spine_is_printable(VARIADIC parts jsonb[]) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  -- Huge numbers go first, since the server keeps each one's text while it prints a document.
  IF EXISTS (SELECT FROM unnest(parts) part WHERE CASE WHEN EXISTS (
      SELECT FROM (SELECT sum(length(number::text)) OVER (ROWS UNBOUNDED PRECEDING)
                   FROM jsonb_path_query(part, 'strict $.** ? (@ > 1e100 || @ < -1e100)') number) own (total)
      WHERE total > 256 << 20) THEN true ELSE octet_length(part::text) > 256 << 20 END)
  THEN
    RAISE program_limit_exceeded USING MESSAGE = 'the values are too large to log',
      DETAIL = 'Their JSON text would pass 256 MB.', HINT = 'Exclude the column from auditing.';
  END IF;
  RETURN true;
END $$;

-- It fires for a transaction's first entry, as that commits.
CREATE OR REPLACE FUNCTION audit.spine_note_commit() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER AS $$
BEGIN
  IF (pg_catalog.clock_timestamp() OPERATOR(pg_catalog.-) NEW.at) OPERATOR(pg_catalog.>) '5 ms'::pg_catalog.interval THEN
    INSERT INTO audit.spine_commits VALUES (NEW.tx, NEW.at, pg_catalog.clock_timestamp());
  END IF;
  RETURN NULL;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_require_actor(table_name text) RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
  -- A subscription's worker cannot set a context.
  IF NOT EXISTS (SELECT FROM pg_stat_subscription WHERE pid = pg_backend_pid()) THEN
    RAISE not_null_violation USING
      MESSAGE = format('a write to %s needs an actor', table_name), DETAIL = 'The table is audited with require_actor.',
      HINT = 'Run SET LOCAL audit.actor = ''...'' in the same transaction, or add /*audit_actor=''...''*/ to the statement.';
  END IF;
  RETURN NULL;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_required(what text, value text, hint text) RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
  IF coalesce(btrim(value, E' \t\n\r'), '') = '' THEN
    RAISE invalid_parameter_value USING MESSAGE = what, HINT = hint;
  END IF;
  RETURN value;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_reason(reason text) RETURNS text
LANGUAGE sql AS $$ SELECT audit.spine_required('a reason is required', reason, 'Say why, for whoever reads the log.') $$;

CREATE OR REPLACE FUNCTION audit.record_event(
  action text, entity text DEFAULT NULL, record_id text DEFAULT NULL,
  old_values jsonb DEFAULT NULL, new_values jsonb DEFAULT NULL, metadata jsonb DEFAULT NULL
) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF coalesce(action, '') = '' THEN
    RAISE invalid_parameter_value USING MESSAGE = 'an event needs an action',
      HINT = 'Name what happened, such as ''login.failed''.';
  ELSIF jsonb_typeof(metadata) <> 'object' THEN
    RAISE invalid_parameter_value USING
      MESSAGE = 'the event''s metadata is not a JSON object', HINT = 'Pass a value such as {"tries": 3}, or NULL.';
  END IF;
  RETURN audit.spine_append('EVENT', audit.spine_short('the event''s action', action, 1024),
    audit.spine_short('the event''s entity', entity, 256), NULL, audit.spine_shorten(record_id), old_values, new_values,
    metadata => metadata);
END $$;

CREATE OR REPLACE FUNCTION audit.mark(name text, reason text DEFAULT NULL) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require('configure', 'call audit.mark()'), audit.spine_require_given('name', name),
    audit.spine_required('a mark needs a name', name, 'Name it after what follows, such as ''deploy 42''.');
  RETURN audit.spine_append('ADMIN', 'mark', reason => reason,
    new_values => jsonb_build_object('name', audit.spine_short('the mark''s name', name, 256)));
END $$;

CREATE OR REPLACE FUNCTION audit.reset(reason text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF NOT (pg_has_role(audit.spine_caller(), current_user, 'USAGE') AND audit.spine_allows_drop()) THEN
    RAISE insufficient_privilege USING MESSAGE = 'audit.reset() would empty the log',
      HINT = 'On a test or staging copy, the role that installed it can allow that with SET audit.allow_drop = on.';
  END IF;
  PERFORM audit.spine_reason(reason), audit.spine_begin_erasing('audit.reset()');
  SET CONSTRAINTS audit.spine_commit IMMEDIATE;
  PERFORM audit.spine_run('SELECT audit.spine_reset()');
  PERFORM audit.spine_log('reset', NULL, reason);
END $$;
