-- The feed, segments, and looking after them.

-- A writer marks its transaction before it draws a number. So one whose mark is missed here has either
-- ended, or will draw past what the sequence has said.
CREATE OR REPLACE FUNCTION audit.spine_lowest_unsettled() RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
  next bigint;
BEGIN
  IF pg_is_in_recovery() THEN
    RETURN (SELECT coalesce(max(last_seq), 0) + 1 FROM audit.spine_seals);
  END IF;
  -- The sequence is behind the entries only if someone has set it back, or has loaded them without it.
  next := (SELECT max(seq) FROM audit.audit_log);
  IF next > pg_sequence_last_value('audit.audit_log_seq') THEN
    next := setval('audit.audit_log_seq', next);
  END IF;
  next := coalesce(pg_sequence_last_value('audit.audit_log_seq'), 0) + 1;
  RETURN (SELECT least(next, min((classid::bigint & 65535) << 32 | objid::bigint)) FROM pg_locks
    WHERE locktype = 'advisory' AND objsubid = 1 AND classid::bigint >> 16 = 16723
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database()));
END $$;

CREATE OR REPLACE FUNCTION audit.spine_horizon() RETURNS bigint
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('audit_log');
  SELECT audit.spine_lowest_unsettled();
$$;

CREATE OR REPLACE FUNCTION audit.feed(after bigint DEFAULT 0, max_entries int DEFAULT 1000) RETURNS SETOF audit.audit_log
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  horizon bigint := audit.spine_horizon();
  written pg_lsn := CASE WHEN NOT pg_is_in_recovery() THEN pg_current_wal_insert_lsn() END;
  deadline timestamptz := clock_timestamp() + 3 * current_setting('wal_writer_delay')::interval;
BEGIN
  PERFORM audit.spine_require_read_committed('audit.feed()');
  IF max_entries < 0 THEN
    RAISE invalid_parameter_value USING MESSAGE = 'max_entries must not be negative', HINT = 'Pass NULL for no limit.';
  ELSIF after > 0 THEN
    PERFORM audit.spine_mention_pruning(after);
  END IF;
  RETURN QUERY SELECT * FROM audit.audit_log WHERE seq > coalesce(after, 0) AND seq < horizon ORDER BY seq LIMIT max_entries;
  -- A crash could lose a recent asynchronous commit, which the server has flushed by the deadline. A reader
  -- that is far behind does not wait.
  IF FOUND AND written IS NOT NULL AND (
    SELECT max(at) FROM (SELECT at FROM audit.audit_log WHERE seq > coalesce(after, 0) AND seq < horizon ORDER BY seq LIMIT max_entries) page
  ) > clock_timestamp() - interval '1 minute' THEN
    WHILE pg_current_wal_flush_lsn() < written AND clock_timestamp() < deadline LOOP
      PERFORM pg_sleep(0.005);
    END LOOP;
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_segment_numbers() RETURNS TABLE (number bigint, segment regclass)
LANGUAGE sql STABLE AS $$
  SELECT substr(relname, 11)::bigint, c.oid::regclass FROM pg_inherits JOIN pg_class c ON c.oid = inhrelid
  -- An old snapshot still shows a pruned one. OFFSET keeps a caller's test of the number from other tables' names.
  WHERE inhparent = 'audit.audit_log'::regclass AND pg_relation_filenode(c.oid) IS NOT NULL ORDER BY 1 OFFSET 0
$$;

CREATE OR REPLACE FUNCTION audit.spine_current_segment() RETURNS bigint
LANGUAGE sql AS $$
  SELECT coalesce(pg_sequence_last_value('audit.audit_log_seq') / 10000000000, (SELECT max(number) FROM audit.spine_segment_numbers()))
$$;

CREATE OR REPLACE FUNCTION audit.spine_summaries() RETURNS TABLE (
  number bigint, name text, first_seq bigint, last_seq bigint, first_at timestamptz,
  last_at timestamptz, entries bigint, bytes bigint, sealed boolean, archived boolean, current boolean
)
LANGUAGE plpgsql AS $$
DECLARE
  horizon bigint := audit.spine_lowest_unsettled();
  newest bigint := audit.spine_current_segment();
  segment regclass;
  unsealed bigint;
  through bigint;
BEGIN
  FOR number, segment IN SELECT * FROM audit.spine_segment_numbers() n WHERE n.number <= newest LOOP
    SELECT coalesce(sum(size), 0), coalesce(max(s.last_seq), 0) INTO entries, through FROM audit.spine_seals s
    WHERE s.last_seq >= number * 10000000000 AND s.last_seq < (number + 1) * 10000000000;
    EXECUTE format('SELECT first.*, last.*, (SELECT count(*) FROM %1$s WHERE seq > $1) FROM (SELECT) own
      LEFT JOIN (SELECT seq, at FROM %1$s ORDER BY seq LIMIT 1) first ON true LEFT JOIN (SELECT seq, at FROM %1$s ORDER BY seq DESC LIMIT 1) last ON true', segment)
    INTO first_seq, first_at, last_seq, last_at, unsealed USING through;
    SELECT segment::text, entries + unsealed, pg_total_relation_size(segment), unsealed = 0 AND (number + 1) * 10000000000 <= horizon,
      EXISTS (SELECT FROM audit.spine_archives WHERE number = ANY (segments)), number = newest
    INTO name, entries, bytes, sealed, archived, current;
    RETURN NEXT;
  END LOOP;
END $$;

CREATE OR REPLACE FUNCTION audit.spine_segments() RETURNS TABLE (
  number bigint, name text, first_seq bigint, last_seq bigint, first_at timestamptz,
  last_at timestamptz, entries bigint, bytes bigint, sealed boolean, archived boolean, current boolean
)
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require_select('segments');
  LOCK ONLY audit.audit_log IN ACCESS SHARE MODE;
  SELECT * FROM audit.spine_summaries();
$$;

CREATE OR REPLACE FUNCTION audit.spine_make_segment(wanted bigint) RETURNS void
LANGUAGE sql AS $$
  SELECT audit.spine_run('SELECT audit.spine_add_segment($1::bigint, 10000000000)', wanted::text)
  WHERE wanted NOT IN (SELECT number FROM audit.spine_segment_numbers())
$$;

-- No rollback takes the sequence back, so it moves only to a spare that every writer can see.
CREATE OR REPLACE FUNCTION audit.spine_rotate() RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  next bigint;
BEGIN
  LOCK ONLY audit.audit_log IN SHARE UPDATE EXCLUSIVE MODE;
  PERFORM audit.spine_restart();
  next := audit.spine_current_segment() + 1;
  PERFORM audit.spine_make_segment(next);
  IF EXISTS (SELECT FROM audit.spine_segment_numbers() JOIN pg_locks ON relation = segment
             WHERE number = next AND pid = pg_backend_pid() AND mode = 'AccessExclusiveLock')
    OR audit.spine_lowest_unsettled() < (next - 1) * 10000000000
  THEN
    RAISE NOTICE 'the log stays in its segment, because an open transaction may not see the next one' USING HINT = 'Call audit.rotate() again later.';
  ELSE
    PERFORM audit.spine_make_segment(next + 1), setval('audit.audit_log_seq', next * 10000000000);
  END IF;
END $$;

CREATE OR REPLACE FUNCTION audit.rotate() RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require('maintain', 'call audit.rotate()'), audit.spine_require_read_committed('audit.rotate()');
  SELECT audit.spine_rotate();
$$;

-- For a message: what holds back the feed, sealing or retention, whichever are named.
CREATE OR REPLACE FUNCTION audit.spine_in_the_way(VARIADIC work text[]) RETURNS text
LANGUAGE sql AS $$
  SELECT coalesce(string_agg(description || '.', ' '), 'See audit.blockers.') FROM audit.blockers WHERE holds_back = ANY (work)
$$;

CREATE OR REPLACE FUNCTION audit.spine_prune(before timestamptz) RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
  segment record;
  needed bigint;
  needs_archive boolean;
  obstacle text;
  latest timestamptz;
  ended timestamptz;
  names text[] := '{}';
  through bigint;
  total bigint := 0;
BEGIN
  -- Sealers, erasers and consumers that are being registered come first.
  LOCK audit.spine_seals, audit.spine_holds IN EXCLUSIVE MODE;
  PERFORM audit.spine_lock_soon('audit.spine_consumers', 'SHARE');
  needed := least((SELECT min(position) + 1 FROM audit.spine_consumers), (SELECT min(seq + 0) FROM audit.audit_log
    WHERE action = 'erase' AND op = 'ADMIN' AND seq > (SELECT min(erased_through) FROM audit.spine_archives)));
  needs_archive := coalesce(audit.spine_saved_policy() ->> 'require_archive' = 'on', EXISTS (SELECT FROM audit.spine_archives));
  FOR segment IN SELECT * FROM audit.spine_summaries() WHERE NOT current LOOP
    EXIT WHEN segment.last_at >= before;
    obstacle := CASE
      WHEN EXISTS (SELECT FROM audit.spine_holds) THEN
        (SELECT format('The hold "%s" keeps it.', name) FROM audit.spine_holds ORDER BY since LIMIT 1)
      WHEN NOT segment.sealed THEN
        'It is not sealed yet: run audit-spine checkpoint --seal. ' || audit.spine_in_the_way('feed', 'sealing')
      WHEN segment.last_seq >= needed THEN 'A consumer or an archive still needs it: see audit.blockers.'
      WHEN segment.last_seq IS NOT NULL AND needs_archive AND NOT segment.archived THEN 'It is not archived yet: run audit-spine archive.'
      WHEN cardinality(names) = 100 THEN 'One call drops at most 100: call again.' END;
    IF obstacle IS NOT NULL THEN
      RAISE NOTICE 'an old segment is not pruned' USING DETAIL = obstacle;
      EXIT;
    END IF;
    EXECUTE format('SELECT max(at) FROM %s', segment.name) INTO latest;
    EXIT WHEN latest >= before;
    SELECT names || segment.name, (segment.number + 1) * 10000000000 - 1, total + segment.entries, greatest(ended, latest) INTO names, through, total, ended;
  END LOOP;
  IF names = '{}' THEN
    RETURN 0;
  END IF;
  INSERT INTO audit.spine_structures (seq, id, at, tx, op, action, table_name, table_id, erased, step, structure)
  SELECT seq, id, at, tx, op, action, table_name, table_id, false, step, structure
  FROM audit.audit_log WHERE seq <= through AND structure IS NOT NULL AND table_id IS NOT NULL;
  -- A transaction that began in these segments may have ended in a later one.
  INSERT INTO audit.spine_prunes
  SELECT through, greatest(ended, max(at), (SELECT max(at) FROM audit.spine_commits WHERE tx <= through AND ended IS NOT NULL))
  FROM audit.audit_log WHERE tx BETWEEN 0 AND through AND seq > through;
  PERFORM audit.spine_run('DELETE FROM audit.spine_commits WHERE tx <= $1::bigint', through::text),
    audit.spine_log('prune', jsonb_build_object('through_seq', through, 'entries', total, 'segments', names), NULL),
    audit.spine_lock_soon('ONLY audit.audit_log, ' || array_to_string(names, ', '), 'ACCESS EXCLUSIVE'),
    audit.spine_run('DROP TABLE ' || array_to_string(names, ', '));
  RETURN total;
END $$;

-- It never waits in the queue, where writers would wait behind it.
CREATE OR REPLACE FUNCTION audit.spine_lock_soon(tables text, mode text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  FOR attempt IN 1..200 LOOP
    BEGIN
      EXECUTE format('LOCK %s IN %s MODE NOWAIT', tables, mode);
      RETURN;
    EXCEPTION WHEN lock_not_available THEN
      PERFORM pg_sleep(0.002);
    END;
  END LOOP;
  RAISE lock_not_available USING MESSAGE = 'the segments to drop are in use',
    DETAIL = audit.spine_in_the_way('feed', 'sealing', 'retention'), HINT = 'Try again later.';
END $$;

CREATE OR REPLACE FUNCTION audit.prune(before timestamptz) RETURNS bigint
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
  SELECT audit.spine_require('maintain', 'call audit.prune()'), audit.spine_require_read_committed('audit.prune()'),
    audit.spine_require_given('before', before::text);
  SELECT audit.spine_prune(before);
$$;

-- The command seals and expires entries before it calls this.
CREATE OR REPLACE FUNCTION audit.maintain() RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET lock_timeout = '500ms' AS $$
DECLARE
  policy jsonb := audit.spine_saved_policy();
  step text;
BEGIN
  PERFORM audit.spine_require('maintain', 'call audit.maintain()'), audit.spine_require_read_committed('audit.maintain()');
  FOREACH step IN ARRAY '{rotation, indexing, following DDL, pruning}'::text[] LOOP
    BEGIN
      -- Two runs take turns at the segments.
      IF step IN ('rotation', 'indexing') THEN
        LOCK ONLY audit.audit_log IN SHARE UPDATE EXCLUSIVE MODE;
      END IF;
      IF step = 'rotation' THEN
        PERFORM audit.spine_mend_protection();
        PERFORM audit.spine_make_segment(audit.spine_current_segment() + 1);
        PERFORM audit.spine_rotate() FROM (SELECT *, sum(entries) OVER () AS total FROM audit.spine_summaries()) segments
        WHERE current AND (first_at <= clock_timestamp() - (policy ->> 'rotate_every')::interval OR entries >= greatest(500000, total / 40));
      ELSIF step = 'indexing' THEN
        PERFORM audit.spine_run('SELECT audit.spine_index_for_readers($1::regclass)', segment::text) FROM audit.spine_segment_numbers()
        WHERE (number + 1) * 10000000000 <= (SELECT audit.spine_lowest_unsettled()) AND to_regclass(segment || '_table') IS NULL;
      ELSIF step = 'following DDL' THEN
        PERFORM audit.spine_catch_up();
      ELSIF policy ? 'retention' THEN
        PERFORM audit.spine_prune(clock_timestamp() - (policy ->> 'retention')::interval);
      END IF;
    EXCEPTION WHEN lock_not_available THEN
      RAISE NOTICE '% is held up, and is left for the next run', step
        USING DETAIL = audit.spine_in_the_way('feed', 'sealing', 'retention');
    END;
  END LOOP;
END $$;
