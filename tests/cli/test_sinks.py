"""What Standard Webhooks asks of a sender, and a NATS server's permissions and limits."""

import hmac
import time
from base64 import b64encode
from email.utils import formatdate

import pytest

from cli.running import SECRET, WEBHOOK_KEY


def once(log, url, *args, status=0, env=SECRET):
    return log.run(
        "stream", "--to", url, "--name=feed", "--once", *args, status=status, env=env
    ).err


def position(log):
    return log.sql.value("SELECT max(position) FROM audit.consumers")


def seqs(sink):
    return [entry["seq"] for entry in sink.entries()]


def encoded(key):
    return b64encode(key).decode()


@pytest.mark.parametrize(
    ("prefix", "key"), [("whsec_", WEBHOOK_KEY), ("", b"\xfb" * 24), ("whsec_", b"k" * 64)]
)
def test_the_signature(log, webhook, prefix, key):
    log.add(250)
    started = int(time.time())
    once(log, webhook.url, env=dict.fromkeys(SECRET, prefix + encoded(key)))
    for method, path, headers, body, arrived in webhook.requests:
        assert (method, path, headers["content-type"]) == ("POST", "/hook", "application/json")
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
        assert headers["webhook-signature"] == f"v1,{encoded(hmac.digest(key, signed, 'sha256'))}"
        assert started <= int(headers["webhook-timestamp"]) <= arrived
    assert len({each.headers["webhook-id"] for each in webhook.requests}) == 3


def test_nothing_is_sent_without_a_proper_secret(log, webhook):
    short, long = encoded(b"k" * 23), encoded(b"k" * 65)
    for secret in ["", "whsec_", "whsec_not base64", "plain words " * 3, short, f"whsec_{long}"]:
        error = once(log, webhook.url, status=2, env=dict.fromkeys(SECRET, secret))
        assert "AUDIT_SPINE_WEBHOOK_SECRET" in error
        assert len(secret) < 10 or secret not in error
    assert (webhook.requests, position(log)) == ([], None)


@pytest.mark.parametrize(("status", "form"), [(429, "seconds"), (503, "date"), (503, "nonsense")])
def test_retry_after(log, webhook, status, form):
    earliest = []

    class Busy(webhook.RequestHandlerClass):
        def end_headers(self):
            now = time.time()
            value, moment = {
                "seconds": ("1", now + 1),
                "date": (formatdate(int(now) + 2, usegmt=True), int(now) + 2),
                "nonsense": ("-soon", now),
            }[form]
            earliest.append(moment)
            self.send_header("Retry-After", value)
            super().end_headers()

    webhook.RequestHandlerClass, answers = Busy, iter([status, 204])
    webhook.answer = lambda request: next(answers)
    once(log, webhook.url)
    assert webhook.requests[1].arrived >= earliest[0]
    assert seqs(webhook) == log.seqs()


def test_a_webhook_that_is_gone_ends_the_stream(log, webhook):
    webhook.answer = lambda request: 410
    assert "410" in once(log, webhook.url, status=2)
    assert (len(webhook.requests), position(log)) == (1, 0)


def test_a_stale_connection_is_no_failure(log, webhook):
    dropped = []

    class Forgetful(webhook.RequestHandlerClass):
        """Offers to keep the connection, and hangs up when the next request comes."""

        protocol_version = "HTTP/1.1"

        def handle(self):
            self.handle_one_request()
            dropped.append(self.rfile.read(4))

    webhook.RequestHandlerClass = Forgetful
    log.add(450)
    assert once(log, webhook.url, "--give-up-after=0s") == ""
    assert seqs(webhook) == log.seqs()
    assert b"POST" in dropped


def restricted(broker, permissions="{}", jetstream="enabled"):
    """Gives the URL of a user with these permissions. The tests' own client may do anything."""
    (broker.folder / "conf").write_text(f"""
        accounts: {{ APP: {{
          jetstream: {jetstream}
          users: [
            {{ user: tester, password: unused }}
            {{ user: app, password: hunter2, permissions: {permissions} }}
          ]
        }} }}
        no_auth_user: tester
    """)
    broker.kill()
    broker.arguments += ["-c", "conf"]
    broker.start()
    return broker.url.replace("//", "//app:hunter2@")


def test_a_user_who_may_only_publish(log, broker):
    url = restricted(broker, '{ publish: "audit.entries", subscribe: "_INBOX.>" }')
    broker.add_stream(name="AUDIT_ENTRIES", subjects=[broker.SUBJECT])
    log.add(30)
    once(log, url, "--give-up-after=0s")
    assert seqs(broker) == log.seqs()


def test_a_publisher_cannot_make_the_stream(log, broker):
    url = restricted(broker, '{ publish: "audit.entries", subscribe: "_INBOX.>" }')
    error = once(log, url, "--give-up-after=0s", status=2)
    assert "stream" in error
    assert "timed out" not in error
    assert position(log) == 0


@pytest.mark.parametrize(
    ("permissions", "mentions"),
    [
        ('{ publish: { deny: "audit.>" } }', "audit.entries"),
        ('{ publish: "other" }', "audit.entries"),
        ('{ subscribe: { deny: ">" } }', "_INBOX"),
    ],
)
def test_a_missing_permission_ends_the_stream(log, broker, permissions, mentions):
    url = restricted(broker, permissions)
    broker.add_stream(name="AUDIT_ENTRIES", subjects=[broker.SUBJECT])
    error = once(log, url, status=2)
    assert mentions in error
    assert [each for each in ["timed out", "Trying again", "hunter2"] if each in error] == []
    assert position(log) == 0


def test_the_streams_name_is_taken(log, broker):
    broker.add_stream(name="AUDIT_ENTRIES", subjects=["other"])
    error = once(log, broker.url, status=2)
    assert "already in use" in error
    assert "Trying again" not in error


def test_an_account_that_wants_a_limit_on_each_stream(log, broker):
    url = restricted(broker, jetstream="{ max_bytes_required: true }")
    error = once(log, url, status=2)
    assert "max bytes" in error
    assert "Trying again" not in error
    broker.add_stream(name="AUDIT_ENTRIES", subjects=[broker.SUBJECT], max_bytes=2**20)
    once(log, url)
    assert seqs(broker) == log.seqs()
