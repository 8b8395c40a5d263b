-- Citus: what runs across nodes. Its own functions and tables are looked up only at run time.

CREATE FUNCTION audit.spine_on_workers(query text) RETURNS TABLE (worker text, answer text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  succeeded boolean;
BEGIN
  IF to_regclass('pg_dist_local_group') IS NULL THEN
    RETURN;
  END IF;
  IF (TABLE pg_dist_local_group) <> 0 THEN
    RAISE feature_not_supported USING
      MESSAGE = 'only the coordinator reaches all nodes', HINT = 'Run this on the coordinator.';
  END IF;
  FOR worker, succeeded, answer IN
    SELECT nodename || ':' || nodeport, success, result FROM run_command_on_workers(query)
  LOOP
    IF NOT succeeded THEN
      RAISE connection_exception USING
        MESSAGE = format('worker %s failed to answer', worker), DETAIL = answer,
        HINT = 'Each worker must be up, with audit_spine installed and committed.';
    END IF;
    RETURN NEXT;
  END LOOP;
END $$;

CREATE FUNCTION audit.spine_citus_setting_problem() RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RETURN coalesce(
    (SELECT format('%s must be %s for every session, or %s', name, wanted, loss)
     FROM (VALUES ('citus.enable_unsafe_triggers', 'on', 'shards get no triggers'),
                  ('citus.propagate_set_commands', 'local', 'the actor does not reach the workers')
          ) needed (name, wanted, loss)
     LEFT JOIN pg_settings s USING (name)
     WHERE current_setting(name) <> wanted OR s.reset_val <> wanted LIMIT 1),
    (SELECT format('the %s policy must be unset, since it does not reach the workers', name)
     FROM audit.config WHERE name IN ('actor_fallback', 'tenant_fallback') AND value IS NOT NULL LIMIT 1));
END $$;

CREATE FUNCTION audit.spine_citus_prepare_node(owner regrole) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  was_propagating text := current_setting('citus.enable_ddl_propagation');
BEGIN
  -- Citus makes a shard's triggers as the table's owner.
  IF NOT has_function_privilege(owner, 'audit.spine_capture()', 'EXECUTE') THEN
    PERFORM set_config('citus.enable_ddl_propagation', 'off', true);
    EXECUTE format('GRANT EXECUTE ON FUNCTION audit.spine_capture() TO %s', owner);
    PERFORM set_config('citus.enable_ddl_propagation', was_propagating, true);
  END IF;
  -- This entry also makes a worker's first segments. Left to a write, one shard's connection
  -- would wait for another's in the same transaction.
  PERFORM audit.configure('node'::text, nodename || ':' || nodeport)
  FROM pg_dist_node JOIN pg_dist_local_group USING (groupid), audit.config c
  WHERE groupid <> 0 AND noderole = 'primary' AND c.name = 'node' AND c.value IS NULL;
END $$;

CREATE FUNCTION audit.spine_citus_prepare(target regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  problem text := audit.spine_citus_setting_problem();
  owner regrole := (SELECT relowner FROM pg_class WHERE oid = target);
BEGIN
  IF problem IS NOT NULL THEN
    RAISE object_not_in_prerequisite_state USING
      MESSAGE = format('cannot audit the distributed table %s: %s', target, problem),
      HINT = 'Change a setting with ALTER SYSTEM and pg_reload_conf() on every node.';
  END IF;
  PERFORM audit.spine_citus_prepare_node(owner);
  PERFORM audit.spine_on_workers(format('SELECT audit.spine_citus_prepare_node(%L::regrole)', owner));
  -- A hidden key must have the same hash on every node.
  PERFORM audit.spine_on_workers(format(
    'INSERT INTO audit.spine_secret SELECT %L::bytea EXCEPT SELECT key FROM audit.spine_secret',
    (SELECT key FROM audit.spine_secret WHERE key IS NOT NULL ORDER BY ctid DESC LIMIT 1)));
END $$;

CREATE FUNCTION audit.spine_citus_problems() RETURNS TABLE (target oid, problem text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  uncaptured constant text := $sql$
    SELECT ARRAY(
      SELECT (pg_catalog.pg_identify_object(c.tableoid, c.oid, 0)).identity
      FROM pg_catalog.pg_dist_shard s
      JOIN pg_catalog.pg_dist_placement USING (shardid) JOIN pg_catalog.pg_dist_local_group USING (groupid)
      JOIN pg_catalog.pg_class c ON c.oid = s.logicalrelid AND c.relkind = 'r'
      WHERE NOT EXISTS (
        SELECT FROM pg_catalog.pg_trigger
        WHERE tgname = 'audit_spine_row_' || shardid AND tgenabled = 'A'
          AND tgfoid = 'audit.spine_capture'::regproc))$sql$;
  unready constant text := 'SELECT count(*) FROM audit.audit_log_seq WHERE last_value = 1 AND NOT is_called';
  general text := audit.spine_citus_setting_problem();
  own text[];
BEGIN
  IF (TABLE pg_dist_local_group) <> 0 THEN
    RETURN;
  END IF;
  general := coalesce(general, (
    SELECT format('worker %s is new: call audit.enable()', worker)
    FROM audit.spine_on_workers(unready) WHERE answer <> '0' LIMIT 1));
  EXECUTE uncaptured INTO own;
  RETURN QUERY
    SELECT name::regclass::oid,
      format('a shard on %s has no working capture trigger: call audit.enable()', place)
    FROM (SELECT worker, answer::text[] FROM audit.spine_on_workers(uncaptured)
          UNION ALL SELECT 'the coordinator', own) found (place, names), unnest(names) name;
  RETURN QUERY SELECT logicalrelid::oid, general FROM pg_dist_partition WHERE general IS NOT NULL;
EXCEPTION WHEN connection_exception THEN
  RETURN QUERY SELECT logicalrelid::oid, SQLERRM FROM pg_dist_partition;
END $$;

-- The condition runs with the caller's own rights on each node.
CREATE FUNCTION audit.cluster_log(condition text DEFAULT 'true', max_entries int DEFAULT 1000)
RETURNS SETOF audit.audit_log
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  query text := format(
    E'SELECT ARRAY(SELECT l FROM audit.audit_log l WHERE (%s\n) ORDER BY at DESC, seq DESC LIMIT %L)',
    coalesce(condition, 'true'), max_entries);
  own audit.audit_log[];
BEGIN
  EXECUTE query INTO own;
  RETURN QUERY
    SELECT * FROM (
      SELECT l.*
      FROM (SELECT answer::audit.audit_log[] FROM audit.spine_on_workers(query)
            UNION ALL SELECT own) found (entries), unnest(entries) l
      ORDER BY at DESC, seq DESC LIMIT max_entries
    ) newest ORDER BY at, seq;
END $$;
COMMENT ON FUNCTION audit.cluster_log(text, int)
  IS 'The newest entries that match, from all nodes of a Citus cluster, oldest first';

CREATE FUNCTION audit.spine_cluster_history(of_table uuid, names text[], key text)
RETURNS SETOF audit.audit_log
LANGUAGE sql SET search_path = pg_catalog, pg_temp SET datestyle = 'ISO' AS $$
  -- Each former key counts up to the change that gave it up.
  WITH RECURSIVE found (entry, key) AS (
    SELECT NULL::audit.audit_log, key COLLATE "C"
    UNION
    SELECT l, coalesce((f.entry).old_record_id, f.key)
    FROM found f, audit.cluster_log(format(
      'coalesce(table_id = %1$L, op <> ''EVENT'') AND table_name = ANY (%2$L)
       AND (record_id = %3$L OR old_record_id = %3$L AND %4$L::timestamptz IS NULL) AND coalesce(at < %4$L, true)',
      of_table, names, coalesce((f.entry).old_record_id, f.key), (f.entry).at), NULL) l
    WHERE (f.entry).seq IS NULL OR (f.entry).old_record_id <> f.key
  )
  SELECT (entry).* FROM (SELECT DISTINCT ON ((entry).id) entry FROM found WHERE (entry).id IS NOT NULL) once
  ORDER BY (entry).at, (entry).seq
$$;
