"""Tokens, methods, headers, and what needs no token."""

import re

import pytest

from api.story import TOKENS, one_of_each

PAGES = ["/", "/record", "/transaction", "/transactions", "/coverage", "/proof"]
POLICY = {
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
}


def test_every_documented_route_needs_the_token(api):
    paths = {*api.operations(), "/api/v1/openapi.json", "/metrics"} - {"/health"}
    assert len(paths) >= 13
    for path in paths:
        for token in [None, "wrong", api.token[:-1], api.token + "x", api.token.swapcase()]:
            api.using(token).error(401, path.replace("{tx}", "1"))
        assert api.using(None).send("HEAD", path.replace("{tx}", "1")).status == 401


def test_every_post_needs_the_token(api):
    routes = [path.removeprefix("/api/v1/") for path in api.operations("post")]
    assert sorted(routes) == ["edits", "restore", "revert", "tickets"]
    for route in routes:
        api.using("wrong").refusal(401, route)


def test_the_token_counts_only_as_a_bearer(api):
    session, token = "/api/v1/session", api.token
    for value in [token, f"Basic {token}", "Bearer", "Bearer ", b"Bearer \xff"]:
        response = api.send("GET", session, {"Authorization": value})
        assert response.status == 401, value
        assert response.headers["WWW-Authenticate"].startswith("Bearer")
    assert api.send("GET", session, {"Cookie": f"token={token}"}).status == 401
    assert api.send("GET", f"{session}?token={token}", {}).status == 401
    assert api.send("GET", session, {"Authorization": f"bearer {token}"}).status == 200


def test_the_token_is_checked_before_the_parameters(api):
    api.using(None).error(401, "entries", limit="many")
    api.using(None).error(401, "transactions/first")


@pytest.mark.parametrize("method", ["POST", "PUT", "PATCH", "DELETE", "OPTIONS"])
def test_only_the_documented_methods(api, story, method):
    for path in {*one_of_each(story), "/", "/health"} - api.operations(method.lower()).keys():
        assert api.send(method, path).status == 405, path


def test_head(api):
    response = api.send("HEAD", "/api/v1/entries")
    assert (response.status, response.headers.get_content_type()) == (200, "application/json")


def test_the_page_and_its_files_need_no_token(api):
    stranger = api.using(None)
    (page,) = {stranger.request(path).text for path in PAGES}
    files = re.findall(r'(?:src|href)="(/assets/[^"]+)"', page)
    kinds = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
    assert files
    for path in files:
        response = stranger.request(path)
        assert response.status == 200
        assert response.headers.get_content_type() == kinds[path.rpartition(".")[2]]
    assert stranger.get("/health") == {"status": "ok"}


@pytest.mark.parametrize(
    "path",
    [
        "/api/v1/nothing",
        "/api/v2/entries",
        "/assets/missing.js",
        "/assets/../Cargo.toml",
        "/assets/..%2fCargo.toml",
        "/assets/%00.js",
    ],
)
def test_unknown_paths(api, path):
    api.error(404, path)


def test_every_response_has_the_safety_headers(api, story):
    responses = [api.request(path, **given) for path, given in one_of_each(story).items()]
    responses += [api.request(path) for path in ["/", "/health", "/nothing", "entries?tx=x"]]
    responses += [api.send("POST", "/"), api.using(TOKENS["acme"]).request("tables")]
    responses += [api.send("GET", "/api/v1/entries", {"Origin": "https://example.com"})]
    assert {response.status for response in responses} == {200, 400, 401, 403, 404, 405}
    for _, headers, _ in responses:
        assert set(headers["Content-Security-Policy"].split("; ")) == POLICY
        assert headers["X-Content-Type-Options"] == "nosniff"
        assert headers["Referrer-Policy"] == "no-referrer"
        assert headers["Cache-Control"] == "no-store"
        assert "Access-Control-Allow-Origin" not in headers
