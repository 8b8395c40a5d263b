"""`erase_matching` blanks each field that contains a text, and no other."""

import json

import pytest

from privacy import test_erasure

office = test_erasure.office

MATCHING = "erase_matching(%s, 'request 17')"


def changed_by(office, pattern):
    """The fields that the call changes, with what is left of them."""
    office.shelve()
    before = office.entries()
    office.call(MATCHING, pattern)
    after = office.entries()
    return [
        (name, json.loads(left) if left and left.startswith("{") else left)
        for seq in sorted(before)
        for name, left in after[seq].items()
        if left != before[seq][name]
    ]


def write(office, context, value="keep-value", key="keep-key"):
    office.table("t", "id text PRIMARY KEY, v text, n int")
    office.app.run("BEGIN")
    usual = {name: f"keep-{name}" for name in ["actor", "tenant", "request_id", "reason"]}
    for name, text in (usual | {"ip": "192.0.2.1"} | context).items():
        setting = name if name == "application_name" else f"audit.{name}"
        office.app.run("SELECT set_config(%s, %s, true)", setting, text)
    office.app.run("INSERT INTO t VALUES (%s, %s, 7)", key, value)
    office.app.run("COMMIT")


@pytest.mark.parametrize("name", ["actor", "tenant", "request_id", "reason", "application_name"])
def test_each_part_of_the_context(office, name):
    write(office, {name: "for XQ-Ann."})
    assert changed_by(office, "xq-ann") == [(name.removesuffix("_name"), None)]
    assert office.markers() == set()


@pytest.mark.parametrize(
    "member", ['"a": "xq-ann"', '"a": {"b": ["to xq-ann"]}', '"xq-ann": 1', '"a": {"xq-ann": 1}']
)
def test_a_member_of_metadata(office, member):
    write(office, {"metadata": f'{{{member}, "via": "web"}}'})
    assert changed_by(office, "xq-ann") == [("metadata", {"via": "web"})]
    assert office.markers() == set()


def test_a_key(office):
    write(office, {}, key="xq-ann@example.com")
    left = {"v": "keep-value", "n": 7}
    assert changed_by(office, "xq-ann") == [("record_id", None), ("new_values", left)]
    assert office.markers() == set()


def test_each_part_of_an_event(office):
    office.run("""SELECT audit.record_event('mail xq-ann', 'keep-entity', 'keep-id'),
        audit.record_event('keep-action', 'xq-ann', 'keep-id'),
        audit.record_event('keep-action', 'keep-entity', 'xq-ann', '"xq-ann"', '["xq-ann"]'),
        audit.record_event('keep-action', new_values => '{"xq-ann": 1, "a": "keep-a"}')""")
    office.forgets(MATCHING, "xq-ann")


def test_the_reason_of_an_earlier_erasure(office):
    write(office, {"actor": "eve"}, value="xq-ann")
    office.call("erase_actor('eve', 'asked by xq-ann')")
    office.shelve()
    office.officer.run("SET audit.actor = 'for xq-ann'")
    office.forgets("erase_matching('xq-ann', 'XQ-ANN asked')")


@pytest.mark.parametrize(
    ("value", "pattern", "is_found"),
    [
        ("Frau MÜLLER", "müller", True),
        ("ΟΔΥΣΣΕΥΣ", "οδυσσευς", True),
        ("山田太郎様", "山田太", True),
        ("Ann O'Neil", "o'neil", True),
        ('Bob "the" \\ Builder', '"THE" \\ b', True),
        ("1 Main St\nSpringfield", "st\nspring", True),
        ("a+b(c)@x.org", "A+B(C)@", True),
        ("annxlee", "ann.lee", False),
        ("annxlee", "ann_lee", False),
        ("annxlee", "ann%lee", False),
        ("x\name", "name", False),
        (None, "null", False),
    ],
)
def test_the_text_is_taken_literally_in_any_case(office, value, pattern, is_found):
    write(office, {}, value)
    left = [("new_values", {"id": "keep-key", "n": 7})]
    assert changed_by(office, pattern) == (left if is_found else [])


def test_numbers_arrays_and_documents(office):
    office.table("t", "id int PRIMARY KEY, a bigint, b numeric, c text[], d jsonb, e int")
    office.run("""INSERT INTO t VALUES
        (1, 495550123, 5550123.5, '[2:2]={+5550123}', '{"tel": [5550123]}', 555012)""")
    changed = changed_by(office, "5550123")
    assert changed == [("new_values", {"id": 1, "e": 555012}), ("new_exact", None)]


@pytest.mark.parametrize(
    ("address", "pattern"), [("198.51.100.77", "198.51.100.77"), ("2001:db8::77", "2001:DB8::")]
)
def test_an_address(office, address, pattern):
    write(office, {"ip": address})
    assert changed_by(office, pattern) == [("ip", None)]


def test_the_names_of_tables_and_columns_are_not_data(office):
    office.table("annals", "id int PRIMARY KEY, annual int, name text")
    office.run("INSERT INTO annals VALUES (1, 2, 'Ann')")
    assert changed_by(office, "ann") == [("new_values", {"id": 1, "annual": 2})]


def test_limits_and_a_dry_run(office):
    write(office, {}, "xq-ann")
    for pattern in ["", "xq", "äö", " a  ", "x" * 1001]:
        office.refuses("22023", MATCHING, pattern, mentions="3 to 1000")
    office.refuses("22023", "erase_matching('xq-ann', '')", mentions="reason")
    before = office.entries()
    count = office.call("erase_matching('xq-', 'request 17', dry_run => true)")
    assert (count, office.entries()) == (0 if office.is_pruned else 1, before)
    assert office.forgets(MATCHING, "xq-") == count
    assert office.call(MATCHING, "xq-") == 0


@pytest.mark.parametrize("is_pruned", [False, True], ids=["kept", "pruned"])
def test_a_latin1_database(program, new_database, tmp_path, is_pruned):
    db = new_database("ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    office = test_erasure.Office(program, db, tmp_path, is_pruned)
    write(office, {"actor": "Jörg Müller", "reason": "Möller"}, "Frau MÜLLER", key="Größe")
    left = {"id": "Größe", "n": 7}
    assert changed_by(office, "müller") == [("new_values", left), ("actor", None)]
    office.call("erase('t', 'Größe', 'Größe möchte das')")
    assert "Größe" not in office.everything()


def test_a_text_in_a_constraint_or_policy(office):
    office.table("t", "id int PRIMARY KEY, v text")
    office.run(
        "INSERT INTO t VALUES (1, 'xq-ann'); DELETE FROM t",
        "ALTER TABLE t ADD CONSTRAINT c CHECK (v <> 'xq-ann')",
        "CREATE POLICY p ON t USING (v <> 'xq-ann')",
        "ALTER TABLE t DROP CONSTRAINT c; DROP POLICY p ON t",
    )
    office.forgets(MATCHING, "xq-ann")
