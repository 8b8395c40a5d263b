"""A second verifier, written from docs/formats.md. It calls no function of the extension."""

import json
import re
from base64 import b64encode
from datetime import datetime, timedelta, timezone
from hashlib import sha256
from ipaddress import ip_interface

FIXED = {
    1: """seq id at tx xid op action table_name table_id record_id old_record_id tenant request_id
        db_user db_role application node source source_id step prior_step cause_step structure
        extra""",
    2: """seq id at tx xid op action table_name table_id node source step prior_step cause_step
        structure""",
}
SCALARS = {
    1: "actor reason ip",
    2: """actor reason ip record_id old_record_id tenant request_id db_user db_role application
        source_id""",
}
VALUES = ["old_values", "new_values", "old_exact", "new_exact", "unchanged"]
OBJECTS = {1: [*VALUES, "metadata"], 2: [*VALUES, "metadata", "extra"]}
EPOCH = datetime(2000, 1, 1, tzinfo=timezone.utc)
TOKEN = re.compile(rb'"(?:[^"\\]|\\.)*"|[][{},]')


def types(sql):
    return sql.rows("""SELECT attname, atttypid::regtype::text FROM pg_attribute
                       WHERE attrelid = 'audit.audit_log'::regclass AND attnum > 0""")


def read(sql):
    """Every entry, as each column's bytes or None, and with the `version` of its encoding."""
    columns = types(sql)
    select = ", ".join(f"{n}::text" if t in ("jsonb", "inet", "xid8") else n for n, t in columns)
    rows = sql.rows(f"SELECT {select} FROM audit.audit_log ORDER BY seq")
    entries = [{n: encode(t, v) for (n, t), v in zip(columns, row, strict=True)} for row in rows]
    seals = sql.rows("SELECT first_seq, last_seq, version FROM audit.spine_seals")
    return [entry | {"version": version(entry, seals)} for entry in entries]


def version(entry, seals):
    for first, last, sealed in seals:
        if first <= int.from_bytes(entry["seq"], "big") <= last:
            return sealed
    return 1 if entry["erasure"] and b"version" not in dict(members(entry["erasure"])) else 2


def encode(type_, value):
    match type_:
        case _ if value is None:
            return None
        case "bigint" | "xid8":
            return (int(value) % 2**64).to_bytes(8, "big")
        case "timestamp with time zone":
            return encode("bigint", (value - EPOCH) // timedelta(microseconds=1))
        case "inet":
            return bytes([ip_interface(value).network.prefixlen]) + ip_interface(value).packed
        case "uuid":
            return value.bytes
        case "text" | "jsonb":
            return value.encode()
    return value


def sized(data):
    return len(data).to_bytes(4, "big") + data


def frame(data):
    return b"\0" if data is None else b"\1" + sized(data)


def members(text):
    """An object's keys, still escaped, and the text of its values."""
    depth, key = 0, None
    for token in TOKEN.finditer(text):
        depth += (token[0] in b"[{") - (token[0] in b"]}")
        if key is None and token[0].startswith(b'"'):
            key = token
        elif key and (depth == 0 or depth == 1 and token[0] == b","):
            yield key[0][1:-1], text[key.end() + 2 : token.start()]
            key = None


def scalars(entry):
    is_event = (entry["version"], entry["op"]) == (2, b"EVENT")
    return SCALARS[entry["version"]].split() + ["action", "table_name"] * is_event


def label(entry, name):
    anonymous = [b"metadata:", b"extra:"] + [b"value:"] * (entry["op"] == b"EVENT")
    prefix = name[: name.index(b":") + 1]
    return prefix if entry["version"] == 2 and prefix in anonymous else name


def contents(entry):
    """The content of each field that is present, by name."""
    slots = {b"column:seed": [b""]}
    for column in scalars(entry) + OBJECTS[entry["version"]]:
        data = entry[column]
        if data is None:
            continue
        if column in scalars(entry) or not data.startswith(b"{"):
            slots[b"column:" + column.encode()] = [data]
        elif column not in VALUES:
            slots |= {f"{column}:".encode() + key: [value] for key, value in members(data)}
        else:
            for key, value in members(data):
                slots.setdefault(b"value:" + key, [None] * 5)[VALUES.index(column)] = value
    return {name: b"".join(map(frame, parts)) for name, parts in slots.items()}


def recorded(entry, member):
    """The salts or the commitments in an erasure record, by name."""
    text = dict(members(entry["erasure"] or b"")).get(member, b"")
    return {name: bytes.fromhex(json.loads(value)) for name, value in members(text)}


def salts(entry):
    if entry["erased"]:
        return recorded(entry, b"salts")
    return {name: sha256(b"\2" + entry["seed"] + name).digest()[:16] for name in contents(entry)}


def commitments(entry):
    salt, present = salts(entry), contents(entry)
    assert salt.keys() == present.keys() and not present.keys() & recorded(entry, b"commitments")
    if entry["version"] == 2:
        present = {name: sized(name) + data for name, data in present.items()}
    computed = {name: sha256(b"\3" + salt[name] + data).digest() for name, data in present.items()}
    return computed | recorded(entry, b"commitments")


def leaf(entry):
    fixed = [column for column in FIXED[entry["version"]].split() if column not in scalars(entry)]
    fields = sorted((label(entry, name), hash_) for name, hash_ in commitments(entry).items())
    return (
        bytes([entry["version"]])
        + b"".join(frame(entry[column]) for column in fixed)
        + bytes(entry[column] == b"{}" for column in OBJECTS[entry["version"]])
        + b"".join(sized(name) + hash_ for name, hash_ in fields)
    )


def root(leaves):
    if len(leaves) < 2:
        return sha256(b"".join(b"\0" + only for only in leaves)).digest()
    split = 1 << (len(leaves) - 1).bit_length() - 1
    return sha256(b"\1" + root(leaves[:split]) + root(leaves[split:])).digest()


def checkpoint(origin, entries):
    return f"{origin}\n{len(entries)}\n{b64encode(root([leaf(e) for e in entries])).decode()}\n"
