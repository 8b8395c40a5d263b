-- Rotation and retention, and what they have to respect: stream consumers and archives.

CREATE TABLE audit.spine_prunes (
  through_seq bigint PRIMARY KEY,
  -- When the last transaction ended that lost entries.
  earliest    timestamptz
) USING heap;

-- What later reads need of pruned entries about tables. The other columns stay NULL.
CREATE TABLE audit.spine_structures (LIKE audit.audit_log, PRIMARY KEY (table_id, seq)) USING heap;

SELECT audit.spine_guard('audit.spine_prunes'::regclass), audit.spine_guard('audit.spine_structures'::regclass);

CREATE TABLE audit.spine_consumers (
  name        text PRIMARY KEY,
  position    bigint NOT NULL,
  advanced_at timestamptz NOT NULL DEFAULT clock_timestamp()
) USING heap;

CREATE TABLE audit.spine_archives (
  location       text PRIMARY KEY,
  segments       bigint[] NOT NULL DEFAULT '{}',
  -- The archive reflects every erase entry up to this seq.
  erased_through bigint NOT NULL DEFAULT 0
) USING heap;

-- Erasures of entries that only archives still hold. A row goes once each has been searched.
CREATE TABLE audit.spine_erasure_requests (
  id          uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  request     jsonb NOT NULL,
  reason      text NOT NULL,
  through_seq bigint NOT NULL,
  locations   text[] NOT NULL
) USING heap;
ALTER TABLE audit.spine_erasure_requests ALTER request SET STATISTICS 0,
  SET (autovacuum_vacuum_threshold = 0, autovacuum_vacuum_scale_factor = 0);

DO $$
DECLARE
  name text;
BEGIN
  FOREACH name IN ARRAY '{prunes, structures, consumers, archives}'::text[] LOOP
    PERFORM pg_extension_config_dump(('audit.spine_' || name)::regclass, '');
  END LOOP;
END $$;

CREATE FUNCTION audit.spine_require_admin() RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_require_admin';

CREATE FUNCTION audit.spine_require_select(relation text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_require_select';

CREATE FUNCTION audit.spine_log(action text, new_values jsonb, reason text) RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_log';

CREATE FUNCTION audit.spine_segments() RETURNS TABLE (
  number bigint, name text, first_seq bigint, last_seq bigint, first_at timestamptz,
  last_at timestamptz, entries bigint, bytes bigint, sealed boolean, archived boolean, current boolean
)
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_segments';

CREATE VIEW audit.segments AS
  SELECT name, first_seq, last_seq, first_at, last_at, entries, bytes, sealed, archived, current, number
  FROM audit.spine_segments();
COMMENT ON VIEW audit.segments IS 'The log''s segments, oldest first';

CREATE FUNCTION audit.rotate() RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_rotate';
COMMENT ON FUNCTION audit.rotate() IS 'Starts a new segment';

CREATE FUNCTION audit.prune(before timestamptz) RETURNS bigint
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_prune';
COMMENT ON FUNCTION audit.prune(timestamptz) IS 'Drops the sealed segments that end before a time';

CREATE FUNCTION audit.maintain() RETURNS void
LANGUAGE c AS 'MODULE_PATHNAME', 'spine_maintain';
COMMENT ON FUNCTION audit.maintain() IS 'Seals, rotates, indexes and prunes as the policies say';

CREATE VIEW audit.consumers AS
  SELECT name, position, advanced_at,
    (SELECT audit.spine_written(l) FROM audit.audit_log l WHERE seq > position ORDER BY seq LIMIT 1)
      AS waiting_since
  FROM audit.spine_consumers;
COMMENT ON VIEW audit.consumers IS 'Readers of the feed that prune does not pass';

-- A position never goes back, so a mistyped one would skip entries for good.
CREATE FUNCTION audit.spine_check_position(place bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF place >= (SELECT last_value + is_called::int FROM audit.audit_log_seq) AND place >= audit.spine_horizon() THEN
    RAISE invalid_parameter_value USING
      MESSAGE = format('seq %s is past the end of the log', place), HINT = 'Take it from audit.feed().';
  END IF;
END $$;

CREATE FUNCTION audit.register_consumer(name text, after bigint DEFAULT 0) RETURNS bigint
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_admin();
  IF coalesce(name, '') = '' OR octet_length(name) > 255 THEN
    RAISE invalid_parameter_value USING
      MESSAGE = 'a consumer needs a name of 1 to 255 bytes', HINT = 'Name it after its destination.';
  END IF;
  INSERT INTO audit.spine_consumers VALUES (name, coalesce(after, 0)) ON CONFLICT DO NOTHING;
  IF FOUND THEN
    PERFORM audit.spine_check_position(after);
    PERFORM audit.spine_log('register_consumer'::text, jsonb_build_object('name', name, 'after', after), NULL::text);
  END IF;
  RETURN (SELECT c.position FROM audit.spine_consumers c WHERE c.name = register_consumer.name);
END $$;
COMMENT ON FUNCTION audit.register_consumer(text, bigint)
  IS 'Registers a reader of the feed if it is new, and gives its position';

CREATE FUNCTION audit.spine_no_consumer(name text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  RAISE undefined_object USING
    MESSAGE = format('there is no consumer named "%s"', name), HINT = 'audit.consumers lists them.';
END $$;

CREATE FUNCTION audit.advance_consumer(name text, seq bigint) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_admin();
  PERFORM audit.spine_check_position(seq);
  UPDATE audit.spine_consumers c SET position = greatest(c.position, seq), advanced_at = DEFAULT
  WHERE c.name = advance_consumer.name;
  IF NOT FOUND THEN
    PERFORM audit.spine_no_consumer(name);
  END IF;
END $$;
COMMENT ON FUNCTION audit.advance_consumer(text, bigint)
  IS 'Records that a consumer has dealt with every entry up to seq';

CREATE FUNCTION audit.drop_consumer(name text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_admin();
  DELETE FROM audit.spine_consumers c WHERE c.name = drop_consumer.name;
  IF NOT FOUND THEN
    PERFORM audit.spine_no_consumer(name);
  END IF;
  PERFORM audit.spine_log('drop_consumer'::text, jsonb_build_object('name', name), NULL::text);
END $$;
COMMENT ON FUNCTION audit.drop_consumer(text) IS 'Forgets a consumer, so that prune may pass it';

CREATE VIEW audit.archives AS
  SELECT location, cardinality(segments) AS segments,
    (SELECT count(*) FROM audit.spine_erasure_requests WHERE location = ANY (locations))
      + (SELECT count(*) FROM audit.audit_log
         WHERE action = 'erase' AND op = 'ADMIN' AND seq > erased_through) AS pending_erasures
  FROM audit.spine_archives;
COMMENT ON VIEW audit.archives IS 'Where segments have been archived, and the erasures still to reach there';

-- The archiver's notes: the location itself, a finished segment, or the erasures applied.
CREATE FUNCTION audit.spine_note_archive(place text, segment bigint, erasures bigint) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_admin();
  INSERT INTO audit.spine_archives VALUES (place) ON CONFLICT DO NOTHING;
  UPDATE audit.spine_archives SET erased_through = erasures
  WHERE location = place AND erased_through < erasures;
  UPDATE audit.spine_archives SET segments = segments || segment
  WHERE location = place AND NOT segments @> ARRAY[segment] AND segment IS NOT NULL;
  IF FOUND THEN
    PERFORM audit.spine_log('archive'::text, jsonb_build_object('location', place, 'segment', segment), NULL::text);
  END IF;
END $$;

-- Logs what the archiver has found for a request; with no account, it has finished searching.
CREATE FUNCTION audit.spine_answer_request(request_id uuid, place text, account jsonb) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_admin();
  IF account IS NOT NULL THEN
    PERFORM audit.spine_log('erase'::text, account, reason)
    FROM audit.spine_erasure_requests WHERE id = request_id;
    RETURN;
  END IF;
  UPDATE audit.spine_erasure_requests SET locations = array_remove(locations, place)
  WHERE id = request_id OR request_id IS NULL;
  DELETE FROM audit.spine_erasure_requests WHERE locations = '{}';
END $$;

CREATE FUNCTION audit.forget_archive(location text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  PERFORM audit.spine_require_admin();
  DELETE FROM audit.spine_archives a WHERE a.location = forget_archive.location;
  IF NOT FOUND THEN
    RAISE undefined_object USING
      MESSAGE = format('there is no archive at "%s"', location), HINT = 'audit.archives lists them.';
  END IF;
  PERFORM audit.spine_answer_request(NULL::uuid, location, NULL::jsonb);
  PERFORM audit.spine_log('forget_archive'::text, jsonb_build_object('location', location), NULL::text);
END $$;
COMMENT ON FUNCTION audit.forget_archive(text) IS 'Stops keeping erasures for an archive that is gone';
