"""Checks a page with axe-core, which scripts/setup-browser installs."""

from pathlib import Path

import pytest

AXE = Path(__file__).parents[2] / "crates/cli/viewer/node_modules/axe-core/axe.min.js"

# A theme changes only colours, so the second needs only the rules about them.
CHECK = """async () => {
    const root = document.documentElement, before = root.dataset.theme, found = [];
    const colours = { runOnly: ["color-contrast", "link-in-text-block"] };
    for (const [theme, rules] of [["light", {}], ["dark", colours]]) {
        root.dataset.theme = theme;
        const options = { resultTypes: ["violations"], preload: false, ...rules };
        for (const { id, impact, nodes } of (await axe.run(options)).violations) {
            if (impact !== "serious" && impact !== "critical") continue;
            found.push(`${theme} ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
        }
    }
    root.dataset.theme = before;
    return found;
}"""


def check_accessibility(page):
    """Fails on a serious or critical fault in either theme."""
    if not AXE.exists():
        pytest.skip("needs axe-core, which scripts/setup-browser installs where it can")
    page.emulate_media(reduced_motion="reduce")  # Or colours would be read as they fade.
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text() + "; null")
    faults = page.evaluate(CHECK)
    assert not faults, "\n".join([page.url, *faults])
