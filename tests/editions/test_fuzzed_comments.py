"""Each edition has its own parser of comments. Random statements must get the same context."""

from collections import Counter
from random import Random

import psycopg
import pytest

from soak.fuzzing import SCALE, SEED

KEYS = ["audit_actor", "audit_tenant", "audit_request_id", "audit_reason"]
CONTEXT = "actor, tenant, request_id, reason"
DECOYS = ["/*audit_actor='decoy'*/", "/*audit_actor=decoy*/", ";/*audit_tenant='decoy'*/;"]
SIGNS = [
    "'",
    '"',
    "\\",
    "$",
    "$$",
    "$a$",
    ";",
    "/*",
    "*/",
    "--",
    "*",
    "/",
    "\n",
    "\r",
    " ",
    "é",
    "E",
]
BLANKS = ["", "", " ", " ", "\n", "\t", "\r\n", "\f"]
IN_VALUES = ["a", "b", "é", "%20", "%C3%AB", "%27", "\\'", "%", "%4", "+", ",", "=", " ", ";", "$$"]
ODD_IN_VALUES = ["'", "''", "\\", "\\\\", "%ff", "%00", "%5C", "\n", "--", '"', "audit_actor="]
PROSE = ["note", "it's", "a = b", "x=", "'", ",", " ", "\n", ";", "--", "$$", '"', "é", "\u2003"]


class Texts:
    def __init__(self, random, escapes):
        self.random, self.escapes = random, escapes

    def some(self, pieces, most):
        return "".join(self.random.choices(pieces, k=self.random.randint(0, most)))

    def seldom(self):
        return self.random.random() < 0.06

    def blank(self):
        return self.random.choice(BLANKS)

    def pair(self):
        key = self.random.choice([*KEYS, "route", "audit_other", "my_audit_actor", "AUDIT_ACTOR"])
        value = self.some(IN_VALUES + ODD_IN_VALUES * self.seldom(), 3)
        quoted = value if self.seldom() and self.seldom() else f"'{value}'"
        return self.blank().join(["", key, "=", quoted, ""])

    def comment(self):
        """Its inside never ends in a sign that would join the closing one."""
        if self.random.random() < 0.15:
            return "--" + self.quotable().replace("\n", "").replace("\r", "") + "\n"
        inside = []
        for _ in range(self.random.randint(0, 2)):
            if self.seldom():
                inside.append(f"/*{self.pair()}*/ ")
            else:
                inside.append(self.some(PROSE, 3) if self.seldom() else self.pair())
        return f"/*{(self.blank() if self.seldom() else ',').join(inside)}*/"

    def comments(self):
        count = self.random.choices([0, 1, 2], [5, 4, 1])[0]
        return "".join(self.blank() + self.comment() for _ in range(count)) + self.blank()

    def quotable(self):
        return self.some(SIGNS + DECOYS, 5)

    def string(self, escapes):
        """It may go on after a line break."""
        text = self.quotable().replace("\\", "\\\\" if escapes else "\\")
        text = text.replace("'", self.random.choice(["''", "\\'"]) if escapes else "''")
        if self.random.random() < 0.2:
            gap = self.random.choice(["\n", " \r", "\f\n", " -- it's\n ", "\n--/*\n"])
            return f"'{text}'{gap}{self.string(escapes)}"
        return f"'{text}'"

    def dollars(self):
        tag, text = f"${self.random.choice(['', 'a', 'é', '_1', 'E'])}$", self.quotable()
        return tag + text + tag if (text + tag).index(tag) == len(text) else self.dollars()

    def name(self):
        quoted = '"n' + self.quotable().replace('"', '""') + '"'
        return self.random.choice([quoted, quoted, "a$a$", "é$$", "e", "b$1", f'U&{quoted[:2]}"'])

    def value(self):
        plain = self.string(self.escapes)
        return self.random.choice(
            [
                plain,
                self.random.choice(["name", "N", "text "]) + plain,
                self.random.choice("eE") + self.string(escapes=True),
                self.dollars(),
                self.random.choice(["B'01'", "x'1f'", "4/2", "2*-1", "1- -1", "1e3", "2*/**/3"]),
            ]
        )

    def statement(self):
        columns = [f"{self.value()} {self.comments()} AS {self.name()}" for _ in range(2)]
        last = self.random.choice([self.value(), f"1 AS {self.name()}"])
        words = f"INSERT INTO t DEFAULT VALUES RETURNING {', '.join(columns)}, {last}"
        return self.comments() + words + self.comments()

    def query(self):
        parts = [self.statement() for _ in range(self.random.choices([1, 2], [4, 1])[0])]
        for _ in range(self.random.choices([0, 1, 2], [5, 3, 2])[0]):
            parts.insert(self.random.randint(0, len(parts)), self.comments())
        return ";".join(parts)


def contexts(sql, query):
    """Of the query's entries, or the SQLSTATE of its refusal."""
    sql.run("BEGIN")
    try:
        sql.run(query)
        return sql.writes(CONTEXT)
    except psycopg.Error as error:
        return error.sqlstate
    finally:
        sql.run("ROLLBACK")


@pytest.mark.parametrize("escapes", [False, True])
def test_the_same_context_or_the_same_refusal(both, escapes):
    both.run(f"""
        CREATE TABLE t (id serial PRIMARY KEY);
        SELECT audit.enable('t');
        SET standard_conforming_strings = {not escapes};
        SET escape_string_warning = off;
        SET client_min_messages = warning
    """)
    # So that an empty value differs from none.
    both.run(";".join(f"SET {key.replace('_', '.', 1)} = 'session'" for key in KEYS))
    texts, seen, differences = Texts(Random(f"{SEED} {escapes}"), escapes), Counter(), []
    for _ in range(150 * SCALE):
        query = texts.query()
        expected, found = (contexts(sql, query) for sql in both.connections)
        if isinstance(expected, str):
            assert expected == "22023", query
            seen["refused"] += 1
        elif len(set(expected)) > 1:
            # The SQL edition cannot tell which statement is writing.
            expected = "0A000"
            seen["mixed"] += 1
        else:
            seen["plain" if set(expected[0]) == {"session"} else "commented"] += 1
        if found != expected:
            differences.append(f"{query!r}\n  extension: {expected}\n  SQL edition: {found}")
    shortest = "\n".join(sorted(differences, key=len)[:10])
    assert not differences, f"{len(differences)} of {seen.total()} differ:\n{shortest}"
    assert len(seen) == 4, seen
