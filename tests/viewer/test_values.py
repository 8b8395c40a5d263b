"""Whatever was logged is shown as it is, and as text."""

import json
import re
from decimal import Decimal
from functools import partial
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from viewer.accessibility import check_accessibility
from viewer.driving import (
    button,
    clipboard,
    entries,
    is_wider_than_its_window,
    link,
    region,
    row,
    settle,
)

MARKUP = "<img src=x onerror=alert(1)><b>\"'&amp;"


@pytest.fixture(scope="module")
def log(shop):
    return shop.connect()


def show_change(open_page, log, before, after):
    """Logs a change between two JSON texts, and returns its open entry."""
    with log.transaction():
        log.run("SELECT audit.set_context(tenant => 'acme')")
        query = "SELECT audit.record_event('sample', 'thing', '1', %s::jsonb, %s::jsonb)"
        seq = log.value(query, before, after)
    return entries(open_page(f"transaction?tx={seq}"))


@pytest.fixture
def shown(visit, log):
    return partial(show_change, visit, log)


@pytest.fixture
def shown_on_tour(tour, log):
    return partial(show_change, tour, log)


def cells(entry, field):
    return row(entry, field).get_by_role("cell")


def test_markup_is_text_on_every_page(visit, log):
    name = '"' + MARKUP.replace('"', '""') + '"'
    log.run(f"CREATE TABLE {name} (id text PRIMARY KEY, {name} text)")
    log.run("SELECT audit.enable(%s::regclass, ignore => ARRAY[%s])", name, MARKUP)
    log.run("INSERT INTO people VALUES (%s, %s)", MARKUP, MARKUP)
    with log.transaction():
        log.run("SELECT audit.set_context(%s, %s, %s, reason => %s)", *[MARKUP] * 4)
        log.run(f"INSERT INTO {name} VALUES (%s, %s)", MARKUP, MARKUP)

    def check():
        settle(page)
        expect(page.locator("main")).to_contain_text("<img src=x onerror=alert(1)><b>")
        expect(page.locator("main :is(img, b)")).to_have_count(0)

    page = visit("?" + urlencode({"actor": MARKUP}))
    entries(page).locator(".toggle").click()
    expect(cells(entries(page), MARKUP)).to_have_text(MARKUP)
    check()
    for name in ["Record history", "Versions", "Entry", "Transaction \\d", "Coverage"]:
        page.get_by_role("link", name=re.compile(f"^{name}")).first.click()
        check()


def test_unseen_characters_are_shown(visit, log):
    spelled = "👩\u200d🔧 می\u200cروم"
    with log.transaction():
        log.run("SELECT audit.set_context(%s)", "ad\u200bmin\n")
        values = json.dumps({"file": "a\u202efdp.exe\x1b", "spelled": spelled})
        log.run("SELECT audit.record_event('odd', 'file', %s, NULL, %s::jsonb)", "\u202e1", values)
    page = visit("record?" + urlencode({"table": "file", "record_id": "\u202e1"}))
    expect(cells(entries(page), "file")).to_have_text("aU+202Efdp.exeU+001B")
    assert cells(entries(page), "spelled").text_content() == spelled
    expect(entries(page).locator(".actor")).to_have_text("adU+200Bmin↵")
    assert "\u202e" not in page.title() + page.locator("body").text_content()


def test_numbers_keep_every_digit(shown):
    long = "0.1234567890123456789012345678901234567890"
    after = f'{{"big": 9007199254740993, "scale": 1.00, "deep": {{"n": [{long}]}}}}'
    entry = shown('{"big": 9007199254740992, "scale": 1.0, "deep": {"n": [0]}}', after)
    expect(cells(entry, "big")).to_have_text(["9007199254740992", "9007199254740993"])
    expect(cells(entry, "scale")).to_have_text(["1.0", "1.00"])
    expect(cells(entry, "deep.n[0]")).to_have_text(["0", long])
    button(entry, "Copy as JSON").click()
    copied = json.loads(clipboard(entry.page), parse_float=Decimal)
    assert copied["new_values"] == json.loads(after, parse_float=Decimal)


def test_values_that_look_alike_are_told_apart(shown):
    entry = shown(
        '{"kind": 1, "blank": null, "__proto__": 1, "gone": true, "a": {"b.c": 1}}',
        '{"kind": "1", "blank": "", "__proto__": 2, "constructor": 3, "a": {"b.c": 2}}',
    )
    expect(cells(entry, "kind")).to_have_text(["1", '"1"'])
    expect(cells(entry, "blank")).to_have_text(["null", "empty text"])
    expect(cells(entry, "__proto__")).to_have_text(["1", "2"])
    expect(cells(entry, "gone")).to_have_text(["true", "absent"])
    expect(cells(entry, "constructor")).to_have_text(["absent", "3"])
    expect(cells(entry, 'a["b.c"]')).to_have_text(["1", "2"])


def test_changes_that_json_hides_and_erased_values(visit, log):
    log.run("""
        CREATE TABLE readings (id int PRIMARY KEY, level float8, extra jsonb, owner text);
        SELECT audit.enable('readings');
        INSERT INTO readings VALUES (1, 0, NULL, 'Imogen');
        UPDATE readings SET level = '-0', extra = 'null';
    """)
    log.run("SELECT audit.erase('readings', '1', 'asked', '{owner}')")
    page = visit("record?table=readings&record_id=1")
    expect(cells(entries(page).first, "level")).to_have_text(["0", "-0"])
    expect(cells(entries(page).first, "extra")).to_have_text(["null", "JSON null"])
    expect(entries(page).last).to_contain_text("erased")
    link(entries(page).last, "State").click()
    expect(cells(region(page, "After entry"), "owner")).to_have_text("erased")


def test_long_and_deep_values_fold_and_lose_nothing(shown):
    text = " ".join(f"word{n}" for n in range(5000))
    edited = text.replace("word2500 ", "changed ")
    deep = ["[" * 3000 + digit + "]" * 3000 for digit in "12"]
    entry = shown(
        f'{{"text": "{text}", "deep": {deep[0]}}}',
        f'{{"text": "{edited}", "deep": {deep[1]}, "blob": "{"x" * 50_000}"}}',
    )
    expect(row(entry, "text").locator("ins")).to_have_text(["changed"])
    expect(entry.get_by_role("row").filter(has_text="deep").locator("ins")).to_have_text(["2"])
    assert not is_wider_than_its_window(entry.page)
    for field, whole in [("text", edited), ("blob", "x" * 50_000)]:
        cell = cells(entry, field).last
        assert len(cell.text_content()) < 3000
        while cell.get_by_role("button").count():
            cell.get_by_role("button").first.click()
        assert cell.text_content() == whole


def test_differences_go_by_word_and_by_path(tour):
    entry = entries(tour("record?table=items&record_id=1")).first
    expect(row(entry, "about").locator("del")).to_have_text(["oak", "lid"])
    expect(row(entry, "about").locator("ins")).to_have_text(["elm", "base"])
    expect(cells(entry, "details.size.height")).to_have_text(["40", "45"])
    expect(entry.get_by_role("rowheader")).to_have_count(3)


def test_two_edits_far_apart_are_two_marks(shown_on_tour):
    words = [f"word{n % 90}" for n in range(3000)]
    edited = [*words[:3], "first", *words[4:2990], "second", *words[2991:]]
    items = [{"sku": f"s{n}", "count": 1, "tags": ["a", "b"]} for n in range(80)]
    changed = [*items[:2], *items[3:77], items[77] | {"count": 2}, *items[78:]]
    lines = [f"Line {n} of a long file." for n in range(12_000)]
    patched = [lines[0].replace("long", "short"), *lines[1:-1], lines[-1].replace("file", "book")]
    entry = shown_on_tour(
        json.dumps({"text": " ".join(words), "list": items, "file": "\n".join(lines)}),
        json.dumps({"text": " ".join(edited), "list": changed, "file": "\n".join(patched)}),
    )
    expect(row(entry, "text").locator("del")).to_have_text([words[3], words[2990]])
    expect(row(entry, "text").locator("ins")).to_have_text(["first", "second"])
    expect(row(entry, "list").locator("del")).to_have_text([re.compile('"s2"'), "1"])
    expect(row(entry, "list").locator("ins")).to_have_text(["2"])
    expect(row(entry, "file").locator("ins")).to_have_text(["short", "book"])
    assert len(cells(entry, "list").last.text_content()) < 1500
    assert not is_wider_than_its_window(entry.page)
    check_accessibility(entry.page)


def test_changes_that_look_like_none_are_named(shown_on_tour):
    changes = {
        "a": ("10 km", "10\u00a0km", ["space", "no-break space"]),
        "b": ("10 km", "10\u202fkm", ["space", "U+202F"]),
        "c": ("one two", "one   two", ["space", "3 spaces"]),
        "d": ("end", "end ", ["space"]),
        "e": ("one two", "one\ntwo", ["space", "↵"]),
        "f": ("café", "cafe\u0301", ["U+0301"]),
        "g": ("10\u00a0km, oak", "10\u00a0km, elm", []),
    }
    entry = shown_on_tour(
        *(json.dumps({k: v[side] for k, v in changes.items()}) for side in (0, 1))
    )
    for field, (*_, names) in changes.items():
        expect(row(entry, field).locator("ins")).to_have_count(1)
        expect(row(entry, field).locator(".unseen")).to_have_text(names)
    expect(entry.locator(".summary")).to_contain_text("10no-break spacekm")


def test_only_the_logs_own_mark_is_shown_as_hidden(tour, log):
    log.run("""
        INSERT INTO items (id, shop, title, pin) VALUES (300, 'acme', 'Lamp', '1')
        ON CONFLICT (id) DO UPDATE SET title = 'Lamp', pin = '1';
    """)
    log.run("UPDATE items SET title = '[redacted]', pin = '2' WHERE id = 300")
    page = tour("record?table=items&record_id=300")
    entry = entries(page).first
    expect(cells(entry, "title")).to_have_text(["Lamp", "[redacted]"])
    expect(cells(entry, "pin")).to_have_text(["hidden", "hidden, and changed"])
    expect(cells(page.locator(".panel"), "title").first).to_have_text("[redacted]")


def test_without_the_servers_differences_all_is_marked(visit):
    page = visit("?actor=u1")
    page.route("**/api/v1/edits", lambda route: route.abort())
    link(page, "items 1").first.click()
    expect(row(entries(page).first, "about").locator("ins")).to_have_text(
        "An elm chest with light wear on the base."
    )


def test_both_texts_can_be_rebuilt_from_their_differences(visit):
    wrong = visit("proof").evaluate("""async () => {
        const { compare } = await import("/assets/words.js");
        const words = ["a", "b", "cc", " ", " ", "\\n", ".", "古", "😀"];
        let seed = 1;
        const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
        const list = () => Array.from({ length: below(14) }, () => words[below(9)]);
        const check = async (pair, read) => {
            const pieces = await compare(...pair);
            const side = (name) => read(pieces.map((piece) => piece[name]).join(""));
            const sides = [side("before"), side("after")];
            const isRight = JSON.stringify(sides) === JSON.stringify(pair);
            return isRight ? [] : [pair];
        };
        const checks = Array.from({ length: 500 }, () => [
            check([list().join(""), list().join("")], String),
            check([list(), list()], JSON.parse),
        ]);
        return (await Promise.all(checks.flat())).flat();
    }""")
    assert wrong == []
