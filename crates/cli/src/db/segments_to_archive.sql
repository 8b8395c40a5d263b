-- The segments that the archive at $1 lacks, oldest first.
SELECT number, name, first_seq, last_seq, entries, sealed FROM audit.segments s
WHERE entries > 0
  AND NOT EXISTS (SELECT FROM audit.spine_archives WHERE location = $1 AND s.number = ANY (segments))
ORDER BY number
