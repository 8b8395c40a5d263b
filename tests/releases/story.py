"""The life of the database that each release is frozen with, and what is asked of it.

The tests write to `people` and `shop` in every release's dump, so add to those but rename nothing.
"""

READER = "frozen_reader"
SECRET = "SEKRET"
TITLE = "Roman vase"  # In a sealed, archived entry that is not pruned.

# Each step commits. Each part gets a segment, and the first is pruned.
BEGINNING = [
    f"""CREATE ROLE {READER} LOGIN IN ROLE audit_tenant_reader;
        SELECT audit.configure('node', 'eu-1'), audit.configure('actor_fallback', 'app.who'),
               audit.configure('require_archive', 'on'), audit.bind_tenant('{READER}', 'acme'),
               audit.register_consumer('warehouse')""",
    """CREATE TABLE users (
           junk int, id int PRIMARY KEY, org text, name text, email text, word text, note text,
           seen int, gone boolean);
       SELECT audit.enable('users', redact => '{word}', exclude => '{note}', ignore => '{seen}',
           tenant_column => 'org', soft_delete => 'gone')""",
    f"""INSERT INTO users VALUES
            (0, 1, 'acme', 'Ann', 'ann@example.com', '{SECRET}', '{SECRET}', 0, false),
            (0, 2, 'zenith', 'Bob', NULL, NULL, NULL, 0, false)""",
    "ALTER TABLE users DROP junk; ALTER TABLE users RENAME TO people",
]
MIDDLE = [
    """CREATE TYPE mood AS ENUM ('calm', 'cross');
       CREATE TYPE size AS (height numeric, unit text);
       CREATE TABLE things (
           id bigint PRIMARY KEY, title text, price numeric, ratio float8, doc jsonb, raw json,
           tags text[], grid int[], bytes bytea, day date, made timestamptz, took interval,
           ref uuid, host inet, span int4range, mood mood, size size);
       SELECT audit.enable('things');
       CREATE TABLE notes (body text);
       SELECT audit.enable('notes')""",
    # JSON cannot hold the second row's -0, null and array bounds, so their text is logged too.
    rf"""SELECT audit.set_context('ann', 'acme', 'req-1', '2001:db8::1', 'stocktaking',
                                  '{{"via": "api"}}'::jsonb);
        INSERT INTO things VALUES
            (1, '{TITLE}', 1.50, 0.1, '{{"a": [1.0, {{"b": null}}]}}', '{{"k": 1}}',
             '{{old,"a,b",NULL}}', '{{{{1,2}},{{3,4}}}}', '\x00ff', '2024-02-29',
             '2025-01-01 12:00:00.000001+02', '1 mon 2 days 00:00:03',
             '11111111-2222-4333-8444-555555555555', '192.0.2.0/24', '[1,5)', 'calm', (2.50, 'cm')),
            (9007199254740993, E'"Zoë"\t\\\n🏺', 'NaN', '-0', 'null', 'null', '{{}}',
             '[0:1]={{7,8}}', '', 'infinity', '-infinity', '0', NULL, '::1', 'empty', NULL, NULL);
        INSERT INTO notes VALUES ('twice'), ('twice')""",
    """CREATE SCHEMA shop;
       SELECT audit.enable_schema('shop', except_tables => '{%_sessions}',
           redact => '{%password%}');
       CREATE TABLE shop.web_sessions (id int);
       CREATE TABLE shop.sales (region text, id int, total numeric, password text,
           PRIMARY KEY (region, id)) PARTITION BY LIST (region);
       CREATE TABLE shop.north PARTITION OF shop.sales FOR VALUES IN ('north');
       CREATE TABLE shop.south PARTITION OF shop.sales FOR VALUES IN ('south')""",
    f"INSERT INTO shop.sales VALUES ('north', 1, 10.00, '{SECRET}'), ('south', 2, 2.5, NULL)",
    f"""SET LOCAL audit.actor = 'zoe';
        INSERT INTO people
        VALUES (3, 'acme', 'Zoë', 'zoe@example.com', '{SECRET}', NULL, 0, false)""",
    "SET LOCAL app.who = 'bob'; UPDATE people SET id = 20 WHERE id = 2",
    """SELECT audit.record_event('login', 'user', 'ann', new_values => '{"factor": "key"}')""",
    """SELECT audit.import('old_log', $$
           SELECT 'a-1' AS source_id, '2020-01-01Z'::timestamptz AS at, 'update' AS op,
                  'people' AS table_name, '1' AS record_id, 'carol' AS actor,
                  '{"name": "An"}' AS old_values, '{"name": "Ann"}' AS new_values$$)""",
    "UPDATE people SET email = NULL WHERE id = 3",
    "SELECT audit.erase('people', '3', 'request 1', '{email}')",
    "SELECT audit.erase_actor('zoe', 'request 1')",
]
END = [
    "ALTER TABLE people RENAME word TO pin; ALTER TABLE people ADD age int",
    f"UPDATE people SET name = 'Anne', pin = '{SECRET}2', age = 40 WHERE id = 1",
    "UPDATE people SET gone = true WHERE id = 20",
    "UPDATE things SET price = 1.500, doc = '{\"a\": 2}', mood = 'cross' WHERE id = 1",
    "DELETE FROM things WHERE id > 1",
    "UPDATE shop.sales SET region = 'south' WHERE id = 1",
    # A write that another one causes, so that the entries' order is not that of their numbers.
    """CREATE FUNCTION count_up() RETURNS trigger LANGUAGE plpgsql AS
           $$BEGIN UPDATE public.people SET age = 1 WHERE id = NEW.id; RETURN NULL; END$$;
       CREATE TRIGGER "A_first" AFTER INSERT ON people FOR EACH ROW EXECUTE FUNCTION count_up();
       SET LOCAL application_name = 'signup';
       INSERT INTO people (id, org, name) VALUES (4, 'zenith', 'Dee');
       DROP FUNCTION count_up CASCADE""",
    """CREATE TABLE shop.carts (id int PRIMARY KEY, owner int REFERENCES people ON DELETE CASCADE);
       INSERT INTO shop.carts VALUES (1, 4)""",
    "DELETE FROM people WHERE id = 4",
    "TRUNCATE notes",
    "SELECT audit.snapshot('people')",
]
UNSEALED = "UPDATE shop.sales SET total = 3 WHERE id = 2"


def questions(moment):
    """`moment` is between the middle and the end."""
    records = [*(f"'people', {key}" for key in (1, 3, 4, 20)), "'things', 9007199254740993"]
    records.append("'shop.sales', 'south', 1")
    tables = ["people", "things", "shop.sales"]
    return [
        "SELECT * FROM audit.audit_log ORDER BY seq",
        "SELECT audit.checkpoint()",
        *(f"SELECT seq, op FROM audit.history({record})" for record in records),
        "SELECT seq, action FROM audit.history_for('user', 'ann')",
        "SELECT * FROM audit.blame('people', 1) ORDER BY field",
        "SELECT seq, c.* FROM audit.audit_log l, audit.changes(l, true) c"
        " WHERE op = 'UPDATE' ORDER BY seq, field",
        *(
            f"SELECT * FROM audit.as_of(NULL::{table}, '{moment}') ORDER BY 1, 2"
            for table in tables
        ),
        f"SELECT * FROM audit.as_of(NULL::notes, '{moment}')",
        *(f"SELECT * FROM audit.reconcile('{table}')" for table in tables),
        # A later release may have more policies.
        "SELECT * FROM audit.config WHERE value IS NOT NULL ORDER BY name",
        "SELECT * FROM audit.config_sql() ORDER BY 1",
        "SELECT * FROM audit.status",
        "SELECT name, first_seq, last_seq, entries, sealed, archived, current FROM audit.segments",
        "SELECT * FROM audit.consumers",
        "SELECT * FROM audit.archives",
    ]
