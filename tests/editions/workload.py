"""Tables with each kind of option, and random writes to them. SEED and STEPS pick others."""

import os

SEED = os.environ.get("SEED", "1")
STEPS = int(os.environ.get("STEPS", "30"))
COLUMNS = "id int, org int, title text, n numeric, doc jsonb, gone timestamptz"
PLAIN = f"CREATE TABLE t ({COLUMNS}, PRIMARY KEY (id))"
PARTITIONED = f"""
    CREATE TABLE t ({COLUMNS}, PRIMARY KEY (id)) PARTITION BY RANGE (id);
    CREATE TABLE t_low PARTITION OF t FOR VALUES FROM (MINVALUE) TO (5);
    CREATE TABLE t_high (
      gone timestamptz, doc jsonb, n numeric, title text, org int, id int NOT NULL);
    ALTER TABLE t ATTACH PARTITION t_high DEFAULT
"""
NESTED = f"""
    {PLAIN};
    CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      UPDATE t SET title = concat(title, '!') WHERE id = NEW.id AND pg_trigger_depth() < 3;
      RETURN NULL;
    END $$;
    CREATE TRIGGER a_touch AFTER INSERT OR UPDATE ON t FOR EACH ROW EXECUTE FUNCTION touch()
"""
TABLES = {
    "plain": (PLAIN, ""),
    "keyless": (f"CREATE TABLE t ({COLUMNS})", ""),
    "two_keys": (f"CREATE TABLE t ({COLUMNS}, PRIMARY KEY (id, org))", ""),
    "chosen_key": (f"CREATE TABLE t ({COLUMNS}, UNIQUE (id))", ", key => '{id}'"),
    "hiding": (PLAIN, ", exclude => '{n}', redact => '{title, doc.a.b}'"),
    "ignoring": (PLAIN, ", ignore => '{n}', soft_delete => 'gone', context_columns => '{org}'"),
    "including": (PLAIN, ", include => '{title}', full_rows => true"),
    "some_ops": (PLAIN, ", ops => '{update, truncate}', truncate_rows => false"),
    "needs_actor": (PLAIN, ", require_actor => true"),
    "tenants": (PLAIN, ", tenant_column => 'org', context_columns => '{n}'"),
    "partitioned": (PARTITIONED, ""),
    "partitioned_tenants": (PARTITIONED, ", tenant_column => 'org'"),
    "nested": (NESTED, ""),
    "secrets": (f"{PLAIN}; ALTER TABLE t ADD api_key text GENERATED ALWAYS AS (title) STORED", ""),
}
VALUES = {
    "org": ["1", "2", "3", "NULL"],
    "title": ["'a'", "'A'", "''", "NULL"],
    "n": ["1", "1.0", "2", "'NaN'", "NULL"],
    "doc": ["'null'", """'{"a": {"b": 1, "c": 2}}'""", """'{"a": [{"B": 2}]}'""", "'[]'", "NULL"],
    "gone": ["NULL", "NULL", "'2020-01-01'"],
}
CONTEXTS = [
    "{}",
    "{}",
    "{} /*audit_actor='b%20c',audit_tenant='2',audit_ip='10.0.0.1'*/",
    "SET LOCAL audit.actor = 'ann'; SET LOCAL audit.tenant = '1'; {}",
    """SELECT audit.set_context(actor => 'cy', reason => 'why', metadata => '{{"n": 0}}'); {}""",
    """SET LOCAL app.claims = '{{"sub": "dee"}}'; SET LOCAL application_name = 'shop'; {}""",
    "SET LOCAL search_path = public; SET LOCAL timezone = 'Asia/Tokyo'; {}",
]


def random_statement(rng, version):
    def row():
        return ", ".join([str(rng.randint(1, 8)), *map(rng.choice, VALUES.values())])

    names = rng.sample(list(VALUES), rng.randint(1, 3))
    changes = ", ".join(f"{name} = {rng.choice(VALUES[name])}" for name in names)
    which = rng.choice([f"id = {rng.randint(1, 8)}", f"id % 3 = {rng.randrange(3)}", "true"])
    insert = f"INSERT INTO t VALUES ({row()})"
    choices = {
        insert: 2,
        f"{insert}, ({row()}), ({row()}) ON CONFLICT DO NOTHING": 4,
        f"{insert}, ({row()}) ON CONFLICT (id) DO UPDATE SET {changes}": 2,
        f"UPDATE t SET {changes} WHERE {which}": 6,
        f"UPDATE t SET id = 9 - id, {changes} WHERE id = {rng.randint(1, 8)}": 3,
        f"DELETE FROM t WHERE {which}": 1,
        f"""WITH old AS (DELETE FROM t WHERE {which} RETURNING *)
            INSERT INTO t SELECT id, org, 'again', n, doc, gone FROM old""": 1,
        f"""WITH one AS (UPDATE t SET {changes} WHERE id < 4 RETURNING id)
            UPDATE t SET n = (SELECT count(*) FROM one) WHERE id >= 4""": 1,
        f"""DO $$BEGIN {insert}; UPDATE t SET {changes};
            EXCEPTION WHEN unique_violation THEN END$$""": 1,
        "TRUNCATE t": 0.3,
        f"""MERGE INTO t USING generate_series(2, {rng.randint(2, 8)}) i ON id = i
            WHEN MATCHED AND i = 3 THEN DELETE WHEN MATCHED THEN UPDATE SET {changes}
            WHEN NOT MATCHED THEN INSERT (id, org) VALUES (i, 1)""": 1 if version >= 15 else 0,
    }
    return rng.choices(list(choices), list(choices.values()))[0]


def random_transaction(rng, version):
    first, second, third = (random_statement(rng, version) for _ in range(3))
    context = rng.choice(CONTEXTS)
    if "/*" in context or rng.random() < 0.6:
        return context.format(first)
    ending = rng.choice(["ROLLBACK TO", "RELEASE"])
    return "BEGIN; " + context.format(
        f"{first}; SAVEPOINT s; {second}; {ending} s; {third}; COMMIT"
    )
