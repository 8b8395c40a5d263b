-- The tables of the write benchmark. writes.py fills in the sizes in braces.
-- large_log.py runs this again each round, and keeps orders for its history in the log.
CREATE TABLE IF NOT EXISTS orders (
  id bigint PRIMARY KEY, customer_id int NOT NULL, status text NOT NULL,
  total numeric(12,2), quantity int, paid boolean, email text, address text,
  note text, attrs jsonb, created_at timestamptz, updated_at timestamptz);
CREATE TABLE source AS
  SELECT g::bigint AS id, g % 5000 AS customer_id, 'new'::text AS status,
         (g % 99999 / 100.0)::numeric(12,2) AS total, g % 9 AS quantity,
         g % 2 = 0 AS paid, 'user' || g || '@example.com' AS email,
         g || ' Long Street, Springfield' AS address, md5(g::text) AS note,
         jsonb_build_object('channel', 'web', 'coupon', g % 50) AS attrs,
         now() AS created_at, now() AS updated_at
  FROM generate_series(1, {rows}) g;

-- Each body is 20 kB, and so stored out of line.
CREATE TABLE documents (id bigint PRIMARY KEY, views int, body text);
INSERT INTO documents
  SELECT g, 0, (SELECT string_agg(md5(g || '.' || i), ' ') FROM generate_series(1, 600) i)
  FROM generate_series(1, {documents}) g;

-- Runs in the server, so that round trips do not hide the cost of a transaction.
CREATE OR REPLACE PROCEDURE one_row_transactions(n int, highest int) LANGUAGE plpgsql AS $$
BEGIN
  FOR i IN 1..n LOOP
    PERFORM set_config('audit.actor', 'user-' || i % 100, true);
    UPDATE orders SET quantity = quantity + 1 WHERE id = 1 + (i::bigint * 7919) % highest;
    COMMIT;
  END LOOP;
END $$;
