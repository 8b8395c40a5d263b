"""A server on which some people may revert, by their tokens or through a proxy."""

import json

from api.story import TOKENS

DANA = "dana-0123456789abcdef"
HEADER = "X-Forwarded-Email"
REVERTER = "erin@example.com"
BEHIND_A_PROXY = ("--person-header", HEADER, "--trusted-proxy", "127.0.0.1")
WITH_REVERTS = ("--allow-revert", *BEHIND_A_PROXY, "--reverter", REVERTER)
TEAM_TOKENS = {
    "AUDIT_SPINE_REVERT_TOKENS": json.dumps({"dana": DANA}),
    "AUDIT_SPINE_TENANT_TOKENS": json.dumps(TOKENS),
}


def team_settings(database, rights="SELECT, INSERT, UPDATE, DELETE"):
    """With a login role that has these rights on the tables that exist by now."""
    role = database.role("viewer", "audit_reader, audit_tenant_reader")
    with database.connect() as sql:
        sql.run(f"GRANT {rights} ON ALL TABLES IN SCHEMA public TO {role}")
    return {"PGUSER": role} | TEAM_TOKENS
