"""The Django example, as an ordinary role: its requests, and its daily round."""

import json
import sys

import pytest

from frameworks.developer import CASES, ROLE, check_dump_and_load, unaudited
from frameworks.helpers import (
    USERS,
    check_concurrent_users,
    check_odd_request_ids,
    pgbouncer,
    serving,
)
from support.programs import HOST, free_ports

LEFT_OUT = ["public.authtoken_token", "public.django_migrations", "public.django_session"]
LATER_MIGRATION = """
from django.db import migrations, models


def shout(apps, schema_editor):
    apps.get_model("blog", "Post").objects.update(headline="VASE")


class Migration(migrations.Migration):
    dependencies = [("blog", "0002_post")]
    operations = [
        migrations.RenameField("post", "title", "headline"),
        migrations.AddField("post", "views", models.IntegerField(default=0)),
        migrations.AlterField("post", "views", models.BigIntegerField(default=0)),
        migrations.AlterModelTable("post", "articles"),
        migrations.CreateModel("Tag", [("id", models.BigAutoField(primary_key=True))]),
        migrations.AddField("post", "tags", models.ManyToManyField("blog.Tag")),
        migrations.RunPython(shout, migrations.RunPython.noop),
    ]
"""


@pytest.fixture
def developer(new_developer, migrated_by_django):
    return new_developer(migrated_by_django).copy_example("django")


def add_user(sql, name):
    """Gives the user's token."""
    query = """
        WITH added AS (
          INSERT INTO auth_user
          VALUES (DEFAULT, 'hunter2', NULL, false, %s, '', '', '', false, true, now())
          RETURNING id)
        INSERT INTO authtoken_token SELECT 'secret' || id, now(), id FROM added RETURNING key
    """
    return sql.value(query, name)


def test_no_token_user_is_lost_or_swapped(developer, tmp_path):
    sql, (port,) = developer.db.connect(), free_ports(1)
    headers = {user: {"Authorization": f"Token {add_user(sql, user)}"} for user in USERS if user}
    command = [sys.executable, "manage.py", "runserver", "--noreload", f"{HOST}:{port}"]
    with pgbouncer(developer.db, ROLE, tmp_path) as pooler:
        env = developer.env | {"PGHOST": HOST, "PGPORT": str(pooler)}
        with serving(command, port, tmp_path / "log", cwd=developer.folder, env=env):
            check_concurrent_users(port, sql, headers.get)
            check_odd_request_ids(port, sql)
    assert sql.rows("SELECT e FROM audit.audit_log e WHERE e::text ~ 'hunter2|secret[0-9]'") == []


def test_the_glue_changes_no_row_and_no_reply(new_developer, migrated_by_django):
    def outcome(mode):
        developer, other = (new_developer(migrated_by_django) for _ in range(2))
        script = f"python {CASES}/django_requests.py {mode} {other.db.name}"
        # REST Framework lists the header Allow in the order of a set.
        replies = json.loads(
            developer.copy_example("django").run(script, PYTHONPATH=".", PYTHONHASHSEED=0)
        )
        sql, other_sql = developer.connect(), other.connect()
        rows = [each.rows("TABLE posts ORDER BY id") for each in (sql, other_sql)]
        return (replies, rows, sql.value("SELECT count(*) FROM django_session")), sql, other_sql

    (plain, *_), (glued, sql, other_sql) = outcome("plain"), outcome("glue")
    assert glued == plain
    statuses = [201, 500, 401, 200, 201, 201, 201, 500, 201, 201, 201, 201, 201, 200, 201, 500, 201]
    assert [status for status, *_ in glued[0]] == statuses

    posts = "table_name = 'public.posts'"
    assert sql.writes("new_values ->> 'title', actor", posts) == [
        ("by token", "alice"),
        *[(title, "bob") for title in ["logged in", "before a rescue", "after a savepoint"]],
        *[(title, "bob") for title in ["before a crash", "on commit"]],
        ("nested", "billing"),
        *[(title, "bob") for title in ["after nesting", "5%", "6%", "named", "composed", "bytes"]],
        *[(title, "bob") for title in ["many", "first of two", "second of two", "async"]],
        ("after a savepoint", None),
        ("no request", None),
    ]
    assert sql.writes("tenant, reason, host(ip), metadata", "reason IS NOT NULL")[0] == (
        ("7", "100% */ 'é'", "192.0.2.1", {"n": [1]})
    )
    assert sql.writes("new_values ->> 'title'", "reason IS NOT NULL") == [("nested",), ("async",)]
    assert other_sql.writes("actor", posts) == [("bob",)]


def test_migrations_run_both_ways(developer):
    sql = developer.connect()
    developer.run("python manage.py makemigrations --check --dry-run")
    sql.run("INSERT INTO posts (title) VALUES ('Vase')")

    (developer.folder / "blog/migrations/0003_later.py").write_text(LATER_MIGRATION)
    developer.run("python manage.py migrate")
    assert unaudited(sql) == LEFT_OUT
    assert sql.rows("SELECT op, actor, new_values FROM audit.history('articles', 1)") == [
        ("INSERT", None, {"id": 1, "title": "Vase"}),
        ("UPDATE", "manage.py migrate", {"headline": "VASE"}),
    ]

    developer.run("python manage.py migrate blog 0002")
    assert unaudited(sql) == LEFT_OUT
    # The last entry keeps the value of a column that going back has dropped.
    logged = sql.rows("SELECT op, action FROM audit.history('posts', 1)")
    assert logged == [("INSERT", None), ("UPDATE", None), ("UPDATE", "ALTER TABLE")]


def test_going_back_to_zero_leaves_the_users_alone(developer):
    sql = developer.connect()
    add_user(sql, "alice")
    entries = "SELECT seq FROM audit.audit_log WHERE table_name = 'public.auth_user' ORDER BY 1"
    before = sql.rows("TABLE auth_user"), sql.rows(entries)

    developer.run("python manage.py migrate blog zero")
    assert sql.value("SELECT to_regclass('posts')") is None
    assert (sql.rows("TABLE auth_user"), sql.rows(entries)) == before
    assert unaudited(sql) == LEFT_OUT

    developer.run("python manage.py migrate")
    assert unaudited(sql) == LEFT_OUT
    assert sql.rows("SELECT * FROM audit.history('posts', 1)") == []


def test_dump_and_load(developer, new_developer):
    check_dump_and_load(developer, new_developer())


def test_the_test_database_is_kept_reset_and_copied(developer):
    """The second run finds the first one's database, and makes it anew."""
    for options in ["--keepdb", "--parallel 2"]:
        developer.run(f"python manage.py test --noinput {options}")
        assert "Ran 6 tests" in developer.errors
    copies = "SELECT datname FROM pg_database WHERE starts_with(datname, %s)"
    assert developer.connect().column(copies, f"test_{developer.db.name}") == []


def test_loaddata_and_flush_name_their_command(developer):
    sql = developer.connect()
    sql.run("SELECT audit.enable('posts', require_actor => true)")
    developer.run("python manage.py loaddata posts; python manage.py flush --noinput")
    assert sql.rows("TABLE posts") == []
    assert sql.rows("SELECT op, actor FROM audit.history('posts', 1)") == [
        ("INSERT", "manage.py loaddata"),
        ("TRUNCATE", "manage.py flush"),
    ]
    assert unaudited(sql) == LEFT_OUT
