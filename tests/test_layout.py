"""The shape of the repository."""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

from support.checkout import tracked_files


def test_the_top_level_is_short():
    entries = sorted({file.parts[0] for file in tracked_files()})
    assert len(entries) <= 18, entries


ROOT = Path(__file__).parents[1]
# From the top down. A folder uses only those on later lines; docs/architecture.md shows the same.
LAYERS = {
    "src": ["api", "history revert retention import", "erase", "past proof", "ddl", "capture",
            "log", "config encode", "citus", "pg"],
    "crates/cli/src": ["commands", "daemon import report serve", "recovery", "filter", "log",
                       "archive erasing sinks", "proof metrics session", "db", "render",
                       "files installer members network versions"],
}  # fmt: skip


def expand(tree):
    """The paths in what follows `use`."""
    while inner := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = [inner[1] + item.strip() for item in inner[2].split(",") if item.strip()]
        tree = tree.replace(inner[0], ",".join(items))
    return [path.strip() for path in tree.split(",")]


def dependencies(root):
    """For each file's module, those that it names. A re-export counts as what it stands for."""
    sources = {}
    for file in root.rglob("*.rs"):
        module = file.relative_to(root).with_suffix("").parts
        if module[0] not in ("lib", "main", "build", "tests"):
            code = re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]\nmod tests {")[0])
            sources[module[:-1] if module[-1] == "mod" else module] = code

    def find(module, path):
        for name in path.split("::"):
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in sources:
                module = (*module, name)
            else:
                exports = re.findall(r"pub use ([^;]+);", sources.get(module, ""))
                for export in (path for tree in exports for path in expand(tree)):
                    is_own = (*module, export.removeprefix("self::").split("::")[0]) in sources
                    if is_own and export.endswith((f"::{name}", "::*")):
                        return find(module, export.rsplit("::", 1)[0])
                break
        return module

    found = {}
    for module, code in sources.items():
        used = [path for tree in re.findall(r"^use ([^;]+);", code, re.M) for path in expand(tree)]
        aliases = {path.removesuffix("::self").split("::")[-1]: path for path in used}
        body = re.sub(r"^(pub )?use [^;]+;", "", code, flags=re.M)
        for first, rest in re.findall(r"(?<![\w:$])(\w+)((?:::\w+)+)", body):
            used.append(aliases.get(first, first) + rest)
        found[module] = {find(module, path) for path in used} - {module, ()}
    return found


def upward_uses(root, layers):
    depth = {name: index for index, layer in enumerate(layers) for name in layer.split()}
    return sorted(
        ("::".join(user), "::".join(module))
        for user, used in dependencies(root).items()
        for module in used
        if module[0] != user[0] and depth[module[0]] <= depth[user[0]]
    )


@pytest.mark.parametrize("folder", LAYERS)
def test_no_layer_uses_a_higher_one(folder):
    assert upward_uses(ROOT / folder, LAYERS[folder]) == []


@pytest.mark.parametrize("folder", [*LAYERS, "crates/ledger/src"])
def test_no_files_use_each_other(folder):
    assert list(TopologicalSorter(dependencies(ROOT / folder)).static_order())


def test_both_checks_can_fail(tmp_path):
    for name, code in {
        "top/mod.rs": "mod work;\npub use work::run;",
        "top/work.rs": "use crate::low::{self, Thing};",
        "low.rs": "use crate::top;\nfn f() { top::run() }",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(code)
    assert upward_uses(tmp_path, ["top", "low"]) == [("low", "top"), ("low", "top::work")]
    with pytest.raises(CycleError):
        TopologicalSorter(dependencies(tmp_path)).prepare()
