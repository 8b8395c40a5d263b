"""docs/formats.md is right: a verifier written from it agrees with the extension."""

import json
import re
from hashlib import sha256
from pathlib import Path

import pytest

from proof import varied, verifier
from proof.helpers import (
    SEGMENT,
    add,
    checkpoint,
    origin_of,
    sealed,
    seqs,
    size_of,
    unguarded,
    verify,
)

PAGE = (Path(__file__).parents[2] / "docs/formats.md").read_text(encoding="utf-8")
VECTOR = PAGE.split("\n## Test vector\n")[1]


def recomputed(sql, kept):
    return verifier.checkpoint(origin_of(kept), verifier.read(sql)[: size_of(kept)])


def test_the_roots_agree_before_and_after_each_erasure(db, sql):
    varied.write(db.connect(application_name="shop"))
    first = sealed(sql)
    assert recomputed(sql, first) == first
    for _ in varied.erasures(sql):
        newest = sealed(sql)
        assert (recomputed(sql, first), recomputed(sql, newest)) == (first, newest)
        assert verify(sql, first) == []


def test_the_roots_agree_on_columns_that_nothing_fills_yet(db, sql):
    varied.write(sql)
    unguarded(db).run(f"""UPDATE {SEGMENT} SET source = 'é', source_id = seq, cause_step = -seq,
                          at = at - interval '30 years', xid = '18446744073709551615'""")
    kept = sealed(sql)
    assert recomputed(sql, kept) == kept


@pytest.mark.parametrize("extra", ["{}", "[1]", '{"b": 1, "a": {"c": 2.0}, "": null}'])
def test_the_roots_agree_on_any_extra(db, sql, extra):
    varied.write(sql)
    unguarded(db).run(f"UPDATE {SEGMENT} SET extra = %s", extra)
    kept = sealed(sql)
    assert recomputed(sql, kept) == kept


@pytest.mark.parametrize("version", [0, 1, 3])
def test_a_seal_with_a_false_version(db, sql, posts, version):
    kept = sealed(sql)
    unguarded(db).run("UPDATE audit.spine_seals SET version = %s", version)
    assert verify(sql) and verify(sql, kept)


def subtrees(leaves, start, end):
    """The hashes of the compact range."""
    if start == end:
        return b""
    size = 1 << (end - start).bit_length() - 1
    size = min(size, start & -start or size)
    return verifier.root(leaves[start : start + size]) + subtrees(leaves, start + size, end)


def test_the_seals_are_as_described(sql, posts):
    for first, last in [(2, 3), (4, 14), (15, 600)]:
        add(sql, first, last)
        sealed(sql)
    add(sql, 601, 605)
    sql.run("SELECT setval('audit.audit_log_seq', %s)", seqs(sql)[600] + 1021)
    add(sql, 606, 611)
    sealed(sql)
    leaves, numbers = [verifier.leaf(entry) for entry in verifier.read(sql)], seqs(sql)
    cuts = [0, 3, 14, 256, 512, 600, 607, 611]
    assert sql.rows("SELECT * FROM audit.spine_seals ORDER BY 1") == [
        (a, b - a, numbers[a], numbers[b - 1], subtrees(leaves, 0, a), subtrees(leaves, a, b), 2)
        for a, b in zip(cuts, cuts[1:], strict=False)
    ]


class Vector:
    """The code blocks of the page, in order."""

    def __init__(self):
        blocks = re.findall(r"^```\w+\n(.*?)^```$", VECTOR, re.MULTILINE | re.DOTALL)
        self.entry, self.fields, self.leaf, self.erased, self.admin, self.hashes = blocks[:6]
        self.checkpoint, self.hash_of_version_1 = blocks[6:]


def unhex(block):
    """The bytes of a dump whose lines may end in a comment."""
    return bytes.fromhex(re.sub("#.*", "", block))


def load(sql, entry, changes="{}"):
    row = "jsonb_populate_record(NULL::audit.audit_log, %s::jsonb || %s::jsonb)"
    sql.run(f"INSERT INTO audit.audit_log SELECT * FROM {row}", entry, changes)


@pytest.fixture
def vector():
    return Vector()


@pytest.fixture
def blank(db, sql, vector):
    """An empty log with the vector's origin, whose next number is 42."""
    sql.run("SELECT audit.record_event('makes the first segment')")
    sql.run("SELECT setval('audit.audit_log_seq', 41)")
    sql.run("INSERT INTO audit.spine_origin VALUES (%s)", origin_of(vector.checkpoint))
    unguarded(db).run(f"DELETE FROM {SEGMENT}")


def test_the_vectors_fields_and_leaf(sql, blank, vector):
    load(sql, vector.entry)
    (entry,) = verifier.read(sql)
    salts, contents = verifier.salts(entry), verifier.contents(entry)
    assert [line.split() for line in vector.fields.splitlines()] == [
        [name.decode(), salts[name].hex(), contents[name].hex()] for name in sorted(salts)
    ]
    assert unhex(vector.leaf) == verifier.leaf(entry)
    sealed(sql)
    assert sql.value("SELECT nodes FROM audit.spine_seals") == unhex(vector.hashes)[:32]


def test_the_vectors_leaf_under_version_1(sql, blank, vector):
    load(sql, vector.entry)
    nodes = unhex(vector.hash_of_version_1)
    sql.run("INSERT INTO audit.spine_seals VALUES (0, 1, 41, 41, '', %s, 1)", nodes)
    (entry,) = verifier.read(sql)
    assert (verifier.root([verifier.leaf(entry)]), verify(sql)) == (nodes, [])


def test_the_vectors_erasure_is_what_the_extension_makes(sql, blank, vector):
    load(sql, vector.entry)
    sql.run("SELECT audit.erase_matching('example.com', 'request 17')")
    erased, admin = sql.column("SELECT to_jsonb(l) FROM audit.audit_log l ORDER BY seq")
    shown = json.loads(vector.erased)
    assert {name: erased[name] for name in shown} == shown
    assert admin["new_values"] == json.loads(vector.admin)["new_values"]


def test_the_vectors_checkpoint(sql, blank, vector):
    load(sql, vector.entry, vector.erased)
    load(sql, vector.admin)
    leaves = [verifier.leaf(entry) for entry in verifier.read(sql)]
    hashes = [sha256(b"\0" + leaf).digest() for leaf in leaves]
    assert unhex(vector.hashes) == b"".join([*hashes, verifier.root(leaves)])
    assert recomputed(sql, vector.checkpoint) == vector.checkpoint
    assert (sealed(sql), verify(sql, checkpoint(sql))) == (vector.checkpoint, [])
