-- Who is writing, and why.

CREATE OR REPLACE FUNCTION audit.spine_require_given(name text, value text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF value IS NULL THEN
    RAISE null_value_not_allowed USING MESSAGE = format('%s must not be NULL', name), HINT = 'Give it a value.';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_short(what text, value text, most int) RETURNS text
LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  IF octet_length(value) > most THEN
    RAISE string_data_right_truncation USING
      MESSAGE = format('%s is too long: %s bytes', what, octet_length(value)), DETAIL = format('The limit is %s bytes.', most),
      HINT = 'Use an identifier here, and put long text into the metadata.';
  END IF;
  RETURN value;
END $$;

-- Fails unless the text suits the setting.
CREATE OR REPLACE FUNCTION audit.spine_checked(setting text, value text) RETURNS text
LANGUAGE plpgsql STABLE AS $$
BEGIN
  IF setting NOT IN ('ip', 'metadata') THEN
    RETURN audit.spine_short('audit.' || setting, value, CASE WHEN setting <> 'reason' THEN 1024 END);
  END IF;
  BEGIN
    IF coalesce(value, '') = ''
      OR (CASE setting WHEN 'ip' THEN value::inet IS NOT NULL ELSE jsonb_typeof(value::jsonb) = 'object' END) THEN
      RETURN value;
    END IF;
  EXCEPTION WHEN data_exception THEN
  END;
  RAISE invalid_parameter_value USING
    MESSAGE = format('audit.%s is not %s', setting, CASE setting WHEN 'ip' THEN 'an IP address' ELSE 'a JSON object' END),
    HINT = format('Set it to a value such as %s, or to the empty string.',
      CASE setting WHEN 'ip' THEN '203.0.113.9' ELSE '{"ticket": 7}' END);
END $$;

CREATE OR REPLACE FUNCTION audit.set_context(
  actor text DEFAULT NULL, tenant text DEFAULT NULL, request_id text DEFAULT NULL,
  ip text DEFAULT NULL, reason text DEFAULT NULL, metadata anycompatible DEFAULT NULL::text
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM set_config('audit.' || name, audit.spine_checked(name, value), true)
  FROM unnest('{actor, tenant, request_id, ip, reason, metadata}'::text[],
    ARRAY[actor, tenant, request_id, ip, reason, metadata::text]) given (name, value)
  WHERE value IS NOT NULL;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_fallback_path(policy text) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN regexp_split_to_array(btrim(policy, ' '''), '[ '']*->>?[ '']*');

-- One setting: from the comment, the session or a fallback policy.
CREATE OR REPLACE FUNCTION audit.spine_claimed(setting text, comment jsonb) RETURNS text
LANGUAGE plpgsql STABLE AS $$
DECLARE
  value text := nullif(coalesce(comment ->> setting, current_setting('audit.' || setting, true)), '');
  path text[];
BEGIN
  IF value IS NULL AND audit.spine_saved_policy() ? (setting || '_fallback') THEN
    path := audit.spine_fallback_path(audit.spine_saved_policy() ->> (setting || '_fallback'));
    value := nullif(current_setting(path[1], true), '');
    IF value IS NOT NULL AND cardinality(path) > 1 THEN
      BEGIN
        value := nullif(value::jsonb #>> path[2:], '');
      EXCEPTION WHEN data_exception THEN
        RAISE invalid_parameter_value USING
          MESSAGE = format('%s is not JSON', path[1]), HINT = 'Correct the setting, or set audit.actor and audit.tenant.';
      END;
    END IF;
  END IF;
  RETURN CASE WHEN value IS NOT NULL THEN audit.spine_checked(setting, value) END;
END $$;

CREATE OR REPLACE FUNCTION audit.clock() RETURNS timestamptz
LANGUAGE sql AS $$ SELECT pg_catalog.clock_timestamp() $$;

CREATE OR REPLACE FUNCTION audit.spine_wait_for(given text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  ahead interval;
BEGIN
  BEGIN
    ahead := given::timestamptz - clock_timestamp();
  EXCEPTION WHEN data_exception THEN
  END;
  IF (ahead <= '1 s') IS NOT TRUE THEN
    RAISE invalid_parameter_value USING
      MESSAGE = 'audit.after is no time, or over a second ahead of this server',
      HINT = 'Take it from audit.clock(), and check both clocks.';
  END IF;
  PERFORM pg_sleep(extract(epoch FROM ahead) + 1e-6);
END $$;

-- AFTER triggers wait until their statement ends, so other triggers' writes can be logged ahead of the
-- write that fired them. A trigger's WHEN does not wait: it notes here how far the log had come.
-- The notes are a stack, each with its trigger depth in it.
CREATE OR REPLACE FUNCTION audit.spine_step() RETURNS bigint
LANGUAGE sql
RETURN coalesce(pg_sequence_last_value('audit.audit_log_seq'), 0) * 128 + least(pg_trigger_depth(), 63) * 2 + 1;

-- It has the writer's search path, and a false answer would skip the trigger: every name is qualified.
-- The writer may not look into schema audit, so it works out spine_step itself.
CREATE OR REPLACE FUNCTION audit.spine_note_step(stack text, numbers regclass) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  notes pg_catalog.text := pg_catalog.current_setting(stack, true);
BEGIN
  IF notes OPERATOR(pg_catalog.<>) '' THEN
    IF pg_catalog.int8mod(pg_catalog.split_part(notes, ' ', 1)::bigint, 128::bigint)
      OPERATOR(pg_catalog.>) (2 OPERATOR(pg_catalog.*) pg_catalog.pg_trigger_depth())
    THEN
      notes := pg_catalog.substr(notes, pg_catalog.strpos(notes, ' ') OPERATOR(pg_catalog.+) 1);
    END IF;
  END IF;
  RETURN pg_catalog.set_config(stack, pg_catalog.concat(
    (coalesce(pg_catalog.pg_sequence_last_value(numbers), 0) OPERATOR(pg_catalog.*) 128)
      OPERATOR(pg_catalog.+) (least(pg_catalog.pg_trigger_depth(), 63) OPERATOR(pg_catalog.*) 2) OPERATOR(pg_catalog.+) 1,
    ' ', notes), true) IS NOT NULL;
END $$;

-- A restored schema has segments but has drawn no number. The last segment keeps clear of data to come.
CREATE OR REPLACE FUNCTION audit.spine_restart() RETURNS bigint
LANGUAGE plpgsql AS $$
BEGIN
  -- Only then, since sealing and maintenance come here with locks of their own.
  PERFORM audit.spine_lock_configuration() WHERE pg_sequence_last_value('audit.audit_log_seq') IS NULL;
  IF pg_sequence_last_value('audit.audit_log_seq') IS NULL THEN
    INSERT INTO audit.spine_restarts VALUES (clock_timestamp());
    INSERT INTO audit.spine_beginning (database) SELECT 0 WHERE NOT EXISTS (SELECT FROM audit.spine_beginning);
    PERFORM setval('audit.audit_log_seq', max(number) * 10000000000) FROM audit.spine_segment_numbers();
  END IF;
  RETURN pg_sequence_last_value('audit.audit_log_seq');
END $$;

-- A subscription's worker, which has no query, may lose its settings after each row.
CREATE OR REPLACE FUNCTION audit.spine_workers_tx() RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
  last bigint;
BEGIN
  last := currval('audit.audit_log_seq');
  RETURN (SELECT set_config('audit.spine_tx', tx::text, true) FROM audit.audit_log WHERE seq = last AND xid = pg_current_xact_id());
EXCEPTION WHEN object_not_in_prerequisite_state THEN
  RETURN NULL;
END $$;

-- Every write pays for this, so the usual case takes few expressions.
CREATE OR REPLACE FUNCTION audit.spine_context(stack text DEFAULT NULL, pops boolean DEFAULT false) RETURNS audit.spine_context
LANGUAGE plpgsql AS $$
DECLARE
  c audit.spine_context;
  notes text := nullif(current_setting(stack, true), '');
  comment jsonb;
BEGIN
  c := ROW(
    nullif(current_setting('audit.spine_tx', true), '')::bigint,
    coalesce(pg_sequence_last_value('audit.audit_log_seq'), audit.spine_restart()) + 1,
    coalesce(split_part(notes, ' ', 1)::bigint, audit.spine_step()),
    -- A version 7 UUID, but for its last 48 bits.
    overlay(left(encode(uuid_send(gen_random_uuid()), 'hex'), 20)
      PLACING lpad(to_hex((date_part('epoch', clock_timestamp()) * 1000)::bigint), 12, '0') || '7' FROM 1),
    nullif(current_setting('audit.actor', true), ''), nullif(current_setting('audit.tenant', true), ''),
    nullif(current_setting('audit.request_id', true), ''), nullif(current_setting('audit.reason', true), ''),
    inet_client_addr(), NULL, session_user, audit.spine_caller(), nullif(current_setting('application_name'), ''),
    audit.spine_saved_policy() ->> 'node');
  IF pops THEN
    notes := set_config(stack, substr(notes, strpos(notes, ' ') + 1), true);
  END IF;
  IF (CASE WHEN current_setting('audit.spine_comment', true) <> '' THEN true
      ELSE current_query() LIKE '%/*%' OR octet_length(current_query()) > 2000 END) IS NOT FALSE
    OR audit.spine_saved_policy() ?| '{actor_fallback, tenant_fallback}'
    OR concat(current_setting('audit.ip', true), current_setting('audit.metadata', true),
      current_setting('audit.after', true)) <> ''
    OR octet_length(concat(c.actor, c.tenant, c.request_id)) > 1024
  THEN
    c.tx := coalesce(c.tx, CASE WHEN current_query() IS NULL THEN audit.spine_workers_tx() END);
    comment := audit.spine_comment();
    c.actor := audit.spine_claimed('actor', comment);
    c.tenant := audit.spine_claimed('tenant', comment);
    c.request_id := audit.spine_claimed('request_id', comment);
    c.reason := audit.spine_claimed('reason', comment);
    c.ip := coalesce(audit.spine_claimed('ip', comment)::inet, c.ip);
    c.metadata := audit.spine_claimed('metadata', comment);
    IF audit.spine_claimed('after', comment) IS NOT NULL THEN
      PERFORM audit.spine_wait_for(audit.spine_claimed('after', comment));
    END IF;
  END IF;
  RETURN c;
END $$;
