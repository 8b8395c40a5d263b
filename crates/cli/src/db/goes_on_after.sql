-- Whether transaction $1 has an entry after $2. The segments before seq $3 have an index on tx.
SELECT EXISTS (SELECT FROM audit.audit_log WHERE seq >= $3 AND tx = $1 AND at > $2)
  OR (SELECT at > $2 FROM audit.audit_log WHERE seq < $3 AND tx BETWEEN $1 AND $1
      ORDER BY tx DESC, seq DESC LIMIT 1)
