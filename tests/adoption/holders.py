"""Login roles by what they hold."""

from support import Database

RIGHTS = ["read", "configure", "erase", "maintain"]
ROLES = ["audit_tenant_reader", "audit_reader", "audit_admin"]


def holder(db: Database, *held: str) -> str:
    """Each of `held` is a right in this database, or one of the three roles."""
    role = db.role("holder", ", ".join(name for name in held if name in ROLES))
    with db.connect() as sql:
        for right in set(held) - set(ROLES):
            sql.run("SELECT audit.grant(%s, %s)", role, right)
    return role
