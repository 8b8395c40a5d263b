-- The segments that belong in the archive at $1, oldest first.
SELECT number, name, first_seq, last_seq, entries, sealed,
  EXISTS (SELECT FROM audit.spine_archives WHERE location = $1 AND s.number = ANY (segments)) AS is_copied
FROM audit.segments s WHERE entries > 0 ORDER BY number
