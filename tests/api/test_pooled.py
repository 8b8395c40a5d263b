"""Through PgBouncer in transaction mode, every route answers as over a direct connection."""

import re
from concurrent.futures import ThreadPoolExecutor

from api import story as stories
from api.client import BASE
from api.story import TOKENS, every_route, first, one_of_each
from api.team import DANA, team_settings
from frameworks.helpers import SERVER_CONNECTIONS, pgbouncer
from support.edition import IS_SQL
from support.programs import HOST

ARGUMENTS = (*stories.ARGUMENTS, "--allow-revert")
# What depends on when a request is made, or on how many came before it.
PASSING = re.compile(
    r'(?<="sealing_lag_seconds":)[^,}]+|(?<=<dt>Made</dt>).*?</dd>'
    r"|^audit_spine_(http_requests_total|\w+_seconds)\b.*\n",
    re.MULTILINE,
)


def test_every_route_for_every_kind_of_token(log, serve):
    stories.tell(log)
    settings = team_settings(log.db)
    direct = serve(log.db, *ARGUMENTS, **settings)
    window = {"since": "2000-01-01", "until": log.sql.value("SELECT now()").isoformat()}
    routes = every_route(log) | {"/health": {}, "/api/v1/counts": window, "/api/v1/report": window}
    routes[f"/api/v1/transactions/{first(log, 'tx', 'tenant IS NOT NULL')}"] = {}
    seq = first(log, "seq", "request_id = 'both'")
    preview = {"seq": seq, "dry_run": True}
    pair = {"before": ["an", "oak"], "after": ["an", "elm"]}
    bodies = {"revert": preview, "restore": preview, "edits": {"pairs": [pair]}}
    bodies["tickets"] = {"path": "export?format=jsonl"}
    assert {BASE + route for route in bodies} == set(direct.operations("post"))
    tokens = [DANA, *TOKENS.values()]
    requests = [("GET", path, token) for path in routes for token in tokens]
    requests += [("POST", path, token) for path in bodies for token in tokens]

    def answers(api, clients):
        def ask(request):
            method, path, token = request
            if method == "GET":
                response = api.using(token).request(path, **routes[path])
            else:
                response = api.using(token).submit(path, bodies[path])
                if path == "tickets":  # It is random, so what it opens is compared.
                    response = api.using(None).request(response.json["url"])
            # In pieces, so that a failure shows where two answers part.
            return response.status, *re.split("[,<\n]", PASSING.sub("", response.text))

        with ThreadPoolExecutor(clients) as threads:
            return dict(zip(requests, threads.map(ask, requests), strict=True))

    expected = answers(direct, clients=1)
    assert {expected["GET", path, DANA][0] for path in one_of_each(log)} == {200}
    answered = {route for route in bodies if expected["POST", route, DANA][0] == 200}
    assert answered == ({"edits", "tickets"} if IS_SQL else set(bodies))

    with pgbouncer(log.db, settings["PGUSER"], log.folder) as port:
        pooled = serve(log.db, *ARGUMENTS, **settings, PGHOST=HOST, PGPORT=str(port))
        found = answers(pooled, clients=8)
    for request in requests:
        assert found[request] == expected[request], request
    said = (log.folder / "pgbouncer.log").read_text()
    servers, clients = said.count("new connection to server"), said.count("login attempt")
    assert servers <= SERVER_CONNECTIONS < clients
