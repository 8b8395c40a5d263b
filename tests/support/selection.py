"""A pytest plugin that leaves out what does not apply to the SQL edition."""

import re
from collections.abc import Generator
from pathlib import Path

import pytest

from .edition import HAS_EVENT_TRIGGERS, IS_SQL

# The other folders test the extension's own features, or install an edition by themselves.
FOLDERS = ["adoption", "api", "capture", "cli", "coverage", "growth", "past", "privacy", "proof",
           "recovery", "viewer"]  # fmt: skip
# What the SQL edition is meant to lack. Sealing and erasing get here only inside a transaction.
# Its refusal of anything else fails the test.
_LACKING = re.compile(
    r"(audit\.(revert\w*|restore|reconcile|import\w*|erase\w*|seal|cluster_log)\(\)"
    r"|the option patch|the policy (ddl_rows|statements|strict_context)) needs the extension"
    r"|(may have entries that only an archive has|the table has had another key, or none"
    r"|forces row security on its owner|its columns have changed since"
    r"|may have been rewritten"
    r"|audit_spine_disable_auditing_first. prevents|are sent together have different contexts)"
    # The server's answers to a test's own statement, since no context follows.
    r"|^(permission denied to set (session authorization|parameter)|must be superuser)"
    r"(?s:(?!.*CONTEXT))"
)


def pytest_configure(config: pytest.Config) -> None:
    for marker in [
        "extension_only(reason): skipped for the SQL edition",
        "needs_event_triggers(reason): skipped for the SQL edition without event triggers",
        "sql_edition_only: left out for the extension",
    ]:
        config.addinivalue_line("markers", marker)


def _is_shared(path: Path) -> bool:
    return path.relative_to(Path(__file__).parents[1]).parts[0] in FOLDERS


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    def is_meant(item: pytest.Item) -> bool:
        if IS_SQL:
            return _is_shared(item.path)
        return not item.get_closest_marker("sql_edition_only")

    config.hook.pytest_deselected(items=[item for item in items if not is_meant(item)])
    items[:] = filter(is_meant, items)
    unmet = ["extension_only"] * IS_SQL + ["needs_event_triggers"] * (not HAS_EVENT_TRIGGERS)
    for item in items:
        for marker in filter(None, map(item.get_closest_marker, unmet)):
            item.add_marker(pytest.mark.skip(f"{marker.name}: {marker.args[0]}"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    """A test ends, as skipped, at its first use of a feature that only the extension has."""
    report = yield
    is_shared = IS_SQL and not item.get_closest_marker("sql_edition_only")
    if is_shared and call.excinfo and (found := _LACKING.search(str(call.excinfo.value))):
        report.outcome = "skipped"
        report.longrepr = (str(item.path), 0, f"extension_only: {found[0]}")
    return report
