-- table_log, a C trigger that copies whole rows into a second table for each audited one.
CREATE EXTENSION table_log;
-- Level 5 numbers each copy and names its user, which is the nearest to the other logs.
SELECT table_log_init(5, name) FROM unnest(ARRAY['orders', 'documents']) name;

-- An update leaves two copies, the old row and the new one.
CREATE VIEW logged_changes AS
  SELECT trigger_mode FROM (
    SELECT trigger_mode, trigger_tuple FROM orders_log
    UNION ALL SELECT trigger_mode, trigger_tuple FROM documents_log) copies
  WHERE (trigger_mode, trigger_tuple) <> ('UPDATE', 'old');
