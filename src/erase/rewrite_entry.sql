UPDATE audit.audit_log
SET (old_values, new_values, old_exact, new_exact, unchanged, metadata, erasure, actor, reason, ip, erased, seed)
  = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, true, NULL)
WHERE seq = $1
