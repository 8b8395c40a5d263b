"""scripts/pack, on the build under test. `make check-package` installs what it makes."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from zipfile import ZipFile

import pytest

from support import Database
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


def test_the_packages(tmp_path, db, posts, new_server):
    """One test, so that parallel workers do not each pack."""
    if not os.environ.get("AUDIT_SPINE"):
        pytest.skip("needs the command, which `make test` names in AUDIT_SPINE")
    if not all(map(shutil.which, ["dpkg-shlibdeps", "patchelf", "umoci"])):
        pytest.skip("needs Debian or a relative, with what scripts/setup-packaging installs")
    major = db.server.version
    libraries, shared = output(PG_CONFIG, "--pkglibdir", "--sharedir").splitlines()
    scripts = [file.name for file in ROOT.glob("sql/audit_spine--*--*.sql")]
    extension = ["audit_spine.control", f"audit_spine--{version_in('Cargo.toml')}.sql", *scripts]

    stage, dist = tmp_path / "stage", tmp_path / "dist"
    stage.mkdir()
    shutil.copy(os.environ["AUDIT_SPINE"], stage / "audit-spine")
    shutil.copy(f"{libraries}/audit_spine.so", stage)
    for name in extension:
        shutil.copy(f"{shared}/extension/{name}", stage)
    output(ROOT / "scripts/pack", stage, str(major), dist, DPKG_DEB_COMPRESSOR_TYPE="none")

    check_deb(*dist.glob("*.deb"), major, extension)
    check_tarball(*dist.glob("audit_spine-*.tar.gz"), extension)
    check_command(*dist.glob("audit-spine-*.tar.gz"), db)
    if major >= 18:
        check_image(*dist.glob("*.oci.tar"), extension, new_server)
    else:
        assert list(dist.glob("*.oci.tar")) == []


def unpack(archive, *options):
    folder = archive.with_name(f"{archive.name}.unpacked")
    folder.mkdir()
    output("tar", "-xf", archive, "-C", folder, *options)
    return folder


def check_deb(deb, major, extension):
    depends = {each.split()[0] for each in output("dpkg-deb", "-f", deb, "Depends").split(",")}
    assert depends >= {f"postgresql-{major}", "libc6", "libpq5"}
    output("dpkg-deb", "-x", deb, deb.parent / "deb")
    files = files_in(deb.parent / "deb")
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


def check_tarball(tarball, extension):
    libraries, shared = output(PG_CONFIG, "--pkglibdir", "--sharedir").splitlines()
    install, root = unpack(tarball, "--strip-components=1") / "install", tarball.parent / "root"
    output(install, PG_CONFIG, DESTDIR=str(root), PREFIX="/opt")
    assert files_in(root) == {
        "/opt/bin/audit-spine",
        f"{libraries}/audit_spine.so",
        *(f"{shared}/extension/{name}" for name in extension),
    }
    assert version_in("Cargo.toml") in output(root / "opt/bin/audit-spine", "--version")


def check_command(tarball, db):
    root = unpack(tarball, "--strip-components=1")
    found = dict(re.findall(r"(\S+) => (\S+)", output("ldd", root / "bin/audit-spine")))
    bundled = {name for name, path in found.items() if Path(path).is_relative_to(root)}
    assert "libpq.so.5" in bundled
    glibc = {Path(path).name for path in output("dpkg-query", "-L", "libc6").splitlines()}
    assert set(found) - bundled == set(found) & glibc
    sources = (root / "licenses/SOURCES").read_text().splitlines()
    assert {line.split()[0] for line in sources} == bundled

    link = tarball.parent / "link"
    link.symlink_to(root / "bin/audit-spine")
    assert "public.posts" in output(link, "status", **db.environment())


def check_image(archive, extension, new_server):
    image, bundle = f"{unpack(archive)}:{version_in('Cargo.toml')}", archive.parent / "bundle"
    output("umoci", "unpack", "--rootless", "--image", image, bundle)
    assert files_in(bundle / "rootfs") == {
        "/lib/audit_spine.so",
        "/licenses/audit_spine/LICENSE",
        *(f"/share/extension/{name}" for name in extension),
    }

    server = new_server()
    volume = shutil.copytree(bundle / "rootfs", server.folder / "volume")
    server.settings |= {
        "extension_control_path": f"{volume}/share:$system",
        "dynamic_library_path": f"{volume}/lib:$libdir",
    }
    with Database(server.start()).connect() as sql:
        sql.run("CREATE TABLE t (id int); SELECT audit.enable('t'); INSERT INTO t VALUES (1)")
        assert sql.writes("new_values") == [({"id": 1},)]
        # The server has a copy of its own.
        maps = sql.value("SELECT pg_read_file('/proc/self/maps')")
        assert set(re.findall(r"\S+/audit_spine\.so", maps)) == {f"{volume}/lib/audit_spine.so"}
