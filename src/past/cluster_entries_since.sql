-- The entries of table $1 that name record $2, by transactions that committed after $3. Each comes
-- with its transaction's last time: numbers from two nodes cannot be compared.
SELECT found.*, max(at) OVER (PARTITION BY node, tx)
FROM audit.cluster_log(format($sql$
  table_id = %1$L AND (record_id = %2$L OR old_record_id = %2$L) AND source IS NULL
  AND (at > %3$L
    OR EXISTS (SELECT FROM audit.audit_log late WHERE late.tx = l.tx AND late.at > %3$L AND late.source IS NULL)
    OR EXISTS (SELECT FROM audit.spine_commits c WHERE c.tx = l.tx AND audit.spine_committed(c, c.xmin) > %3$L))
  $sql$, $1, $2, $3), NULL) found
