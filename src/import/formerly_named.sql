SELECT table_id FROM (SELECT * FROM audit.audit_log WHERE structure IS NOT NULL
                      UNION ALL TABLE audit.spine_structures OFFSET 0) l
WHERE table_name = ANY ($1) OR structure -> 'before' ->> 'table' = ANY ($1)
ORDER BY seq DESC LIMIT 1
