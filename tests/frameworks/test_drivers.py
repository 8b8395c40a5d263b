"""`SELECT *` from the log, and keys as bound parameters, in each driver."""

import json

import pytest
from psycopg import RawCursor
from psycopg.rows import dict_row

ID = "00000000-0000-0000-0000-000000000abc"
QUERIES = [
    ["SELECT * FROM audit.audit_log WHERE op = 'INSERT' ORDER BY seq", []],
    ["SELECT * FROM audit.history($1, $2)", ["numbers", 7]],
    ["SELECT * FROM audit.history($1, $2)", ["numbers", "7"]],
    ["SELECT * FROM audit.history($1, $2)", ["uuids", ID]],
    ["SELECT * FROM audit.history($1, $2, $3)", ["pairs", "007", 7]],
]
PRINT = """
    const answers = [];
    for (const query of JSON.parse(process.env.QUERIES)) answers.push(await ask(...query));
    console.log(JSON.stringify(answers, (_, v) => (typeof v === "bigint" ? `${v}` : v)));
"""
NODE_DRIVERS = {
    "pg": """
        import pg from "pg";
        const connectionString = process.env.DATABASE_URL;
        const pool = new pg.Pool({ connectionString, allowExitOnIdle: true });
        const ask = async (text, values) => (await pool.query(text, values)).rows;
    """,
    "prisma": """
        import { prisma } from "./db.mjs";
        const ask = (text, values) => prisma.$queryRawUnsafe(text, ...values);
    """,
}


@pytest.mark.parametrize("driver", ["psycopg", *NODE_DRIVERS])
def test_reading_the_log(driver, new_developer):
    developer = new_developer()
    sql = developer.connect()
    sql.run(f"""
        SELECT audit.enable_schema('public');
        CREATE TABLE numbers (id bigint PRIMARY KEY);
        CREATE TABLE uuids (id uuid PRIMARY KEY);
        CREATE TABLE pairs (code text, n int, PRIMARY KEY (code, n));
        SELECT audit.set_context(ip => '192.0.2.1', metadata => '{{"n": 1}}'::jsonb);
        INSERT INTO numbers VALUES (7);
        INSERT INTO uuids VALUES ('{ID}');
        INSERT INTO pairs VALUES ('007', 7);
    """)
    if driver == "psycopg":
        cursor = RawCursor(sql, row_factory=dict_row)
        answers = [cursor.execute(*query).fetchall() for query in QUERIES]
    else:
        (developer.folder / "ask.mjs").write_text(NODE_DRIVERS[driver] + PRINT)
        developer.copy_example("prisma")
        answers = json.loads(developer.run("node ask.mjs", QUERIES=json.dumps(QUERIES)))

    number, uuid, pair = sql.writes("xid::text, new_values")
    found = [[(row["xid"], row["new_values"]) for row in rows] for rows in answers]
    assert found == [[number, uuid, pair], [number], [number], [uuid], [pair]]
