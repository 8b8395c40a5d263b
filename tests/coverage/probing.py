"""Tries everything in the extension's schema as one role, internal objects included."""

import psycopg

from .checks import relations, setup_of

FUNCTIONS = """
    SELECT proname, ARRAY(SELECT format_type(t, NULL) FROM unnest(proargtypes) t)
    FROM pg_proc
    WHERE pronamespace = 'audit'::regnamespace AND prokind = 'f'
      AND prorettype NOT IN ('trigger'::regtype, 'event_trigger'::regtype)
      AND proname NOT IN ('set_context', 'record_event', 'enable')
"""


def everything_readable(sql, session, table):
    """All that `session` learns from each table, view and function, errors included.

    Functions get arguments that point at record 1 of `table`, and must change nothing.
    """
    oid, table_id, seq, tx = sql.rows(f"""
        SELECT '{table}'::regclass::oid, table_id, seq, tx FROM audit.history('{table}', 1) LIMIT 1
    """)[0]
    samples = {
        "regclass": f"{oid}::regclass",
        "oid": f"{oid}::oid",
        "regnamespace": "'public'::regnamespace",
        "regrole": "current_user::regrole",
        "uuid": f"'{table_id}'::uuid",
        "integer": "1",
        "boolean": "false",
        "jsonb": "'{}'::jsonb",
        "text[]": "'{1}'::text[]",
        "timestamp with time zone": "now()",
        "anyelement": f"NULL::{table}",
        '"any"': "1",
    }
    queries = {f"SELECT t::text FROM {relation} t" for relation in relations(sql)}
    for name, types in sql.rows(FUNCTIONS):
        for text, number in [("1", seq), (f"public.{table}", tx), ("1", 0)]:
            known = samples | {"text": f"'{text}'::text", "bigint": f"{number}::bigint"}
            arguments = ", ".join(known.get(type_, f"NULL::{type_}") for type_ in types)
            queries.add(f"SELECT audit.{name}({arguments})::text")

    def state():
        tables = relations(sql, "r")
        return setup_of(sql), [sql.column(f"SELECT t::text FROM {t} t ORDER BY 1") for t in tables]

    before = state()
    learnt = []
    for query in sorted(queries):
        try:
            learnt.append(f"{query}: {session.rows(query)}")
        except psycopg.Error as error:
            assert not session.broken, query
            learnt.append(f"{query}: {error}")
    assert state() == before
    return "\n".join(learnt + session.notices)
