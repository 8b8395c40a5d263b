"""The code blocks of docs/frameworks.md."""

import re

from frameworks.helpers import ROOT

PAGE = (ROOT / "docs/frameworks.md").read_text(encoding="utf-8")


def blocks(heading, language="sql"):
    section = PAGE.split(f"\n## {heading}")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```$", section, re.MULTILINE | re.DOTALL)
