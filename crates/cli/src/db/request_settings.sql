-- A request's settings, with its timeout in $1.
SELECT pg_catalog.set_config(name, value, true)
FROM (VALUES ('statement_timeout', $1), ('timezone', 'UTC'), ('jit', 'off'),
             ('search_path', 'pg_catalog, pg_temp'), ('client_min_messages', 'error'),
             ('max_parallel_workers_per_gather', '0')) s (name, value)
