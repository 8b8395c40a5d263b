-- Rights, tenants and guards.

CREATE OR REPLACE FUNCTION audit.spine_refuse(what text) RETURNS jsonb
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RAISE feature_not_supported USING
    MESSAGE = format('%s needs the extension audit_spine, and this database has the SQL edition', what),
    HINT = CASE
      WHEN what ^@ 'audit.erase' THEN 'Run audit-spine erase.'
      WHEN what = 'audit.verify()' THEN 'Run audit-spine verify.'
      WHEN what IN ('audit.seal()', 'audit.checkpoint()') THEN 'Run audit-spine checkpoint --seal, or audit-spine run.'
      ELSE 'Where the server has the extension, audit-spine install --extension moves the log to it.' END;
END $$;

-- Who called a function that has the owner's rights.
CREATE OR REPLACE FUNCTION audit.spine_caller() RETURNS name
LANGUAGE sql STABLE
RETURN coalesce(nullif(current_setting('role'), 'none')::name, session_user);

CREATE OR REPLACE FUNCTION audit.spine_has_right(role name, wanted text) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  -- What PUBLIC has does not count: a restore without privileges leaves the domains open to it.
  RETURN EXISTS (
      SELECT FROM unnest(CASE wanted WHEN 'read' THEN '{read, configure, erase, maintain}' ELSE ARRAY[wanted] END) name
      JOIN pg_type t ON t.oid = ('audit.spine_may_' || name)::regtype
      WHERE pg_has_role(role, typowner, 'USAGE')
        OR EXISTS (SELECT FROM aclexplode(typacl) WHERE CASE WHEN grantee <> 0 THEN pg_has_role(role, grantee, 'USAGE') END))
    OR coalesce(pg_has_role(role, to_regrole('audit_admin')::oid, 'USAGE'), false)
    OR wanted = 'read' AND coalesce(pg_has_role(role, to_regrole('audit_reader')::oid, 'USAGE'), false);
END $$;

-- act follows "may".
CREATE OR REPLACE FUNCTION audit.spine_require(wanted text, act text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  IF NOT audit.spine_has_right(audit.spine_caller(), wanted) THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('only an administrator may %s', act),
      DETAIL = format('It takes the right %s in this database.', wanted),
      HINT = format('The role that installed audit_spine can call audit.grant(%L, %L).', quote_ident(audit.spine_caller()), wanted);
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_require_admin() RETURNS void
LANGUAGE sql AS $$ SELECT audit.spine_require('maintain', 'call this function') $$;

CREATE OR REPLACE FUNCTION audit.spine_require_select(relation text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  IF NOT has_table_privilege(audit.spine_caller(), 'audit.' || relation, 'SELECT') THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('permission denied for audit.%s', relation),
      HINT = 'Use a role that audit.grant() has given the right to read.';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_sees_whole_log() RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN has_table_privilege('audit.audit_log'::regclass, 'SELECT') AND (NOT row_security_active('audit.audit_log'::regclass)
    OR audit.spine_has_right(current_user, 'read') OR pg_has_role('pg_read_all_data', 'USAGE'));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_require_read_committed(what text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF audit.spine_has_old_snapshot() THEN
    RAISE invalid_transaction_state USING
      MESSAGE = format('%s needs READ COMMITTED', what), HINT = 'Begin with ISOLATION LEVEL READ COMMITTED.';
  END IF;
END $$;

-- Changes to the set-up take turns until their transactions end, and each sees the last one's.
CREATE OR REPLACE FUNCTION audit.spine_lock_configuration() RETURNS void
LANGUAGE sql AS $$ SELECT pg_advisory_xact_lock(16723, 1) $$;

-- Runs statements that the guards would refuse, or the event triggers take for someone else's.
CREATE OR REPLACE FUNCTION audit.spine_run(statements text, VARIADIC parameters text[] DEFAULT '{}') RETURNS bigint
LANGUAGE plpgsql SET client_min_messages = warning AS $$
DECLARE
  was text := coalesce(current_setting('audit.spine_busy', true), '');
  count bigint;
BEGIN
  PERFORM set_config('audit.spine_busy', 'on', true);
  EXECUTE statements USING parameters[1], parameters[2], parameters[3];
  GET DIAGNOSTICS count = ROW_COUNT;
  PERFORM set_config('audit.spine_busy', was, true);
  RETURN count;
END $$;

-- It has the writer's rights and search path. A hosted administrator may write to any table, so
-- privileges alone would guard nothing.
CREATE OR REPLACE FUNCTION audit.spine_append_only() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
  IF pg_catalog.has_type_privilege('audit.spine_may_read'::pg_catalog.regtype, 'USAGE WITH GRANT OPTION')
    AND (TG_OP OPERATOR(pg_catalog.=) 'INSERT' OR pg_catalog.current_setting('audit.spine_busy', true) OPERATOR(pg_catalog.=) 'on')
  THEN
    RETURN NULL;
  END IF;
  RAISE insufficient_privilege USING
    MESSAGE = pg_catalog.format('audit.%I is append-only: %s is refused', TG_TABLE_NAME, TG_OP),
    HINT = 'To remove data, run audit-spine erase or call audit.prune().';
END $$;

CREATE OR REPLACE FUNCTION audit.spine_require_role(role regrole) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM audit.spine_require_given('role', role::text);
  IF NOT EXISTS (SELECT FROM pg_roles WHERE oid = role) THEN
    RAISE undefined_object USING MESSAGE = format('role %s does not exist', role), HINT = 'Name a role.';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_change_right(action text, role regrole, given text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  wanted text := lower(btrim(given));
  account jsonb := jsonb_build_object('role', pg_get_userbyid(role), 'right', wanted);
BEGIN
  PERFORM audit.spine_require('configure', format('call audit.%s()', action)), audit.spine_require_role(role),
    audit.spine_require_given('right', given), audit.spine_require_read_committed(format('audit.%s()', action));
  IF wanted NOT IN ('read', 'configure', 'erase', 'maintain') THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('there is no right named "%s"', given), HINT = 'The rights are read, configure, erase, maintain.';
  ELSIF pg_get_userbyid(role) IN ('audit_admin', 'audit_reader', 'audit_tenant_reader', 'pg_read_all_data', current_user) THEN
    RAISE invalid_parameter_value USING MESSAGE = format('the rights of %s are fixed', role), HINT = 'Name another role.';
  END IF;
  PERFORM audit.spine_require(wanted, format('%s the right %s', action, wanted)), audit.spine_lock_configuration();
  IF (role IN (SELECT audit.spine_holders(ARRAY[wanted]))) <> (action = 'grant') THEN
    -- Changing the log's policy takes this lock, and writers must not queue behind it for long.
    PERFORM audit.spine_lock_tables(ARRAY['audit.audit_log'::regclass], 'ACCESS EXCLUSIVE');
    PERFORM audit.spine_run(format('%s USAGE ON DOMAIN audit.spine_may_%s %s %s',
      action, wanted, CASE action WHEN 'grant' THEN 'TO' ELSE 'FROM' END, role));
    PERFORM audit.spine_run('SELECT audit.spine_apply_rights()');
    PERFORM audit.spine_append('ADMIN', action,
      old_values => CASE action WHEN 'revoke' THEN account END, new_values => CASE action WHEN 'grant' THEN account END);
  END IF;
  IF action = 'revoke' AND audit.spine_has_right(pg_get_userbyid(role), wanted) THEN
    RAISE WARNING 'role % still has the right %', role, wanted USING HINT = 'It has it through a role, or as a part of another right.';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.grant(role regrole, "right" text) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$ SELECT audit.spine_change_right('grant', $1, $2) $$;

CREATE OR REPLACE FUNCTION audit.revoke(role regrole, "right" text) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$ SELECT audit.spine_change_right('revoke', $1, $2) $$;

CREATE OR REPLACE FUNCTION audit.bind_tenant(role regrole, tenant text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  former text;
  name name := pg_get_userbyid(role);
BEGIN
  PERFORM audit.spine_require('configure', 'call audit.bind_tenant()'), audit.spine_require_role(role),
    audit.spine_short('the tenant', tenant, 1024), audit.spine_lock_configuration();
  IF tenant = '' THEN
    RAISE invalid_parameter_value USING MESSAGE = 'the tenant is empty', HINT = 'Name a tenant, or pass NULL to lift the binding.';
  END IF;
  former := (SELECT b.tenant FROM audit.spine_tenant_bindings b WHERE b.role = bind_tenant.role);
  IF former IS DISTINCT FROM tenant THEN
    PERFORM audit.spine_run('DELETE FROM audit.spine_tenant_bindings WHERE role = $1::regrole', role::text);
    INSERT INTO audit.spine_tenant_bindings SELECT role, tenant WHERE tenant IS NOT NULL;
    PERFORM audit.spine_append('ADMIN', 'bind_tenant', old_values => jsonb_build_object('role', name, 'tenant', former),
      new_values => jsonb_build_object('role', name, 'tenant', tenant));
    IF tenant IS NOT NULL AND audit.spine_has_right(name, 'read') THEN
      RAISE WARNING 'role "%" can still read every tenant''s entries', name
        USING HINT = 'A binding limits audit_tenant_reader only. Revoke its other rights.';
    END IF;
  END IF;
END $$;

-- The login's own binding comes first, so that SET ROLE is no way out of it.
CREATE OR REPLACE FUNCTION audit.spine_visible_tenant() RETURNS text
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  chosen text := audit.spine_claimed('tenant', audit.spine_comment());
  bound text[] := (
    SELECT array_agg(DISTINCT tenant) FROM audit.spine_tenant_bindings JOIN pg_roles r ON r.oid = role, LATERAL (SELECT CASE
      WHEN rolname = session_user THEN 1 WHEN rolname = audit.spine_caller() THEN 2
      WHEN pg_has_role(audit.spine_caller(), r.oid, 'MEMBER') THEN 3
      WHEN pg_has_role(session_user, r.oid, 'MEMBER')
        AND NOT (SELECT rolsuper FROM pg_roles WHERE rolname = session_user) THEN 4 END) own (rank)
    WHERE rank IS NOT NULL GROUP BY rank ORDER BY rank LIMIT 1);
BEGIN
  RETURN CASE WHEN cardinality(bound) = 1 THEN bound[1] WHEN bound IS NULL OR chosen = ANY (bound) THEN chosen END;
END $$;

-- Takes back from a function or a domain all that others have, also by default privileges.
CREATE OR REPLACE FUNCTION audit.spine_make_private(catalog oid, object oid) RETURNS void
LANGUAGE sql AS $$
  SELECT count(audit.spine_run(format('REVOKE ALL ON %s %s FROM %s CASCADE', kind, (pg_identify_object(catalog, object, 0)).identity,
    CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)))
  FROM (SELECT 'FUNCTION', coalesce(proacl, acldefault('f', proowner)) FROM pg_proc WHERE ('pg_proc'::regclass, oid) = (catalog, object)
        UNION ALL SELECT 'DOMAIN', coalesce(typacl, acldefault('T', typowner)) FROM pg_type WHERE ('pg_type'::regclass, oid) = (catalog, object)
  ) own (kind, acl), aclexplode(acl) WHERE grantee <> grantor
$$;

-- A restore may leave privileges out, add those that new tables get by default, and weaken the guards.
-- This changes nothing if all is well.
CREATE OR REPLACE FUNCTION audit.spine_mend_protection() RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  readers regrole[] := audit.spine_roles('{audit_admin, audit_reader}') || ARRAY(SELECT audit.spine_holders());
BEGIN
  -- Row security confines whoever can only select from the log itself.
  PERFORM audit.spine_run(format('REVOKE ALL ON %s FROM %s CASCADE', own, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END))
  FROM (SELECT DISTINCT c.oid::regclass, grantee FROM pg_class c, aclexplode(relacl)
        WHERE relnamespace = 'audit'::regnamespace AND relname ~ '^(audit_log_|spine_)' AND relkind = 'r'
          AND grantee <> relowner AND grantee <> ALL (readers::oid[])) strangers (own, grantee);
  PERFORM audit.spine_make_private('pg_proc'::regclass, oid) FROM pg_proc
  WHERE pronamespace = 'audit'::regnamespace AND proname ^@ 'spine_' AND prorettype = 'trigger'::regtype AND prosecdef AND proacl IS NULL;
  PERFORM audit.spine_run('GRANT ' || privilege) FROM (VALUES
    ('USAGE ON SCHEMA audit TO PUBLIC', has_schema_privilege('public', 'audit', 'USAGE')),
    -- A trigger's WHEN reads it with the writer's rights.
    ('SELECT ON audit.audit_log_seq TO PUBLIC', has_sequence_privilege('public', 'audit.audit_log_seq', 'SELECT')),
    ('USAGE ON audit.spine_lastval TO PUBLIC', has_sequence_privilege('public', 'audit.spine_lastval', 'USAGE')),
    ('SELECT ON audit.audit_log TO audit_tenant_reader', has_table_privilege(to_regrole('audit_tenant_reader'), 'audit.audit_log', 'SELECT'))
  ) needed (privilege, is_given) WHERE NOT is_given;
  PERFORM audit.spine_run('SELECT audit.spine_apply_rights()') FROM pg_policy
  WHERE (polrelid, polname) = ('audit.audit_log'::regclass, 'everything')
    AND NOT polroles <@ (readers || 'pg_read_all_data'::regrole)::oid[];
  PERFORM audit.spine_run(format('ALTER TABLE %s ENABLE ALWAYS TRIGGER %I', tgrelid::regclass, tgname))
  FROM pg_class c JOIN pg_trigger ON tgrelid = c.oid
  WHERE relnamespace = 'audit'::regnamespace AND tgname IN ('append_only', 'owner_only', 'spine_commit') AND tgenabled = 'O'
    AND NOT audit.spine_is_users(c);
END $$;
