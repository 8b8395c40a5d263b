"""Grouped horizontal bars as an SVG."""

from collections.abc import Mapping
from html import escape

Groups = Mapping[str, Mapping[str, float]]

# Mid-tones read on light and dark pages alike. A media query would follow the system, not the page.
TEXT, FIRST_BAR, OTHER_BARS = "#737b85", "#2f81f7", "#8c959f"
WIDTH, MARGIN, TOP = 640, 8, 60
BARS_LEFT, LONGEST_BAR = 230, 330
ROW, BAR, GAP = 18, 13, 14

PAGE = """\
<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"
  viewBox="0 0 {width} {height}" role="img" aria-labelledby="title" aria-describedby="desc"
  font-family="system-ui, Helvetica, Arial, sans-serif" font-size="13" fill="{colour}">
<title id="title">{title}</title>
<desc id="desc">{description}</desc>
{shapes}
</svg>
"""


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{style and " "}{style}>{escape(words)}</text>'


def describe(groups: Groups, unit: str) -> str:
    return " ".join(
        f"{group}: {', '.join(f'{name} {value:.1f} {unit}' for name, value in bars.items())}."
        for group, bars in groups.items()
    )


def draw(title: str, unit: str, groups: Groups) -> str:
    """Each group's first bar stands out. Groups are scaled apart, or one would flatten the rest."""
    bold = 'font-weight="600"'
    shapes = [
        text(MARGIN, 20, title, f'{bold} font-size="16"'),
        text(MARGIN, 40, "Shorter is better. Each workload has its own scale."),
    ]
    top = TOP
    for group, bars in groups.items():
        shapes.append(text(MARGIN, top + BAR - 2, group, bold))
        longest = max(bars.values())
        for number, (name, value) in enumerate(bars.items()):
            # Noise can make a difference negative.
            length = LONGEST_BAR * value / longest if value > 0 else 0
            colour = OTHER_BARS if number else FIRST_BAR
            style = "" if number else f'{bold} fill="{colour}"'
            baseline = top + BAR - 2
            shapes += [
                text(BARS_LEFT - MARGIN, baseline, name, f'text-anchor="end" {style}'.strip()),
                f'<rect x="{BARS_LEFT}" y="{top}" width="{length:.1f}" height="{BAR}" rx="2"'
                f' fill="{colour}"/>',
                text(BARS_LEFT + length + 6, baseline, f"{value:.1f} {unit}", style),
            ]
            top += ROW
        top += GAP
    return PAGE.format(
        width=WIDTH,
        height=top - GAP + MARGIN,
        colour=TEXT,
        title=escape(title),
        description=escape(f"A bar chart. {describe(groups, unit)}"),
        shapes="\n".join(shapes),
    )
