"""The SQL in the documentation runs, and prints what the page says.

A page's `sql` blocks run in order, in one psql session on an empty database. A `text` block right
after one shows the end of its output, so it may leave out what earlier statements printed. A block
may fail only if the page shows the error.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

from support import Database
from support.server import SUPERUSER
from support.waiting import wait_until

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", "docs/recovery.md", "docs/importing.md"]

EXAMPLE = re.compile(r"^```sql\n(.*?)^```$(?:\s*^```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)
TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?([+-]\d\d(:\d\d)?)?")
END_OF_BLOCK = "-- end of block --"


def comparable(output):
    """The lines without timestamps, or the padding that depends on their length."""
    output = re.sub(r"-{2,}", "--", TIMESTAMP.sub("<time>", output))
    return [" ".join(line.split()) for line in output.splitlines() if line.strip()]


def run_in_psql(database, blocks, user):
    """What each block prints, with notices and errors in their place."""
    server = database.server
    env = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    address = ["-h", server.folder, "-p", str(server.port), "-U", user, "-d", database.name]
    done = subprocess.run(
        [server.bin / "psql", "--no-psqlrc", *address],
        input="".join(f"{block}\\echo '{END_OF_BLOCK}'\n" for block in blocks),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        env=env | {"PGCLIENTENCODING": "UTF8", "LC_ALL": "C"},
        check=False,
    )
    *outputs, rest = done.stdout.split(END_OF_BLOCK)
    assert (done.returncode, len(outputs), rest.strip()) == (0, len(blocks), ""), done.stdout
    return outputs


def errors(lines):
    return [line for line in lines if re.match(r"ERROR:|invalid command|.*\berror: ", line)]


def check_examples(database, text, user=SUPERUSER):
    examples = EXAMPLE.findall(text)
    assert examples, "the page has no sql block"
    outputs = run_in_psql(database, [block for block, _ in examples], user)
    for (block, shown), output in zip(examples, outputs, strict=True):
        printed, expected = comparable(output), comparable(shown)
        assert errors(printed) == errors(expected), f"{block}\n{output}"
        if expected:
            assert printed[-len(expected) :] == expected, f"{block}\n{output}"


@pytest.mark.parametrize("page", PAGES)
def test_page(new_database, page):
    check_examples(new_database(extension=False), (ROOT / page).read_text(encoding="utf-8"))


class Owner:
    """Types the SQL edition's shell blocks, as a role that only owns the database `app`."""

    def __init__(self, server, program, folder):
        with Database(server, name="postgres").connect() as sql:
            sql.run("CREATE ROLE owner LOGIN")
            sql.run("CREATE DATABASE app OWNER owner")
        self.database, self.folder = Database(server, name="app"), folder
        (folder / "audit-spine").symlink_to(program)
        path = os.pathsep.join([str(folder), str(server.bin)])
        own = {"PGUSER": "owner", "PATH": path, "AUDIT_SPINE_LISTEN": "127.0.0.1:0"}
        self.env = self.database.environment() | own

    def block(self, heading):
        section = (ROOT / "docs/sql-edition.md").read_text("utf-8").split(f"\n## {heading}\n")[1]
        return section.split("```sh\n")[1].split("\n```")[0].replace("/srv/audit", "archive")

    def start(self, script):
        return subprocess.Popen(["/bin/sh", "-ec", script], cwd=self.folder, env=self.env)

    def run(self, script):
        assert self.start(script).wait() == 0, script


@pytest.fixture
def owner(new_server, program, tmp_path):
    owner = Owner(new_server().start(), program, tmp_path)
    owner.run(owner.block("Install"))
    return owner


def test_the_sql_edition_from_the_readme_to_the_extension(owner):
    readme = (ROOT / "README.md").read_text("utf-8")
    example = re.sub(r"^CREATE EXTENSION .*\n", "", readme, flags=re.MULTILINE)
    check_examples(owner.database, example, "owner")

    keygen, run = owner.block("Run it").splitlines()
    owner.run(keygen)
    checkpoints = owner.folder / "audit.key.checkpoints"
    with owner.start(f"exec {run} --checkpoint-every 200ms") as service:
        try:
            wait_until(lambda: checkpoints.exists() and checkpoints.stat().st_size)
        finally:
            service.terminate()

    owner.run(owner.block("Move to the extension"))
    owner.run(f"audit-spine -d app verify --checkpoint {checkpoints} --key audit.key.pub")
    with owner.database.connect() as sql:
        assert "audit_spine" in sql.column("SELECT extname FROM pg_extension")


def test_uninstalling_the_sql_edition(owner):
    owner.run(owner.block("Uninstall") + " --yes")
    with owner.database.connect() as sql:
        assert sql.value("SELECT to_regnamespace('audit')") is None


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
