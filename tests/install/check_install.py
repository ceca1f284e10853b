"""Talus installed from the tarball, the .deb and a clone, and used once its sources are gone.

`make test-install` runs this. Everything stays in scratch folders.
"""

import filecmp
import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
# What a make further out was told must not reach the makes here.
OUTER = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD", "PREFIX", "DESTDIR", "LIBDIR", "SANITIZE")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in OUTER}


def run(*command, cwd=None, **variables):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env={**ENVIRONMENT, **variables},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def make(tree, *words):
    return run("make", f"-j{os.cpu_count()}", "CFLAGS=-O0", *words, cwd=tree)


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


def clone_with_objects(built, clone):
    """Clones the project. What is the same as in the tree already built is not compiled again."""
    run("git", "clone", "--quiet", ROOT, clone)
    for name in run("git", "ls-files", cwd=clone).splitlines():
        if (built / name).exists() and filecmp.cmp(built / name, clone / name, shallow=False):
            shutil.copystat(built / name, clone / name)
    shutil.copytree(built / "build/obj", clone / "build/obj")
    shutil.copy2(built / "build/flags", clone / "build")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    top = tmp_path_factory.mktemp("install")
    made = SimpleNamespace(prefixes={"tarball": top / "my prefix"}, deb=None)
    sources = top / "sources"
    tarball = make(ROOT, "dist", f"BUILD={sources}").strip()
    run("tar", "-xf", tarball, cwd=sources)
    tree = Path(tarball.removesuffix(".tar.gz"))
    make(tree, "install", f"PREFIX={made.prefixes['tarball']}")
    made.listings = [run("tar", "-tf", name, cwd=tree) for name in
                     (tarball, make(tree, "dist").strip())]

    staging = [f"DESTDIR={top / 'stage'}", "PREFIX=/opt/talus"]
    make(tree, "install", *staging)
    (top / "stage/opt/talus/share/talus/notes.txt").write_text("a user's own")
    made.staged = files(top / "stage")
    made.staged_pc = (top / "stage/opt/talus/lib/pkgconfig/talus.pc").read_text()
    make(tree, "uninstall", *staging)
    made.left = files(top / "stage")

    if shutil.which("dpkg-deb"):
        made.deb = shutil.move(make(tree, "deb").splitlines()[-1], top)
        run("dpkg-deb", "--extract", made.deb, top / "root")
        made.prefixes["deb"] = top / "root/usr"
    if (ROOT / ".git").exists():
        clone_with_objects(tree, sources / "clone")
        make(sources / "clone", "install", f"PREFIX={top / 'first'}")
        made.prefixes["clone"] = (top / "first").rename(top / "moved")
    shutil.rmtree(sources)
    return made


def prefix_of(made, way):
    if way not in made.prefixes:
        pytest.skip("this is not a git clone" if way == "clone" else "this is not Debian or Ubuntu")
    return made.prefixes[way]


@pytest.mark.parametrize("way", ["tarball", "deb", "clone"])
def test_an_example_its_report_and_a_profile_in_an_empty_folder(made, way, tmp_path):
    prefix = prefix_of(made, way)
    before = files(prefix)
    grid = "ncols 2\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 5\n9 7\n"
    (tmp_path / "grid.asc").write_text(grid)
    (tmp_path / "path.csv").write_text("0,0\n5,0\n")
    (tmp_path / "h5py.py").write_text("raise SystemExit('a file of the user was imported')")
    summary = run("sh", "-ec", """
        talus example collapse > case.yaml
        mpirun -n 2 talus run case.yaml --set domain.dx=0.02 -o out.h5 --json
        talus report out.h5 -o out.html >&2
        talus profile grid.asc path.csv >&2
        """, cwd=tmp_path, PATH=f"{prefix / 'bin'}:{os.environ['PATH']}")
    assert json.loads(summary)["status"] == "at_rest"
    assert "Runout" in (tmp_path / "out.html").read_text()
    assert (tmp_path / "profile.csv").read_text().endswith("5.000,7.000,0.000,5.000,0.000\n")
    assert files(prefix) == before


def test_uninstall_removes_what_was_staged_and_no_more(made):
    assert "opt/talus/bin/talus" in made.staged and made.staged_pc.startswith("prefix=/opt/talus\n")
    assert made.left == ["opt/talus/share/talus/notes.txt"]


def test_the_tarball_packs_itself_again(made):
    first, second = (set(listing.splitlines()) for listing in made.listings)
    assert first == second


def test_the_deb_depends_on_what_it_uses(made, tmp_path):
    prefix = prefix_of(made, "deb")
    depends = run("dpkg-deb", "--field", made.deb, "Depends")
    for package in ("libpetsc", "libhdf5-openmpi", "libgdal", "openmpi-bin", "python3-matplotlib"):
        assert package in depends
    assert "-dev" not in depends
    (tmp_path / "control").write_text(f"Source: talus\nBuild-Depends: {depends}")
    run("dpkg-checkbuilddeps", "-I", tmp_path / "control")
    assert (prefix / "share/man/man1/talus.1.gz").exists()


def test_the_library_exports_the_header_alone(made):
    prefix = made.prefixes["tarball"]
    exported = run("nm", "--dynamic", "--defined-only", prefix / "lib/libtalus.so").split()[2::3]
    declared = re.findall(r"\b(talus_\w+)\(", (prefix / "include/talus.h").read_text())
    assert set(exported) == set(declared)


def test_the_example_program_builds_against_the_installed_copy(made, tmp_path):
    prefix = made.prefixes["tarball"]
    docs = prefix / "share/doc/talus"
    (tmp_path / "case.yaml").write_text((docs / "run/collapse.yaml").read_text()
                                        .replace("dx: 0.005", "dx: 0.02"))
    flags = run("pkg-config", "--cflags", "--libs", "talus",
                PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    run("mpicc", "-Wall", "-Wextra", "-Werror", docs / "docs/runout.c", *shlex.split(flags),
        cwd=tmp_path)
    lines = run("mpirun", "-n", 2, "./a.out", "case.yaml", 10, cwd=tmp_path).splitlines()
    summary = json.loads(run(prefix / "bin/talus", "run", "case.yaml", "--set", "terrain.slope=10",
                             "--json", cwd=tmp_path))
    assert lines[0] == "t = 0.00 s: up to 0.1400 m thick" and lines[2].startswith("t = 0.50 s")
    assert float(lines[3].split()[1]) == pytest.approx(summary["front"], abs=0.005)


def test_a_program_reads_a_box_of_a_map(made, tmp_path):
    prefix = made.prefixes["tarball"]
    (tmp_path / "map.yaml").write_text(
        "domain: {x_min: -1, x_max: 1, y_min: -0.8, y_max: 0.8, dx: 0.04}\ntime: {end: 0.2}\n"
        "initial: {h: 'max(0.2 - 2 * (x^2 + (y - 0.1)^2), 0)'}\n")
    flags = run("pkg-config", "--cflags", "--libs", "talus",
                PKG_CONFIG_PATH=prefix / "lib/pkgconfig")
    run("mpicc", "-Wall", "-Wextra", "-Werror", prefix / "share/doc/talus/docs/section.c",
        *shlex.split(flags), cwd=tmp_path)
    lines = run("mpirun", "-n", 2, "./a.out", "map.yaml", cwd=tmp_path).splitlines()
    run(prefix / "bin/talus", "run", "map.yaml", cwd=tmp_path)
    with h5py.File(tmp_path / "map.h5") as result:
        wanted = list(zip(result["x"][:], result["peak_h"][20], strict=True))
    assert [tuple(map(float, line.split(","))) for line in lines] == wanted
    assert max(h for _, h in wanted) > 0.1


@pytest.mark.parametrize("release", sorted(ROOT.glob("tests/stored/*/talus.h")),
                         ids=lambda header: header.parent.name)
def test_a_program_of_an_earlier_release_goes_on_working(made, release, tmp_path):
    prefix = made.prefixes["tarball"]
    case = release.with_name("collapse.yaml")
    run("mpicc", "-Wall", "-Wextra", "-Werror", release.with_name("program.c"),
        prefix / "lib/libtalus.so.0.1", f"-Wl,-rpath,{prefix / 'lib'}", cwd=tmp_path)
    assert "[libtalus.so.0.1]" in run("readelf", "--dynamic", tmp_path / "a.out")
    lines = run("mpirun", "-n", 2, "./a.out", case, "out.h5", cwd=tmp_path).splitlines()
    printed = dict(line.split(" ", 1) for line in lines)
    summary = json.loads(run(prefix / "bin/talus", "run", case, "--set", "terrain.slope=10",
                             "--json", cwd=tmp_path))
    for key in "time steps cells front rear front_world max_speed runout volume".split():
        assert float(printed[key]) == summary[key], key
    assert (printed["status"], printed["ranks"], printed["total"]) == ("at_rest", "2", "48")
    assert printed["warnings"] == summary["warnings"][0]


def test_the_man_page_and_completion_say_what_help_says(made):
    prefix = made.prefixes["tarball"]
    page = prefix / "share/man/man1/talus.1"
    assert run("sh", "-c", 'groff -man -ww -z -Tutf8 "$0" 2>&1', page) == ""
    manual = " ".join(run("groff", "-man", "-Tutf8", "-P-cbou", "-rLL=999n", page).split())

    def complete(*words):
        return run("bash", "-c", '. "$0"; COMP_WORDS=(talus "$@") COMP_CWORD=$#; _talus; '
                   'echo "${COMPREPLY[@]}"', prefix / "share/bash-completion/completions/talus",
                   *words).split()

    commands = re.findall(r"^  (\w+)  +\w", run(prefix / "bin/talus", "--help"), re.MULTILINE)
    assert "profile" in commands and complete("help", "") == commands
    for command in commands:
        text = run(prefix / "bin/talus", command, "--help")
        options = re.findall(r"^  (?:-\w,|   ) (--[\w-]+)(.*)", text, re.MULTILINE)
        assert complete(command, "--") == [name for name, _ in options]
        assert all(" ".join((name + rest).split()) in manual for name, rest in options)
    assert complete("pro") == ["profile"] and complete("run", "my") == []
    assert complete("run", "--set", "terrain.sl") == ["terrain.slope="]
    assert "collapse" in complete("example", "col")
