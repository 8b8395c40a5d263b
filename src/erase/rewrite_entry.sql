UPDATE audit.audit_log
SET (old_values, new_values, old_exact, new_exact, unchanged, metadata, extra, erasure,
     actor, reason, ip, record_id, old_record_id, tenant, request_id, db_user, db_role, application,
     source_id, action, table_name, erased, seed)
  = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21, $22, true, NULL)
WHERE seq = $1
