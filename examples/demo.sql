-- A short story in an antiques shop. `make demo` plays it; so does `psql -f`, as a superuser in
-- an empty database.
\set ON_ERROR_STOP on
\set ECHO queries

\echo '\n-- 1. Audit a table. Its secret column is logged as "[redacted]".\n'
CREATE EXTENSION audit_spine;
CREATE TABLE posts (id int PRIMARY KEY, title text, price numeric, edit_token text);
\o /dev/null
SELECT audit.enable('posts', redact => '{edit_token}');
\o

\echo '\n-- 2. Alice lists two items, and Bob lowers a price. The application names each of them.\n'
BEGIN;
SET LOCAL audit.actor = 'alice';
INSERT INTO posts VALUES (1, 'Roman Vaze', 900, 'k3y-1'), (2, 'Oak Chest', 350, 'k3y-2');
COMMIT;
\echo
BEGIN;
SET LOCAL audit.actor = 'bob';
SET LOCAL audit.reason = 'spring sale';
UPDATE posts SET price = 750 WHERE id = 1;
COMMIT;

\echo '\n-- 3. Someone fixes a typo in raw SQL, naming nobody. It is logged all the same.\n'
UPDATE posts SET title = 'Roman Vase' WHERE id = 1;

\echo '\n-- 4. They try to pin it on Bob. The log refuses, even for a superuser.\n'
\set ON_ERROR_STOP off
UPDATE audit.audit_log SET actor = 'bob' WHERE actor IS NULL;
\set ON_ERROR_STOP on

\echo '\n-- 5. What happened to the vase?\n'
SELECT at::time(0), actor, db_user, op, old_values, new_values FROM audit.history('posts', 1);

\echo '-- 6. An UPDATE loses its WHERE clause, and is taken back.\n'
UPDATE posts SET price = 0;
SELECT record_id FROM audit.revert_transaction((SELECT max(tx) FROM audit.audit_log));
SELECT id, title, price FROM posts ORDER BY id;
