"""What `serve` prints when it starts, and when it refuses to."""

import json
import re
from urllib.parse import urlsplit

import pytest

from api.serving import NotServing

TOKEN = "0123456789abcdef"
TENANT_TOKENS = "AUDIT_SPINE_TENANT_TOKENS"


@pytest.fixture
def refusal(story, serve):
    def message(*args, **env):
        with pytest.raises(NotServing) as caught:
            serve(story.db, *args, **env)
        assert caught.value.status == 2
        assert TOKEN not in caught.value.message
        return caught.value.message

    return message


def test_without_a_token_it_makes_one_and_prints_a_link(story, serve):
    clients = [serve(story.db), serve(story.db, AUDIT_SPINE_TOKEN=""), serve(story.db, "--json")]
    for api in clients:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/#token=[\w-]{22,}", api.running.announced)
        assert api.get("session")["tenant"] is None
        api.using(None).error(401, "session")
    assert len({api.token for api in clients}) == 3


def test_a_given_token_is_never_printed(story, serve):
    api = serve(story.db, AUDIT_SPINE_TOKEN=TOKEN)
    assert api.get("session")["database"] == story.db.name
    assert (api.running.announced, api.running.log.read_text()) == (api.running.url, "")
    assert TOKEN not in story.run("serve", "--help", env={"AUDIT_SPINE_TOKEN": TOKEN}).out


def test_a_short_token_gets_a_warning(story, serve):
    api = serve(story.db, AUDIT_SPINE_TOKEN="abc")
    assert "16" in api.running.log.read_text()
    assert api.get("session")["database"] == story.db.name


def test_the_default_address_is_loopback(story):
    assert "[default: 127.0.0.1:8080]" in story.run("serve", "--help").out


@pytest.mark.parametrize(
    "tokens",
    [
        "acme",
        json.dumps([TOKEN]),
        json.dumps({"acme": 1}),
        json.dumps({"acme": ""}),
        json.dumps({"": TOKEN}),
        json.dumps({"acme": TOKEN, "globex": TOKEN}),
        json.dumps(TOKEN),
    ],
)
@pytest.mark.parametrize("variable", [TENANT_TOKENS, "AUDIT_SPINE_REVERT_TOKENS"])
def test_bad_lists_of_tokens(refusal, variable, tokens):
    assert "token" in refusal(**{variable: tokens}).lower()


def test_a_token_has_one_meaning(refusal):
    assert "token" in refusal(AUDIT_SPINE_TOKEN=TOKEN, **{TENANT_TOKENS: json.dumps({"a": TOKEN})})


@pytest.mark.parametrize(
    ("arguments", "mentions"),
    [
        (["--tenant", ""], "tenant"),
        (["--timeout", "soon"], "soon"),
        (["--timeout", "0s"], "timeout"),
        (["--listen", "127.0.0.1:port"], "127.0.0.1:port"),
        (["--person-header", "X-Email"], "--trusted-proxy"),
        (["--trusted-proxy", "127.0.0.1"], "--person-header"),
        (["--person-header", "X-Email", "--trusted-proxy", "any"], "any"),
        (["--reverter", "erin"], "--allow-revert"),
        (["--allow-revert", "--tenant", "acme"], "--tenant"),
        (["--actor-names", "missing"], "missing"),
        (["--actor-names", "staff"], "actor"),
        (["--actor-names", "people; SELECT 1"], "--actor-names"),
    ],
)
def test_bad_arguments(refusal, arguments, mentions):
    assert mentions in refusal(*arguments)


def test_a_port_in_use(api, refusal):
    address = urlsplit(api.running.url).netloc
    assert address in refusal("--listen", address)


def test_a_database_that_it_cannot_use(story, refusal, tmp_path):
    assert str(tmp_path) in refusal(PGHOST=str(tmp_path))
    assert "not installed" in refusal(PGDATABASE="postgres")
    assert "right to read" in refusal(PGUSER=story.db.role("stranger"))
    assert "right to read" in refusal(PGUSER=story.db.role("web", "audit_tenant_reader"))
    reader = story.db.role("reader", "audit_reader")
    assert "audit_tenant_reader" in refusal("--tenant", "acme", PGUSER=reader)
    assert "people" in refusal("--actor-names", "people", PGUSER=reader)
