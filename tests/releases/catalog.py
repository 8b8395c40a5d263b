"""All that an install consists of, in a form that two databases can compare."""

import difflib
import json
import re

from .story import READER

SEGMENT = re.compile(r"audit_log_\d{6,}")

MEMBERS = """
    SELECT classid, objid FROM pg_depend
    WHERE refclassid = 'pg_extension'::regclass AND deptype = 'e'
      AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'audit_spine')
"""


def ours(catalog, namespace):
    """Members of the extension, and whatever else is in its schema."""
    return f"""(
        SELECT * FROM {catalog} WHERE {namespace} = 'audit'::regnamespace
          OR (tableoid, oid) IN ({MEMBERS}))"""


def grants(acl, kind, owner):
    return f"""ARRAY(
        SELECT item::text FROM unnest(coalesce({acl}, acldefault({kind}, {owner}))) item
        ORDER BY 1)"""


def rights(catalog, row, acl, kind, owner):
    """pg_dump writes out the difference between the present grants and the initial ones."""
    initial = f"""(SELECT initprivs FROM pg_init_privs
        WHERE (classoid, objoid, objsubid) = ('{catalog}'::regclass, {row}.oid, 0))"""
    return f"""{owner}::regrole::text AS owner, {grants(acl, kind, owner)} AS grants,
        {grants(initial, kind, owner)} AS initial_grants,
        obj_description({row}.oid, '{catalog}') AS comment"""


RELATIONS = ours("pg_class", "relnamespace")
RELATION_KIND = """(CASE relkind WHEN 'S' THEN 's' ELSE 'r' END)::"char" """

# Each query gives a name, and then what is compared under it.
QUERIES = {
    "member": f"SELECT pg_describe_object(classid, objid, 0), true AS member FROM ({MEMBERS}) m",
    "extension": """
        SELECT extname, extnamespace::regnamespace::text AS schema, extrelocatable
        FROM pg_extension WHERE extname = 'audit_spine'""",
    "dump configuration of": """
        SELECT relation::regclass::text, condition
        FROM pg_extension, unnest(extconfig, extcondition) c (relation, condition)
        WHERE extname = 'audit_spine'""",
    "schema": f"""
        SELECT nspname, nspowner::regrole::text AS owner,
          {grants("nspacl", "'n'", "nspowner")} AS grants, obj_description(oid, 'pg_namespace')
        FROM pg_namespace WHERE nspname = 'audit'""",
    "role": f"""
        SELECT rolname, rolsuper, rolinherit, rolcreaterole, rolcreatedb, rolcanlogin,
          rolreplication, rolbypassrls, rolconfig,
          ARRAY(SELECT roleid::regrole::text FROM pg_auth_members WHERE member = r.oid ORDER BY 1)
            AS member_of
        FROM pg_roles r WHERE rolname !~ '^pg_' AND rolname NOT IN (current_user, '{READER}')""",
    # Those that merely depend on the extension hold a database's own set-up.
    "function": f"""
        SELECT p.oid::regprocedure::text, prokind,
          CASE WHEN prokind <> 'a' THEN pg_get_functiondef(p.oid) END AS definition,
          {rights("pg_proc", "p", "proacl", "'f'", "proowner")}
        FROM {ours("pg_proc", "pronamespace")} p
        WHERE NOT EXISTS (
          SELECT FROM pg_depend
          WHERE (classid, objid, deptype) = ('pg_proc'::regclass, p.oid, 'x'))""",
    "relation": f"""
        SELECT c.oid::regclass::text, relkind, relpersistence, relreplident, relrowsecurity,
          relforcerowsecurity, ARRAY(SELECT unnest(reloptions) ORDER BY 1) AS options,
          (SELECT amname FROM pg_am WHERE oid = relam) AS method,
          pg_get_partkeydef(c.oid) AS partitioned_by, pg_get_viewdef(c.oid) AS definition,
          ARRAY(SELECT inhparent::regclass::text FROM pg_inherits WHERE inhrelid = c.oid)
            AS parents,
          {rights("pg_class", "c", "relacl", RELATION_KIND, "relowner")}
        FROM {RELATIONS} c WHERE relkind NOT IN ('i', 'I')""",
    # The library fills some tables by position, and a dropped column still takes one.
    # Some servers stamp each column with a pg_attver, which differs between any two databases.
    "column": f"""
        SELECT format('%s.%I', c.oid::regclass, attname), attnum AS position,
          format_type(atttypid, atttypmod) AS type, attcollation::regcollation::text AS collation,
          attnotnull, pg_get_expr(adbin, adrelid) AS default, attidentity, attgenerated, attstorage,
          attcompression, attstattarget AS statistics,
          ARRAY(SELECT o FROM unnest(attoptions) o WHERE o !~ '^pg_attver=' ORDER BY 1) AS options,
          {grants("attacl", "'c'", "relowner")} AS grants, col_description(c.oid, attnum) AS comment
        FROM {RELATIONS} c JOIN pg_attribute ON attrelid = c.oid
        LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
        WHERE attnum > 0 AND NOT attisdropped AND relkind NOT IN ('i', 'I')""",
    "sequence": f"""
        SELECT c.oid::regclass::text, seqtypid::regtype::text, seqstart, seqincrement, seqmin,
          seqmax, seqcache, seqcycle
        FROM {RELATIONS} c JOIN pg_sequence ON seqrelid = c.oid""",
    "index": f"""
        SELECT indexrelid::regclass::text, pg_get_indexdef(indexrelid) AS definition, indisvalid,
          indisclustered, indisreplident, obj_description(indexrelid, 'pg_class') AS comment
        FROM {RELATIONS} c JOIN pg_index ON indrelid = c.oid""",
    # PostgreSQL 18 lists NOT NULL here too, under names that depend on how the table was made.
    "constraint": f"""
        SELECT format('%I on %s', conname, c.oid::regclass),
          pg_get_constraintdef(k.oid) AS definition,
          obj_description(k.oid, 'pg_constraint') AS comment
        FROM {RELATIONS} c JOIN pg_constraint k ON conrelid = c.oid WHERE contype <> 'n'""",
    "trigger": f"""
        SELECT format('%I on %s', tgname, c.oid::regclass), pg_get_triggerdef(t.oid) AS definition,
          tgenabled, obj_description(t.oid, 'pg_trigger') AS comment
        FROM {RELATIONS} c JOIN pg_trigger t ON tgrelid = c.oid WHERE NOT tgisinternal""",
    "rule": f"""
        SELECT format('%I on %s', rulename, c.oid::regclass), pg_get_ruledef(r.oid) AS definition,
          ev_enabled
        FROM {RELATIONS} c JOIN pg_rewrite r ON ev_class = c.oid WHERE rulename <> '_RETURN'""",
    "statistics": f"""
        SELECT stxname, pg_get_statisticsobjdef(s.oid) AS definition
        FROM {RELATIONS} c JOIN pg_statistic_ext s ON stxrelid = c.oid""",
    "policy": f"""
        SELECT format('%I on %s', polname, c.oid::regclass), polcmd, polpermissive,
          ARRAY(SELECT unnest(polroles)::regrole::text ORDER BY 1) AS roles,
          pg_get_expr(polqual, c.oid) AS using, pg_get_expr(polwithcheck, c.oid) AS check,
          obj_description(p.oid, 'pg_policy') AS comment
        FROM {RELATIONS} c JOIN pg_policy p ON polrelid = c.oid""",
    "event trigger": """
        SELECT evtname, evtevent, evtfoid::regprocedure::text AS function, evtenabled,
          ARRAY(SELECT unnest(evttags) ORDER BY 1) AS tags, evtowner::regrole::text AS owner,
          obj_description(oid, 'pg_event_trigger') AS comment
        FROM pg_event_trigger""",
    "type": f"""
        SELECT t.oid::regtype::text, typtype, format_type(typbasetype, typtypmod) AS base,
          typnotnull, typdefault,
          ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder)
            AS labels,
          ARRAY(SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE contypid = t.oid
            ORDER BY 1) AS constraints,
          {rights("pg_type", "t", "typacl", "'T'", "typowner")}
        FROM {ours("pg_type", "typnamespace")} t WHERE typrelid = 0 AND typcategory <> 'A'""",
}


def describe(database):
    """Lines of text by object. Each segment must have all that is listed for `audit_log_N`."""
    with database.connect(options="-c search_path=pg_catalog") as sql:
        found = {}
        for kind, query in QUERIES.items():
            cursor = sql.execute(query)
            fields = [column.name for column in cursor.description[1:]]
            for name, *values in cursor:
                found[f"{kind} {name}"] = [
                    line
                    for field, value in zip(fields, values, strict=True)
                    for line in f"{field}: {as_text(value)}".splitlines()
                ]
    return with_segments_merged(without_closed_segments(found))


def as_text(value):
    return value if isinstance(value, str) else json.dumps(value)


def without_closed_segments(found):
    """Their indexes depend on their age. The last two are the current segment and the spare."""
    closed = sorted({segment for name in found for segment in SEGMENT.findall(name)})[:-2]
    return {name: lines for name, lines in found.items() if not any(s in name for s in closed)}


def with_segments_merged(found):
    """Databases differ in which segments they have, but all segments must have one shape."""
    segments = {segment for name in found for segment in SEGMENT.findall(name)}
    merged = {name: lines for name, lines in found.items() if not SEGMENT.search(name)}
    for name in {SEGMENT.sub("audit_log_N", name) for name in found if SEGMENT.search(name)}:
        shapes = {
            tuple(
                line.replace(segment, "audit_log_N")
                for line in found.get(name.replace("audit_log_N", segment), ["not in all segments"])
            )
            for segment in segments
        }
        merged[name] = [line for shape in sorted(shapes) for line in shape]
    return merged


def differences(upgraded, fresh):
    """Empty if there are none."""
    report = []
    for name in sorted(upgraded.keys() | fresh.keys()):
        if name not in upgraded:
            report.append(f"{name}: only in a fresh install")
        elif name not in fresh:
            report.append(f"{name}: not in a fresh install")
        elif upgraded[name] != fresh[name]:
            report.append(f"{name}: differs (+ is a fresh install)")
            changes = difflib.ndiff(upgraded[name], fresh[name])
            report += [f"    {line}" for line in changes if line[0] in "+-"]
    return "\n".join(report)
