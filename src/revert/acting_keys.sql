-- A key to a partitioned table is repeated for each partition, and only the top one counts.
SELECT conrelid, confdeltype IN ('c', 'n', 'd'), confupdtype IN ('n', 'd'),
      ARRAY(SELECT attname FROM unnest(confkey) WITH ORDINALITY k (number, place)
            JOIN pg_attribute ON (attrelid, attnum) = (confrelid, number)
            ORDER BY place),
      conpfeqop,
      ARRAY(SELECT attname FROM unnest(conkey) WITH ORDINALITY k (number, place)
            JOIN pg_attribute ON (attrelid, attnum) = (conrelid, number)
            ORDER BY place)
    FROM pg_constraint c
    WHERE contype = 'f' AND confrelid::int8 = ANY ($1)
      AND (confdeltype, confupdtype) <> ('a', 'a')
      AND NOT EXISTS (SELECT FROM pg_constraint p
                      WHERE p.oid = c.conparentid AND p.confrelid::int8 = ANY ($1))
      AND (to_jsonb(c) -> 'conenforced') IS DISTINCT FROM 'false'
