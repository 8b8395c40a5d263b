"""Values whose type changes while a writer is connected."""


def test_types_changed_after_the_first_write(db, sql):
    sql.run("""
        CREATE TYPE mood AS ENUM ('calm');
        CREATE TYPE note AS (gone int, m mood);
        CREATE TABLE diary (id int PRIMARY KEY, n note);
        SELECT audit.enable('diary');
    """)
    app = db.connect()
    app.run("INSERT INTO diary VALUES (1, '(1,calm)')")
    sql.run("ALTER TYPE mood RENAME VALUE 'calm' TO 'still'")
    sql.run("ALTER TYPE note DROP ATTRIBUTE gone, ADD ATTRIBUTE added text")
    app.run("INSERT INTO diary VALUES (2, '(still,x)'); DELETE FROM diary WHERE id = 1")
    assert sql.writes("coalesce(new_values, old_values) -> 'n'") == [
        ({"gone": 1, "m": "calm"},),
        ({"m": "still", "added": "x"},),
        ({"m": "still", "added": None},),
    ]
