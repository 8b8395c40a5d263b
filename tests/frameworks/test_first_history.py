"""From an empty folder to a first history, by the manual's own lines."""

import os
import shutil
from pathlib import Path

import pytest

from frameworks.developer import CASES, FIRST_DAY, PRISMA, prisma_modules
from frameworks.helpers import EXAMPLES
from frameworks.manual import blocks


@pytest.fixture
def developer(new_developer, program):
    developer = new_developer()
    developer.env["PATH"] = f"{Path(program).parent}{os.pathsep}{developer.env['PATH']}"
    yield developer
    developer.run("dropdb --if-exists shop")


def lines(heading):
    (script,) = blocks(heading, "sh")
    assert len((FIRST_DAY + script).splitlines()) <= 10
    return script


def replaced(script, old, new):
    assert script.count(old) == 1
    return script.replace(old, new)


def check_history(developer, script, value):
    *steps, last = script.splitlines()
    developer.run("\n".join(steps), EXAMPLES=EXAMPLES)
    shown = developer.run(last)
    assert all(word in shown for word in ["INSERT", "alice", value]), shown


def test_django(developer):
    check_history(developer, lines("Django"), "bob")


def test_prisma(developer):
    """The packages are the example's, the engine is WebAssembly, and the server is the test's."""
    script = lines("Prisma")
    # `db push` writes the client into node_modules, which other tests are using.
    modules = developer.folder / "node_modules"
    shutil.copytree(prisma_modules(), modules, symlinks=True, ignore=lambda *_: [".prisma"])
    shutil.copy(CASES / "prisma.config.mjs", developer.folder)
    install, script = script.split("\n", 1)
    assert install.startswith("npm install ")
    script = replaced(script, "@localhost/", f"@{developer.host}/")
    check_history(developer, replaced(script, "npx prisma", PRISMA), "Vase")
    shutil.rmtree(modules)
