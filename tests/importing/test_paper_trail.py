"""PaperTrail's `versions`: `object` is the record before the event, and `object_changes` pairs."""

import json

import pytest

from importing.helpers import history, imported, utc
from importing.old_tools import PAPER_TRAIL

PRESET = ("import", "--preset", "paper-trail")
VALUES = "old_values, new_values"

YAML_LIFE = [
    ("create", None, "---\nid:\n-\n- 1\ntitle:\n-\n- a\n"),
    ("update", '---\nid: 1\ntitle: a\n"n":\n', '---\n"n":\n-\n- 5\n'),
    ("destroy", '---\nid: 1\ntitle: a\n"n": 5\n', "---\nid:\n- 1\n-\ntitle:\n- a\n-\n"),
]
JSON_LIFE = [
    (event, *(value and json.dumps(value) for value in values))
    for event, *values in [
        ("create", None, {"id": [None, 1], "title": [None, "a"]}),
        ("update", {"id": 1, "title": "a", "n": None}, {"n": [None, 5]}),
        ("destroy", {"id": 1, "title": "a", "n": 5}, {"id": [1, None], "title": ["a", None]}),
    ]
]

# As Ruby writes them.
RUBY = r"""--- !ruby/hash:ActiveSupport::HashWithIndifferentAccess
name: "Zoë: \"x\" \U0001F600"
code: '007'
answer: 'no'
commit: 12e4567
bytes: !binary |-
  w6k=
clock: '12:30'
body: |
  a

   b
tags:
- "~"
- 'long
  text'
settings: !ruby/hash:ActiveSupport::HashWithIndifferentAccess
  size: 12345678901234567890
sold: false
ratio: 1.0e+20
price: !ruby/object:BigDecimal 18:0.125e2
due: 2020-05-06
seen: 2020-05-06 07:08:09.500000000 Z
created_at: &2 !ruby/object:ActiveSupport::TimeWithZone
  utc: &1 2020-05-06 07:08:09.500000000 Z
  zone: !ruby/object:ActiveSupport::TimeZone
    name: Europe/Berlin
  time: 2020-05-06 09:08:09.500000000 Z
updated_at: *2
sent: *1
"""


def versions(log, *rows, kind="text", item_type="Post"):
    log.sql.run(PAPER_TRAIL.format(kind))
    for row in rows:
        log.sql.run(
            "INSERT INTO versions VALUES (DEFAULT, %s, 1, %s, '7', DEFAULT, %s, %s)",
            item_type,
            *row,
        )


@pytest.mark.parametrize(
    ("kind", "life"),
    [("text", YAML_LIFE), ("text", JSON_LIFE), ("jsonb", JSON_LIFE)],
    ids=["yaml", "json in text", "jsonb"],
)
def test_a_records_life(log, kind, life):
    versions(log, *life, kind=kind)
    log.run(*PRESET, env={"TZ": "Asia/Tokyo", "PGTZ": "Asia/Tokyo"})
    assert history(log.sql, "source, source_id, at, actor, op") == [
        ("public.versions", id, utc("2020-05-06 07:08:09"), "7", op)
        for id, op in zip("123", ["INSERT", "UPDATE", "DELETE"], strict=True)
    ]
    created, _, deleted = imported(log.sql, VALUES)
    assert created == (None, {"id": 1, "title": "a"})
    assert deleted == ({"id": 1, "title": "a", "n": 5}, None)
    changes = "SELECT c.* FROM audit.audit_log e, audit.changes(e) c WHERE op = 'UPDATE'"
    assert log.sql.rows(changes) == [("n", None, 5)]


def test_without_object_changes_only_the_old_record_is_known(log):
    versions(log, *YAML_LIFE[:2])
    log.sql.run("ALTER TABLE versions DROP object_changes")
    log.run(*PRESET, "--timezone=Europe/Berlin")
    assert history(log.sql, VALUES) == [(None, None), ({"id": 1, "title": "a", "n": None}, None)]
    assert set(imported(log.sql, "at")) == {(utc("2020-05-06 05:08:09"),)}


def test_rubys_values(log):
    versions(log, ("destroy", RUBY, None))
    log.run(*PRESET)
    ((values,),) = imported(log.sql, "old_values")
    times = {values.pop(name) for name in ["seen", "created_at", "updated_at", "sent"]}
    assert {log.sql.value("SELECT %s::timestamptz", time) for time in times} == {
        utc("2020-05-06 07:08:09.500")
    }
    assert values == {
        "name": 'Zoë: "x" 😀',
        "code": "007",
        "answer": "no",
        "commit": "12e4567",
        "bytes": "é",
        "clock": "12:30",
        "body": "a\n\n b\n",
        "tags": ["~", "long text"],
        "settings": {"size": 12345678901234567890},
        "sold": False,
        "ratio": 10**20,
        "price": 12.5,
        "due": "2020-05-06",
    }


def test_an_event_of_the_applications_own_needs_op(log):
    versions(log, ("publish", *YAML_LIFE[1][1:]))
    message = log.failure(*PRESET)
    assert "row 1: " in message and "--op" in message
    log.run(*PRESET, "--op", "publish=update", "--map", "action=event")
    assert history(log.sql, "op, action, new_values -> 'n'") == [("UPDATE", "publish", 5)]


def test_yaml_that_is_broken_or_expands_past_the_limit(log):
    levels = (f"a{n}: &{n} [{', '.join([f'*{n - 1}'] * 9)}]\n" for n in range(1, 12))
    versions(log, YAML_LIFE[0], ("destroy", None, None))
    for text in [
        '---\ntitle: "open\n',
        "---\ntitle: *1\n",
        f"---\na: &0 {'x' * 999}\n{''.join(levels)}",
    ]:
        log.sql.run("UPDATE versions SET object = %s WHERE id = 2", text)
        assert "row 2: " in log.failure(*PRESET)
