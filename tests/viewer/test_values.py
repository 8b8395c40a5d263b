"""Whatever was logged is shown as it is, and as text."""

import json
from decimal import Decimal
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from viewer.driving import button, clipboard, entries, is_wider_than_its_window, link, row, settle

MARKUP = "<img src=x onerror=alert(1)><b>\"'&amp;"


@pytest.fixture(scope="module")
def log(shop):
    return shop.connect()


@pytest.fixture
def shown(visit, log):
    """Logs a change between two JSON texts, and returns its open entry."""

    def shown(before, after):
        query = "SELECT audit.record_event('sample', 'thing', '1', %s::jsonb, %s::jsonb)"
        seq = log.value(query, before, after)
        return entries(visit(f"transaction?tx={seq}"))

    return shown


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
    for name in ["Record history", "State", "Transaction", "Coverage"]:
        page.get_by_role("link", name=name).first.click()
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
    expect(page.locator(".panel .notice")).to_contain_text("eras")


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


def test_both_texts_can_be_rebuilt_from_their_differences(visit):
    wrong = visit("proof").evaluate("""async () => {
        const { compareWords } = await import("/assets/words.js");
        const words = ["a", "b", "cc", " ", " ", "\\n", ".", "古", "😀"];
        let seed = 1;
        const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
        const text = () => Array.from({ length: below(14) }, () => words[below(9)]).join("");
        return Array.from({ length: 3000 }, () => [text(), text()]).filter(([before, after]) => {
            const pieces = compareWords(before, after);
            const without = (kind) => pieces.map((p) => (p.kind === kind ? "" : p.text)).join("");
            return without("added") !== before || without("removed") !== after;
        });
    }""")
    assert wrong == []
