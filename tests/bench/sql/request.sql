-- pgbench's own transaction, with the context that a web request sets.
\set aid random(1, 100000 * :scale)
\set bid random(1, 1 * :scale)
\set tid random(1, 10 * :scale)
\set delta random(-5000, 5000)
\set user random(1, 10000)
\set request random(1, 1000000000000)
BEGIN;
SELECT set_config('audit.actor', 'user-' || :user, true),
       set_config('audit.tenant', 'org-' || :user % 500, true),
       set_config('audit.request_id', md5(:request::text), true);
UPDATE pgbench_accounts SET abalance = abalance + :delta WHERE aid = :aid;
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;
UPDATE pgbench_tellers SET tbalance = tbalance + :delta WHERE tid = :tid;
UPDATE pgbench_branches SET bbalance = bbalance + :delta WHERE bid = :bid;
INSERT INTO pgbench_history (tid, bid, aid, delta, mtime) VALUES (:tid, :bid, :aid, :delta, now());
END;
