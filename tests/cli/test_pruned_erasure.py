"""What was erased is not read from an archive that `archive` has not reached yet."""

import shutil

import pytest

from cli.helpers import parse
from cli.pruning import move_out, signed, without_superuser
from cli.test_archive_erasure import ERASURES, SECRETS, fill
from growth.helpers import maintain


def everything_shown(log, seq, *args):
    """On both streams, by every command that reads entries."""
    questions = [
        ["log", "-n", 0],
        ["--json", "log", "-n", 0],
        ["history", "users", 1],
        ["--json", "history", "users", 1],
        ["export", "--allow-pruned"],
        ["export", "--allow-pruned", "--proof"],
        ["prove", seq],
    ]
    return repr([log.run(*question, *args, status=(0, 2)) for question in questions])


def visible(text):
    return {secret for secret in SECRETS if secret in text}


@pytest.mark.parametrize("order", ["erased and then pruned", "pruned and then erased"])
@pytest.mark.parametrize("kind", ERASURES)
def test_each_kind_of_erasure(log, archive, kind, order):
    without_superuser(log, archive)
    seq, (call, gone) = fill(log), ERASURES[kind]
    archive.update(log)
    steps = [lambda: log.sql.run(f"SELECT audit.{call.format(seq=seq)}"), log.prune]
    for step in steps if order.startswith("erased") else steps[::-1]:
        step()
    log.seal()
    assert log.seqs(f"seq = {seq}") == [] and all(map(archive.holds, gone))

    assert visible(everything_shown(log, seq)) & gone == set()
    assert visible(everything_shown(log, seq, "--archive", archive.url)) & gone == set()
    # Nor does a search confirm a guess.
    for secret in gone:
        for option in ("--contains", "--actor"):
            assert log.json("log", option, secret) == [], (option, secret)

    archive.update(log)
    result = log.run("--json", "export")
    assert (visible(result.out), result.err) == (SECRETS - gone, "")


def test_a_logged_erasure_reads_as_it_did_in_the_database(log, archive):
    without_superuser(log, archive)
    seq = fill(log)
    archive.update(log)
    log.sql.run("SELECT audit.erase('users', '1', 'asked', '{mail}')")
    checkpoint = signed(log)

    def answers():
        return log.json("export", "--op", "insert"), log.prove(seq, "--checkpoint", checkpoint)

    before = answers()
    assert log.prune() > 0 and archive.holds("xq-mail")
    assert answers() == before


def test_an_open_request_keeps_back_its_table_alone(log, archive):
    without_superuser(log, archive)
    log.add(1)
    fill(log)
    move_out(log, archive)
    log.sql.run("SELECT audit.erase('users', '1', 'asked')")
    result = log.run("--json", "history", "users", 2)
    assert result.out == "" and "erasure" in result.err
    assert "--allow-pruned" in log.error("export", "--table", "users", "-o", "users.csv")
    assert list(log.folder.iterdir()) == []
    result = log.run("--json", "export", "--table", "posts", "--op", "insert")
    assert (parse(result.out)["record_id"], result.err) == ("1", "")
    archive.update(log)
    assert log.json("history", "users", 2)[0]["new_values"]["name"] == "bystander"


def test_a_warning_does_not_confirm_a_guess(log, archive):
    without_superuser(log, archive)
    fill(log)
    move_out(log, archive)
    log.sql.run("SELECT audit.erase('users', '1', 'asked')")
    assert log.run("log", "--contains", "xq-name") == log.run("log", "--contains", "xq-wrong")


@pytest.mark.parametrize("order", ["erased and then pruned", "pruned and then erased"])
def test_an_archive_that_has_moved_shows_no_more(log, archive, order):
    without_superuser(log, archive)
    seq = fill(log)
    archive.update(log)
    steps = [lambda: log.sql.run("SELECT audit.erase('users', '1', 'asked')"), log.prune]
    for step in steps if order.startswith("erased") else steps[::-1]:
        step()
    moved = shutil.move(archive.folder, log.folder / "moved")
    shown = everything_shown(log, seq, "--archive", moved)
    assert "xq-name" not in shown and "xq-event" in shown


def test_a_request_that_waits_for_a_hold_stays_hidden(log, archive):
    without_superuser(log, archive)
    seq = fill(log)
    move_out(log, archive)
    log.sql.run("SELECT audit.erase('users', '1', 'asked'); SELECT audit.hold('case', 'court')")
    archive.update(log)
    assert archive.holds("xq-name")
    assert "xq-name" not in everything_shown(log, seq)


def test_an_archive_that_lags_behind_another_shows_no_more(log, new_archive):
    ahead, behind = new_archive(), new_archive()
    without_superuser(log, ahead, behind)
    seq = fill(log)
    move_out(log, ahead, behind)
    log.sql.run("SELECT audit.erase('users', '1', 'asked')")
    ahead.update(log)
    assert behind.holds("xq-name") and not ahead.holds("xq-name")
    for arguments in ([], ["--archive", behind.url]):
        assert "xq-name" not in everything_shown(log, seq, *arguments)


def test_expired_entries_stay_hidden(log, archive):
    without_superuser(log, archive)
    log.add(1)
    seq = fill(log)
    move_out(log, archive)
    log.sql.run("SELECT audit.enable('users', retention => interval '1 millisecond')")
    maintain(log.sql)
    assert archive.holds("xq-name")
    shown = everything_shown(log, seq)
    assert "xq-name" not in shown and "post 1" in shown
    archive.update(log)
    (entry,) = log.json("history", "users", 1)
    assert (entry["erased"], entry["new_values"]) == (True, None)
