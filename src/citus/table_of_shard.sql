SELECT s.logicalrelid::oid, NOT EXISTS (
  SELECT FROM pg_dist_placement p, pg_dist_local_group here
  WHERE p.shardid = s.shardid AND p.groupid < here.groupid)
FROM pg_dist_shard s WHERE s.shardid = $1
