"""The Django example: requests through PgBouncer, migrations and the test runner."""

import shutil
import subprocess
import sys

import pytest

from frameworks.helpers import EXAMPLES, check_concurrent_users, environment, pgbouncer, serving
from support.programs import HOST, free_ports
from support.server import SUPERUSER

PROJECT = EXAMPLES / "django"

LATER_MIGRATION = """
from django.db import migrations, models

from blog.audit import audit_context


def shout(apps, schema_editor):
    with audit_context("system:migration"):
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


def manage(db, *arguments, user=SUPERUSER, project=PROJECT, **env):
    address = db.environment() | {"PGUSER": user}
    done = subprocess.run(
        [sys.executable, "manage.py", *arguments],
        cwd=project,
        env=environment(**address, **env),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def unaudited(sql):
    assert sql.column("SELECT problem FROM audit.status WHERE problem IS NOT NULL") == []
    return sql.column("SELECT table_name FROM audit.status WHERE NOT audited ORDER BY 1")


def test_no_actor_is_lost_or_swapped(db, sql, tmp_path):
    manage(db, "migrate")
    web, (port,) = db.role("web"), free_ports(1)
    sql.run(f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {web}")
    command = [sys.executable, "manage.py", "runserver", "--noreload", f"{HOST}:{port}"]
    with pgbouncer(db, web, tmp_path) as pooler:
        env = environment(PGHOST=HOST, PGPORT=pooler, PGUSER=web, PGDATABASE=db.name)
        with serving(command, port, tmp_path / "log", cwd=PROJECT, env=env):
            check_concurrent_users(port, sql)
    users = sql.writes("op, new_values ->> 'password'", "table_name = 'public.auth_user'")
    assert set(users) == {("INSERT", "[redacted]")}


def test_migrations_run_both_ways(db, sql, tmp_path):
    project = shutil.copytree(PROJECT, tmp_path / "project")
    manage(db, "makemigrations", "--check", "--dry-run")
    manage(db, "migrate")
    sql.run("INSERT INTO posts (title) VALUES ('Vase')")

    (project / "blog/migrations/0003_later.py").write_text(LATER_MIGRATION)
    manage(db, "migrate", project=project)
    assert unaudited(sql) == ["public.django_migrations", "public.django_session"]
    assert sql.rows("SELECT op, actor, new_values FROM audit.history('articles', 1)") == [
        ("INSERT", None, {"id": 1, "title": "Vase"}),
        ("UPDATE", "system:migration", {"headline": "VASE"}),
    ]

    manage(db, "migrate", "blog", "0002", project=project)
    assert unaudited(sql) == ["public.django_migrations", "public.django_session"]
    # The last entry keeps the value of a column that going back has dropped.
    logged = sql.rows("SELECT op, action FROM audit.history('posts', 1)")
    assert logged == [("INSERT", None), ("UPDATE", None), ("UPDATE", "ALTER TABLE")]


@pytest.mark.parametrize("superuser", [True, False])
def test_the_test_runner(superuser, db, sql, new_database):
    options = {}
    if not superuser:
        template, user = new_database(), db.role("tester", member_of="audit_admin")
        sql.run(f"ALTER ROLE {user} CREATEDB; ALTER DATABASE {template.name} IS_TEMPLATE true")
        options = {"user": user, "TEST_TEMPLATE": template.name}
    try:
        assert "Ran 3 tests" in manage(db, "test", "--noinput", "--parallel", "2", **options)
    finally:
        if not superuser:
            sql.run(f"ALTER DATABASE {template.name} IS_TEMPLATE false")
    copies = "SELECT datname FROM pg_database WHERE starts_with(datname, %s)"
    assert sql.column(copies, f"test_{db.name}") == []
