"""The OpenAPI document. The client holds every other test's answers to it."""

from openapi_spec_validator import validate

from api.story import every_route

FILTERS = {
    "table",
    "record_id",
    "field",
    "contains",
    "actor",
    "no_actor",
    "db_role",
    "application",
    "tenant",
    "op",
    "action",
    "request_id",
    "tx",
    "since",
    "until",
}


def test_it_is_valid(api):
    validate(api.document)
    assert api.document["openapi"].startswith("3.1.")
    assert api.document["info"]["version"] == api.get("session")["version"]


def test_it_has_every_route(api, story):
    tested = {
        "/api/v1/transactions/{tx}" if "transactions/" in p else p for p in every_route(story)
    }
    assert api.operations().keys() - {"/health"} == tested - {"/api/v1/openapi.json"}


def test_it_has_every_filter(api):
    for route, more in [
        ("entries", {"limit", "cursor"}),
        ("feed", {"after"}),
        ("counts", {"buckets"}),
        ("export", {"format", "allow_pruned"}),
    ]:
        parameters = api.operations()[f"/api/v1/{route}"]["parameters"]
        assert {parameter["name"] for parameter in parameters} == FILTERS | more


def test_it_has_every_column_of_an_entry(api):
    (entry,) = api.get("entries", limit=1)["entries"]
    assert api.document["components"]["schemas"]["Entry"]["properties"].keys() == entry.keys()


def test_it_asks_for_a_bearer_token(api):
    ((name, scheme),) = api.document["components"]["securitySchemes"].items()
    assert (scheme["type"], scheme["scheme"]) == ("http", "bearer")
    for path, operation in api.operations().items():
        needs = operation.get("security", api.document.get("security", []))
        assert any(name in each for each in needs) == (path != "/health"), path
