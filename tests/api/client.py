"""Calls the API, and holds each answer to the OpenAPI document."""

import json
import re
from contextlib import closing, contextmanager
from copy import copy
from datetime import datetime
from http.client import HTTPConnection, HTTPMessage
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from jsonschema import Draft202012Validator

from cli.helpers import parse
from support.waiting import PATIENCE

BASE = "/api/v1/"
VALIDATED_BYTES = 20_000  # Longer answers only repeat themselves, and are slow to validate.


class Response(NamedTuple):
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return parse(self.body)


class Client:
    def __init__(self, running):
        self.running, self.token, self.headers, self.source = running, running.token, {}, None
        self.document = json.loads(self.send("GET", BASE + "openapi.json").body)

    def using(self, token, headers=None, source=None):
        """`headers` go with every request, which comes from the loopback address `source`."""
        other = copy(self)
        other.token, other.headers, other.source = token, headers or {}, source
        return other

    @contextmanager
    def opened(self, method, target, headers=None, body=None):
        """The target goes out as it is written, and the answer's body is left to read."""
        if headers is None:
            headers = self._headers()
        address, source = urlsplit(self.running.url), self.source and (self.source, 0)
        with closing(HTTPConnection(address.hostname, address.port, PATIENCE, source)) as http:
            http.request(method, target, body, headers)
            yield http.getresponse()

    def send(self, method, target, headers=None, body=None):
        with self.opened(method, target, headers, body) as response:
            return Response(response.status, response.headers, response.read())

    def submit(self, route, body):
        """POSTs JSON, or bytes as they are."""
        raw = body if isinstance(body, bytes) else json.dumps(body).encode()
        headers = {"Content-Type": "application/json"} | self._headers()
        response = self.send("POST", BASE + route, headers, raw)
        self._check("post", BASE + route, response)
        return response

    def post(self, route, **body):
        response = self.submit(route, body)
        assert response.status == 200, f"{route} {body}: {response.body!r}"
        return response.json

    def refusal(self, status, route, **body):
        response = self.submit(route, body)
        assert response.status == status, f"{route} {body}: {response.body[:500]!r}"
        return response.json["error"]

    def request(self, route, **parameters):
        """A route with no leading slash is under /api/v1. None leaves a parameter out, and a list
        repeats it."""
        given = {
            name: "true" if value is True else value
            for name, value in parameters.items()
            if value is not None
        }
        target = route if route.startswith("/") else BASE + route
        query = ("&" if "?" in target else "?") + urlencode(given, doseq=True)
        response = self.send("GET", target + query if given else target)
        self._check("get", urlsplit(target).path, response)
        return response

    def get(self, route, **parameters):
        response = self.request(route, **parameters)
        assert response.status == 200, f"{route} {parameters}: {response.body!r}"
        return response.json

    def error(self, status, route, **parameters):
        response = self.request(route, **parameters)
        assert response.status == status, f"{route} {parameters}: {response.body[:500]!r}"
        assert sorted(response.json) == ["error", "parameter"] and response.json["error"]
        return response.json

    def pages(self, route, **parameters):
        pages = [self.get(route, **parameters)]
        while cursor := pages[-1]["next"]:
            assert len(pages) < 1000, "the pages never end"
            pages.append(self.get(route, **parameters, cursor=cursor))
        return pages

    def seqs(self, route="entries", **parameters):
        """Through all pages."""
        return [seq for page in self.pages(route, **parameters) for seq in seqs_of(page)]

    def follow(self, after, **filters):
        """All that the feed has for now, and where to go on from."""
        found = []
        for _ in range(1000):
            page = self.get("feed", after=after, **filters)
            assert page["after"] >= max([after, *seqs_of(page)])
            found, after = found + seqs_of(page), page["after"]
            if not page["more"]:
                return found, after
        raise AssertionError("the feed never ends")

    def rows(self, route, **parameters):
        return [row for page in self.pages(route, **parameters) for row in page["rows"]]

    def operations(self, method="get"):
        paths = self.document["paths"]
        return {path: item[method] for path, item in paths.items() if method in item}

    def _headers(self):
        return ({"Authorization": f"Bearer {self.token}"} if self.token else {}) | self.headers

    def _check(self, method, path, response):
        for template, operation in self.operations(method).items():
            if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", template), path):
                self._check_against(operation["responses"], path, response)

    def _check_against(self, responses, path, response):
        described = responses.get(str(response.status), responses.get("default"))
        assert described, f"{path} gave an undocumented {response.status}: {response.body[:500]}"
        kind = response.headers.get_content_type()
        content = {name.split(";")[0]: each for name, each in described.get("content", {}).items()}
        assert kind in content, f"{path} gave a {response.status} of the undocumented type {kind}"
        if kind == "application/json" and len(response.body) < VALIDATED_BYTES:
            schema = content[kind].get("schema", {}) | {"components": self.document["components"]}
            Draft202012Validator(schema).validate(response.json)


def seqs_of(page):
    return [entry["seq"] for entry in page["entries"]]


def moment(text):
    """Python 3.10 reads neither a Z nor every length of fraction."""
    whole, fraction, zone = re.fullmatch(r"(.{19})\.?(\d*)(Z|[+-]\d\d:\d\d)", text).groups()
    return datetime.fromisoformat(f"{whole}.{fraction[:6]:0<6}{zone.replace('Z', '+00:00')}")
