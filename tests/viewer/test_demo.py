"""The data that `make demo` shows."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from api.serving import serving
from viewer.driving import region, row

pytestmark = pytest.mark.extension_only("the demo imports its history")

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_the_demo_has_a_week_to_look_at(visit, program, new_database, server):
    database = new_database(extension=False)
    for name in ["demo.sql", "demo-data.sql"]:
        server.run("psql", "-Xq", "-d", database.name, stdin=(EXAMPLES / name).read_text())
    sql = database.connect()
    assert sql.value("SELECT count(DISTINCT at::date) FROM audit.audit_log") >= 7
    assert sql.value("SELECT count(*) FROM audit.audit_log WHERE reason LIKE '10%off%'") > 1
    assert sql.rows("SELECT * FROM audit.verify()") == []

    with serving(program, database, "--actor-names", "actor_names") as site:
        page = visit("record?table=items&record_id=1", site=site)
        fields = region(page, "Who set each field")
        expect(row(fields, "description")).to_contain_text("Elena Rossi")
        expect(row(fields, "title")).to_contain_text("imported")
