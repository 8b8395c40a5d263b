import pytest

from cli.conftest import offline  # noqa: F401
from releases.freezing import freeze
from releases.frozen import RELEASES, Release, frozen_versions


@pytest.fixture(scope="session")
def just_frozen(program, tmp_path_factory):
    return Release(freeze(program, tmp_path_factory.mktemp("releases")))


@pytest.fixture(params=[*frozen_versions(), "just_frozen"])
def release(request):
    """Today's build is among them, so that freezing still works when the next release needs it."""
    if request.param == "just_frozen":
        return request.getfixturevalue("just_frozen")
    return Release(RELEASES / request.param)
