SELECT name FROM unnest($1) name WHERE EXISTS (
  SELECT FROM audit.audit_log
  WHERE table_name = name COLLATE "C" AND record_id IS NOT NULL OFFSET 0)
