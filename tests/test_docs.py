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

from support.server import SUPERUSER

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", "docs/recipes.md", "docs/migrations.md", "docs/importing.md"]

EXAMPLE = re.compile(r"^```sql\n(.*?)^```$(?:\s*^```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)
TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?([+-]\d\d(:\d\d)?)?")
END_OF_BLOCK = "-- end of block --"


def comparable(output):
    """The lines without timestamps, or the padding that depends on their length."""
    output = re.sub(r"-{2,}", "--", TIMESTAMP.sub("<time>", output))
    return [" ".join(line.split()) for line in output.splitlines() if line.strip()]


def run_in_psql(database, blocks):
    """What each block prints, with notices and errors in their place."""
    server = database.server
    env = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    address = ["-h", server.folder, "-p", str(server.port), "-U", SUPERUSER, "-d", database.name]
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


@pytest.mark.parametrize("page", PAGES)
def test_page(new_database, page):
    examples = EXAMPLE.findall((ROOT / page).read_text(encoding="utf-8"))
    assert examples, f"{page} has no sql block"
    outputs = run_in_psql(new_database(extension=False), [block for block, _ in examples])
    for (block, shown), output in zip(examples, outputs, strict=True):
        printed, expected = comparable(output), comparable(shown)
        assert errors(printed) == errors(expected), f"{block}\n{output}"
        if expected:
            assert printed[-len(expected) :] == expected, f"{block}\n{output}"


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
