-- How far each consumer is behind. A closed range leads the planner to the index.
SELECT name, position, (SELECT count(*) FROM audit.audit_log WHERE seq BETWEEN position + 1 AND 9223372036854775807) AS waiting,
  greatest(extract(epoch FROM now() - waiting_since), 0) AS lag_seconds
FROM audit.consumers ORDER BY name
