-- Locks tables against their writers, however busy those are, in the way of src/ddl/locking.rs: each attempt
-- gives everything back before they have waited long, and before the server would look for a deadlock.

CREATE OR REPLACE FUNCTION audit.spine_holder_waits_for_us(oid, boolean) RETURNS boolean
LANGUAGE sql AS $$
  SELECT EXISTS (
@BLOCKED_HOLDERS@  )
$$;

-- Takes all, or none and gives the place of the one that was in the way.
CREATE OR REPLACE FUNCTION audit.spine_try_locks(tables oid[], mode text, deadline timestamptz) RETURNS int
LANGUAGE plpgsql SET lock_timeout = 0 AS $$
DECLARE
  place int := 0;
  target regclass;
BEGIN
  FOREACH target IN ARRAY tables LOOP
    place := place + 1;
    BEGIN
      EXECUTE format('LOCK ONLY %s IN %s MODE NOWAIT', target, mode);
    EXCEPTION WHEN lock_not_available THEN
      IF place > 1 AND audit.spine_holder_waits_for_us(target, mode = 'ACCESS EXCLUSIVE') THEN
        RAISE;
      END IF;
      PERFORM set_config('lock_timeout', greatest(ceil(extract(epoch FROM deadline - clock_timestamp()) * 1000), 1)::text, true);
      EXECUTE format('LOCK ONLY %s IN %s MODE', target, mode);
    END;
  END LOOP;
  RETURN NULL;
EXCEPTION WHEN lock_not_available THEN
  RETURN place;
END $$;

-- lock_timeout limits all attempts together, and a minute does without it.
CREATE OR REPLACE FUNCTION audit.spine_lock_tables(tables oid[], mode text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  last timestamptz := clock_timestamp() + coalesce(nullif(current_setting('lock_timeout')::interval, '0'), '1 minute');
  began timestamptz;
  attempt int := 0;
  place int;
BEGIN
  tables := ARRAY(SELECT oid FROM pg_class WHERE oid = ANY (tables) AND relkind <> 'f');
  LOOP
    began := clock_timestamp();
    place := audit.spine_try_locks(tables, mode, least(last,
      began + least(interval '100 ms' * 2 ^ (attempt % 4), 0.7 * least(current_setting('deadlock_timeout')::interval, '1 s'))));
    EXIT WHEN place IS NULL;
    -- Writers took this one before the others, so the next attempt does too.
    tables := tables[place] || array_remove(tables, tables[place]);
    IF clock_timestamp() >= last THEN
      RAISE lock_not_available USING MESSAGE = format('other transactions keep %s busy', audit.spine_name(tables[1])),
        HINT = 'Try again when there are fewer writes, or raise lock_timeout. In a schema, name that table by itself first.';
    ELSIF audit.spine_holder_waits_for_us(tables[1], mode = 'ACCESS EXCLUSIVE') THEN
      RAISE deadlock_detected USING MESSAGE = format('other transactions keep %s busy', audit.spine_name(tables[1])),
        DETAIL = 'One of them waits for a lock that this transaction took earlier.',
        HINT = 'Give each table a transaction of its own, or name their schema in one call.';
    END IF;
    attempt := attempt + 1;
    -- The writers get back the time that they lost. A fixed pause would find them at the same point each time.
    PERFORM pg_sleep_until(least(last,
      clock_timestamp() + (clock_timestamp() - began) + get_byte(uuid_send(gen_random_uuid()), 0) * interval '0.5 ms'));
    -- Only a long wait cancels an autovacuum, whose worker has no user. Writers pass this lock by.
    PERFORM pg_stat_clear_snapshot();
    IF EXISTS (SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
               WHERE relation = tables[1] AND granted AND datname = current_database() AND usesysid IS NULL) THEN
      EXECUTE format('LOCK ONLY %s IN SHARE UPDATE EXCLUSIVE MODE', tables[1]::regclass);
    END IF;
  END LOOP;
END $$;
