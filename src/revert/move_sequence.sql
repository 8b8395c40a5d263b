-- Moves sequence $1 past the numbers from $2 to $3, unless it is past them or cannot give them.
-- Only nextval tells where an unused or restarted one stands.
SELECT setval(seqrelid, furthest)
FROM pg_sequence, LATERAL (SELECT CASE WHEN seqincrement > 0 THEN $3 ELSE $2 END) far (furthest),
  LATERAL (SELECT pg_sequence_last_value(seqrelid)) given (last)
WHERE seqrelid = $1 AND NOT seqcycle AND CASE
  WHEN furthest NOT BETWEEN seqmin AND seqmax THEN false
  WHEN last IS NOT NULL THEN sign(furthest::numeric - last) = sign(seqincrement)
  ELSE sign(furthest::numeric - nextval(seqrelid)) = sign(seqincrement)
END
