"""`feed`: following the log without missing an entry."""

from api.client import seqs_of
from api.story import NAMES, filters


def test_each_filter_agrees_with_sql(api, story):
    for given, where in filters(story):
        assert api.follow(0, **given)[0] == story.seqs(where), given


def test_entries_and_names_are_those_of_a_page(api):
    page = api.get("feed", after=0, actor="bob")
    assert page["entries"] == api.get("entries", actor="bob")["entries"][::-1]
    assert page["actors"] == {"bob": NAMES["bob"]}


def test_it_starts_from_the_present(log, serve):
    log.add(2)
    api = serve(log.db)
    start = api.get("feed")
    assert (start["entries"], start["more"]) == ([], False)
    assert api.follow(start["after"]) == ([], start["after"])
    log.rotate()
    log.add(2)
    found, after = api.follow(start["after"])
    assert found == log.seqs(f"seq > {start['after']}") and found[-2:] == log.seqs()[-2:]
    assert api.follow(after)[0] == []


def test_a_slow_writer_is_not_passed(log, serve):
    api, slow = serve(log.db), log.db.connect()
    before = api.get("feed")["after"]
    slow.run("BEGIN; INSERT INTO posts VALUES (100)")
    log.add(1)
    meanwhile = api.get("feed")["after"]
    found, after = api.follow(before)
    assert found == []
    slow.run("COMMIT")
    assert api.follow(after)[0] == api.follow(meanwhile)[0] == log.seqs("op = 'INSERT'")


def test_a_long_backlog_comes_in_pieces(log, serve):
    log.add(2500)
    log.sql.run("SELECT audit.record_event('needle')")
    api = serve(log.db)
    page = api.get("feed", after=0)
    assert page["more"] and 0 < len(seqs_of(page)) <= 1000
    assert api.follow(0)[0] == log.seqs()
    assert api.follow(0, action="needle")[0] == log.seqs()[-1:]
    assert api.follow(0, action="none") == ([], log.seqs()[-1])
