"""A page of another site cannot revert, though the proxy signs in all that the browser sends."""

import json
import re

import pytest

from api.team import HEADER, REVERTER, WITH_REVERTS, team_settings
from support.browser import chromium, find_chromium
from support.waiting import wait_until
from viewer.proxy import behind_nginx

# The name of a text/plain form's field, an equals sign and its value make JSON together.
ATTEMPTS = """async ([url, body]) => {
    const json = { "Content-Type": "application/json" };
    const post = (options) =>
        fetch(url, { method: "POST", credentials: "include", body, ...options });
    await Promise.allSettled([
        post({ mode: "no-cors" }),
        post({ mode: "no-cors", headers: json }),
        post({ mode: "no-cors", body: new Blob([body]), referrerPolicy: "no-referrer" }),
        post({ mode: "no-cors", headers: { "Content-Type": "text/plain; application/json" } }),
        post({ headers: json }),
    ]);
    const form = Object.assign(document.createElement("form"), {
        action: url, method: "POST", enctype: "text/plain",
    });
    const field = { name: body.slice(0, -2), value: '"}' };
    form.append(Object.assign(document.createElement("input"), field));
    document.body.append(form);
    form.submit();
}"""
FROM_ITS_OWN_PAGE = """([url, body]) =>
    fetch(url, { method: "POST", headers: { "Content-Type": "application/json" }, body })
        .then((response) => response.status)"""


@pytest.fixture
def signed_in(log, serve):
    log.add(1)
    log.sql.run("UPDATE posts SET n = 9")
    api = serve(log.db, *WITH_REVERTS, **team_settings(log.db))
    return api.using(None, {HEADER: REVERTER})


@pytest.mark.extension_only("reverting")
def test_in_a_browser(log, signed_in, tmp_path_factory):
    if not find_chromium():
        pytest.skip("Chromium is not on PATH; see scripts/setup-browser")
    folder, other_folder = (tmp_path_factory.mktemp("nginx") for _ in range(2))
    signs_in = f"proxy_set_header {HEADER} {REVERTER}; access_log {folder}/requests;"
    empty_page = "default_type text/html; return 200 '<!doctype html><title>Elsewhere</title>';"

    def answered(route):
        pattern = rf'"(POST|OPTIONS) /api/v1/{route} \S+ (\d+)'
        return sorted(re.findall(pattern, (folder / "requests").read_text()))

    insert, update = log.seqs("record_id = '1'")
    with (
        behind_nginx(signed_in.running, folder, signs_in) as viewer,
        behind_nginx(signed_in.running, other_folder, empty_page) as other,
        chromium() as browser,
    ):
        page = browser.new_page()
        for route, seq in [("restore", insert), ("revert", update)]:
            request = [f"{viewer.url}api/v1/{route}", json.dumps({"seq": seq, "reason": "r"})]
            page.goto(other.url)
            page.evaluate(ATTEMPTS, request)
            page.wait_for_url(request[0])
            wait_until(lambda route=route: len(answered(route)) == 6)
            assert [method for method, _ in answered(route)] == ["OPTIONS"] + ["POST"] * 5
            assert {status for _, status in answered(route)} <= {"403", "405", "415"}
        assert log.sql.value("SELECT n FROM posts") == 9

        page.goto(viewer.url)
        assert page.evaluate(FROM_ITS_OWN_PAGE, request) == 200
        assert log.sql.value("SELECT n FROM posts") == 0


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Content-Type": "text/plain"},
        {"Content-Type": "application/x-www-form-urlencoded"},
    ],
    ids=lambda headers: " ".join(*headers.items()),
)
def test_each_guard_holds_alone(log, signed_in, headers):
    foreign, seq = signed_in.using(None, signed_in.headers | headers), log.seqs()[-1]
    for route, body in [
        ("revert", {"seq": seq, "reason": "r"}),
        ("restore", {"seq": seq - 1, "reason": "r"}),
        ("tickets", {"path": "export"}),
    ]:
        assert foreign.submit(route, body).status in (403, 415), route
    assert log.seqs()[-1] == seq
