"""The Prisma example, as an ordinary role: its requests, and its daily round.

`prisma migrate` runs on its WebAssembly engine, since the native one is in no package.
"""

import json
import shutil

import pytest

from frameworks.developer import CASES, PRISMA, ROLE, check_dump_and_load, unaudited
from frameworks.helpers import check_concurrent_users, check_odd_request_ids, pgbouncer, serving
from support.programs import HOST, free_ports

LEFT_OUT = ["public._prisma_migrations"]


@pytest.fixture
def developer(new_developer, migrated_by_prisma):
    return new_developer(migrated_by_prisma).copy_example("prisma")


def test_no_actor_is_lost_or_swapped(developer, tmp_path):
    sql, (port,) = developer.db.connect(), free_ports(1)
    with pgbouncer(developer.db, ROLE, tmp_path) as pooler:
        url = f"postgresql://{ROLE}@{HOST}:{pooler}/{developer.db.name}"
        env = developer.env | {"DATABASE_URL": url, "PORT": str(port)}
        with serving(["node", "server.js"], port, tmp_path / "log", cwd=developer.folder, env=env):
            check_concurrent_users(port, sql)
            check_odd_request_ids(port, sql)


def test_the_glue_changes_no_row_and_no_reply(new_developer, migrated_by_prisma):
    def outcome(mode):
        developer = new_developer(migrated_by_prisma).copy_example("prisma")
        shutil.copy(CASES / "prisma_requests.mjs", developer.folder)
        replies = json.loads(developer.run(f"node prisma_requests.mjs {mode}"))
        sql = developer.connect()
        return replies, sql.column("SELECT title FROM posts ORDER BY 1"), sql

    (*plain, _), (replies, titles, sql) = outcome("plain"), outcome("glue")
    assert [replies, titles] == plain
    assert replies["statementsForThreeLookups"] == 1
    assert len(titles) == 3 * 15 + 2

    logged = sql.writes("new_values ->> 'title', coalesce(actor, 'null')")
    assert sorted(logged) == sorted((title, title.split(":")[0]) for title in titles)
    context = sql.writes("tenant, reason, host(ip), metadata", "reason IS NOT NULL")
    assert context == 3 * [("7", "100% */ 'é' $1", "192.0.2.1", {"n": [1]})]


def test_migrate_dev_with_its_shadow_database(developer):
    sql = developer.connect()
    sql.run("INSERT INTO posts (title) VALUES ('Vase')")
    schema = developer.folder / "prisma/schema.prisma"
    changed = schema.read_text().replace("title String", "title String\n  views Int?")
    schema.write_text(changed + "model Tag {\n  id Int @id\n}\n")

    # It would stop to ask for a reset if it took anything of ours for drift.
    developer.run(f"{PRISMA} migrate dev --name later --skip-generate --skip-seed")
    (migration,) = developer.folder.glob("prisma/migrations/*_later/migration.sql")
    assert "audit" not in migration.read_text()
    assert unaudited(sql) == LEFT_OUT
    sql.run("""UPDATE posts SET views = 1; INSERT INTO "Tag" VALUES (1)""")
    assert sql.writes("new_values") == [
        ({"id": 1, "title": "Vase"},),
        ({"views": 1},),
        ({"id": 1},),
    ]
    assert sql.column("SELECT datname FROM pg_database WHERE datname ~ 'shadow'") == []


def test_seed_flush_and_reset(developer):
    sql = developer.connect()
    history = "SELECT op, actor FROM audit.history('posts', 1)"
    developer.run(f"{PRISMA} db seed")
    flush = "await prisma.$executeRaw`TRUNCATE posts RESTART IDENTITY`"
    (developer.folder / "flush.js").write_text(f'import {{ prisma }} from "./db.mjs"; {flush}')
    developer.run("node flush.js")
    assert sql.rows(history) == [("INSERT", "seed"), ("TRUNCATE", None)]

    developer.run(f"{PRISMA} migrate reset --force --skip-generate")
    assert unaudited(sql) == LEFT_OUT
    # The new table has a history of its own, and the old one's stays in the log.
    assert sql.rows(history) == [("INSERT", "seed")]
    assert sql.writes("op") == [("INSERT",), ("TRUNCATE",), ("INSERT",)]


def test_dump_and_load(developer, new_developer):
    check_dump_and_load(developer, new_developer())


def test_its_own_tests_run_in_parallel(developer):
    assert "# pass 2" in developer.run("node --test --test-reporter=tap --test-concurrency=2")
