"""The manual's policies for PostgREST, Supabase and Hasura.

Neither server is in a package. These tests replay the statements that their sources build:
PostgREST's PreQuery.hs and Statements.hs, and Hasura's MonadTx.hs.
"""

import json

import pytest
from psycopg import RawCursor
from psycopg.sql import Literal

from frameworks.manual import blocks
from support import refused
from support.skipping import needs_version

POSTGREST_POLICIES, HASURA_POLICIES = blocks("PostgREST")
ALICE = "8d0fd2b3-9ca7-4a5b-b1c2-0f3a6d7e8f90"
SETTINGS = ["search_path", "role", "request.jwt.claims", "request.method", "request.path"]
SETTINGS += ["request.headers", "request.cookies"]
PREAMBLE = "select " + ", ".join(
    f"set_config('{name}', ${number}, true)" for number, name in enumerate(SETTINGS, 1)
)
INSERT = """
    INSERT INTO "public"."posts"("title") SELECT "pgrst_body"."title"
    FROM (SELECT $1::json AS json_data) pgrst_payload,
    LATERAL (SELECT "title" FROM json_to_record(pgrst_payload.json_data) AS _("title" text))
      pgrst_body
    RETURNING "public"."posts".*
"""
DELETE = 'DELETE FROM "public"."posts" WHERE "public"."posts"."id" = $1 RETURNING 1'
READ = 'SELECT "public"."changes".* FROM "public"."changes"'


@pytest.fixture
def developer(db, sql, web):
    """Sets the policies, and is no superuser."""
    role = db.role("developer")
    sql.run("SELECT audit.grant(%s, 'configure')", role)
    return db.connect(role)


@pytest.fixture
def postgrest(db, sql, web, developer):
    """Makes requests on one connection, as a login that has no rights until it switches role."""
    developer.run(POSTGREST_POLICIES)
    login = db.role("authenticator", member_of=web)
    sql.run(f"ALTER ROLE {login} NOINHERIT; GRANT DELETE ON posts TO {web}")
    connection = db.connect(login)

    def request(claims, statement, *parameters):
        method = {INSERT: "POST", DELETE: "DELETE", READ: "GET"}[statement]
        values = ['"public", "public"', web, json.dumps(claims | {"role": web}), method, "/posts"]
        mode = "READ ONLY" if method == "GET" else "READ WRITE"
        main = f"""
            WITH pgrst_source AS ({statement})
            SELECT coalesce(json_agg(_postgrest_t), '[]') AS body
            FROM (SELECT * FROM pgrst_source) _postgrest_t
        """
        cursor = RawCursor(connection)
        connection.run(f"BEGIN ISOLATION LEVEL READ COMMITTED {mode}")
        try:
            cursor.execute(PREAMBLE, [*values, "{}", "{}"], prepare=True)
            return cursor.execute(main, parameters, prepare=True).fetchone()[0]
        finally:
            connection.run("COMMIT")

    connection.prepare_threshold = 0
    return request


def supabase(user, org):
    """Its users can edit `user_metadata`."""
    return {"sub": user, "app_metadata": {"org_id": org}, "user_metadata": {"org_id": "edited"}}


def test_postgrest_names_the_actor_and_tenant(postgrest, sql, web):
    body = json.dumps({"title": "/*audit_actor='mallory'*/"})
    for claims in [supabase(ALICE, "acme"), {}, supabase("bob", 7), {"sub": "carol"}]:
        assert len(postgrest(claims, INSERT, body)) == 1
    postgrest(supabase("d'arcy", None), DELETE, "1")
    assert sql.writes("op, actor, tenant, db_role") == [
        ("INSERT", ALICE, "acme", web),
        ("INSERT", None, None, web),
        ("INSERT", "bob", "7", web),
        ("INSERT", "carol", None, web),
        ("DELETE", "d'arcy", None, web),
    ]


def test_postgrest_can_require_a_user(postgrest, developer, sql):
    developer.run("SELECT audit.enable('posts', require_actor => true)")
    postgrest({"sub": "alice"}, INSERT, '{"title": "Vase"}')
    with refused("23502", "actor"):
        postgrest({}, INSERT, '{"title": "Urn"}')
    assert sql.column("SELECT title FROM posts") == ["Vase"]


def test_the_claims_confine_a_tenant_reader(postgrest, sql, web):
    needs_version(sql, 15, "security_invoker")
    sql.run(f"""
        CREATE VIEW changes WITH (security_invoker) AS SELECT actor FROM audit.audit_log;
        GRANT SELECT ON changes TO {web};
        GRANT audit_tenant_reader TO {web};
    """)
    users = [supabase("alice", "acme"), supabase("bob", "other"), {}]
    for claims in users:
        postgrest(claims, INSERT, '{"title": "Vase"}')
    seen = [postgrest(claims, READ) for claims in users]
    assert seen == [[{"actor": "alice"}], [{"actor": "bob"}], []]


def test_hasura_names_the_actor_and_tenant(db, sql, web, developer):
    developer.run(HASURA_POLICIES)
    hasura = db.connect(web)
    for session in [
        {"x-hasura-role": "user", "x-hasura-user-id": "d'arcy", "x-hasura-org-id": "acme"},
        {"x-hasura-role": "admin"},
    ]:
        hasura.run("BEGIN ISOLATION LEVEL READ COMMITTED READ WRITE")
        hasura.run(f'SET LOCAL "hasura.user" = {Literal(json.dumps(session)).as_string()}')
        hasura.run("WITH added AS (INSERT INTO posts (title) VALUES ('a') RETURNING *) TABLE added")
        hasura.run("COMMIT")
    # Outside a mutation the setting is left empty, which is no JSON.
    hasura.run("INSERT INTO posts (title) VALUES ('b')")
    assert sql.writes("actor, tenant") == [("d'arcy", "acme"), (None, None), (None, None)]
