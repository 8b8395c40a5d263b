INSERT INTO audit.spine_structures (seq, id, at, tx, op, action, table_name, table_id, erased, step, structure)
SELECT seq, id, at, tx, op, action, table_name, table_id, false, step, structure
FROM audit.audit_log WHERE seq <= $1 AND structure IS NOT NULL AND table_id IS NOT NULL
