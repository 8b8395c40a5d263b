"""The smaller routes: session, actors, transactions, tables, proof and metrics."""

import re
from collections import Counter

from api.client import moment
from api.story import BIG, NAMES, first


def test_session(api, story, serve):
    version = story.run("--version").out.split()[1]
    expected = {"database": story.db.name, "tenant": None, "version": version}
    expected |= {"person": None, "may_revert": False, "logs_reads": False, "by_proxy": False}
    assert api.get("session") == expected | {"has_actor_names": True}
    nameless = serve(story.db)
    assert nameless.get("session") == expected | {"has_actor_names": False}
    assert nameless.get("actors", q="a") == {"actors": {}}
    assert nameless.get("entries")["actors"] == {}


def test_actors_are_found_by_a_part_of_their_name(api):
    for text, actors in [
        ("SAMPLE", ["alice", "bob", "secret-carol"]),
        ("lice s", ["alice"]),
        ("%", ["bob"]),
        ("_", []),
        ("\\", []),
        ("Idle", []),
    ]:
        assert api.get("actors", q=text) == {"actors": {a: NAMES[a] for a in actors}}, text


def test_names_from_a_view_with_numbers_repeats_and_nulls(log, serve):
    log.sql.run("""
        CREATE SCHEMA hr;
        CREATE VIEW hr."Staff List" AS
          SELECT g AS actor, nullif('Person ' || g, 'Person 1') AS name
          FROM generate_series(1, 30) g, generate_series(1, 2) twice;
        SELECT set_config('audit.actor', g::text, true), audit.record_event('e')
        FROM generate_series(1, 30) g;
    """)
    log.sql.run("SET LOCAL audit.actor = 'no number'; SELECT audit.record_event('e')")
    api = serve(log.db, "--actor-names", 'hr."Staff List"')
    assert api.get("entries")["actors"] == {str(n): f"Person {n}" for n in range(2, 31)}
    assert len(api.get("actors", q="person")["actors"]) == 20


def test_every_transaction_agrees_with_sql(api, story):
    for tx in story.sql.column("SELECT DISTINCT tx FROM audit.audit_log"):
        rows = story.sql.rows(
            f"SELECT at, table_name, op, actor FROM audit.audit_log WHERE tx = {tx}"
        )
        times, tables, ops, actors = zip(*rows, strict=True)
        found = api.get(f"transactions/{tx}")
        assert (found["tx"], found["entries"]) == (tx, len(rows))
        assert (moment(found["first_at"]), moment(found["last_at"])) == (min(times), max(times))
        changes = {(each["table_name"], each["op"]): each["count"] for each in found["changes"]}
        assert changes == Counter(zip(tables, ops, strict=True))
        assert {each["name"]: each["count"] for each in found["by_actor"]} == Counter(actors)
        assert found["actors"] == {actor: NAMES[actor] for actor in actors if actor in NAMES}
        changed_rows = bool({"INSERT", "UPDATE", "DELETE", "TRUNCATE"} & set(ops))
        assert bool(found["undo"]) == bool(found["undo_preview"]) == changed_rows


def test_an_unknown_transaction(api):
    for tx in [0, -1, BIG]:
        api.error(404, f"transactions/{tx}")


def test_the_undo_of_a_transaction_works_and_its_preview_changes_nothing(log, serve):
    log.add(2)
    log.sql.run("UPDATE posts SET n = 9")
    found = serve(log.db).get(
        f"transactions/{first(log, 'tx', 'old_values IS NOT NULL AND record_id IS NOT NULL')}"
    )
    for name, numbers in [("undo_preview", [9, 9]), ("undo", [0, 0])]:
        assert len(log.sql.rows(found[name])) == 2
        assert log.sql.column("SELECT n FROM posts") == numbers


def test_tables_are_audit_status(api, story):
    expected = story.sql.column("SELECT to_jsonb(s) FROM audit.status s")
    assert api.get("tables") == {"tables": expected}
    assert {table["audited"] for table in expected} == {True, False}


def test_a_broken_table_shows_its_problem(log, serve):
    log.sql.run("ALTER TABLE posts DISABLE TRIGGER audit_spine_row")
    (table,) = serve(log.db).get("tables")["tables"]
    assert table["problem"] and table["problem"] == log.sql.value(
        "SELECT problem FROM audit.status"
    )


def test_proof_agrees_with_sql(api, story):
    proof, checkpoint = api.get("proof"), story.sql.value("SELECT audit.checkpoint()")
    sealed, seqs = int(checkpoint.split("\n")[1]), story.seqs()
    oldest = first(story, "at", f"seq = {seqs[sealed]}")
    assert moment(proof.pop("oldest_unsealed")) == oldest
    age = story.sql.value("SELECT extract(epoch FROM now() - %s)", oldest)
    assert 0 < proof.pop("sealing_lag_seconds") <= age
    assert proof.pop("bytes") > 0
    assert proof == {
        "sealed": sealed,
        "unsealed": len(seqs) - sealed,
        "segments": 2,
        "entries": len(seqs),
        "checkpoint": checkpoint,
        "verified": None,
    }


def test_proof_tells_of_the_last_verification(log, serve):
    log.add(3)
    log.seal()
    api, entries = serve(log.db), len(log.seqs())
    log.run("verify")
    verified = api.get("proof")["verified"]
    assert (verified["ok"], verified["entries"], verified["by"]) == (True, entries, "postgres")
    log.tamper("UPDATE audit.audit_log SET actor = 'mallory' WHERE record_id = '2'")
    log.run("verify", status=1)
    failed = api.get("proof")["verified"]
    assert not failed["ok"] and moment(failed["at"]) > moment(verified["at"])


def test_a_disabled_table_is_told_from_one_never_audited(log, serve):
    log.sql.run("CREATE TABLE other (id int); SELECT audit.disable('posts')")
    tables = serve(log.db).get("tables")["tables"]
    disabled = {table["table_name"]: table["disabled"] for table in tables}
    assert disabled == {"public.other": False, "public.posts": True}


def test_metrics_are_the_commands_and_a_count_of_requests(story, serve):
    def samples(text):
        return dict(re.findall(r"^(audit_spine_\S+) (\S+)$", text, re.MULTILINE))

    api, requests = serve(story.db), 'audit_spine_http_requests_total{{status="{}"}}'.format
    for _ in range(3):
        api.using(None).error(401, "entries")
    text = api.request("/metrics").text
    found, expected = samples(text), samples(story.run("status", "--prometheus").out)
    assert (found.pop(requests(401)), found.pop(requests(200))) == ("3", "1")
    assert found.keys() == expected.keys()
    assert found["audit_spine_log_entries"] == str(len(story.seqs()))
    assert text.count("# TYPE audit_spine_http_requests_total counter\n") == 1
