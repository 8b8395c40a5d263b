"""Every version gets frozen, and only once."""

import pytest

from releases.freezing import Refusal, check, freeze
from releases.frozen import built_version, frozen_versions


def test_the_current_version_is_frozen():
    version = built_version()
    assert version in frozen_versions(), f"run `make freeze`, and commit tests/releases/{version}"


def test_a_release_is_not_overwritten(program, tmp_path):
    folder = tmp_path / built_version()
    folder.mkdir()
    with pytest.raises(Refusal, match="frozen only once"):
        freeze(program, tmp_path)
    assert list(folder.iterdir()) == []


def test_a_private_key_or_a_path_is_not_kept(offline):
    offline.keygen()
    with pytest.raises(Refusal, match="key would hold PRIVATE"):
        check(offline.folder, [])
    offline.write("key", "/home/ann/archive")
    with pytest.raises(Refusal, match="key would hold /home/ann"):
        check(offline.folder, ["/home/ann"])


def test_the_story_leaves_one_of_each_kind(just_frozen):
    entries = just_frozen.answers[0]["rows"]
    ops = {"INSERT", "UPDATE", "DELETE", "TRUNCATE", "SNAPSHOT", "DDL", "EVENT", "ADMIN"}
    assert {entry["op"] for entry in entries} == ops
    filled = {column for entry in entries for column in entry}
    assert set(just_frozen.answers[0]["columns"]) - filled <= {"extra"}  # Reserved.
