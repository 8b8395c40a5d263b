SELECT l.*, s.sealed,
      (SELECT count(*) FROM audit.audit_log WHERE seq >= greatest($1, s.last + 1) AND seq < $2),
      pg_total_relation_size($3), EXISTS (SELECT FROM audit.spine_archives WHERE $4 = ANY (segments))
    FROM (SELECT min(seq), max(seq) FROM audit.audit_log WHERE seq >= $1 AND seq < $2) l,
      (SELECT coalesce(sum(size), 0)::bigint AS sealed, max(last_seq) AS last
       FROM audit.spine_seals WHERE last_seq >= $1 AND last_seq < $2) s
