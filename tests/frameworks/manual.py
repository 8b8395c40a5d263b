"""The code blocks of docs/frameworks.md."""

import re

from frameworks.helpers import ROOT

PAGE = (ROOT / "docs/frameworks.md").read_text(encoding="utf-8")


def section(heading):
    return PAGE.split(f"\n## {heading}")[1].split("\n## ")[0]


def blocks(heading, language="sql"):
    return re.findall(rf"^```{language}\n(.*?)^```$", section(heading), re.MULTILINE | re.DOTALL)
