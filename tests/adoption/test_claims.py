"""The actor and the tenant from a request's claims, as PostgREST and Hasura set them."""

import json
from contextlib import contextmanager

import pytest

from growth.helpers import WRITE, configure
from support import refused
from support.edition import IS_SQL

CLAIMS = "request.jwt.claims"


@pytest.fixture(autouse=True)
def policies(sql, posts):
    configure(
        sql, actor_fallback=f"{CLAIMS}->sub", tenant_fallback=f"{CLAIMS}->app_metadata->org_id"
    )


@contextmanager
def request(session, claims, setting=CLAIMS):
    with session.transaction():
        text = claims if isinstance(claims, str) else json.dumps(claims)
        session.run("SELECT set_config(%s, %s, true)", setting, text)
        yield session


def of(user, org):
    return {"sub": user, "app_metadata": {"org_id": org}}


def test_each_request_has_its_own(sql):
    configure(sql, strict_context="on")
    for claims in [of("ann", "acme"), {"role": "anon"}, of("bob", 7), of("cy", None), ""]:
        with request(sql, claims):
            sql.run(WRITE)
    sql.run(WRITE)
    nobody = (None, None)
    expected = [("ann", "acme"), nobody, ("bob", "7"), ("cy", None), nobody, nobody]
    assert sql.writes("actor, tenant") == expected


def test_hasuras_setting(sql):
    configure(sql, tenant_fallback="hasura.user->x-hasura-org-id")
    with request(sql, {"x-hasura-org-id": "acme"}, "hasura.user"):
        sql.run(WRITE)
    assert sql.writes("tenant") == [("acme",)]


def test_a_comment_a_setting_and_the_row_come_first(sql):
    with request(sql, of("ann", "claimed")):
        sql.run(f"{WRITE} /*audit_tenant='commented'*/")
        sql.run(WRITE)
        sql.run(f"SET LOCAL audit.tenant = 'set'; {WRITE}")
        sql.run(f"SET LOCAL audit.tenant = ''; {WRITE}")
        sql.run(f"SELECT audit.enable('posts', tenant_column => 'title'); {WRITE}")
    tenants = ["commented", "claimed", "set", "claimed", "a"]
    assert sql.writes("actor, tenant") == [("ann", tenant) for tenant in tenants]


def test_an_empty_comment_is_like_an_empty_setting(sql):
    with request(sql, of("ann", "acme")):
        sql.run("SELECT audit.set_context('set', 'set')")
        sql.run(f"{WRITE} /*audit_actor='',audit_tenant=''*/")
    assert sql.writes("actor, tenant") == [("ann", "acme")]


def test_bad_claims_fail_the_write_each_time(sql):
    for sqlstate, claims in [("22023", "{"), ("22001", of("ann", "a" * 1025))] * 2:
        with refused(sqlstate, "" if IS_SQL else CLAIMS), request(sql, claims):
            sql.run(WRITE)
    sql.run(WRITE)
    assert sql.writes("actor, tenant") == [(None, None)]


def test_strict_context_refuses_claims_that_outlive_the_request(sql):
    configure(sql, actor_fallback=None, strict_context="on")
    sql.run("SELECT set_config(%s, %s, false)", CLAIMS, json.dumps(of("ann", "acme")))
    with refused("22023", CLAIMS):
        sql.run(WRITE)


def test_the_policy_is_checked_and_can_be_ended(sql):
    with refused("22023"):
        configure(sql, tenant_fallback="->org")
    with request(sql, of("ann", "acme")):
        sql.run(WRITE)
        configure(sql, tenant_fallback=None)
        sql.run(WRITE)
    assert sql.writes("actor, tenant") == [("ann", "acme"), ("ann", None)]


def test_a_tenant_reader_sees_the_claimed_tenant(db, sql):
    for org in ["acme", "zenith", None]:
        with request(sql, of("ann", org)):
            sql.run(WRITE)
    role = db.role("authenticated", "audit_tenant_reader")
    reader = db.connect(role, prepare_threshold=0)

    def seen(claims):
        with request(reader, claims):
            whole = reader.column("SELECT tenant FROM audit.audit_log")
            assert reader.column("SELECT tenant FROM audit.history('posts', 1)") == whole
        return whole

    assert [seen(of("ann", org)) for org in ["acme", "zenith", None]] == [["acme"], ["zenith"], []]
    assert seen("") == []
    sql.run("SELECT audit.bind_tenant(%s, 'zenith')", role)
    assert seen(of("ann", "acme")) == ["zenith"]
