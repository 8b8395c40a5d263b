-- Until segment $1 is vacuumed, the old versions of its entries stand in the heap and the indexes.
-- ALTER TABLE would fail in a statement that also reads the log.
UPDATE pg_class
SET reloptions = ARRAY(
    SELECT option FROM unnest(reloptions) option
    WHERE option !~ '^(autovacuum_vacuum_(threshold|scale_factor)|vacuum_index_cleanup)='
  ) || '{autovacuum_vacuum_threshold=0, autovacuum_vacuum_scale_factor=0, vacuum_index_cleanup=on}'::text[]
WHERE oid = $1
