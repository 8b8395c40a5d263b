-- Where the triggers came from a dump of the schema, or the log was reset, no entry marks
-- the start; and entries that were loaded afterwards say nothing of how the rows came.
SELECT greatest(least(at, (SELECT audit.spine_written(l) FROM audit.audit_log l ORDER BY seq LIMIT 1),
                      (SELECT min(earliest) FROM audit.spine_prunes)),
                (SELECT max(at) FROM audit.spine_restarts))
FROM audit.spine_beginning
