"""The audited gem's `audits`: values for a create or destroy, and pairs for an update."""

import json

import pytest

from importing.helpers import history, imported, secrets, utc
from importing.old_tools import AUDITED

PRESET = ("import", "--preset=audited")
VALUES = "old_values, new_values"
LIFE = [
    ("create", {"title": "a", "tags": ["x", "y"]}, "---\ntitle: a\ntags:\n- x\n- y\n"),
    ("update", {"title": ["a", None]}, "---\ntitle:\n- a\n-\n"),
    ("destroy", {"title": None, "tags": ["x", "y"]}, "---\ntitle:\ntags:\n- x\n- y\n"),
]


def audits(log, *rows, kind="jsonb"):
    log.sql.run(f"ALTER TABLE posts ADD tags text[]; {AUDITED.format(kind)}")
    for action, changes in rows:
        text = changes if isinstance(changes, str) else json.dumps(changes)
        log.sql.run("INSERT INTO audits VALUES (DEFAULT, 'Post', 1, %s, %s)", action, text)


@pytest.mark.parametrize(("kind", "place"), [("jsonb", 1), ("text", 2)])
def test_a_records_life(owner, kind, place):
    audits(owner, *((row[0], row[place]) for row in LIFE), kind=kind)
    owner.run(*PRESET, env={"TZ": "Asia/Tokyo", "PGTZ": "Asia/Tokyo"})
    assert history(owner.sql, f"op, {VALUES}") == [
        ("INSERT", None, LIFE[0][1]),
        ("UPDATE", {"title": "a"}, {"title": None}),
        ("DELETE", LIFE[2][1], None),
    ]
    assert set(imported(owner.sql, "source, at")) == {("public.audits", utc("2020-05-06 07:08:09"))}


def test_context(owner):
    audits(owner, *[("update", {})] * 3)
    owner.sql.run("""
        UPDATE audits SET comment = 'why', remote_address = '192.0.2.1', request_uuid = 'r-1';
        UPDATE audits SET user_id = 7, user_type = 'User' WHERE id = 1;
        UPDATE audits SET username = 'cron' WHERE id = 2
    """)
    owner.run(*PRESET)
    assert imported(owner.sql, "actor, reason, host(ip), request_id") == [
        (actor, "why", "192.0.2.1", "r-1") for actor in ["7", "cron", None]
    ]


def test_users_of_two_classes_with_one_id_stay_apart(owner):
    audits(owner, *[("update", {})] * 2)
    owner.sql.run("UPDATE audits SET user_id = 7, user_type = (ARRAY['User', 'Admin'])[id]")
    owner.run(*PRESET)
    assert imported(owner.sql, "actor") == [("7",), ("Admin:7",)]


def test_its_placeholders_are_no_values(owner):
    created = {"title": "[FILTERED]", "tags": ["[REDACTED]"] * 2, "n": 1}
    audits(owner, ("create", created), ("update", {"title": ["[REDACTED]"] * 2}))
    owner.run(*PRESET)
    assert imported(owner.sql, VALUES) == [(None, {"n": 1}), ({}, {})]


def test_hidden_columns(owner):
    audits(owner, ("create", {"title": "SECRET"}), ("update", {"title": ["SECRET", "SECRET 2"]}))
    owner.sql.run("SELECT audit.enable('posts', redact => '{title}')")
    assert "public.posts.title" in owner.run(*PRESET).out.splitlines()[-1]
    assert (len(imported(owner.sql, "seq")), secrets(owner.sql)) == (2, [])
