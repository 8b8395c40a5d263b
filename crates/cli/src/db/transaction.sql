-- The extent of transaction $1, and whether it changed a row.
SELECT count(*), min(at), max(at),
  bool_or(source IS NULL AND op IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE'))
FROM audit.audit_log WHERE tx = $1 HAVING count(*) > 0
