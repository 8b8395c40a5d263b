"""What the columns of an entry hold."""

import uuid

from support.edition import IS_SQL


def test_columns_that_nothing_fills_are_null(sql, posts):
    sql.run("UPDATE posts SET n = 1")
    unset = """
        actor, tenant, request_id, reason, ip, metadata, application, node, source, source_id,
        old_exact, new_exact
    """
    assert sql.writes(f"num_nonnulls({unset}), erased") == [(0, False)]


def test_seq_follows_the_order_of_writing_and_tx_groups_it(db, sql, posts):
    first, second = db.connect(), db.connect()
    first.run("BEGIN; INSERT INTO posts VALUES (2)")
    second.run("BEGIN; INSERT INTO posts VALUES (3)")
    first.run("INSERT INTO posts VALUES (4)")
    second.run("INSERT INTO posts VALUES (5); COMMIT")
    first.run("COMMIT")
    first.run("INSERT INTO posts VALUES (6)")
    seq = dict(sql.writes("record_id, seq"))
    assert sql.writes("record_id, tx") == [
        ("2", seq["2"]),
        ("3", seq["3"]),
        ("4", seq["2"]),
        ("5", seq["3"]),
        ("6", seq["6"]),
    ]


def test_at_is_the_clock_time_of_each_change(sql, posts):
    sql.run("BEGIN")
    clock = [sql.value("SELECT clock_timestamp()")]
    for n in 1, 2:
        sql.run(f"SELECT pg_sleep(0.002); UPDATE posts SET n = {n}")
        clock.append(sql.value("SELECT clock_timestamp()"))
    (first,), (second,) = sql.writes("at")
    assert clock[0] < first <= clock[1] < second <= clock[2]


def test_id_is_a_version_7_uuid_and_the_seed_is_128_random_bits(db, sql, posts):
    start = sql.value("SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)")
    db.connect().run("INSERT INTO posts SELECT generate_series(2, 501)")
    db.connect().run("INSERT INTO posts SELECT generate_series(502, 1001)")
    end = sql.value("SELECT ceil(extract(epoch FROM clock_timestamp()) * 1000)")
    ids, seeds = zip(*sql.writes("id, seed"), strict=True)

    assert len(set(ids)) == len(set(seeds)) == 1000
    assert {(each.version, each.variant) for each in ids} == {(7, uuid.RFC_4122)}
    assert all(start <= each.int >> 80 <= end for each in ids)
    assert {len(seed) for seed in seeds} == {16}
    # The SQL edition's seed is a version 4 UUID, which has six fixed bits.
    for bit in set(range(128)) - ({62, 63, 76, 77, 78, 79} if IS_SQL else set()):
        assert 350 < sum(int.from_bytes(seed, "big") >> bit & 1 for seed in seeds) < 650
    for public, seed in zip(ids, seeds, strict=True):
        assert public.bytes[-6:] not in seed


def test_xid_is_the_top_transactions(sql, posts):
    sql.run("BEGIN; SAVEPOINT s; UPDATE posts SET n = 1")
    assert sql.writes("xid = pg_current_xact_id()") == [(True,)]


def test_login_role_and_role_in_effect(db, sql, posts):
    group = db.role("editors")
    member = db.role("member", member_of=group)
    sql.run(f"GRANT SELECT, UPDATE ON posts TO {group}")
    sql.run("""
        CREATE FUNCTION bump() RETURNS void SECURITY DEFINER LANGUAGE sql
          AS 'UPDATE posts SET n = n + 1'
    """)
    app = db.connect(member)
    bump = "UPDATE posts SET n = n + 1"
    app.run(f"{bump}; SET LOCAL ROLE {group}; {bump}")
    app.run(bump)
    app.run("SELECT bump()")
    sql.run(f"SET SESSION AUTHORIZATION {member}; {bump}; RESET SESSION AUTHORIZATION")
    assert sql.writes("db_user, db_role") == [
        (member, member),
        (member, group),
        (member, member),
        (member, member),
        ("postgres", member),
    ]


def test_renamed_role_is_logged_under_its_new_name(db, sql, posts):
    role = db.role("before")
    sql.run(f"GRANT UPDATE ON posts TO {role}")
    app = db.connect(role)
    app.run("UPDATE posts SET n = 1")
    sql.run(f'ALTER ROLE {role} RENAME TO "After {role}"')
    app.run("UPDATE posts SET n = 2")
    assert sql.writes("db_user, db_role") == [(role, role), (f"After {role}", f"After {role}")]


def test_application_name(db, sql, posts):
    app = db.connect(application_name="shop")
    app.run("UPDATE posts SET n = 1; SET application_name = 'job'; UPDATE posts SET n = 2")
    app.run("SET application_name = ''; UPDATE posts SET n = 3")
    assert sql.writes("application") == [("shop",), ("job",), (None,)]
