"""Every function, view and table of schema audit, as each kind of role."""

import psycopg
import pytest

from adoption.holders import RIGHTS, ROLES, holder
from coverage.checks import SECRET, relations, segments
from growth.helpers import close_segment, mark_archived, prune
from support import Database
from support.database import copy_of_install
from support.edition import IS_SQL
from support.server import SUPERUSER

ANYONE = [
    "clock()",
    "set_context(actor => 'ann')",
    "record_event('login')",
    "changes(NULL)",
    # These tell the caller only what it knows.
    "spine_visible_tenant()",
    "spine_written(NULL)",
    "spine_committed(NULL, '1')",
    "spine_on_workers('SELECT 1')",
]
TENANT = [
    "audit_log",
    "history('posts', 1)",
    "history_for('public.posts', '1')",
    "activity('posts', 1)",
    "blame('posts', 1)",
    "as_of(NULL::posts, now(), 1)",
    "versions(NULL::posts, 1)",
    "transactions()",
    "feed()",
    "cluster_log()",
    "revert_entry({seq}, dry_run => true)",
    "restore({seq}, dry_run => true)",
    "spine_cluster_history(NULL, '{{public.posts}}', '1')",
    "spine_horizon()",
    "spine_pruned()",
    "spine_resolve('posts', 'posts', '{{1}}', '{{}}')",
    "spine_moment('today', 'UTC')",
]
VIEWS = "status config segments consumers archives holds blockers storage spine_open_requests"
TABLES = (
    "archives commits consumers expiries holds imported origin prunes restarts seals structures"
)
READ = [
    *VIEWS.split(),
    *(f"spine_{name}" for name in [*TABLES.split(), "tenant_bindings"]),
    "audit_log_seq",
    "as_of(NULL::posts, now())",
    "diff('posts', now())",
    "reconcile('posts')",
    "marked('deploy')",
    "revert(txs => '{{{tx}}}', dry_run => true)",
    "revert_transaction({tx}, dry_run => true)",
    "config_sql()",
    "checkpoint()",
    "verify()",
    "spine_status()",
    "spine_dumped_secret(NULL)",
    "spine_uses_secret()",
    "spine_verification",
    "spine_config()",
    "spine_segments()",
    "spine_transactions_in_the_way()",
]
CONFIGURE = [
    "spine_secret",
    "enable('posts', full_rows => true)",
    "disable('posts')",
    "enable_schema('public')",
    "enable_schema('public'::regnamespace)",
    "enable_schema('tenant_%')",
    "disable_schema('public')",
    "disable_schema('public'::regnamespace)",
    "snapshot('posts')",
    "configure('node', 'x')",
    "bind_tenant('pg_monitor', 'acme')",
    "mark('deploy')",
    "import('old', $$SELECT 1 AS source_id, now() AS at, 'i' AS op, 't' AS table_name$$)",
    "spine_import_counted('old', $$SELECT 1 AS source_id, now() AS at, 'i' AS op,"
    " 't' AS table_name$$, true, NULL, false)",
    "spine_imported_table('posts')",
    "grant('pg_monitor', 'read')",
    "revoke('pg_monitor', 'read')",
    "reset('why')",
]
REQUESTS = ["spine_erasure_requests", "spine_dumped_request(NULL)"]
ERASE = [
    "erase('posts', '1', 'why')",
    "erase_entries('{{{seq}}}', 'why')",
    "erase_actor('ann', 'why')",
    "erase_tenant('acme', 'why')",
    "erase_matching('text', 'why')",
    "erase_column('posts', 'title', 'why')",
    "spine_erase_here('{{}}', 'why', false)",
    "hold('case', 'why')",
    "release_hold('case', 'why')",
]
MAINTAIN = [
    "seal()",
    "rotate()",
    "prune('2000-01-01')",
    "maintain()",
    "register_consumer('other')",
    "advance_consumer('siem', 1)",
    "drop_consumer('siem')",
    "forget_archive('file:///vault')",
    "spine_note_verification(1, 0)",
    "spine_note_archive('/vault', 0, 0)",
    "spine_answer_request(NULL, '/vault', NULL)",
]
NOBODY = ["spine_beginning", "spine_clock"]
ALL = ANYONE + TENANT + READ + CONFIGURE + REQUESTS + ERASE + MAINTAIN + NOBODY
READER = ANYONE + TENANT + READ
ALLOWED = {
    "stranger": ANYONE,
    "audit_tenant_reader": ANYONE + TENANT,
    "audit_reader": READER,
    "read": READER,
    "configure": READER + CONFIGURE,
    "erase": READER + REQUESTS + ERASE,
    "maintain": READER + REQUESTS + MAINTAIN,
    "audit_admin": READER + CONFIGURE + REQUESTS + ERASE + MAINTAIN,
}
# What a caller with the right is told instead.
OTHER_ANSWERS = {
    "spine_erase_here('{{}}', 'why', false)": "22023",
    "release_hold('case', 'why')": "42704",
}
# What the SQL edition tells everyone, by the start of the call.
SQL_EDITIONS_ANSWERS = {
    "0A000": (
        *("cluster_log", "revert", "restore", "reconcile", "import"),
        *("spine_import_counted", "spine_imported_table"),
        *("checkpoint", "verify", "seal", "erase", "spine_erase_here"),
    ),
    "42883": ("spine_on_workers", "spine_cluster_history"),
    "42501": ("reset",),  # It is for the installing role.
    None: ("audit_log_seq",),  # Capture reads it with the writer's rights.
}


@pytest.fixture(scope="module")
def db(server):
    """Something in each of the extension's tables. Every test leaves it as it is."""
    db = Database(server, copy_of_install(server), extension=False)
    sql = db.connect()
    sql.run(f"""
        CREATE TABLE posts (id int PRIMARY KEY, title text); GRANT ALL ON posts TO PUBLIC;
        SELECT audit.enable('posts'), audit.configure('node', '{SECRET}');
    """)
    db.connect(SUPERUSER).run(f"""
        ALTER DATABASE {db.name} SET audit.allow_drop = on;
        ALTER DATABASE {db.name} SET audit.tenant = 'acme';
    """)
    close_segment(sql, "INSERT INTO posts VALUES (2)")
    mark_archived(sql, 0)
    prune(sql)
    sql.run("SELECT audit.erase('posts', '2', 'asked'); SELECT audit.register_consumer('siem')")
    sql.run("SELECT audit.mark('deploy'); SET audit.actor = 'ann'; SET audit.tenant = 'acme'")
    sql.run(f"INSERT INTO posts VALUES (1, '{SECRET}')")
    sql.run("UPDATE posts SET title = 'b' WHERE id = 1")
    yield db
    db.drop()


def outcome(session, source):
    """The SQLSTATE, or None. Nothing is kept."""
    try:
        with session.transaction(force_rollback=True):
            session.run(f"SELECT * FROM audit.{source}")
    except psycopg.Error as error:
        return error.sqlstate


@pytest.mark.extension_only("anyone may call the SQL edition's helpers, with their own rights")
def test_all_that_any_role_can_reach_is_listed(sql):
    functions = sql.column("""
        SELECT proname FROM pg_proc
        WHERE pronamespace = 'audit'::regnamespace AND prorettype <> 'trigger'::regtype
          AND oid NOT IN (SELECT unnest(ARRAY[typinput, typoutput]::oid[]) FROM pg_type)
          AND has_function_privilege('audit_admin', oid, 'EXECUTE')
    """)
    tables = set(relations(sql, "rpvmS")) - set(segments(sql))
    names = {*functions, *(name.removeprefix("audit.") for name in tables)}
    assert names == {source.partition("(")[0] for source in ALL}


@pytest.mark.parametrize("kind", ["stranger", *RIGHTS, *ROLES])
def test_each_may_do_just_its_part(db, sql, kind):
    role = holder(db) if kind == "stranger" else holder(db, kind)
    ((seq, tx),) = sql.writes("seq, tx", "op = 'UPDATE'")
    expected = {
        source: OTHER_ANSWERS.get(source) if source in ALLOWED[kind] else "42501" for source in ALL
    }
    if kind == "audit_tenant_reader":
        expected["marked('deploy')"] = "P0002"
    if IS_SQL:
        for answer, starts in SQL_EDITIONS_ANSWERS.items():
            expected |= {source: answer for source in ALL if source.startswith(starts)}
    # By login, and as a superuser's session that took the role.
    for session in [db.connect(role), db.connect(options=f"-c role={role}")]:
        found = {source: outcome(session, source.format(seq=seq, tx=tx)) for source in ALL}
        assert found == expected
        for segment in segments(sql):
            reads = outcome(session, segment.removeprefix("audit.")) is None
            assert reads == ("status" in ALLOWED[kind])


def test_a_stranger_cannot_tell_what_exists(db, sql):
    stranger = db.connect(holder(db))
    ((seq, tx),) = sql.writes("seq, tx", "op = 'UPDATE'")

    def message(call):
        with pytest.raises(psycopg.Error) as caught:
            stranger.execute(f"SELECT audit.{call}")
        is_lacking = IS_SQL and call.startswith(SQL_EDITIONS_ANSWERS["0A000"])
        assert caught.value.sqlstate == ("0A000" if is_lacking else "42501")
        return str(caught.value)

    for call, real, absent in [
        ("history('posts', {})", 1, 9),
        ("revert_entry({})", seq, 9**9),
        ("restore({})", seq, 9**9),
        ("revert_transaction({})", tx, 9**9),
        ("revert(actor => '{}')", "ann", "bob"),
        ("marked('{}')", "deploy", "other"),
        ("erase_actor('{}', 'why')", "ann", "bob"),
        ("drop_consumer('{}')", "siem", "other"),
        ("forget_archive('{}')", "file:///vault", "other"),
    ]:
        assert message(call.format(real)) == message(call.format(absent))
    assert stranger.notices == []


def test_a_stranger_learns_nothing_from_null_arguments(db, sql):
    """A function that is STRICT, or that returns early, would skip its check."""
    stranger = db.connect(holder(db))
    # The SQL edition's other helpers have their caller's rights.
    checking = "prosecdef OR NOT proname ^@ 'spine_'" if IS_SQL else "true"
    calls = sql.column(f"""
        SELECT format('%I(%s)', proname, (
            SELECT string_agg(CASE t WHEN 'anyelement'::regtype THEN 'NULL::posts'
                WHEN '"any"'::regtype THEN 'NULL::int'
                WHEN provariadic THEN 'NULL'
                ELSE 'NULL::' || t::regtype END, ', ' ORDER BY n)
            FROM unnest(proargtypes) WITH ORDINALITY a (t, n)))
        FROM pg_proc WHERE pronamespace = 'audit'::regnamespace AND ({checking})
          AND oid NOT IN (SELECT unnest(ARRAY[typinput, typoutput]::oid[]) FROM pg_type)
    """)
    answered = {call.partition("(")[0] for call in calls if outcome(stranger, call) is None}
    assert answered <= {call.partition("(")[0] for call in ANYONE}
