"""The log that most of the viewer's tests look at."""

from contextlib import contextmanager

ACME_TOKEN = "acme-token-0123456789"

SHOP = """
    CREATE TABLE people (actor text, name text);
    INSERT INTO people VALUES ('u1', 'Alice Hart'), ('u2', 'Bob Okafor');
    CREATE TABLE items (
        id int PRIMARY KEY, shop text, title text, about text, price numeric, details jsonb,
        pin text, cost int
    );
    SELECT audit.enable('items', tenant_column => 'shop', redact => '{pin}', exclude => '{cost}');
"""

# Each is one transaction, with its actor and its reason.
STORY = [
    (
        "u1",
        "new stock",
        """INSERT INTO items
           SELECT n, 'acme', 'Item ' || n, 'An oak chest with light wear on the lid.', 100,
                  '{"size": {"height": 40, "width": 90}}', '1234', 5
           FROM generate_series(1, 110) n""",
    ),
    ("u3", "new stock", "INSERT INTO items (id, shop, title) VALUES (200, 'globex', 'Globe')"),
    ("u2", "clearance", "UPDATE items SET price = 10 WHERE id <= 3"),
    (
        "u1",
        "valuation",
        """UPDATE items SET about = 'An elm chest with light wear on the base.', pin = '4321',
               details = jsonb_set(details, '{size,height}', '45')
           WHERE id = 1""",
    ),
]


def write(sql, actor, reason, statement):
    with sql.transaction():
        sql.run("SELECT audit.set_context(%s, reason => %s)", actor, reason)
        sql.run(statement)


def stock(sql):
    sql.run(SHOP)
    for step in STORY:
        write(sql, *step)


def events(sql, action, count=1):
    """Of acme's, so that both tokens see them."""
    with sql.transaction():
        sql.run("SELECT audit.set_context('u1', 'acme')")
        return sql.column(
            "SELECT audit.record_event(%s) FROM generate_series(1, %s)", action, count
        )


def logged(shop, *conditions):
    where = " AND ".join(["true", *conditions])
    return shop.connect().column(f"SELECT seq FROM audit.audit_log WHERE {where} ORDER BY seq DESC")


@contextmanager
def held_up(shop):
    """Makes every search of the log wait."""
    sql = shop.connect()
    with sql.transaction():
        sql.run("LOCK audit.audit_log")
        yield sql


def waiting(sql):
    """How many sessions wait for this one."""
    return sql.value("""
        SELECT count(*) FROM pg_locks
        WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))
    """)
