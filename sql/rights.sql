-- Who may do what.

-- A role has a right in this database if it has USAGE on the domain of that name. So rights follow a
-- template, a dump and DROP OWNED as other privileges do, and no GRANT ... ON ALL gives one.
CREATE DOMAIN audit.spine_may_read AS boolean;
CREATE DOMAIN audit.spine_may_configure AS boolean;
CREATE DOMAIN audit.spine_may_erase AS boolean;
CREATE DOMAIN audit.spine_may_maintain AS boolean;

CREATE FUNCTION audit.grant(role regrole, "right" text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_grant';
COMMENT ON FUNCTION audit.grant(regrole, text) IS 'Gives read, configure, erase or maintain in this database';

CREATE FUNCTION audit.revoke(role regrole, "right" text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_revoke';
COMMENT ON FUNCTION audit.revoke(regrole, text) IS 'Takes back a right that audit.grant gave';

CREATE FUNCTION audit.spine_holders(rights text[] DEFAULT '{read, configure, erase, maintain}') RETURNS SETOF regrole
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT DISTINCT grantee::regrole FROM pg_type, aclexplode(typacl), unnest(rights) name
  WHERE typnamespace = 'audit'::regnamespace AND typname = 'spine_may_' || name AND grantee NOT IN (0, typowner)
$$;

-- The privileges that go with each right. Functions need none, so no dump names their arguments,
-- which change between versions. pg_dump reads each table itself, the segments too.
CREATE FUNCTION audit.spine_privileges(role regrole, may_read boolean, may_configure boolean, may_archive boolean)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = error AS $$
DECLARE
  privilege text;
  is_wanted boolean;
BEGIN
  -- Taking back a table's privilege takes back its columns' too.
  FOR privilege, is_wanted IN VALUES
    ('SELECT ON audit.spine_secret', may_configure),
    ('EXECUTE ON FUNCTION audit.spine_capture()', may_configure OR NULL),
    ('SELECT ON audit.spine_erasure_requests', may_archive),
    ('SELECT (id) ON audit.spine_secret', may_read),
    ('SELECT (id, reason, through_seq, locations) ON audit.spine_erasure_requests', may_read),
    ('SELECT ON audit.audit_log, audit.audit_log_seq, audit.status, audit.config, audit.segments, audit.consumers,
       audit.archives, audit.holds, audit.blockers, audit.storage, audit.spine_seals, audit.spine_origin,
       audit.spine_commits, audit.spine_archives, audit.spine_open_requests, audit.spine_restarts, audit.spine_prunes,
       audit.spine_structures, audit.spine_consumers, audit.spine_holds, audit.spine_expiries, audit.spine_imported,
       audit.spine_tenant_bindings, audit.spine_verification', may_read)
  LOOP
    -- Citus needs a table's owner to keep the second.
    CONTINUE WHEN is_wanted IS NULL AND to_regclass('pg_dist_partition') IS NOT NULL;
    EXECUTE format(CASE WHEN is_wanted THEN 'GRANT %s TO %s' ELSE 'REVOKE %s FROM %s' END, privilege, role);
  END LOOP;
END $$;

-- Those of these that exist. The SQL edition may have to do without them.
CREATE FUNCTION audit.spine_roles(names name[]) RETURNS regrole[]
LANGUAGE sql STABLE
RETURN ARRAY(SELECT oid::regrole FROM pg_catalog.pg_roles WHERE rolname = ANY (names) ORDER BY rolname);

-- Gives the privileges that go with the domains.
CREATE FUNCTION audit.spine_apply_rights() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  fixed constant regrole[] := audit.spine_roles('{audit_admin, audit_reader, pg_read_all_data}');
  former regrole[];
  present regrole[];
  role regrole;
BEGIN
  -- No segment is made meanwhile.
  LOCK ONLY audit.audit_log IN SHARE UPDATE EXCLUSIVE MODE;
  former := (SELECT polroles::regrole[] FROM pg_policy WHERE (polrelid, polname) = ('audit.audit_log'::regclass, 'everything'));
  present := ARRAY(SELECT unnest(fixed) UNION SELECT audit.spine_holders());
  FOR role IN SELECT unnest(former || present) EXCEPT SELECT unnest(fixed) LOOP
    PERFORM audit.spine_privileges(role, role = ANY (present), role IN (SELECT audit.spine_holders('{configure}')),
      role IN (SELECT audit.spine_holders('{erase, maintain}')));
  END LOOP;
  IF NOT (former @> present AND present @> former) THEN
    PERFORM audit.spine_share_segment(inhrelid::regclass) FROM pg_inherits WHERE inhparent = 'audit.audit_log'::regclass;
    EXECUTE format('ALTER POLICY everything ON audit.audit_log TO %s', array_to_string(present, ', '));
  END IF;
END $$;

-- Follows a change of who has the domains, also in a restore, which brings no policy.
CREATE FUNCTION audit.spine_follow_rights() RETURNS event_trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF EXISTS (SELECT FROM pg_event_trigger_ddl_commands() WHERE object_type IN ('DOMAIN', 'TYPE'))
    AND (SELECT bool_or(age(xmin) <= 0) FROM pg_type WHERE typnamespace = 'audit'::regnamespace AND typname ^@ 'spine_may_')
  THEN
    PERFORM audit.spine_apply_rights();
  END IF;
END $$;

-- Default privileges would be a way around row security.
CREATE FUNCTION audit.spine_share_segment(segment regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  role regrole;
BEGIN
  PERFORM audit.spine_revoke_all(segment);
  FOR role IN SELECT unnest(audit.spine_roles('{audit_admin, audit_reader}')) UNION ALL SELECT audit.spine_holders() LOOP
    EXECUTE format('GRANT SELECT ON %s TO %s', segment, role);
  END LOOP;
END $$;

CREATE FUNCTION audit.spine_uses_secret() RETURNS boolean
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT EXISTS (SELECT FROM audit.audit_log WHERE record_id >= 'hmac:' AND record_id < 'hmac:g')
    OR EXISTS (SELECT FROM audit.spine_status() WHERE key || parent && (exclude || redact))
    OR EXISTS (SELECT FROM audit.spine_structures, jsonb_array_elements_text(structure #> '{after, key}') name
               WHERE structure #> '{after, options, redact}' ? name OR structure #> '{after, options, exclude}' ? name)
$$;

-- A database that is made from a template gets a name and a secret of its own, unless those are in use.
CREATE FUNCTION audit.spine_part_from_template() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  UPDATE audit.spine_beginning SET origin = DEFAULT, database = own.oid
  FROM pg_database own WHERE own.datname = current_database() AND database <> own.oid;
  IF FOUND AND NOT audit.spine_uses_secret() THEN
    INSERT INTO audit.spine_secret VALUES (uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()));
  END IF;
END $$;

-- pg_dump adds a table's condition to its query, and these two stand in for the column that not every
-- reader may see. Without the key, a row says that entries were hashed with one that is lost.
CREATE FUNCTION audit.spine_dumped_secret(wanted uuid) RETURNS SETOF bytea
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET row_security = on AS $$
BEGIN
  IF has_column_privilege('audit.spine_secret', 'key', 'SELECT') THEN
    RETURN QUERY SELECT key FROM audit.spine_secret WHERE id = wanted;
  ELSIF audit.spine_uses_secret() THEN
    RETURN NEXT NULL;
  END IF;
END $$;
SELECT pg_extension_config_dump('audit.spine_secret', 'AS own (hidden), audit.spine_dumped_secret(id) AS key');

CREATE FUNCTION audit.spine_dumped_request(wanted uuid) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN (SELECT request FROM audit.spine_erasure_requests WHERE id = wanted);
EXCEPTION WHEN insufficient_privilege THEN
  RAISE insufficient_privilege USING
    MESSAGE = 'an erasure has yet to reach an archive, and its request names what is to be erased',
    HINT = 'Run audit-spine archive first, or dump as a role with the right erase or maintain.';
END $$;
SELECT pg_extension_config_dump('audit.spine_erasure_requests', 'AS own (id, hidden), audit.spine_dumped_request(id) AS request');

-- For the tables that are not append-only. pg_write_all_data has privileges on every table.
CREATE FUNCTION audit.spine_owner_only() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF NOT (SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = TG_RELID) THEN
    RAISE insufficient_privilege USING
      MESSAGE = format('audit.%I belongs to the log: %s is refused', TG_TABLE_NAME, TG_OP), HINT = 'Use the functions in audit.';
  END IF;
  RETURN NULL;
END $$;

DO $$
DECLARE
  name text;
BEGIN
  FOREACH name IN ARRAY '{archives, consumers, erasure_requests, expiries, verification}'::text[] LOOP
    EXECUTE format('CREATE TRIGGER owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON audit.spine_%1$s
      EXECUTE FUNCTION audit.spine_owner_only(); ALTER TABLE audit.spine_%1$s ENABLE ALWAYS TRIGGER owner_only', name);
  END LOOP;
END $$;
