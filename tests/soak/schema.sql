-- The soak's tables. Each write has a number, its stamp, which is also its request id.

GRANT ALL ON SCHEMA public TO writer;
SET ROLE writer;

CREATE FUNCTION stamp() RETURNS bigint LANGUAGE sql STABLE
RETURN nullif(current_setting('audit.request_id', true), '')::bigint;

-- The whole context follows from the stamp, as in journal.py.
CREATE FUNCTION use_stamp(stamp bigint, is_local boolean DEFAULT true) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('audit.request_id', stamp::text, is_local),
    set_config('audit.actor', CASE WHEN stamp % 5 > 0 THEN 'user' || stamp % 997 ELSE '' END, is_local),
    set_config('audit.tenant', CASE WHEN stamp % 3 > 0 THEN 'shop' || stamp % 3 ELSE '' END, is_local),
    set_config('audit.metadata',
      CASE WHEN stamp % 4 = 0 THEN jsonb_build_object('write', stamp)::text ELSE '' END, is_local);
END $$;

-- Text that does not compress, so that a long one is stored out of line.
CREATE FUNCTION noise(length int) RETURNS text LANGUAGE sql
RETURN (SELECT left(string_agg(md5(random()::text), 'é"'), length) FROM generate_series(0, length / 32));

CREATE SEQUENCE ids;
CREATE TABLE common (
  id     bigint NOT NULL DEFAULT nextval('ids'),
  stamp  bigint DEFAULT stamp(),
  n      int DEFAULT 0,
  body   text,
  amount numeric DEFAULT 1.50,
  doc    jsonb DEFAULT jsonb_build_object('tags', jsonb_build_array(stamp(), 'a'))
);

CREATE TABLE accounts (LIKE common INCLUDING ALL, PRIMARY KEY (id));
CREATE TABLE orders (
  LIKE common INCLUDING ALL, PRIMARY KEY (id),
  account bigint REFERENCES accounts ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE INDEX ON orders (account);
CREATE TABLE people (LIKE common INCLUDING ALL, PRIMARY KEY (id));
CREATE TABLE letters (LIKE common INCLUDING ALL, PRIMARY KEY (id));
CREATE TABLE keyless (LIKE common INCLUDING ALL);
CREATE TABLE watched (LIKE common INCLUDING ALL, PRIMARY KEY (id));
CREATE TABLE echoes (LIKE common INCLUDING ALL, PRIMARY KEY (id));

CREATE TABLE parts (LIKE common INCLUDING ALL, PRIMARY KEY (id)) PARTITION BY RANGE (id);
CREATE TABLE parts_low PARTITION OF parts FOR VALUES FROM (MINVALUE) TO (0);
CREATE TABLE parts_high (doc jsonb, amount numeric, body text, n int, stamp bigint, id bigint NOT NULL);
ALTER TABLE parts ATTACH PARTITION parts_high FOR VALUES FROM (0) TO (MAXVALUE);

CREATE FUNCTION expect(what text, seen bigint, wanted bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF seen <> wanted THEN
    RAISE '%: saw % entries, not %', what, seen, wanted USING ERRCODE = 'SK002';
  END IF;
END $$;

CREATE FUNCTION entries(stamp bigint, name text) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT count(*) FROM audit.audit_log
          WHERE request_id = stamp::text AND table_name = 'public.' || name);
END $$;

-- Ends a block, or a statement after some of its rows have been logged.
CREATE FUNCTION give_up() RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  RAISE 'giving up' USING ERRCODE = 'SK001';
END $$;

-- Triggers fire in the order of their names: a_* before capture, z_* after it. A row of `watched`
-- picks its trigger by `n`.

CREATE FUNCTION write_again() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE watched SET n = 0, amount = amount + 1 WHERE id = NEW.id;
  RETURN NULL;
END $$;
CREATE TRIGGER a_write_again AFTER INSERT OR UPDATE ON watched
  FOR EACH ROW WHEN (NEW.n = 1) EXECUTE FUNCTION write_again();

-- Subtransactions begin and end between one row's entry and the next.
CREATE FUNCTION echo() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  BEGIN
    INSERT INTO echoes (n) VALUES (1), (2);
    BEGIN
      INSERT INTO echoes (n) VALUES (3);
      IF NEW.id % 3 = 0 THEN PERFORM give_up(); END IF;
    EXCEPTION WHEN SQLSTATE 'SK001' THEN
    END;
    IF NEW.id % 2 = 0 THEN PERFORM give_up(); END IF;
  EXCEPTION WHEN SQLSTATE 'SK001' THEN
  END;
  RETURN NULL;
END $$;
CREATE TRIGGER z_echo AFTER INSERT OR UPDATE ON watched
  FOR EACH ROW WHEN (NEW.n = 2) EXECUTE FUNCTION echo();

CREATE FUNCTION read_row() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM expect('a row trigger', count(*), 1) FROM audit.audit_log
  WHERE table_name = 'public.watched' AND record_id = NEW.id::text AND request_id = NEW.stamp::text;
  RETURN NULL;
END $$;
CREATE TRIGGER z_read_row AFTER INSERT OR UPDATE ON watched
  FOR EACH ROW WHEN (NEW.n = 3) EXECUTE FUNCTION read_row();

CREATE FUNCTION read_history() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM expect('history in a trigger', count(*), 1) FROM audit.history('watched', NEW.id)
  WHERE request_id = NEW.stamp::text;
  RETURN NULL;
END $$;
CREATE TRIGGER z_read_history AFTER INSERT OR UPDATE ON watched
  FOR EACH ROW WHEN (NEW.n = 4) EXECUTE FUNCTION read_history();

CREATE FUNCTION read_statement() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  written bigint := (SELECT count(*) FROM changed WHERE n = 5);
BEGIN
  IF written > 0 THEN
    PERFORM expect('a statement trigger', entries(stamp(), 'watched'), written);
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER z_read_inserts AFTER INSERT ON watched REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION read_statement();
CREATE TRIGGER z_read_updates AFTER UPDATE ON watched REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION read_statement();

-- Writes during COMMIT and PREPARE TRANSACTION.
CREATE CONSTRAINT TRIGGER z_echo_late AFTER INSERT OR UPDATE ON watched INITIALLY DEFERRED
  FOR EACH ROW WHEN (NEW.n = 6) EXECUTE FUNCTION echo();

CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM give_up();
END $$;
CREATE TRIGGER z_refuse AFTER INSERT ON echoes
  FOR EACH ROW WHEN (NEW.n = -1) EXECUTE FUNCTION refuse();
CREATE CONSTRAINT TRIGGER z_refuse_late AFTER INSERT ON echoes INITIALLY DEFERRED
  FOR EACH ROW WHEN (NEW.n = -2) EXECUTE FUNCTION refuse();

-- Adds a column, or renames that, or retypes it, or drops it, and tells which. Its default is set
-- afterwards, since the rows that are there would get it without entries.
CREATE FUNCTION reshape(target regclass) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  columns jsonb;
  held regtype;
BEGIN
  EXECUTE format('LOCK %s', target);
  -- Not from pg_attribute, which an old snapshot shows as it was.
  EXECUTE format($q$SELECT to_jsonb(jsonb_populate_record(NULL::%s, '{}'))$q$, target) INTO columns;
  IF columns ? 'added' THEN
    EXECUTE format('ALTER TABLE %s RENAME added TO renamed', target);
    RETURN 'columns renamed';
  ELSIF NOT columns ? 'renamed' THEN
    EXECUTE format('ALTER TABLE %1$s ADD added bigint; ALTER TABLE %1$s ALTER added SET DEFAULT stamp()', target);
    RETURN 'columns added';
  END IF;
  EXECUTE format('SELECT pg_typeof((NULL::%s).renamed)', target) INTO held;
  IF held = 'bigint'::regtype THEN
    -- Only the extension logs the values that a migration changes.
    EXECUTE format('ALTER TABLE %s ALTER renamed TYPE %s', target,
      CASE WHEN EXISTS (SELECT FROM pg_extension WHERE extname = 'audit_spine')
        THEN 'numeric USING renamed + 0.5' ELSE 'numeric' END);
    RETURN 'columns retyped';
  END IF;
  EXECUTE format('ALTER TABLE %s DROP renamed', target);
  RETURN 'columns dropped';
END $$;

RESET ROLE;
