"""The lines for Rails in docs/frameworks.md, as a user types them."""

import os
import re
import subprocess

from frameworks.helpers import EXAMPLES
from frameworks.manual import blocks, section
from frameworks.rails_app import needs_rails, user_environment
from support import Database

# The system's gems stand in for those that `rails new` would download.
RAILSRC = "--skip-bundle --skip-git --skip-listen --skip-sprockets"
GEMFILE = "".join(f'gem "{name}", require: false\n' for name in ["railties", "activerecord", "pg"])


def test_from_an_empty_folder_to_the_first_history(new_server, program, tmp_path):
    needs_rails()
    (first_day,) = blocks("The first day", "sh")
    start, migration, after = blocks("Rails", r"\w+")
    before = first_day + start
    (path,) = re.findall(r"`(db/migrate/\w+\.rb)`", section("Rails"))
    assert len((before + migration + after).splitlines()) <= 10

    server = new_server().start()
    with Database(server, name="postgres").connect() as sql:
        sql.run("CREATE ROLE app LOGIN CREATEDB")
    (tmp_path / ".railsrc").write_text(RAILSRC)
    (tmp_path / "Gemfile").write_text(GEMFILE)
    (tmp_path / "empty").mkdir()
    env = user_environment(
        server, "app", EXAMPLES=EXAMPLES, HOME=tmp_path, BUNDLE_GEMFILE=tmp_path / "Gemfile"
    )
    env["PATH"] = os.path.dirname(program) + os.pathsep + env["PATH"]
    done = subprocess.run(
        ["bash", "-ec", f"{before}cat >{path} <<'END'\n{migration}END\n{after}"],
        cwd=tmp_path / "empty",
        env=env,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"INSERT.*alice.*total.*5.*UPDATE.*alice.*total.*5.*7", done.stdout, re.S)
