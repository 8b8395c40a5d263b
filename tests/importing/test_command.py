"""`audit-spine import`: its output, dry runs, failures and the limit on a record."""

import pytest

from cli.helpers import parse
from importing.helpers import LONG_AGO, ROW, Importer, imported, jsonl, query_of
from support.waiting import PATIENCE

MEGABYTE = 2**20
HEADER = "id,at,op,table_name,reason\n"


def rows(ids, op="insert", table="posts"):
    return "".join(f"{id},{LONG_AGO},{op},{table},\n" for id in ids)


SEVEN = HEADER + rows(range(4)) + rows([4, 5], "update") + rows([6], "delete")


def test_what_it_prints(log):
    log.load(HEADER + rows([0, 1]))
    *counts, last = log.load(SEVEN).out.splitlines()
    assert last == "Added 5 entries from old; 2 were already there."
    assert [line for line in counts if {"UPDATE", "2"} <= set(line.split()) and "posts" in line]


def test_a_dry_run_shows_what_a_real_one_does(log):
    log.load(HEADER + rows([0]))
    before = log.seqs()
    assert "Would add 6 entries from old" in log.load(SEVEN, "--dry-run").out
    dry = list(map(parse, log.load(SEVEN, "--dry-run", "--json").out.splitlines()))
    assert log.seqs() == before
    *counts, summary = map(parse, log.load(SEVEN, "--json").out.splitlines())
    figures = {"read": 7, "added": 6, "already_imported": 1, "too_late": 0, "hidden_columns": []}
    assert summary == {"kind": "summary", "source": "old", **figures, "dry_run": False}
    assert {
        (line["table_name"].removeprefix("public."), line["op"], line["entries"]) for line in counts
    } == {
        ("posts", "INSERT", 4),
        ("posts", "UPDATE", 2),
        ("posts", "DELETE", 1),
    }
    assert [line for line in dry if line["kind"] != "sample"] == [
        *counts,
        summary | {"dry_run": True},
    ]
    assert [line["source_id"] for line in dry if line["kind"] == "sample"] == list("01234")


def test_several_files_share_a_source(log):
    files = [log.write("a.csv", HEADER + rows([1, 2])), log.write("b.csv", HEADER + rows([2, 3]))]
    files.append(log.write("c", jsonl({"id": 4} | ROW)))
    log.run("import", *files, "--source=old")
    assert log.entries("source_id") == [(id,) for id in "1234"]


def test_a_fault_at_the_very_end_adds_nothing(log):
    good = log.write("good.csv", HEADER + rows(range(2000)))
    for last in [rows([9001], "upsert"), rows([1], "delete")]:
        bad = log.write("bad.csv", HEADER + rows([9000]) + last)
        assert "bad.csv, line 3: " in log.failure("import", good, bad, "--source=old")
    assert "absent.csv" in log.failure("import", good, "absent.csv", "--source=old")
    assert log.json("import", good, "--source=old")[-1]["added"] == 2000


def test_a_fault_in_the_second_table_adds_nothing(log):
    log.sql.run(f"CREATE TABLE a AS {query_of({})}")
    log.sql.run(f"CREATE TABLE b AS {query_of({}, {'actor': 'x' * 1025})}")
    assert "b, row 2: " in log.failure("import", "--table=a", "--table=b")


def test_a_killed_import_adds_nothing(log):
    with log.on_standard_input() as process:
        process.stdin.write((HEADER + rows(range(10_000))).encode())
        process.kill()
    assert log.json("import", log.write("a", SEVEN), "--source=old")[-1]["added"] == 7
    assert len(log.entries("seq")) == 7


def test_an_id_that_an_earlier_run_used_for_another_entry(shared):
    shared.load(HEADER + rows([1]))
    message = shared.refusal(HEADER + rows([2]) + rows([1], "delete"))
    assert "line 3: " in message and "source_id" in message


def test_a_large_record_within_the_limit(log):
    log.load(f"{HEADER}1,{LONG_AGO},i,posts,{'x' * 15 * MEGABYTE}\n")
    assert log.entries("length(reason)") == [(15 * MEGABYTE,)]


@pytest.mark.parametrize(
    ("start", "filler", "line"),
    [
        (f"{HEADER}1,{LONG_AGO},i,posts,", "x", 2),
        (f'{HEADER}1,{LONG_AGO},i,posts,"', "x\n", 2),
        ('{"reason": "', "x", 1),
    ],
    ids=["cell", "open quote", "json"],
)
def test_a_record_past_the_limit_is_refused_before_it_ends(shared, start, filler, line):
    with shared.on_standard_input() as process:
        with pytest.raises(BrokenPipeError):
            process.stdin.write(start.encode())
            for _ in range(20):
                process.stdin.write(filler.encode() * (MEGABYTE // len(filler)))
        assert process.wait(PATIENCE) == 2
        message = process.stderr.read().decode()
    assert f"line {line}: " in message and "16 MB" in message


def test_it_is_for_administrators_and_needs_no_other_setting(log):
    args = log.file_arguments(SEVEN, "a.csv")
    reader = {"PGUSER": log.db.role("reader", "audit_reader")}
    assert "audit.grant" in log.failure(*args, env=reader)
    odd = "-c default_transaction_isolation=serializable -c DateStyle=German -c search_path=public"
    log.run(*args, env={"PGUSER": log.db.role("admin", "audit_admin"), "PGOPTIONS": odd})
    assert imported(log.sql, f"at = '{LONG_AGO}'") == [(True,)] * 7


def test_a_latin1_database(program, new_database, tmp_path):
    log = Importer(program, new_database("ENCODING LATIN1 TEMPLATE template0"), tmp_path)
    contents = f"{HEADER}1,{LONG_AGO},i,posts,Zoë\n"
    assert "line 3: " in log.refusal(f"{contents}2,{LONG_AGO},i,posts,5 €\n")
    log.load(contents)
    log.sql.run(f"CREATE TABLE año AS {query_of({'reason': 'señal'})}")
    log.run("import", "--table", "año")
    assert imported(log.sql, "reason") == [("Zoë",), ("señal",)]


@pytest.mark.parametrize(
    ("arguments", "mentions"),
    [
        ("", "--preset"),
        ("a.csv", "--source"),
        ("--query TABLE", "--source"),
        ("a.csv --source a --table posts", "--table"),
        ("--table absent", "absent"),
        ("--preset paper-trail", "versions"),
        ("--preset pgaudit", "supa-audit"),
        ("a.csv --source a --map author=reason", "author"),
        ("a.csv --source a --map actor", "="),
        ("a.csv --source a --map actor=*", "*"),
        ("a.csv --source a --op 1=upsert", "upsert"),
        ("a.csv --source a --timezone Mars/Olympus", "Mars/Olympus"),
        ("a.csv --source a --encoding klingon", "klingon"),
        ("a.csv --source a --delimiter ab", "ab"),
        ("a.csv --source a --format jsonl", "line 1"),
        (". --source a", "directory"),
    ],
)
def test_bad_arguments(shared, arguments, mentions):
    shared.write("a.csv", SEVEN)
    assert mentions in shared.failure("import", *arguments.split())
