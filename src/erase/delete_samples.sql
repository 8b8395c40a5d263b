-- The planner's samples of columns $2, in segment $1 and wherever else its entries are counted.
DELETE FROM pg_statistic s USING pg_attribute a
WHERE (s.starelid, s.staattnum) = (a.attrelid, a.attnum) AND a.attname = ANY ($2)
  AND a.attrelid IN ($1, 'audit.audit_log'::regclass, 'audit.spine_imported'::regclass)
