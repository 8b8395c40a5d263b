"""The sqlx, SQLAlchemy, Node and Go examples, through PgBouncer."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from frameworks.helpers import EXAMPLES, check_concurrent_users, environment, pgbouncer, serving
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
    env = environment(DATABASE_URL=url, PORT=port, FLASK_RUN_PORT=port)
    with serving(command, port, tmp_path / "log", cwd=EXAMPLES / example.__name__, env=env):
        check_concurrent_users(port, sql)


def test_sqlalchemy_keeps_the_context_after_a_commit(url, sql):
    script = """if True:
        from app import Post, Session, app, engine

        with Session(engine) as session:
            with app.test_request_context(headers={"X-User": "alice"}):
                for title in ["first", "second"]:
                    session.add(Post(title=title))
                    session.commit()
            session.add(Post(title="no request"))
            session.commit()
    """
    env = environment(DATABASE_URL=url)
    subprocess.run([sys.executable, "-c", script], cwd=EXAMPLES / "sqlalchemy", env=env, check=True)
    assert sql.writes("actor") == [("alice",), ("alice",), (None,)]
    assert len(set(sql.writes("tx"))) == 3
