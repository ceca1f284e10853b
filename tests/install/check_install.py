"""Talus installed from the tarball, the .deb and a clone, and used once its sources are gone.

`make test-install` runs this. Everything stays in scratch folders. Objects are taken from the build
in BUILT wherever the sources are the same, byte for byte, so only the linking is done again.
"""

import filecmp
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
# What a make further out was told must not reach the makes here.
OUTER = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD", "PREFIX", "DESTDIR", "LIBDIR", "SANITIZE",
         "TALUS", "PYTHONPATH", "PYTHONDIR")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in OUTER}
BUILT = os.environ.get("BUILT", "build")
SMALL_MAP = """\
terrain: {bed: {file: dem.asc}}
initial: {h: "x < 30 && abs(y - 40) < 15 ? 2 : 0"}
material: {friction: coulomb, mu_s: 0.4}
time: {end: 4}
output: {every: 2}
"""
# The same two cases, the map's terrain being an array, and the bits that the shell gave.
FROM_PYTHON = """\
import sys, talus, yaml
assert talus.__file__.startswith(sys.argv[1]), talus.__file__
shell = talus.open("map.h5")
case = {**yaml.safe_load(open("map.yaml")), "terrain": {"bed": shell.bed}}
assert talus.run(case, output="map-py.h5").h.equals(shell.h)
result = talus.run("case.yaml", {"domain.dx": 0.02, "output.every": 1}, "out-py.h5", ranks=2)
assert result.h.equals(talus.open("out.h5").h) and result.talus_version == talus.__version__
for name in "map-py.h5", "out-py.h5":
    talus.command("report", name)
"""


def run(*command, cwd=None, **variables):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env={**ENVIRONMENT, **variables},
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def make(tree, *words):
    return run("make", f"-j{os.cpu_count()}", *words, cwd=tree)


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*")
                  if path.is_symlink() or not path.is_dir())


def lend_objects(tree):
    """A file that differs from the checkout's, or is missing, has make compile what needs it."""
    for name in files(tree):
        if (ROOT / name).is_file() and filecmp.cmp(ROOT / name, tree / name, shallow=False):
            shutil.copystat(ROOT / name, tree / name)
        else:
            (tree / name).touch()
    shutil.copytree(ROOT / BUILT / "obj/src", tree / "build/obj/src")
    shutil.copy2(ROOT / BUILT / "flags", tree / "build")
    for rule in tree.glob("build/obj/**/*.d"):
        rule.write_text(rule.read_text().replace(f"{BUILT}/obj/", "build/obj/"))


def new_venv(folder):
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder)
    return folder / "bin/python3"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    top = tmp_path_factory.mktemp("install")
    made = SimpleNamespace(prefixes={"tarball": top / "my prefix"}, deb=None)
    sources = top / "sources"
    tarball = make(ROOT, "dist", f"BUILD={sources}").strip()
    run("tar", "-xf", tarball, cwd=sources)
    tree = Path(tarball.removesuffix(".tar.gz"))
    lend_objects(tree)
    new_venv(made.prefixes["tarball"])
    make(tree, "install", f"PREFIX={made.prefixes['tarball']}")

    made.pip_python = new_venv(top / "venv")
    run(made.pip_python, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation",
        tree)
    made.found_by_pip = run(made.pip_python, "-c", "from talus.launch import find_program; "
                            "print(find_program())", cwd=top).strip(), str(tree / "build/talus")
    made.listings = [run("tar", "-tf", name, cwd=tree) for name in
                     (tarball, make(tree, "dist").strip())]

    staging = [f"DESTDIR={top / 'stage'}", "PREFIX=/opt/talus", "PYTHONDIR=/opt/python"]
    make(tree, "install", *staging)
    (top / "stage/opt/talus/share/talus/notes.txt").write_text("a user's own")
    run(sys.executable, "-m", "compileall", top / "stage/opt/python/talus")
    made.staged = files(top / "stage")
    made.staged_pc = (top / "stage/opt/talus/lib/pkgconfig/talus.pc").read_text()
    make(tree, "uninstall", *staging)
    made.left = files(top / "stage")

    if shutil.which("dpkg-deb"):
        made.deb = shutil.move(make(tree, "deb").splitlines()[-1], top)
        run("dpkg-deb", "--extract", made.deb, top / "root")
        made.prefixes["deb"] = top / "root/usr"
    if (ROOT / ".git").exists():
        run("git", "clone", "--quiet", "--depth=1", ROOT.as_uri(), sources / "clone")
        lend_objects(sources / "clone")
        make(sources / "clone", "install", f"PREFIX={top / 'first'}")
        made.prefixes["clone"] = (top / "first").rename(top / "moved")
    shutil.rmtree(sources)
    return made


def prefix_of(made, way):
    if way not in made.prefixes:
        pytest.skip("this is not a git clone" if way == "clone" else "this is not Debian or Ubuntu")
    return made.prefixes[way]


@pytest.mark.parametrize("way", ["tarball", "deb", "clone"])
def test_a_profile_and_a_map_with_their_reports_in_an_empty_folder(made, way, tmp_path):
    prefix = prefix_of(made, way)
    before = files(prefix)
    grid = "ncols 2\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 5\n9 7\n"
    (tmp_path / "grid.asc").write_text(grid)
    (tmp_path / "path.csv").write_text("0,0\n5,0\n")
    (tmp_path / "dem.asc").write_text(
        "ncols 24\nnrows 16\nxllcorner 0\nyllcorner 0\ncellsize 5\n"
        + 16 * (" ".join(str(max(40 - 4 * i, 0)) for i in range(24)) + "\n"))
    (tmp_path / "map.yaml").write_text(SMALL_MAP)
    (tmp_path / "h5py.py").write_text("raise SystemExit('a file of the user was imported')")
    summary = run("sh", "-ec", """
        talus example collapse > case.yaml
        mpirun -n 2 talus run case.yaml --set domain.dx=0.02 --set output.every=1 -o out.h5 --json
        talus run map.yaml >&2
        talus report map.h5 >&2 & talus report out.h5 >&2; wait $!
        talus profile grid.asc path.csv >&2
        """, cwd=tmp_path, PATH=f"{prefix / 'bin'}:{os.environ['PATH']}")
    assert json.loads(summary)["status"] == "at_rest"
    assert (tmp_path / "profile.csv").read_text().endswith("5.000,7.000,0.000,5.000,0.000\n")
    assert files(prefix) == before

    (tmp_path / "h5py.py").unlink()
    python, path = {"tarball": (prefix / "bin/python3", ""),
                    "deb": (sys.executable, prefix / "lib/python3/dist-packages"),
                    "clone": (sys.executable, prefix / "share/talus/python")}[way]
    run(python, "-c", FROM_PYTHON, prefix, cwd=tmp_path, PYTHONPATH=path)
    for page in "out", "map", "out-py", "map-py":
        assert "Runout" in (tmp_path / f"{page}.html").read_text()


def test_pip_installs_the_whole_package_which_finds_the_program(made, tmp_path):
    found, built = made.found_by_pip
    assert found == built
    package, = made.pip_python.parents[1].glob("lib/*/site-packages/talus")
    installed, wanted = ([name for name in files(folder) if "__pycache__" not in name]
                         for folder in (package, ROOT / "python/talus"))
    assert installed == wanted and "py.typed" in installed
    # That build is gone by now.
    version = run(made.pip_python, "-c",
                  "import talus; print(talus.command('--version')['version'])",
                  cwd=tmp_path, PATH=f"{made.prefixes['tarball'] / 'bin'}:{os.environ['PATH']}")
    assert package.with_name(f"talus-{version.strip()}.dist-info").is_dir()


def test_uninstall_removes_what_was_staged_and_no_more(made):
    assert "opt/talus/bin/talus" in made.staged and made.staged_pc.startswith("prefix=/opt/talus\n")
    assert made.left == ["opt/talus/share/talus/notes.txt"]


def test_the_tarball_packs_itself_again(made):
    first, second = (set(listing.splitlines()) for listing in made.listings)
    assert first == second


def test_the_deb_depends_on_what_it_uses(made, tmp_path):
    prefix = prefix_of(made, "deb")
    depends = run("dpkg-deb", "--field", made.deb, "Depends")
    for package in ("libpetsc", "libhdf5-openmpi", "libgdal", "openmpi-bin", "python3-matplotlib",
                    "python3-xarray"):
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
