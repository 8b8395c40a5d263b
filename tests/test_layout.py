"""The shape of the repository."""

from support.checkout import tracked_files


def test_the_top_level_is_short():
    entries = sorted({file.parts[0] for file in tracked_files()})
    assert len(entries) <= 18, entries
