"""Every public function, called as it should be but for an argument or two."""

from collections import Counter
from random import Random

import pytest

from soak.fuzzing import SCALE, SEED, outcome, tell_story
from soak.odd_values import mangled, odd, quoted

FUNCTIONS = """
    SELECT proname, proargnames[:pronargs], proargtypes::regtype[]::text[],
      pronargs - pronargdefaults, provariadic <> 0
    FROM pg_proc WHERE pronamespace = 'audit'::regnamespace AND proname NOT LIKE 'spine%'
      -- These are the same functions again, for keys of several columns without types.
      AND 'rest' <> ALL (coalesce(proargnames, '{}'))
    ORDER BY proname, pronargs
"""
BY_BOB = "FROM audit.audit_log l WHERE actor = 'bob' AND op = 'UPDATE' LIMIT 1"
HOLD = "SELECT audit.hold('case 17', 'asked')"
IMPORT = {"source_id": "'1'", "at": "now()", "op": "'u'", "table_name": "'posts'"}
OPTIONAL = ["record_id", "old_values", "new_values", "metadata", "actor", "ip", "xid", "action"]

# Sound arguments, by function and name or by name alone. The others are left out.
TEXTS = {
    "column_name": "title",
    "pattern": "later",
    "action": "login",
    "actor": "alice",
    "entity": "posts",
    "record_id": "1",
    "reason": "asked",
    "name": "siem",
    "configure name": "node",
    "marked name": "deploy",
    "release_hold name": "case 17",
    "revert actor": "bob",
    "revert tenant": "",
    "matching": '$.new_values.title == "new"',
    "value": "1 day",
    "tenant": "acme",
    "location": "file:///archive",
    "source": "old",
    "ip": "192.0.2.7",
    "target": "posts",
    "schema": "public",
    "role": "audit_tenant_reader",
    "query": "SELECT 1 AS source_id, now() AS at, 'event' AS op, 'login' AS action",
}
EXPRESSIONS = {
    "as_of target": "NULL::posts",
    "moment": "(TABLE moment)",
    "before": "now()",
    "right": "'read'",
    "grant role": "'pg_monitor'",
    "revoke role": "'pg_monitor'",
    "history key": "1",
    "blame key": "1",
    "as_of key": "1",
    "versions target": "NULL::posts",
    "versions key": "1",
    "activity key": "1",
    "since": "(TABLE moment)",
    "entry": f"(SELECT l {BY_BOB})",
    "tx": f"(SELECT tx {BY_BOB})",
    "seq": f"(SELECT seq {BY_BOB})",
    "seqs": f"ARRAY(SELECT seq {BY_BOB})",
}
# These meet whatever the call has stored or set.
AFTERWARDS = [
    "INSERT INTO posts (id) VALUES (77); UPDATE posts SET title = 'later'",
    "UPDATE pairs SET c = '{}'",
    "SELECT count(*) FROM audit.status, audit.config, audit.config_sql()",
    "SELECT audit.maintain()",
]


def odd_import(random):
    columns = IMPORT | {
        name: odd(random.choice(["text", "jsonb", "any"]), random)
        for name in random.sample([*IMPORT, *OPTIONAL], 2)
    }
    return quoted("SELECT " + ", ".join(f"{value} AS {name}" for name, value in columns.items()))


def call(function, texts, random, oddities):
    name, parameters, types, required, is_variadic = function
    spoiled = random.sample(range(len(types)), min(oddities, len(types)))
    arguments = []
    for index, (parameter, type_) in enumerate(zip(parameters or [], types, strict=True)):
        names = [f"{name} {parameter}", parameter]
        text = next((texts[key] for key in names if key in texts), None)
        value = next((EXPRESSIONS[key] for key in names if key in EXPRESSIONS), None)
        if index not in spoiled:
            value = value or (text and quoted(text))
        elif parameter == "query" and random.random() < 0.8:
            value = odd_import(random)
        elif text and type_ == "text" and random.random() < 0.4:
            value = quoted(mangled(text, random))
        else:
            value = odd(type_, random)
        if index < required:
            assert value, f"give {name}({parameter}) a sound value"
            arguments.append(value)
        elif value:
            arguments.append(f'"{parameter}" => {value}')
    if is_variadic and oddities and random.random() < 0.2:
        several = [f"VARIADIC {odd('text[]', random)}", f"{arguments[-1]}, {odd('any', random)}"]
        arguments[-1] = random.choice(several)
    form = random.choice(["SELECT FROM {}", "SELECT count(*) FROM (SELECT {} AS result) called"])
    return form.format(f"audit.{name}({', '.join(arguments)})")


@pytest.mark.parametrize("encoding", ["UTF8", "SQL_ASCII"])
def test_no_argument_crashes_or_gives_an_internal_error(new_database, encoding):
    db = new_database(f"TEMPLATE template0 ENCODING '{encoding}'")
    sql, random, seen = db.connect(), Random(f"{SEED} {encoding}"), Counter()
    tell_story(sql)
    roles = ["NONE"] * 6 + [db.role("administrator", "audit_admin"), db.role("nobody")]
    texts = TEXTS | {"checkpoint": sql.value("SELECT audit.checkpoint()")}
    sql.run("SELECT audit.mark('deploy'); SET audit.allow_drop = on")
    # Rotating is not undone by a rollback, so the functions that do it come last.
    functions = sorted(sql.rows(FUNCTIONS), key=lambda row: row[0] in ("rotate", "reset"))
    for function in functions:
        # A hold refuses erasure, so it is there only for the function that ends one.
        begin = "BEGIN" + f"; {HOLD}" * (function[0] == "release_hold")
        sql.run(begin)
        assert outcome(sql, sound := call(function, texts, random, 0)) == "ok", sound
        sql.run("ROLLBACK")
        for _ in range(min(len(function[2]), 4) * 8 * SCALE):
            sql.run(f"{begin}; SET LOCAL ROLE {random.choice(roles)}")
            query = call(function, texts, random, random.choice([1, 1, 2]))
            seen[result := outcome(sql, query)] += 1
            if result == "ok" and function[0].startswith(("enable", "configure", "set_", "import")):
                sql.run("SET LOCAL ROLE NONE")
                for later in AFTERWARDS:
                    outcome(sql, f"{later} -- after {query[:600]!r}")
            sql.run("ROLLBACK")
    # The calls must get past the parser, and be neither all taken nor all refused.
    assert seen["42601"] + seen["42883"] < seen.total() / 10, seen
    assert seen.total() / 10 < seen["ok"] < seen.total() * 0.9, seen


def test_no_context_setting_does(sql):
    tell_story(sql)
    random, seen = Random(SEED), Counter()
    sql.run("SELECT audit.configure('actor_fallback', 'app.claims->a->0')")
    names = ["actor", "tenant", "request_id", "ip", "reason", "metadata"]
    for setting in [*(f"audit.{name}" for name in names), "app.claims"] * 20 * SCALE:
        value = f"{odd(random.choice(['text', 'jsonb']), random)}::text"
        sql.run(f"BEGIN; SELECT set_config('{setting}', {value}, true)")
        seen[outcome(sql, f"UPDATE posts SET title = 'z' WHERE id = 1 -- {setting} {value!r}")] += 1
        sql.run("ROLLBACK")
    assert {"ok", "22001", "22023"} <= seen.keys() <= {"ok", "22001", "22023", "54001"}
