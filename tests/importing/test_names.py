"""Which table and column a logged name means. A wrong guess would let secrets through."""

import pytest

from importing.helpers import ROW, bring, imported, jsonl, secrets
from importing.old_tools import PAPER_TRAIL

PRESET = ("import", "--preset=paper-trail")
MODELS = {
    "LineItem": "line_items",
    "Category": "categories",
    "Address": "addresses",
    "Quiz": "quizzes",
    "Person": "people",
    "Sheep": "sheep",
    "APIKey": "api_keys",
    "Auth::Admin": "admins",
    "Billing::Invoice": "billing_invoices",
    "Staff": "staff",
}


def models(log, names, tables):
    log.sql.run(PAPER_TRAIL.format("text"))
    for table in tables:
        log.sql.run(f"CREATE TABLE {table} (id int PRIMARY KEY, diagnosis text)")
        log.sql.run("SELECT audit.enable(%s, redact => '{diagnosis}')", table)
    for name in names:
        row = "DEFAULT, %s, 1, 'destroy', NULL, DEFAULT, %s"
        log.sql.run(f"INSERT INTO versions VALUES ({row})", name, "---\ndiagnosis: SECRET\n")


def test_models_find_their_tables(owner):
    models(owner, MODELS, MODELS.values())
    owner.run(*PRESET)
    assert imported(owner.sql, "table_name") == [(f"public.{name}",) for name in MODELS.values()]
    assert secrets(owner.sql) == []


def test_a_model_that_could_mean_two_tables_or_none(owner):
    models(owner, ["Auth::Admin", "Customer"], ["admins", "auth_admins", "tbl_cust"])
    message = owner.failure(*PRESET)
    assert "Auth::Admin could be auth_admins or admins" in message
    assert "no table matches Customer" in message
    told = [*PRESET, "--model=Auth::Admin=admins"]
    assert "tbl_kust" in owner.failure(*told, "--model=Customer=tbl_kust")
    owner.run(*told, "--model=Customer=tbl_cust")
    assert imported(owner.sql, "table_name") == [("public.admins",), ("public.tbl_cust",)]
    assert secrets(owner.sql) == []


@pytest.mark.parametrize("options", [[], ["--dry-run"]])
def test_names_that_are_no_tables_are_all_listed(shared, options):
    contents = jsonl(*(ROW | {"table_name": name} for name in ["Post", "posts", "tags"]))
    message = shared.refusal(contents, *options)
    assert [word in message for word in ["Post", "tags", "--rename-table"]] == [True] * 3
    assert "posts" not in message


def test_a_table_that_is_gone_hides_what_looks_like_a_secret(shared):
    values = {"id": 1, "name": "ann", "password": "SECRET"}
    shared.load(jsonl(ROW | {"table_name": "users", "values": values}), "--model=users=users")
    assert shared.entries("table_name, new_values") == [
        ("users", values | {"password": "[redacted]"})
    ]


def test_an_events_entity_need_not_be_a_table(shared):
    shared.load(jsonl(ROW | {"op": "event", "action": "login", "table_name": "session"}))
    assert shared.entries("table_name") == [("session",)]


def test_members_get_their_columns_present_names(owner):
    owner.sql.run("ALTER TABLE posts RENAME title TO head_line")
    names = ["head_line", "headLine", "HEAD LINE", "title"]
    bring(owner.sql, *({"new_values": {"ID": 1, name: "a"}} for name in names))
    assert imported(owner.sql, "new_values") == [({"id": 1, "head_line": "a"},)] * len(names)


def test_a_row_with_both_names_keeps_both(owner):
    values = {"id": 1, "title": "a", "Title": "b", "N": 1, "n_": 2}
    bring(owner.sql, {"new_values": values})
    ((stored,),) = imported(owner.sql, "new_values")
    assert (stored["title"], sorted(map(str, stored.values()))) == ("a", list("112ab"))


def test_rename_column(owner):
    owner.sql.run("SELECT audit.enable('posts', redact => '{title}')")
    values = {"id": 1, "headline": "SECRET", "count": "5", "junk": "SECRET"}
    renames = ["posts.headline=title", "count=n", "public.posts.junk=", "tags.id=other"]
    owner.load(jsonl(ROW | {"values": values}), *(f"--rename-column={each}" for each in renames))
    assert owner.entries("new_values") == [({"id": 1, "title": "[redacted]", "n": 5},)]


def test_a_mistyped_rename_column_is_refused(owner):
    owner.sql.run("SELECT audit.enable('posts', redact => '{title}')")
    contents = jsonl(ROW | {"values": {"id": 1, "headline": "SECRET"}})
    assert "titel" in owner.refusal(contents, "--rename-column=posts.headline=titel")
