"""`erase_tenant` is for a customer who leaves."""

import pytest

from privacy import test_erasure

office = test_erasure.office

ERASE = "erase_tenant('xq-acme', 'xq-acme has left')"


@pytest.fixture
def saas(office):
    office.run(
        """CREATE TABLE orgs (id text PRIMARY KEY, name text);
           CREATE TABLE projects (id int PRIMARY KEY, org text REFERENCES orgs ON DELETE CASCADE,
               title text);
           CREATE TABLE tasks (code text PRIMARY KEY,
               project int REFERENCES projects ON DELETE CASCADE, body text)""",
        "SELECT audit.enable_schema('public', tenant_column => 'org')",
    )
    for number, own in enumerate(["xq", "keep"], 1):
        office.run(f"""
            SELECT audit.set_context('{own}-actor', '{own}-acme', '{own}-request', NULL,
                '{own}-reason', '{{"{own}-key": "{own}-note"}}');
            INSERT INTO orgs VALUES ('{own}-acme', '{own}-name');
            INSERT INTO projects VALUES ({number}, '{own}-acme', '{own}-title');
            INSERT INTO tasks VALUES ('{own}-code', {number}, '{own}-body');
            UPDATE tasks SET body = body || '-2' WHERE project = {number};
            SELECT audit.record_event('login', 'user', '{own}-user', NULL, '"{own}-agent"');
        """)


@pytest.mark.parametrize(
    "since",
    [
        "SELECT",
        "DELETE FROM orgs WHERE id = 'xq-acme'",
        "TRUNCATE orgs CASCADE",
        "DROP TABLE tasks",
    ],
)
def test_all_of_a_tenant_goes(office, saas, since):
    office.run(since)
    office.forgets(ERASE)


def test_the_binding_of_its_reader_goes(office, saas):
    role = office.db.role("reader", "audit_tenant_reader")
    office.officer.run("SELECT audit.bind_tenant(%s, 'xq-acme')", role)
    office.officer.run("SELECT audit.bind_tenant(%s, NULL)", role)
    office.forgets(ERASE)


@pytest.mark.parametrize(("project", "to"), [(1, "keep"), (2, "xq")], ids=["went", "came"])
def test_a_row_that_changed_hands(office, saas, project, to):
    office.run(f"UPDATE projects SET org = '{to}-acme', title = '{to}-new' WHERE id = {project}")
    office.shelve()
    theirs = {seq: e for seq, e in office.entries().items() if e["tenant"] == "keep-acme"}
    office.call(ERASE)
    assert office.markers() == set()
    assert {seq: office.entries()[seq] for seq in theirs} == theirs


def test_only_the_whole_name_counts(office, saas):
    if office.is_pruned:
        office.call("erase_tenant('acme', 'has left')")
    else:
        office.refuses("P0002", "erase_tenant('acme', 'has left')")
    assert {"xq-acme", "xq-title"} <= office.markers()


def test_a_tenant_that_is_a_number(office):
    office.table("t", "id int PRIMARY KEY, org int, v text", ", tenant_column => 'org'")
    office.run("INSERT INTO t VALUES (1, 7, 'xq-v'), (7, 77, 'keep-v')")
    office.forgets("erase_tenant('7', 'request 17')")
    reasons = "SELECT reason FROM audit.audit_log WHERE action = 'erase'"
    assert office.officer.column(reasons) == ["request 17"]
