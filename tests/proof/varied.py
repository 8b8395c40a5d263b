"""A log with every kind of entry, and with the values that an encoding could get wrong."""

from proof.helpers import erase, erase_actor, erase_entries, seqs
from support.edition import IS_SQL

ODD = 'a"b\\c\td'
EVENTS = "action IN ('plain', 'mixed', 'half')"
# Each step commits.
STEPS = [
    "SELECT audit.configure('node', 'eu-1')",
    f'''CREATE TABLE things (
            id int PRIMARY KEY, name text, "{ODD.replace('"', '""')}" text, "größe" numeric,
            doc jsonb, f float8, list int[], word text, owner text);
        SELECT audit.enable('things', redact => '{{word}}', context_columns => '{{owner}}');
        CREATE TABLE pairs (a text, b int, c date, PRIMARY KEY (a, b));
        CREATE TABLE notes (line text);
        SELECT audit.enable('pairs'), audit.enable('notes')''',
    r"""SELECT audit.set_context('ann', 'acme', 'r-1', '192.0.2.7', 'ticket "7"', '{"via": "web"}');
        INSERT INTO things VALUES
            (1, E'\x01\b\f\n\r\t\x1f\x7f/\\"', '}, "x": {', 1.50, 'null', '-0', '[2:3]={1,2}',
             'secret', 'ann'),
            (2, 'é☃😀', '', 1e40, '{"ää": {"": [], "abc": {}}, "b": [1.0, -1e-20, true]}', 'NaN',
             '{}', NULL, 'bob'),
            (3, repeat('long ', 3000), NULL, -0.000, '"{"', 1e300, NULL, NULL, NULL)""",
    """SELECT audit.set_context('bob', ip => '2001:db8::1/64', metadata => '{}');
       UPDATE things SET doc = NULL, f = 0, word = 'other' WHERE id = 1;
       UPDATE things SET id = 4 WHERE id = 1;
       INSERT INTO pairs VALUES ('z"', 7, '2024-02-29'), ('', -1, 'infinity');
       INSERT INTO notes VALUES ('a'), (NULL);
       UPDATE notes SET line = 'b'""",
    "SELECT audit.snapshot('things')",
    "SET LOCAL audit.ip = '10.0.0.0/8'; ALTER TABLE things RENAME name TO title",
    "SET LOCAL audit.actor = '{'; DELETE FROM things WHERE id IN (2, 4); TRUNCATE pairs",
    r"""SET LOCAL audit.tenant = 'zenith';
        SELECT audit.record_event('bare'),
            audit.record_event('empty', '', '', '{}', '{}', '{}'),
            audit.record_event('plain', 'user', 'u1', '[1, {"a": 2}]', '"text"'),
            audit.record_event('mixed', 'user', 'u2', 'null', '{"a": null}', '{"a": 1}'),
            audit.record_event('half', 'user', 'u3', '{}', '{"a": 1}'),
            audit.record_event('keys', 'user', 'u4',
                '{"": 0, "\n": 1, " ": 2, "A": 3, "\"": 4, "#": 5, "\\": 6, "\u0001": 7}',
                '{"z": 0, "aa": 1, "é": 2, "￮": 3, "😀": 4, "column:seed": 5, "a": 6}',
                '{"value:a": 1, "\t": 2}')""",
]


def write(sql):
    for step in STEPS:
        sql.run(step)


def erasures(sql):
    """Erases in every way, some entries repeatedly, and pauses after each."""
    # The SQL edition cannot erase entries by their numbers.
    by_number = not IS_SQL
    for act, changed in [
        (lambda: erase(sql, "things", "4", ["doc", ODD, "größe"]), 5),
        (lambda: erase(sql, "things", "4", ["owner"]), 5),
        (lambda: erase(sql, "things", "2"), 3),
        (lambda: erase(sql, "pairs", '["z\\"", 7]', ["c"]), 2),
        (lambda: erase(sql, "user", "u4", ["\n", "\\", "😀", "", "\t"]), 1),
        *[(lambda: erase_entries(sql, seqs(sql, EVENTS)), 3)] * by_number,
        (lambda: erase_actor(sql, "ann"), 3),
        *[(lambda: erase_entries(sql, seqs(sql, "action = 'erase'")[:1]), 1)] * by_number,
        (lambda: erase(sql, "user", "u4"), 1),
        (lambda: sql.value("SELECT audit.erase_matching('KEYS', 'request 17')"), 1),
        (lambda: sql.value("SELECT audit.erase_tenant('zenith', 'request 17')"), 6),
    ]:
        assert act() == changed
        yield


def write_and_erase(sql):
    write(sql)
    list(erasures(sql))
