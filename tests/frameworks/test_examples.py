"""The sqlx, SQLAlchemy, Node and Go examples, through PgBouncer."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from frameworks.developer import CASES
from frameworks.helpers import (
    EXAMPLES,
    check_concurrent_users,
    check_odd_request_ids,
    environment,
    pgbouncer,
    serving,
)
from support.programs import CACHE, HOST, free_ports

GOPATH = Path("/usr/share/gocode")


def sqlx(folder):
    program = CACHE / "sqlx/debug/posts"
    if not program.exists():
        pytest.skip("needs the sqlx example, which scripts/setup-frameworks builds where it can")
    return [program]


def sqlalchemy(folder):
    return [sys.executable, "-m", "flask", "run", "--host", HOST]


def node(folder):
    if not shutil.which("node") or not (EXAMPLES / "node/node_modules/pg").is_dir():
        pytest.skip("needs Node.js and pg, which scripts/setup-frameworks installs")
    return ["node", "server.js"]


def go(folder):
    if not shutil.which("go") or not (GOPATH / "src/github.com/lib/pq").is_dir():
        pytest.skip("needs Debian's golang-go and golang-github-lib-pq-dev")
    env = environment(GO111MODULE="off", GOPATH=GOPATH, GOTOOLCHAIN="local")
    source = EXAMPLES / "go/main.go"
    subprocess.run(["go", "build", "-o", folder / "posts", source], env=env, check=True)
    return [folder / "posts"]


@pytest.fixture
def url(db, web, tmp_path):
    with pgbouncer(db, web, tmp_path) as port:
        yield f"postgresql://{web}@{HOST}:{port}/{db.name}?sslmode=disable"


@pytest.mark.parametrize("example", [sqlx, sqlalchemy, node, go])
def test_no_actor_is_lost_or_swapped(example, url, sql, tmp_path):
    command, (port,) = example(tmp_path), free_ports(1)
    url += "&binary_parameters=yes" if example is go else ""
    env = environment(DATABASE_URL=url, PORT=port, FLASK_RUN_PORT=port)
    with serving(command, port, tmp_path / "log", cwd=EXAMPLES / example.__name__, env=env):
        check_concurrent_users(port, sql)
        check_odd_request_ids(port, sql)


def test_sqlalchemy_commits_and_returns_the_same_without_the_listener(url, sql):
    def outcome(*arguments):
        sql.run("TRUNCATE posts RESTART IDENTITY")
        env = environment(DATABASE_URL=url, PYTHONPATH=EXAMPLES / "sqlalchemy")
        command = [sys.executable, CASES / "sqlalchemy_sessions.py", *arguments]
        return subprocess.check_output(command, env=env), sql.rows("TABLE posts ORDER BY id")

    assert outcome("glue") == outcome("plain")
    titles = ["committed", "before a rescue", "serializable", "autocommit", "100%"]
    assert sql.writes("new_values ->> 'title', actor", "op = 'INSERT'") == [
        *[(title, "a b") for title in titles],
        ("no request", None),
        *[(title, None) for title in [*titles, "no request"]],
    ]
