"""Files with random damage are read, or refused with a cause. FUZZ_SCALE lengthens the run."""

import random

import pytest

from importing.helpers import LONG_AGO, jsonl
from importing.test_csv import CLEAN
from soak.fuzzing import SCALE, SEED

RECORD = {"at": LONG_AGO, "op": "update", "table_name": "posts", "record_id": 1}
CHANGES = [{"field": "n", "before": 1.5, "after": {"é": [None]}}]
FILES = {
    "csv": CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "jsonl": jsonl(*(RECORD | {"id": n, "changes": CHANGES} for n in range(3))).encode(),
}
PIECES = [b"", b'"', b",", b";", b"\n", b"\r", b"\\", b"{", b"]", b"\0", b"\xff", b"\\u0000"]
PIECES += [b"\\ud800", b"1e999999", b"[" * 5000, b"\xef\xbb\xbf", b"9" * 30]


@pytest.mark.parametrize("kind", FILES)
def test_no_crash_and_no_internal_error(log, kind):
    dice, refusals, runs = random.Random(f"{SEED} {kind}"), 0, 60 * SCALE
    for _ in range(runs):
        contents = bytearray(FILES[kind])
        for _ in range(dice.choice([1, 1, 3])):
            at = dice.randrange(len(contents))
            contents[at : at + dice.choice([0, 1, 2])] = dice.choice(PIECES)
        said = log.run(*log.file_arguments(bytes(contents), "log.txt"), "--dry-run", status=(0, 2))
        assert "XX000" not in said.err and "panicked" not in said.err, contents
        refusals += "error: " in said.err
    assert 0 < refusals < runs
