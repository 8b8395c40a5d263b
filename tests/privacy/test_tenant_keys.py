"""Under a schema's rule, foreign keys lead a row to its tenant."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from coverage.checks import logged
from support.waiting import wait_until

pytestmark = pytest.mark.needs_event_triggers("its tables are made after their schema's rule")


@pytest.fixture
def app(db):
    """Project 10 and its task 100 are org 1's. Project 20 and its task 200 are org 2's."""
    app = db.connect(db.role("app", "audit_admin"))
    app.run("""
        SELECT audit.enable_schema('public', tenant_column => 'org_id');
        CREATE TABLE orgs (id int PRIMARY KEY);
        CREATE TABLE projects (id int PRIMARY KEY, org_id int REFERENCES orgs ON DELETE CASCADE);
        CREATE TABLE tasks (id int PRIMARY KEY, project int
            REFERENCES projects ON DELETE CASCADE ON UPDATE CASCADE DEFERRABLE);
        INSERT INTO orgs VALUES (1), (2);
        INSERT INTO projects VALUES (10, 1), (20, 2);
        INSERT INTO tasks VALUES (100, 10), (200, 20);
        SET audit.tenant = 'wrong';
    """)
    return app


def tenants(app, statement):
    """The record and tenant of each entry that the statement makes."""
    entries = logged(app, statement, "op, record_id, tenant")
    return [(record, tenant) for op, record, tenant in entries if op not in ("DDL", "ADMIN")]


def test_each_level_has_its_tenant(app):
    app.run("CREATE TABLE notes (id int PRIMARY KEY, task bigint REFERENCES tasks)")
    assert tenants(app, "INSERT INTO orgs VALUES (3)") == [("3", "3")]
    assert tenants(app, "INSERT INTO tasks VALUES (101, 10)") == [("101", "1")]
    notes = "INSERT INTO notes VALUES (7, 200), (8, 101), (9, NULL)"
    assert tenants(app, notes) == [("7", "2"), ("8", "1"), ("9", None)]


def test_the_setting_fills_in_only_where_no_key_ties(app):
    app.run("CREATE TABLE tags (id int PRIMARY KEY, parent int REFERENCES tags)")
    assert tenants(app, "INSERT INTO tags VALUES (1)") == [("1", "wrong")]
    assert tenants(app, "INSERT INTO projects VALUES (30)") == [("30", None)]


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM orgs",
        "TRUNCATE orgs CASCADE",
        "TRUNCATE tasks, projects, orgs",
        "WITH t AS (DELETE FROM tasks), p AS (DELETE FROM projects) DELETE FROM orgs",
    ],
)
def test_a_cascade(app, statement):
    found = [entry for entry in tenants(app, statement) if entry[0]]
    assert sorted(found) == [(id, id[0]) for id in ["1", "10", "100", "2", "20", "200"]]


def test_a_cascade_of_a_new_key(app):
    found = tenants(app, "UPDATE projects SET id = 11 WHERE id = 10")
    assert found == [("11", "1"), ("100", "1")]


def test_set_null_stays_with_the_tenant(app):
    app.run("""
        CREATE TABLE notes (id int PRIMARY KEY, task int REFERENCES tasks ON DELETE SET NULL);
        INSERT INTO notes VALUES (7, 100);
    """)
    assert ("7", "1") in tenants(app, "DELETE FROM orgs WHERE id = 1")


def test_a_key_that_is_used_again_by_another_tenant(app):
    found = tenants(
        app,
        """DELETE FROM projects WHERE id = 10; INSERT INTO projects VALUES (10, 2);
           INSERT INTO tasks VALUES (101, 10); DELETE FROM projects WHERE id = 10""",
    )
    assert [each for each in found if each[0] != "10"] == [("100", "1"), ("101", "2"), ("101", "2")]


def test_parent_and_child_in_one_statement(app):
    both = "WITH p AS (INSERT INTO projects VALUES (11, 1)) INSERT INTO tasks VALUES (101, 11)"
    assert sorted(tenants(app, both)) == [("101", "1"), ("11", "1")]


def test_a_deferred_key_whose_parent_is_still_to_come_gives_no_tenant(app):
    early = """SET CONSTRAINTS ALL DEFERRED;
               INSERT INTO tasks VALUES (101, 11); INSERT INTO projects VALUES (11, 1)"""
    assert tenants(app, early) == [("101", None), ("11", "1")]


def test_a_deferred_key_whose_parent_went_first(app):
    app.run("""
        CREATE TABLE notes (id int PRIMARY KEY, task int REFERENCES tasks INITIALLY DEFERRED);
        INSERT INTO notes VALUES (7, 100);
    """)
    assert tenants(app, "DELETE FROM tasks WHERE id = 100; DELETE FROM notes")[-1] == ("7", "1")


def test_a_composite_key_to_a_partitioned_parent(app):
    app.run("""
        CREATE TABLE boards (org_id int, code text, n int, PRIMARY KEY (n, code))
            PARTITION BY LIST (n);
        CREATE TABLE boards_1 PARTITION OF boards FOR VALUES IN (1);
        CREATE TABLE cards (id int PRIMARY KEY, code varchar, n int,
            FOREIGN KEY (code, n) REFERENCES boards (code, n) ON DELETE CASCADE)
            PARTITION BY HASH (id);
        CREATE TABLE cards_0 PARTITION OF cards FOR VALUES WITH (MODULUS 1, REMAINDER 0);
        INSERT INTO boards VALUES (1, 'a', 1);
    """)
    assert tenants(app, "INSERT INTO cards VALUES (7, 'a', 1)") == [("7", "1")]
    app.run("""
        CREATE TABLE boards_2 (n int NOT NULL, code text NOT NULL, org_id int);
        ALTER TABLE boards ATTACH PARTITION boards_2 DEFAULT;
        INSERT INTO boards VALUES (2, 'a', 2);
    """)
    assert tenants(app, "INSERT INTO cards VALUES (8, 'a', 2)") == [("8", "2")]
    assert {("7", "1"), ("8", "2")} <= set(tenants(app, "DELETE FROM boards"))


def test_keys_that_lead_to_several_tenants_give_none(app):
    app.run(
        "CREATE TABLE links (id int PRIMARY KEY, a int REFERENCES tasks, b int REFERENCES orgs)"
    )
    links = "INSERT INTO links VALUES (7, 100, 1), (8, 100, 2), (9, NULL, 2)"
    assert tenants(app, links) == [("7", "1"), ("8", None), ("9", "2")]


def test_keys_that_come_and_go(app):
    app.run("CREATE TABLE notes (id int PRIMARY KEY, task int)")
    app.run("CREATE TABLE marks (id int PRIMARY KEY, note int REFERENCES notes)")
    add = "INSERT INTO notes VALUES ({0}, 100); INSERT INTO marks VALUES ({0}, {0})".format
    assert tenants(app, add(1)) == [("1", "wrong")] * 2
    app.run("ALTER TABLE notes ADD CONSTRAINT tie FOREIGN KEY (task) REFERENCES tasks NOT VALID")
    assert tenants(app, add(2)) == [("2", "1")] * 2
    app.run("ALTER TABLE notes DROP CONSTRAINT tie")
    assert tenants(app, add(3)) == [("3", "wrong")] * 2


@pytest.mark.parametrize(
    "change",
    [
        "ALTER TABLE projects RENAME org_id TO company",
        "ALTER TABLE projects ALTER id TYPE bigint",
        "REINDEX TABLE CONCURRENTLY projects",
        "VACUUM FULL projects",
        "SELECT audit.disable('projects')",
        pytest.param(
            "ALTER TABLE projects ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY",
            marks=pytest.mark.extension_only("the installing role cannot see the parent"),
        ),
    ],
)
def test_the_tie_outlives_a_change_to_the_parent(app, change):
    app.run(change)
    assert tenants(app, "INSERT INTO tasks VALUES (101, 10)") == [("101", "1")]


def test_a_writer_needs_no_right_to_the_parent(db, app):
    writer = db.role("writer")
    app.run(f"GRANT INSERT ON tasks TO {writer}")
    db.connect(writer).run("INSERT INTO tasks VALUES (201, 20)")
    assert app.writes("record_id, tenant")[-1] == ("201", "2")


def test_a_snapshot(app):
    assert tenants(app, "SELECT audit.snapshot('tasks')") == [("100", "1"), ("200", "2")]


def test_tables_in_a_cycle(app):
    app.run("""
        CREATE TABLE a (id int PRIMARY KEY, task int REFERENCES tasks, b int);
        CREATE TABLE b (id int PRIMARY KEY, a int REFERENCES a);
        ALTER TABLE a ADD FOREIGN KEY (b) REFERENCES b;
    """)
    writes = "INSERT INTO a VALUES (7, 100); INSERT INTO b VALUES (8, 7); UPDATE a SET b = 8"
    assert tenants(app, writes) == [("7", "1"), ("8", "1"), ("7", "1")]


def test_the_table_of_tenants_is_known_once_a_key_refers_to_it(sql):
    sql.run("""
        SELECT audit.enable_schema('public', tenant_column => 'org_id');
        CREATE TABLE orgs (id int PRIMARY KEY);
        CREATE TABLE users (id int PRIMARY KEY, org_id int);
        ALTER TABLE users ADD FOREIGN KEY (org_id) REFERENCES orgs;
    """)
    assert tenants(sql, "INSERT INTO orgs VALUES (1)") == [("1", "1")]


def test_the_ties_outlive_a_restore(db, server, new_database, app):
    copy = new_database(extension=False)
    dump = server.run("pg_dump", "-d", db.name).stdout
    server.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", copy.name, stdin=dump)
    found = tenants(copy.connect(), "DELETE FROM orgs WHERE id = 1")
    assert sorted(found) == [("1", "1"), ("10", "1"), ("100", "1")]


def test_a_cascade_that_a_function_sets_off(app):
    block = """DO $$ BEGIN INSERT INTO projects VALUES (11, 1); INSERT INTO tasks VALUES (101, 11);
                           DELETE FROM projects WHERE id = 11; END $$"""
    assert [tenant for _, tenant in tenants(app, block)] == ["1"] * 4


def test_a_parent_that_another_transaction_made_meanwhile(db, app):
    app.run("BEGIN; SELECT FROM projects")
    db.connect().run("INSERT INTO projects VALUES (21, 2)")
    assert tenants(app, "INSERT INTO tasks VALUES (201, 21); COMMIT") == [("201", "2")]


def test_a_tenant_column_that_is_dropped_gives_no_tenant_until_it_is_back(app):
    app.run("ALTER TABLE projects DROP org_id")
    found = tenants(app, "INSERT INTO projects VALUES (11); INSERT INTO tasks VALUES (101, 11)")
    assert found == [("11", None), ("101", None)]
    app.run("ALTER TABLE projects ADD org_id int DEFAULT 2")
    assert tenants(app, "INSERT INTO tasks VALUES (102, 11)") == [("102", "2")]


def test_a_parent_that_is_altered_while_a_writer_waits_for_it(db, sql, app):
    assert tenants(app, "UPDATE tasks SET id = 101 WHERE id = 100") == [("101", "1")]
    app.run("ALTER TABLE projects DROP CONSTRAINT projects_org_id_fkey")
    assert tenants(app, "UPDATE tasks SET id = 100 WHERE id = 101") == [("100", "1")]
    migration = db.connect()
    migration.run("BEGIN; LOCK projects")
    with ThreadPoolExecutor() as pool:
        deletion = pool.submit(tenants, app, "DELETE FROM tasks WHERE id = 100")
        wait_until(lambda: sql.value("SELECT count(*) FROM pg_locks WHERE NOT granted"))
        migration.run("ALTER TABLE projects ALTER org_id TYPE text; COMMIT")
        assert deletion.result() == [("100", "1")]
