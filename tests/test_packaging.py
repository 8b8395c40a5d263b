"""scripts/pack, on the build under test. `make check-package` installs what it makes."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from zipfile import ZipFile

import pytest

from support.checkout import ROOT, needs_git

PG_CONFIG = os.environ.get("PG_CONFIG", "pg_config")


def output(*arguments, **env):
    return subprocess.check_output(arguments, text=True, env=os.environ | env).strip()


def version_in(manifest):
    return re.search(r'^version = "(.*)"', (ROOT / manifest).read_text(), re.MULTILINE)[1]


def files_in(folder):
    return {f"/{file.relative_to(folder)}" for file in folder.rglob("*") if file.is_file()}


def test_the_versions_agree():
    # At the root in the archive for PGXN.
    (file,) = [*ROOT.glob("scripts/packaging/META.json"), *ROOT.glob("META.json")]
    meta = json.loads(file.read_text())
    extension = meta["provides"]["audit_spine"]
    versions = {meta["version"], extension["version"], version_in("crates/cli/Cargo.toml")}
    assert versions == {version_in("Cargo.toml")}
    assert (ROOT / extension["file"]).is_file() and (ROOT / extension["docfile"]).is_file()


def test_the_source_archive_has_its_description_at_the_root(tmp_path):
    needs_git()
    output(ROOT / "scripts/pack-source", tmp_path)
    (file,) = tmp_path.glob("*.zip")
    with ZipFile(file) as archive:
        names = archive.namelist()
        meta = json.loads(archive.read(f"{file.stem}/META.json"))
    assert file.stem == f"{meta['name']}-{meta['version']}"
    assert [name for name in names if name.endswith("META.json")] == [f"{file.stem}/META.json"]
    assert f"{file.stem}/Makefile" in names


def test_both_packages(tmp_path):
    """One test, so that parallel workers do not each pack."""
    if not os.environ.get("AUDIT_SPINE"):
        pytest.skip("needs the command, which `make test` names in AUDIT_SPINE")
    if not Path("/etc/debian_version").exists() or not shutil.which("dpkg-shlibdeps"):
        pytest.skip("needs Debian or a relative, with dpkg-dev")
    major = re.search(r"\d+", output(PG_CONFIG, "--version"))[0]
    libraries, shared = output(PG_CONFIG, "--pkglibdir", "--sharedir").splitlines()
    extension = ["audit_spine.control", f"audit_spine--{version_in('Cargo.toml')}.sql"]

    stage, dist = tmp_path / "stage", tmp_path / "dist"
    stage.mkdir()
    shutil.copy(os.environ["AUDIT_SPINE"], stage / "audit-spine")
    shutil.copy(f"{libraries}/audit_spine.so", stage)
    for name in extension:
        shutil.copy(f"{shared}/extension/{name}", stage)
    output(ROOT / "scripts/pack", stage, major, dist, DPKG_DEB_COMPRESSOR_TYPE="none")

    (deb,) = dist.glob("*.deb")
    depends = {each.split()[0] for each in output("dpkg-deb", "-f", deb, "Depends").split(",")}
    assert depends >= {f"postgresql-{major}", "libc6", "libpq5"}
    output("dpkg-deb", "-x", deb, tmp_path / "deb")
    files = files_in(tmp_path / "deb")
    assert files >= {
        f"/usr/lib/postgresql/{major}/bin/audit-spine",
        f"/usr/lib/postgresql/{major}/lib/audit_spine.so",
        f"/usr/share/doc/postgresql-{major}-audit-spine/copyright",
        *(f"/usr/share/postgresql/{major}/extension/{name}" for name in extension),
    }
    # Or the packages for two server versions would conflict.
    assert [file for file in files if not re.search(f"/postgresql[/-]{major}[/-]", file)] == []
    linked = re.findall(r'\$own(/[^"]+)', output("dpkg-deb", "-I", deb, "postinst"))
    assert len(linked) == 3
    assert files >= {f"/usr/share/postgresql-{major}-audit-spine{name}" for name in linked}

    (tarball,) = dist.glob("*.tar.gz")
    output("tar", "-xzf", tarball, "-C", tmp_path)
    (install,), root = tmp_path.glob("audit_spine-*/install"), tmp_path / "root"
    output(install, PG_CONFIG, DESTDIR=str(root), PREFIX="/opt")
    assert files_in(root) == {
        "/opt/bin/audit-spine",
        f"{libraries}/audit_spine.so",
        *(f"{shared}/extension/{name}" for name in extension),
    }
    assert version_in("Cargo.toml") in output(root / "opt/bin/audit-spine", "--version")
