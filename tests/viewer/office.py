"""Records with children, foreign keys and a long past, all of them acme's."""

from viewer.shop import write

MARKUP = "<img src=x onerror=alert(1)>"

TABLES = """
    CREATE TABLE customers (id int PRIMARY KEY, name text, email text);
    CREATE TABLE orders (
        id int PRIMARY KEY, customer_id int REFERENCES customers, title text, status text, note text
    );
    CREATE TABLE lines (id int PRIMARY KEY, order_id int REFERENCES orders, amount int);
    CREATE TABLE meters (id int PRIMARY KEY, place text, reading int);
    SELECT audit.enable('customers'), audit.enable('orders'), audit.enable('meters');
    SELECT audit.enable('lines', parent => 'order_id');
"""
STORY = [
    ("u1", f"INSERT INTO customers VALUES (7, 'Ann Lee', 'ann@example.com'), (8, '{MARKUP}', '')"),
    ("u1", "INSERT INTO orders VALUES (1, 7, 'Spring order', 'placed', 'Leave it at the door.')"),
    ("u1", "INSERT INTO lines VALUES (1, 1, 2)"),
    ("u2", "UPDATE orders SET status = 'paid'"),
    ("u2", "UPDATE lines SET amount = 3"),
    (None, "UPDATE orders SET customer_id = 8, note = 'Leave it at the gate.'"),
    ("u1", "INSERT INTO meters VALUES (1, 'hall', 0)"),
    ("u2", "DO $$ BEGIN FOR n IN 1..110 LOOP UPDATE meters SET reading = n; END LOOP; END $$"),
]


def open_office(database):
    """Gives a connection that goes on writing for acme."""
    sql = database.connect(options="-c audit.tenant=acme")
    sql.run(TABLES)
    for actor, statement in STORY:
        write(sql, actor, None, statement)
    return sql


def seqs_of(sql, table):
    """Oldest first."""
    return [seq for (seq,) in sql.writes("seq", f"table_name = 'public.{table}'")]
