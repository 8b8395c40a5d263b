"""`export --merge`."""

import csv

import pytest


@pytest.fixture
def nodes(new_node):
    return [new_node(name) for name in ("east", "west")]


def url(log, user="postgres"):
    return f"postgresql://{user}@/{log.db.name}?host={log.db.server.folder}"


def test_entries_come_in_order_of_time(nodes, new_log):
    east, west = nodes
    logs = [east, west, new_log()]
    for turn in range(9):
        logs[turn % 3].sql.run(
            "INSERT INTO posts SELECT %s * 1000 + g, '', %s FROM generate_series(1, 700) g",
            *[turn] * 2,
        )
        if turn == 4:
            west.rotate()
    readers = [url(log, log.db.role("reader", "audit_reader")) for log in logs[1:]]
    merge = [f"--merge={each}" for each in readers]
    merged = east.json("export", *merge)
    assert [entry["at"] for entry in merged] == sorted(entry["at"] for entry in merged)
    apart = {entry["id"]: entry for log in logs for entry in log.json("export")}
    assert {entry["id"]: entry for entry in merged} == apart and len(merged) == len(apart)
    turns = [entry["new_values"]["n"] for entry in merged if entry["op"] == "INSERT"]
    assert turns == sorted(turns)

    assert f"Wrote {len(merged)} entries" in east.run("export", *merge, "-o", "all.csv").err
    rows = csv.DictReader(east.read("all.csv").lstrip("\ufeff").splitlines())
    assert [row["id"] for row in rows] == [entry["id"] for entry in merged]


def test_a_table_or_a_mark_that_only_one_server_knows(nodes):
    east, west = nodes
    west.sql.run("CREATE TABLE tags (id int PRIMARY KEY); SELECT audit.enable('tags')")
    west.sql.run("INSERT INTO tags VALUES (1)")
    east.run("mark", "deploy")
    west.add(1)
    east.add(1)

    def found(*filters):
        entries = east.json("export", "--merge", url(west), "--op", "insert", *filters)
        return [(entry["node"], entry["table_name"]) for entry in entries]

    assert found("--table", "posts") == [("west", "public.posts"), ("east", "public.posts")]
    assert "never seen" in east.error("export", "--merge", url(west), "--table", "tgas")
    assert found("--since", "deploy") == found("--table", "posts")
    assert found("--table", "tags") == [("west", "public.tags")]


def test_a_server_that_cannot_be_read_fails_the_whole(nodes):
    east, west = nodes
    east.write("all.csv", "older")
    stranger = url(west, west.db.role("stranger"))
    assert "permission denied" in east.error("export", "--merge", stranger, "-o", "all.csv")
    west.db.server.stop()
    message = east.error("export", "--merge", url(west, "postgres:hunter2"), "-o", "all.csv")
    assert str(west.db.server.folder) in message and "hunter2" not in message
    assert east.read("all.csv") == "older"
