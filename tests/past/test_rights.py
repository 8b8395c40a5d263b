"""Reading and reverting run with the caller's own rights."""

import pytest

from past.helpers import as_of, now, reconcile, revert, revert_entry, rows, write
from support import refused


class Update:
    """One update of `posts`, and what a caller may try to do about it."""

    def __init__(self, sql):
        self.before = now(sql)
        self.tx = write(sql, "SET LOCAL audit.tenant = 'acme'; UPDATE posts SET n = 1")
        ((self.seq,),) = sql.writes("seq")

    def assert_out_of_reach(self, caller, *, even_the_row=True):
        of_one_row = [
            lambda: as_of(caller, "posts", self.before, 1),
            lambda: revert_entry(caller, self.seq),
        ]
        for call in (
            lambda: as_of(caller, "posts", self.before),
            lambda: reconcile(caller, "posts"),
            lambda: revert(caller, self.tx),
            lambda: revert(caller, self.tx, dry_run=True),
            *(of_one_row if even_the_row else []),
        ):
            with refused("42501"):
                call()

    def assert_readable(self, caller):
        assert as_of(caller, "posts", self.before) == [(1, "a", 0)]
        assert as_of(caller, "posts", self.before, 1) == [(1, "a", 0)]
        assert reconcile(caller, "posts") == []
        assert caller.rows("SELECT field, value FROM audit.blame('posts', 1)") == [("n", 1)]


@pytest.fixture
def update(sql, posts):
    return Update(sql)


def caller_with(db, sql, member_of, privileges):
    role = db.role("caller", member_of)
    if privileges:
        sql.run(f"GRANT {privileges} ON posts TO {role}")
    return db.connect(role)


def test_a_reader_reads_but_cannot_write_by_reverting(db, sql, update):
    reader = caller_with(db, sql, "audit_reader", "SELECT")
    update.assert_readable(reader)
    for dry_run in (True, False):
        with refused("42501"):
            revert(reader, update.tx, dry_run=dry_run)
    assert rows(sql, "posts") == [(1, "a", 1)]


def test_a_revert_is_the_callers_own_write(db, sql, update):
    editor = caller_with(db, sql, "audit_reader", "SELECT, UPDATE")
    revert(editor, update.tx)
    assert sql.writes("db_user, new_values")[-1] == (editor.info.user, {"n": 0})
    deleted = write(sql, "DELETE FROM posts")
    with refused("42501"):
        revert(editor, deleted)


def test_triggers_run_as_the_caller(db, sql, update):
    sql.run("""
        CREATE FUNCTION sign() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN NEW.title = current_user; RETURN NEW; END $$;
        CREATE TRIGGER sign BEFORE UPDATE ON posts FOR EACH ROW EXECUTE FUNCTION public.sign();
    """)
    editor = caller_with(db, sql, "audit_reader", "ALL")
    revert(editor, update.tx)
    assert rows(sql, "posts") == [(1, editor.info.user, 0)]


@pytest.mark.parametrize(
    ("member_of", "privileges"),
    [
        (None, "ALL"),
        ("audit_tenant_reader", "ALL"),
        ("audit_reader", None),
        ("audit_reader", "SELECT (id, title)"),
    ],
    ids=["no log", "one tenant's log", "no table", "some columns"],
)
def test_the_whole_log_and_the_whole_table_are_needed(db, sql, update, member_of, privileges):
    caller = caller_with(db, sql, member_of, privileges)
    caller.run("SET audit.tenant = 'acme'")
    update.assert_out_of_reach(caller, even_the_row=member_of != "audit_tenant_reader")
    assert rows(sql, "posts") == [(1, "a", 1)]


def test_owning_the_table_gives_no_right_to_its_log(db, sql, update):
    owner = db.role("owner")
    sql.run(f"ALTER TABLE posts OWNER TO {owner}; SET ROLE {owner}")
    update.assert_out_of_reach(sql)
    with refused("42501"):
        sql.run("SELECT * FROM audit.blame('posts', 1)")
    with refused("42501"):
        sql.run("SELECT audit.snapshot('posts')")


def test_row_security_on_the_table_is_refused_unless_the_caller_is_exempt(db, sql, update):
    caller = caller_with(db, sql, "audit_reader", "ALL")
    role = caller.info.user
    sql.run("ALTER TABLE posts ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON posts USING (n > 1)")
    update.assert_out_of_reach(caller)
    sql.run(f"ALTER TABLE posts OWNER TO {role}")
    update.assert_readable(caller)
    sql.run("ALTER TABLE posts FORCE ROW LEVEL SECURITY")
    update.assert_out_of_reach(caller)
    sql.run(f"ALTER ROLE {role} BYPASSRLS")
    update.assert_readable(caller)


def test_a_right_that_was_taken_away_is_missed_at_once(db, sql, update):
    reader = caller_with(db, sql, "audit_reader", "SELECT")
    update.assert_readable(reader)
    sql.run(f"REVOKE audit_reader FROM {reader.info.user}")
    update.assert_out_of_reach(reader)


def test_blame_and_changes_show_a_tenant_its_own_entries_only(db, sql, update):
    sql.run("SET LOCAL audit.tenant = 'other'; UPDATE posts SET title = 'b'")
    tenant = caller_with(db, sql, "audit_tenant_reader", "SELECT")
    blame = "SELECT field, value FROM audit.blame('posts', 1)"
    changes = "SELECT c.* FROM audit.audit_log l, audit.changes(l) c"
    assert tenant.rows(blame) == tenant.rows(changes) == []
    tenant.run("SET audit.tenant = 'acme'")
    assert tenant.rows(blame) == [("n", 1)]
    assert tenant.rows(changes) == [("n", 0, 1)]


def test_snapshot_is_for_administrators(db, sql, posts):
    with refused("42501"):
        caller_with(db, sql, "audit_reader", "ALL").run("SELECT audit.snapshot('posts')")
    admin = caller_with(db, sql, "audit_admin", "SELECT")
    assert admin.value("SELECT audit.snapshot('posts')") == 1
