"""Code that is not ours, Go's sumdb/note and sumdb/tlog, agrees with the command."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from cli.helpers import KEY_NAME, flipped, with_bad_signature, with_line

GOPATH = Path("/usr/share/gocode")
SIZES = [1, 6, 256, 301, 777]


@pytest.fixture(scope="module")
def go(program, tmp_path_factory):
    if not shutil.which("go") or not (GOPATH / "src/golang.org/x/mod/sumdb").is_dir():
        pytest.skip("needs Debian's golang-go and golang-golang-x-mod-dev")
    built = tmp_path_factory.mktemp("go") / "sumdb_check"
    env = os.environ | {"GO111MODULE": "off", "GOPATH": str(GOPATH), "GOTOOLCHAIN": "local"}
    source = Path(__file__).with_name("sumdb_check.go")
    subprocess.run(["go", "build", "-o", built, source], env=env, check=True)
    return lambda *args, stdin="": subprocess.check_output(
        [built, *args], input=stdin, encoding="utf-8"
    )


@pytest.fixture(scope="module")
def grown(go, shared_log):
    for size in SIZES:
        shared_log.add(size - len(shared_log.seqs()))
        shared_log.sign(str(size))
    shared_log.sql.run("SELECT audit.erase('posts', '3', 'asked')")
    return shared_log


def accepted(go, public_key, documents):
    verdicts = go("check", public_key.strip(), stdin="\n".join(map(json.dumps, documents)))
    return [verdict == "accepted" for verdict in verdicts.splitlines()]


def test_go_accepts_our_checkpoints_and_proofs(go, grown):
    seqs, documents = grown.seqs(), []
    for size in SIZES:
        documents.append({"checkpoint": grown.read(str(size))})
        documents += [grown.prove(seqs[i], "--checkpoint", size) for i in {0, size // 2, size - 1}]
        documents += [grown.prove("--extends", n, "--checkpoint", size) for n in SIZES if n <= size]
    assert any(document.get("entry", {}).get("erased") == "true" for document in documents)
    assert accepted(go, grown.read("key.pub"), documents) == [True] * len(documents)


def test_go_rejects_altered_ones(go, grown):
    note = grown.read("777")
    inclusion = grown.prove(grown.seqs()[300], "--checkpoint", "777")
    extension = grown.prove("--extends", "301", "--checkpoint", "777")
    documents = [
        {"checkpoint": with_bad_signature(note)},
        {"checkpoint": with_line(note, 1, lambda _: "778")},
        {"checkpoint": with_line(note, 2, flipped)},
        inclusion | {"leaf": flipped(inclusion["leaf"], -1)},
        inclusion | {"index": 299},
        extension | {"extends": grown.read("256")},
    ]
    for proof in (inclusion, extension):
        first, *rest = proof["hashes"]
        documents += [proof | {"hashes": [flipped(first), *rest]}, proof | {"hashes": rest}]
        documents.append(proof | {"checkpoint": grown.read("301")})
    assert accepted(go, grown.read("key.pub"), documents) == [False] * len(documents)
    assert accepted(go, grown.keygen("other"), [inclusion]) == [False]


def test_keys_work_both_ways(go, grown):
    """Ed25519 is deterministic, so both must make the very same note."""
    body = grown.sql.value("SELECT audit.checkpoint()")
    assert go("sign", grown.read("key").strip(), stdin=body) == grown.read("777")
    private, public = go("keygen", KEY_NAME).split()
    note = go("sign", private, stdin=body)
    assert grown.run("checkpoint", "--key", grown.write("go.key", private)).out == note
    grown.run("verify", "--checkpoint", grown.write("go.checkpoint", note), "--key", public)
