"""Who may rotate, prune and keep consumers, and who may look."""

import pytest

from growth.helpers import WRITE, close_segment, last_seq, mark_archived, numbers, prune
from past.helpers import Copies, reconcile
from proof.helpers import whole_log
from support import refused
from support.edition import IS_SQL

LOOK = [
    "audit.segments",
    "audit.consumers",
    "audit.archives",
    "audit.holds",
    "audit.blockers",
    "audit.storage",
    "audit.spine_archives",
    "audit.spine_open_requests",
    "audit.spine_structures",
    "audit.spine_prunes",
    "audit.spine_holds",
    "audit.spine_expiries",
]
MAINTAIN = ["audit.rotate()", "audit.maintain()", "audit.prune('infinity')"]
KEEP = [
    "audit.register_consumer('siem')",
    "audit.advance_consumer('siem', 1)",
    "audit.drop_consumer('siem')",
    "audit.spine_note_archive('file:///vault', 0, 0)",
    "audit.spine_answer_request(NULL, 'file:///vault', NULL)",
    "audit.forget_archive('file:///vault')",
    "audit.spine_erasure_requests",
    "audit.hold('case 17', 'a lawsuit')",
    "audit.release_hold('case 17', 'settled')",
]
INTERNAL = ["audit.spine_log('prune', '{}', NULL)"]

pytestmark = pytest.mark.usefixtures("posts")


@pytest.mark.parametrize(
    ("kind", "allowed"),
    [
        ("stranger", []),
        ("owner", []),
        ("audit_tenant_reader", []),
        ("audit_reader", LOOK),
        ("audit_admin", LOOK + MAINTAIN + KEEP),
    ],
)
def test_each_role_may_do_just_its_part(db, sql, kind, allowed):
    role = db.role("someone", kind if kind.startswith("audit") else None)
    if kind == "owner":
        sql.run(f"ALTER TABLE posts OWNER TO {role}")
    end = last_seq(sql)
    # By login, and as a superuser's session that took the role.
    for session in [db.connect(role), db.connect(options=f"-c role={role}")]:
        for source in LOOK + MAINTAIN + KEEP + INTERNAL:
            if source in allowed:
                session.run(f"SELECT * FROM {source}")
            else:
                with refused("42501"):
                    session.run(f"SELECT * FROM {source}")
    acts = sql.rows("SELECT action, db_role FROM audit.audit_log WHERE seq > %s ORDER BY seq", end)
    expected = ["prune", "register_consumer", "drop_consumer", "archive", "forget_archive"]
    expected += ["hold", "release_hold"]
    if IS_SQL:  # Its maintain does not seal, so the first session's entries are not pruned.
        expected = expected[1:] * 2
    assert acts == [(action, role) for action in expected if kind == "audit_admin"]


def test_a_grant_on_the_functions_is_not_enough(db, sql):
    close_segment(sql, WRITE)
    mark_archived(sql, 0)
    role = db.role("someone")
    sql.run(f"GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA audit TO {role}")
    before, session = whole_log(sql), db.connect(role)
    for source in ["audit.spine_segments()", *MAINTAIN]:
        with refused("42501"):
            session.run(f"SELECT * FROM {source}")
    assert (whole_log(sql), numbers(sql)) == (before, [0, 1])


def test_a_grant_on_the_functions_lets_nobody_write_an_admin_entry(db, sql):
    role = db.role("someone")
    sql.run(f"GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA audit TO {role}")
    session = db.connect(role)
    for source in [INTERNAL[0], *KEEP]:
        with refused("42501"):
            session.run(f"SELECT * FROM {source}")


def test_readers_read_a_pruned_log(db, sql):
    close_segment(sql, WRITE, "ALTER TABLE posts RENAME TO notes")
    prune(sql)
    sql.run("GRANT SELECT ON notes TO PUBLIC")
    reader = db.connect(db.role("reader", "audit_reader"))
    copies = Copies(reader, "notes")
    for tenant in ("acme", "other"):
        sql.run(f"SET LOCAL audit.tenant = '{tenant}'; UPDATE notes SET n = n + 1")
    copies.check()
    assert reconcile(reader, "notes") == []
    tenant = db.connect(db.role("app", "audit_tenant_reader"), options="-c audit.tenant=acme")
    assert tenant.column("SELECT new_values FROM audit.history('notes', 1)") == [{"n": 2}]


@pytest.mark.parametrize("table", ["audit.spine_prunes", "audit.spine_structures"])
def test_what_prune_keeps_is_append_only(sql, table):
    close_segment(sql)
    prune(sql)
    for statement in ["DELETE FROM", "TRUNCATE"]:
        with refused("42501", "append-only"):
            sql.run(f"{statement} {table}")
