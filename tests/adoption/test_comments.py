"""The context in a statement's comment."""

from datetime import timedelta
from ipaddress import ip_address
from urllib.parse import quote

import pytest
from psycopg.conninfo import make_conninfo

from frameworks.helpers import pgbouncer
from support import refused
from support.database import Connection
from support.programs import HOST

WRITE = "UPDATE posts SET n = n + 1"
ANN, BOB = "/*audit_actor='ann'*/", "/*audit_actor='bob'*/"

pytestmark = pytest.mark.usefixtures("posts")


def actors(sql, statement):
    """Those of the row changes that it makes."""
    before = len(sql.writes("seq"))
    sql.run(statement)
    return [actor for (actor,) in sql.writes("actor")[before:]]


def test_it_counts_at_either_end(sql):
    for statement in [
        f"{ANN}{WRITE}",
        f"{WRITE}{ANN}",
        f"{WRITE} {ANN};",
        f"{WRITE}; {ANN}",
        f"{WRITE};;\n{ANN} -- why\n",
        f"-- name: Bump\n\t{ANN} /* it's prose */ {WRITE}",
        f"{WRITE} {ANN} /*controller='posts',action='update'*/",
        f"{WRITE} /*application:Blog,controller:posts*/ {ANN}",
        f"{WRITE} /* action='a,b' , audit_actor = 'ann' , traceparent='00-5b' */",
        f"{WRITE} /* outer /* inner */ still outer */ {ANN}",
        f"{ANN} {WRITE} {ANN}",
        f"{ANN} WITH done AS ({WRITE} RETURNING 1) SELECT FROM done",
        f"{ANN} EXPLAIN ANALYZE {WRITE}",
    ]:
        assert actors(sql, statement) == ["ann"], statement


def test_it_counts_nowhere_else(sql):
    for statement in [
        f"UPDATE posts {ANN} SET n = n + 1",
        f"{WRITE} -- {ANN}",
        f"{WRITE} -- audit_actor='ann'",
        f"{WRITE} /*my_audit_actor='ann',audit_actors='ann'*/",
        rf"{WRITE} /*route='a,audit_actor=\'ann\''*/",
    ]:
        assert actors(sql, statement) == [None], statement


@pytest.mark.parametrize("conforming", ["on", "off"])
def test_no_literal_is_taken_for_one_or_hides_one(sql, conforming):
    sql.run(f"SET standard_conforming_strings = {conforming}")
    doubled, escaped = BOB.replace("'", "''"), BOB.replace("'", r"\'")
    for literal in [
        f"'; {doubled}'",
        f"E'\\'; {escaped} --'",
        f"E'a'\n'\\'; {escaped} --'",
        f"'a' -- it's\n'; {doubled}'",
        f"N'; {doubled}'",
        f"$$; {BOB}$$",
        f"$é1$ $$ $é$; {BOB}$é1$",
        f'(SELECT 1 AS "; "" {BOB}")',
        "(SELECT 1 AS a$b$)",
        "B'01' || X'ff'",
        "'/*'",
        "'--'",
        r"E'C:\\'",
        *([r"'C:\'", r"U&'\0041' || U&'!0041\' UESCAPE '!'"] if conforming == "on" else []),
        *([f"'\\'; {escaped} --'"] if conforming == "off" else []),
    ]:
        write = f"{WRITE}, title = {literal}"
        assert actors(sql, write) == [None], literal
        assert actors(sql, f"{write} {ANN}") == ["ann"], literal


def test_a_parameter_is_never_one(sql):
    sql.run(f"{WRITE}, title = %s", f"; {BOB}")
    assert sql.writes("actor") == [(None,)]


def test_statements_sent_together_each_have_their_own(sql):
    together = f"{WRITE} {ANN}; {WRITE}; {BOB} {WRITE}; {WRITE};; {WRITE}; {ANN}"
    assert actors(sql, together) == ["ann", None, "bob", None, "ann"]
    assert actors(sql, f"{ANN} BEGIN; {WRITE}; {BOB} {WRITE}; COMMIT") == [None, "bob"]


def test_one_between_two_semicolons_speaks_for_all(sql):
    shared = "/*audit_actor='ann',audit_reason='why'*/"
    sql.run(f"{WRITE}; {BOB} {WRITE}; {WRITE} -- last\n;{shared};")
    sql.run(f"{WRITE} WHERE id = %s;{shared};", 1)
    assert sql.writes("actor, reason") == [(name, "why") for name in ["ann", "bob", "ann", "ann"]]


def test_semicolons_inside_a_statement_do_not_end_it(sql):
    sql.run(f"CREATE TABLE levers (n int); CREATE RULE r AS ON INSERT TO levers DO ({WRITE})")
    together = f"""
        CREATE FUNCTION bump() RETURNS void BEGIN ATOMIC {WRITE}; {BOB} {WRITE}; END;
        SELECT bump() {ANN};
        DO $$BEGIN {WRITE}; {BOB} {WRITE}; END$$;
        {BOB} INSERT INTO levers VALUES (1);
        {WRITE}"""
    assert actors(sql, together) == ["ann", "ann", None, None, "bob", None]


def test_prepared_statements_and_pipelines(db, sql):
    client = db.connect(prepare_threshold=0)
    names = ["ann", "bob", None] * 3

    def write_as_each():
        for name in names:
            client.run(f"{WRITE} WHERE id = %s " + (f"/*audit_actor='{name}'*/" if name else ""), 1)

    write_as_each()
    with client.transaction():
        write_as_each()
    with client.pipeline():
        write_as_each()
    assert sql.writes("actor") == [(name,) for name in names * 3]


def test_that_of_execute_counts_and_not_that_of_prepare(sql):
    sql.run(f"PREPARE bump AS {WRITE} {BOB}")
    assert actors(sql, f"EXECUTE bump {ANN}; EXECUTE bump") == ["ann", None]


def test_copy_and_truncate(sql):
    with sql.cursor().copy(f"COPY posts (id) FROM STDIN {ANN}") as copy:
        copy.write("".join(f"{n}\n" for n in range(2, 2001)))
    sql.run(f"{BOB} TRUNCATE posts")
    assert sql.writes("op, actor") == [("INSERT", "ann")] * 1999 + [("TRUNCATE", "bob")] * 2000


def test_it_reaches_all_that_the_statement_does(sql):
    sql.run(f"""
        CREATE TABLE notes (post int REFERENCES posts ON DELETE CASCADE);
        SELECT audit.enable('notes');
        CREATE FUNCTION note() RETURNS trigger SECURITY DEFINER LANGUAGE plpgsql AS $$
        DECLARE post int;
        BEGIN
            FOR post IN SELECT id FROM posts LOOP
                EXECUTE $sql$INSERT INTO notes VALUES ($1) {BOB}$sql$ USING post;
            END LOOP;
            RETURN NULL;
        END$$;
        CREATE TRIGGER note AFTER UPDATE ON posts FOR EACH ROW EXECUTE FUNCTION note();
        CREATE PROCEDURE twice() LANGUAGE plpgsql AS $$BEGIN {WRITE}; COMMIT; {WRITE}; END$$;
    """)
    assert actors(sql, f"SELECT 1; {WRITE} {ANN}; SELECT 1") == ["ann"] * 2
    assert actors(sql, f"CALL twice() {ANN}") == ["ann"] * 4
    assert actors(sql, f"DELETE FROM posts {ANN}") == ["ann"] * 4


def test_a_deferred_trigger_writes_under_the_statement_that_commits(sql):
    sql.run(f"""
        CREATE FUNCTION bump() RETURNS trigger LANGUAGE plpgsql
            AS $$BEGIN {WRITE}; RETURN NULL; END$$;
        CREATE TABLE levers (n int);
        CREATE CONSTRAINT TRIGGER late AFTER INSERT ON levers INITIALLY DEFERRED
            FOR EACH ROW EXECUTE FUNCTION bump();
        SELECT audit.enable('levers');
    """)
    sql.run(f"INSERT INTO levers VALUES (1) {ANN}")
    sql.run(f"INSERT INTO levers VALUES (%s) {ANN}", 1)
    for commit in ["COMMIT", f"COMMIT {BOB}"]:
        for statement in ["BEGIN", f"INSERT INTO levers VALUES (1) {ANN}", commit]:
            sql.run(statement)
    assert sql.writes("actor", "op = 'UPDATE'") == [("ann",), ("ann",), (None,), ("bob",)]


def test_events_migrations_and_administration(sql):
    end = sql.value(f"SELECT audit.record_event('login') {ANN}")
    sql.run(f"ALTER TABLE posts ADD m int {BOB}; SELECT audit.disable('posts') {ANN}")
    entries = sql.rows("SELECT op, actor FROM audit.audit_log WHERE seq >= %s ORDER BY seq", end)
    assert entries == [("EVENT", "ann"), ("DDL", "bob"), ("ADMIN", "ann")]


def test_each_key(sql):
    reason = "it's 100% + */ ü\n\\"
    given = {"actor": "zoë", "tenant": "a,b=c", "request_id": "r 1", "ip": "::1", "reason": reason}
    given["metadata"] = '{"job": [7]}'
    pairs = ",".join(f"audit_{key}='{quote(value, safe='+')}'" for key, value in given.items())
    sql.run(f"{WRITE} /*{pairs}*/")
    sql.run(WRITE)
    assert sql.writes(", ".join(given)) == [
        ("zoë", "a,b=c", "r 1", ip_address("::1"), reason, {"job": [7]}),
        (None,) * 6,
    ]
    assert actors(sql, rf"{WRITE} /*audit_actor='o\'neil 5%'*/") == ["o'neil 5%"]


def test_after(sql):
    moment = sql.value("SELECT audit.clock()") + timedelta(milliseconds=100)
    sql.run(f"{WRITE} /*audit_after='{quote(moment.isoformat())}'*/")
    assert sql.writes("at")[0][0] > moment
    with refused("22023", "audit.after"):
        sql.run(f"{WRITE} /*audit_after='2999-01-01'*/")


def test_it_wins_over_the_settings_for_one_statement(sql):
    with sql.transaction():
        sql.run("SELECT audit.set_context(actor => 'cy', reason => 'why')")
        for comment in [ANN, "", "/*audit_actor=''*/", "/*audit_reason='other'*/", ""]:
            sql.run(f"{WRITE} {comment}")
        assert sql.value(f"SHOW audit.actor {ANN}") == "cy"
    assert sql.writes("actor, reason") == [
        ("ann", "why"),
        ("cy", "why"),
        (None, "why"),
        ("cy", "other"),
        ("cy", "why"),
    ]


def test_a_bad_one_fails_the_write_and_nothing_later(sql):
    for sqlstate, comment in [
        ("22023", f"{ANN} {BOB}"),
        ("22023", "/*audit_actor='ann',audit_actor=''*/"),
        ("22023", "/*audit_actor=ann*/"),
        ("22023", "/*audit_actor='o'neil'*/"),
        ("22023", "/*audit_actor='ann*/"),
        ("22023", "/*audit_actor='%FF'*/"),
        ("22023", "/*audit_actor='a%00'*/"),
        ("22023", "/*audit_ip='here'*/"),
        ("22023", "/*audit_metadata='%5B1%5D'*/"),
        ("22001", f"/*audit_actor='{'a' * 1025}'*/"),
    ]:
        with refused(sqlstate):
            sql.run(f"{WRITE} {comment}")
        assert sql.value(f"SELECT count(*) FROM posts {comment}") == 1
        assert actors(sql, WRITE) == [None]
    assert sql.value("SELECT n FROM posts") == 10


def test_require_actor_and_strict_context(sql):
    sql.run("SELECT audit.enable('posts', require_actor => true)")
    sql.run("SELECT audit.configure('strict_context', 'on')")
    assert actors(sql, f"{WRITE} {ANN}") == ["ann"]
    for comment in ["", "/*audit_actor=''*/"]:
        with refused("23502", "audit_actor"):
            sql.run(f"{WRITE} {comment}")
    sql.run("SET audit.actor = 'left over'")
    assert actors(sql, f"{WRITE} {BOB}") == ["bob"]
    with refused("22023", "audit.actor"):
        sql.run(f"{WRITE} /*audit_reason='why'*/")


def test_the_logged_statement_leaves_it_out(sql):
    sql.run("SELECT audit.configure('statements', 'all')")
    sql.run(f"SELECT 1; {ANN} {WRITE} /*audit_reason='why'*/")
    assert sql.writes("extra ->> 'statement'") == [("UPDATE posts SET n = n + ?",)]


def test_other_encodings(new_database):
    db = new_database("ENCODING 'LATIN1' TEMPLATE template0")
    sql = db.connect()
    sql.run("CREATE TABLE posts AS SELECT 0 AS n; SELECT audit.enable('posts')")
    for client in [sql, db.connect(client_encoding="LATIN1")]:
        for name in ["zo%C3%AB", "zoë"]:
            assert actors(client, f"SELECT 'ééé'; {WRITE} /*audit_actor='{name}'*/") == ["zoë"]
    with refused("22P05"):
        sql.run(f"{WRITE} /*audit_actor='{quote('表')}'*/")


def test_a_client_encoding_with_backslashes_inside_characters(db):
    client = db.connect(client_encoding="SJIS")
    assert actors(client, f"{WRITE}, title = E'表' /*audit_actor='表'*/") == ["表"]


def test_it_chooses_what_a_tenant_reader_sees(db, sql):
    for tenant in ["acme", "zenith"]:
        sql.run(f"{WRITE} /*audit_tenant='{tenant}'*/")
    role = db.role("web", "audit_tenant_reader")
    reader = db.connect(role, options="-c audit.tenant=zenith", prepare_threshold=0)

    def seen(comment):
        whole = reader.column(f"SELECT tenant FROM audit.audit_log {comment}")
        assert reader.column(f"SELECT tenant FROM audit.history('posts', %s) {comment}", 1) == whole
        return whole

    for _ in range(2):
        assert seen("/*audit_tenant='acme'*/") == ["acme"]
        assert seen("") == ["zenith"]
        assert seen("/*audit_tenant=''*/") == []
    sql.run("SELECT audit.bind_tenant(%s, 'zenith')", role)
    assert seen("/*audit_tenant='acme'*/") == ["zenith"]


def test_a_tenant_readers_cursor_never_shows_another_tenant(db, sql):
    for tenant in ["acme", "zenith"]:
        sql.run(f"{WRITE} /*audit_tenant='{tenant}'*/")
    reader = db.connect(db.role("web", "audit_tenant_reader"))
    with reader.transaction():
        reader.run(
            "DECLARE c CURSOR FOR SELECT tenant FROM audit.audit_log /*audit_tenant='acme'*/"
        )
        assert reader.column("FETCH ALL c /*audit_tenant='acme'*/") == ["acme"]


def test_clients_that_share_a_pooled_connection(db, sql, tmp_path):
    sql.run("SELECT audit.configure('strict_context', 'on')")
    with pgbouncer(db, "postgres", tmp_path, size=1) as port:
        address = make_conninfo(host=HOST, port=port, dbname=db.name, user="web")
        with (
            Connection.connect(address, autocommit=True, prepare_threshold=None) as named,
            Connection.connect(address, autocommit=True, prepare_threshold=None) as anonymous,
        ):
            for client, comment in [(named, ANN), (anonymous, ""), (named, BOB), (anonymous, "")]:
                client.run(f"{WRITE} WHERE id = %s {comment}", 1)
            assert len({c.value("SELECT pg_backend_pid()") for c in (named, anonymous)}) == 1
    assert sql.writes("actor") == [("ann",), (None,), ("bob",), (None,)]
