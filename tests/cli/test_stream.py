"""`stream`, to NATS JetStream and to a webhook."""

import random
import time
from contextlib import contextmanager
from itertools import pairwise

import pytest

from cli.running import SECRET
from cli.services import Relay
from support.waiting import PATIENCE, wait_until


@pytest.fixture(params=["broker", "webhook"])
def sink(request):
    return request.getfixturevalue(request.param)


def once(log, sink, *args, name="feed", status=0, env=SECRET):
    arguments = ["stream", "--to", sink.url, "--name", name, "--once", *args]
    return log.run(*arguments, status=status, env=env).err


@contextmanager
def streaming(log, sink):
    arguments = ["stream", "--to", sink.url, "--name", "feed", "--interval", "5ms"]
    # Its warnings go where pytest shows them after a failure.
    with log.start(*arguments, env=SECRET, stderr=None) as process:
        try:
            yield process
        finally:
            process.kill()


def everything(log):
    return log.json("log", "-n", 0)


def position(log):
    return log.sql.value("SELECT max(position) FROM audit.consumers")


def catch_up(log, process):
    wait_until(lambda: process.poll() is not None or position(log) == log.seqs()[-1])
    assert process.poll() is None


def test_entries_arrive_in_order_and_a_later_run_resumes(log, sink):
    log.add(1100)
    log.rotate()
    log.sql.run("UPDATE posts SET title = '壺', n = 1234567890123456789012345678.900 WHERE id = 1")
    once(log, sink)
    assert position(log) == log.seqs()[-1]
    once(log, sink)
    log.add(2)
    once(log, sink)
    assert sink.entries() == everything(log)


def test_after_places_only_a_new_cursor(log, sink):
    log.add(5)
    once(log, sink, "--after", log.seqs()[3])
    log.add(2)
    once(log, sink, "--after", log.seqs()[-1])
    assert sink.entries() == everything(log)[4:]


def test_an_open_writer_is_not_overtaken(log, sink):
    once(log, sink)
    before, writer = sink.entries(), log.db.connect()
    writer.run("BEGIN; INSERT INTO posts VALUES (-1)")
    log.add(2)
    once(log, sink)
    assert sink.entries() == before
    writer.run("COMMIT")
    once(log, sink)
    assert sink.entries() == everything(log)


def test_prune_waits_for_the_stream(log, webhook):
    once(log, webhook)
    log.add(3)
    log.rotate()
    assert log.prune() == 0
    once(log, webhook)
    assert log.prune() == len(webhook.entries()) == 5


def test_one_streamer_for_a_name(log, webhook):
    with streaming(log, webhook) as process:
        catch_up(log, process)
        assert "another stream is running" in once(log, webhook, status=2)


def test_a_dropped_consumer_stops_its_streamer(log, webhook):
    with streaming(log, webhook) as process:
        catch_up(log, process)
        log.sql.run("SELECT audit.drop_consumer('feed')")
        assert process.wait(PATIENCE) == 2


def test_the_broker_drops_a_replay(log, broker):
    broker.add_stream(name="OURS", subjects=["audit.>"])
    log.add(20)
    once(log, broker)
    once(log, broker, name="again")
    assert broker.entries("OURS") == everything(log)


def test_servers_share_a_stream(new_node, broker):
    logs = {name: new_node(name) for name in ["eu-1", "us-1"]}
    first, second = logs.values()
    with streaming(first, broker) as one, streaming(second, broker) as other:
        for log in [first, second] * 5:
            log.add(50)
        catch_up(first, one)
        catch_up(second, other)
    entries = broker.entries()
    assert len(entries) == 2 * 253
    for name, log in logs.items():
        ids = {entry["id"] for entry in everything(log)}
        own = [entry for entry in entries if entry["id"] in ids]
        assert own == everything(log)
        assert {entry["node"] for entry in own[1:]} == {name}


def test_a_broker_that_is_down(log, broker):
    broker.kill()
    assert "refused" in once(log, broker, "--give-up-after", "0s", status=2)
    assert position(log) == 0
    broker.start()
    once(log, broker)
    assert broker.entries() == everything(log)


def test_an_acknowledgement_without_a_place_in_the_stream_is_none(log, broker):
    """A replicated stream on nats-server 2.10 answers so when a refused message is sent again."""
    with Relay(broker.port, lambda piece: piece.replace(b'"seq":1}', b'"seq":0}')) as relay:
        broker.url = broker.url.replace(str(broker.port), str(relay.server_address[1]))
        assert "not stored" in once(log, broker, "--give-up-after", "0s", status=2)
    assert position(log) == 0


def test_a_full_stream_leaves_no_gap(log, broker):
    """It has room for the small entries that follow the one it refuses."""
    config = {"name": "AUDIT_ENTRIES", "subjects": [broker.SUBJECT], "discard": "new"}
    broker.add_stream(**config, max_bytes=20_000)
    log.sql.run("INSERT INTO posts VALUES (1, 'a'), (2, repeat('x', 50000)), (3, 'c')")
    once(log, broker, "--give-up-after", "0s", status=2)
    assert position(log) < log.seqs("record_id = '2'")[0]
    assert broker.entries() == everything(log)[:2]


@pytest.mark.parametrize("limit", ["server", "stream", "webhook"])
def test_an_oversized_entry_is_never_skipped(log, request, limit):
    sink = request.getfixturevalue("webhook" if limit == "webhook" else "broker")
    if limit == "webhook":
        sink.answer = lambda request: 413 if len(request.body) > 10_000 else 200
    elif limit == "stream":
        sink.add_stream(name="AUDIT_ENTRIES", subjects=[sink.SUBJECT], max_msg_size=10_000)
    size = 1_100_000 if limit == "server" else 11_000
    log.sql.run(f"INSERT INTO posts VALUES (1, 'a'), (2, repeat('x', {size})), (3, 'c')")
    (seq,) = log.seqs("record_id = '2'")
    for _ in range(2):
        assert f"entry {seq} is too large" in once(log, sink, status=2)
    expected = everything(log)
    assert sink.entries() == expected[:2]
    assert position(log) == expected[1]["seq"]
    assert f"entry {seq} is too large" in once(log, sink, "--oversized", "strip")
    expected[2] |= {"stripped": True, "new_values": None}
    assert sink.entries() == expected


def test_entries_on_either_side_of_the_brokers_limit(log, broker):
    broker.add_stream(name="AUDIT_ENTRIES", subjects=[broker.SUBJECT], max_msg_size=2000)
    log.sql.run("INSERT INTO posts SELECT g, repeat('x', g) FROM generate_series(1000, 1600) g")
    once(log, broker, "--oversized", "strip", "--give-up-after", "0s")
    entries = broker.entries()
    assert [entry["seq"] for entry in entries] == log.seqs()
    assert {"stripped" in entry for entry in entries if entry["op"] == "INSERT"} == {True, False}


def test_failures_are_retried_with_longer_pauses(log, webhook):
    # The first hang-up could be a stale connection, so that request is repeated at once.
    answers = iter([500, None, None, 429, 200, 401, 200])
    webhook.answer = lambda request: next(answers)
    webhook.url += "?token=hunter2"
    log.add(150)
    error = once(log, webhook)
    pauses = [line.split()[-1] for line in error.splitlines() if "Trying again" in line]
    assert pauses == ["100ms.", "200ms.", "400ms.", "100ms."]
    assert "hunter2" not in error
    tries = webhook.requests[:5]
    assert len({(each.headers["webhook-id"], each.body) for each in tries}) == 1
    for (earlier, later), least in zip(pairwise(tries), [0.1, 0, 0.2, 0.4], strict=True):
        assert later.arrived - earlier.arrived >= least
    assert webhook.entries() == everything(log)


@pytest.mark.parametrize("status", [301, 302, 307])
def test_a_redirect_is_not_followed(log, webhook, status):
    webhook.answer = lambda request: status if request.path == "/hook" else 200
    assert str(status) in once(log, webhook, "--give-up-after", "0s", status=2)
    assert [each.path for each in webhook.requests] == ["/hook"]
    assert position(log) == 0


def test_a_batch_that_is_too_large_is_split(log, webhook):
    webhook.answer = lambda request: 413 if len(request.entries) > 7 else 200
    log.add(40)
    once(log, webhook)
    assert webhook.entries() == everything(log)


def test_postgres_is_killed_during_a_delivery(new_node, webhook):
    log = new_node("one")

    def answer(request):
        if len(webhook.requests) == 1:
            log.crash()
        return 200

    webhook.answer = answer
    once(log, webhook)
    assert webhook.accepted[-1].entries == everything(log)


def test_kills_lose_nothing_and_keep_the_order(new_node, sink):
    log, dice = new_node("one"), random.Random(1)
    is_broker = hasattr(sink, "kill")
    if not is_broker:
        whims = random.Random(2)
        sink.answer = lambda request: whims.choices([200, 503, None], [30, 1, 1])[0]
    for _ in range(2):
        log.add(1)  # So that catching up shows that the streamer has started.
        with streaming(log, sink) as process:
            victims = ["postgres", "broker"] if is_broker else ["postgres"]
            for victim in [*dice.sample(victims, len(victims)), "streamer"]:
                catch_up(log, process)
                log.add(dice.randrange(300, 1200))
                log.rotate()
                time.sleep(dice.uniform(0, 0.05))
                if victim == "postgres":
                    log.crash()
                elif victim == "broker":
                    sink.kill()
                    sink.start()
        log.wait_for_others()
    once(log, sink)
    entries = sink.entries()
    if not is_broker:  # A webhook's receiver drops the replays itself.
        entries = list({entry["id"]: entry for entry in entries}.values())
    assert [entry["seq"] for entry in entries] == log.seqs()
    assert entries == everything(log)
