-- Pairs of transactions that do the same things in another order. One waits after its write, and
-- so gets a commit time. The other waits before it. The wait is off the clock.
CREATE TABLE notes (id int PRIMARY KEY);
SELECT audit.enable('notes');

-- It spins, since waking from a sleep varies by more than a commit time costs.
CREATE FUNCTION wait() RETURNS interval LANGUAGE plpgsql AS $$
DECLARE
  started timestamptz := clock_timestamp();
BEGIN
  WHILE clock_timestamp() < started + interval '5.2 ms' LOOP END LOOP;
  RETURN clock_timestamp() - started;
END $$;

-- Gives the microseconds that each transaction took.
CREATE PROCEDURE late_commits(pairs int, INOUT prompt float8[] = '{}', INOUT late float8[] = '{}')
LANGUAGE plpgsql AS $$
DECLARE
  started timestamptz;
  waited interval;
  took float8;
BEGIN
  FOR n IN 1..2 * pairs LOOP
    started := clock_timestamp();
    IF n % 2 = 0 THEN waited := wait(); END IF;
    INSERT INTO notes VALUES (n);
    IF n % 2 = 1 THEN waited := wait(); END IF;
    COMMIT;
    took := extract(epoch FROM clock_timestamp() - started - waited) * 1e6;
    IF n % 2 = 0 THEN prompt := prompt || took; ELSE late := late || took; END IF;
    -- So that in both kinds the write comes after a wait.
    waited := wait();
    COMMIT;
  END LOOP;
END $$;
