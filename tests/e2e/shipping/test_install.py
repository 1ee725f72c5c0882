"""Burin from its Debian packages, and from a fresh clone."""

import configparser
import json
import os
import re
import shutil
from pathlib import Path

import pytest
from harness import BUILD, CASES, ROOT, burin, info, pixels, without_display
from ifc_files import WALL_VOLUME, WINDOW_VOLUME, walled
from installed import environment, run, snippet, write_paint, write_wedge

DEPENDENCIES = "".join((ROOT / "cmake" / name).read_text() for name in ("dependencies.cmake", "web_ifc.cmake"))
OPTIONAL_PARTS = re.findall(r"burin_optional\(([A-Z]+) ", DEPENDENCIES)
ASSIMP_MODEL = ROOT / "tests/faults/inch_zup.dae"


def use_outside_the_checkout(prefix):
    """An installed burin compiles a model through a helper program, and makes pictures and a page of it."""
    env = environment(prefix)
    assert shutil.which("burin", path=env["PATH"]) == str(prefix / "bin/burin")
    shutil.copy(ASSIMP_MODEL, "model.dae")
    run("burin", "compile", "model.dae", env=env)
    measures = json.loads(run("burin", "info", "model.plate", "--json", env=env))
    assert measures["volume"] == pytest.approx(info("model.dae")["volume"], 1e-3)
    house = json.loads(run("burin", "info", walled().save(), "--json", "--strict", env=env))
    assert house["volume"] == pytest.approx(WALL_VOLUME + WINDOW_VOLUME)
    for name in ("model.png", "model.svg", "model.pdf"):
        run("burin", "render", "model.plate", "--size", "160x120", "-o", name, env=env)
    assert 0.1 < (pixels("model.png") < 250).any(axis=2).mean() < 0.9
    assert "<path" in Path("model.svg").read_text() and "Pages:" in run("pdfinfo", "model.pdf")
    run("burin", "html", "model.plate", "-o", "model.html", env=env)
    assert (prefix / "share/burin/web/burin-view.js").read_text() in Path("model.html").read_text()


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """Each package's file and the prefix that it is unpacked to, by name."""
    folder = tmp_path_factory.mktemp("packages")
    (folder / "build").symlink_to(BUILD)
    run("sh", "-ec", snippet("install.md", "sh", 1), cwd=folder)
    found = {}
    for file in folder.glob("packages/*.deb"):
        name = run("dpkg-deb", "--field", file, "Package").strip()
        run("dpkg-deb", "--extract", file, folder / name)
        found[name] = file, folder / name / "usr"
    assert sorted(found) == ["burin", "burin-play"]
    return found


def dependencies(file):
    return {entry.split()[0] for entry in run("dpkg-deb", "--field", file, "Depends").split(",")}


def test_the_packaged_tools_work(packages):
    prefix = packages["burin"][1]
    use_outside_the_checkout(prefix)
    Path("empty.step").write_text("ISO-10303-21;\n")
    assert "helper" not in run(prefix / "bin/burin", "info", "empty.step", status=1)
    Path("docs").mkdir()
    Path("docs/index.md").write_text("!burin ../model.dae\n")
    Path("mkdocs.yml").write_text(snippet("documentation-tools.md", "yaml"))
    run("mkdocs", "build", "--strict", env=environment(prefix))
    assert next(Path("site/burin").glob("*.plate")).read_bytes() == Path("model.plate").read_bytes()


def test_apt_can_install_the_packages(packages):
    plan = run("apt-get", "--simulate", "--reinstall", "install", *(file for file, _ in packages.values()))
    assert {"burin", "burin-play"} <= set(re.findall(r"^Inst (\S+)", plan, re.M))


@pytest.mark.parametrize("name", ["burin", "burin-play"])
def test_a_package_depends_on_every_library_that_its_programs_name(packages, name):
    """A library's name is in the program's bytes whether it is linked or loaded later."""
    file, prefix = packages[name]
    provided = {Path(line).name for line in run("dpkg-query", "--listfiles", *dependencies(file)).splitlines()}
    programs = b"".join(path.read_bytes() for path in prefix.glob("bin/*"))
    named = {name.decode() for name in re.findall(rb"lib[\w.+-]+\.so\.\w+", programs)}
    assert "libzstd.so.1" in named and named <= provided
    assert "swrast_dri.so" in provided
    assert ("DejaVuSans.ttf" in provided) == (name == "burin") == ("nodejs" in dependencies(file))


def test_the_player_package_is_small_and_stands_alone(packages):
    file, prefix = packages["burin-play"]
    assert file.stat().st_size < 200_000
    assert not re.search("burin|assimp|occt|cairo|python", " ".join(dependencies(file)))
    assert run(prefix / "bin/burin-play", "--version").split()[-1] == burin("--version").stdout.split()[-1]


def test_manual_pages_licences_and_completion_are_in_place(packages):
    for name, (_, prefix) in packages.items():
        page = run("man", "--warnings", "-M", prefix / "share/man", name, env=os.environ | {"LC_ALL": "C"})
        assert re.search(rf"NAME\n +{name} - ", page) and "troff" not in page
        assert (prefix / "share/doc" / name / "copyright").read_text() == (ROOT / "LICENSE").read_text()
    share = packages["burin"][1] / "share"
    assert "wasi-libc" in (share / "burin/web/NOTICES.txt").read_text()
    assert "Mozilla Public License Version 2.0" in (share / "burin/ifc/NOTICES.txt").read_text()
    script = '. "$0"; COMP_WORDS=(burin render --expl); COMP_CWORD=2; _burin; echo "${COMPREPLY[@]}"'
    assert run("bash", "-c", script, share / "bash-completion/completions/burin") == "--explode\n"


def test_the_desktop_knows_a_plate_by_its_bytes_and_opens_it_with_the_player(packages):
    prefix = packages["burin-play"][1]
    shutil.copytree(prefix / "share/mime", "share/mime")
    env = os.environ | {"XDG_DATA_DIRS": os.path.abspath("share"), "XDG_DATA_HOME": os.path.abspath("share")}
    run("update-mime-database", "share/mime", env=env)
    burin("compile", CASES / "cube.obj", "-o", "nameless")
    kind = run("gio", "info", "--attributes", "standard::content-type", "nameless", env=env).split()[-1]
    run("desktop-file-validate", prefix / "share/applications/burin-play.desktop")
    entries = configparser.ConfigParser(interpolation=None)
    entries.read(prefix / "share/applications/burin-play.desktop")
    entry = entries["Desktop Entry"]
    assert entry["MimeType"] == f"{kind};" and (prefix / "bin" / entry["Exec"].split()[0]).exists()
    run("rsvg-convert", prefix / f"share/icons/hicolor/scalable/apps/{entry['Icon']}.svg", "-o", "icon.png")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The last commit. The tests share one build folder in it, which is not optimised, to be quick."""
    folder = tmp_path_factory.mktemp("clone") / "burin"
    run("git", "clone", "--quiet", ROOT.as_uri(), folder)
    return folder


def configure(clone, *left_out, env=None):
    options = [f"-DBURIN_{part}={'OFF' if part in left_out else 'ON'}" for part in OPTIONAL_PARTS]
    cheap = ["-DCMAKE_BUILD_TYPE=None", "-DBURIN_TESTS=OFF"]
    return run("cmake", "-S", clone, "-B", clone / "build", "-G", "Ninja", *cheap, *options, env=env)


def test_a_clone_installs_and_works_once_the_clone_is_gone(clone):
    configure(clone, "STEP", "PLAYER")
    run("sh", "-ec", snippet("install.md", "sh"), cwd=clone, env=os.environ | {"HOME": os.getcwd()})
    hidden = clone.rename(clone.with_name("hidden"))
    try:
        use_outside_the_checkout(Path(".local").resolve())
    finally:
        hidden.rename(clone)


def test_one_command_draws_the_demo_and_one_builds_the_guide(clone):
    configure(clone, "STEP", "PLAYER")
    env = without_display()
    out = clone / "build/examples"
    assert f"The pictures are in {out}" in run(clone / "examples/demo.sh", env=env)
    for name in ("crankshaft", "idler", "temple"):
        assert 0.02 < (pixels(out / f"{name}.png") < 200).any(axis=2).mean() < 0.9
    run("sh", "-ec", snippet("documentation-tools.md", "sh"), cwd=clone, env=env)
    assert (out / "guide/assembly/index.html").read_text().count("<burin-view") == 4
    assert run("git", "-C", clone, "status", "--porcelain") == ""


def test_the_core_works_with_every_optional_part_left_out(clone):
    assert configure(clone, *OPTIONAL_PARTS).count("Burin: leaving out") == len(OPTIONAL_PARTS) == 8
    run("cmake", "--build", clone / "build")
    run("cmake", "--install", clone / "build", "--prefix", "core")
    assert os.listdir("core/bin") == ["burin"]
    write_wedge("wedge.obj")
    write_paint("colours.mtl")
    run("core/bin/burin", "compile", "wedge.obj")
    run("core/bin/burin", "render", "wedge.plate", "--style", "line", "-o", "core.svg")
    assert json.loads(run("core/bin/burin", "info", "wedge.plate", "--json"))["volume"] == pytest.approx(1 / 6, 1e-3)
    mirrored = CASES / "mirrored_node.gltf"
    assert json.loads(run("core/bin/burin", "info", mirrored, "--json"))["volume"] == pytest.approx(
        info(mirrored)["volume"]
    )
    assert 'class="outline"' in Path("core.svg").read_text()
    for arguments, package in (
        (["render", "wedge.plate", "-o", "wedge.png"], "libegl-dev"),
        (["render", "wedge.plate", "--style", "line", "-o", "wedge.pdf"], "libcairo2-dev"),
        (["html", "wedge.plate", "-o", "wedge.html"], "wasi-libc"),
        (["info", CASES / "metres.3mf"], "libzip-dev"),
        (["info", ASSIMP_MODEL], "libassimp-dev"),
        (["info", walled().save()], "nodejs"),
    ):
        assert package in run("core/bin/burin", *arguments, status=1)


def test_cmake_says_what_it_leaves_out_when_libraries_are_missing():
    Path("known").mkdir()
    for name in ("libzstd", "libdeflate", "libpng", "zlib", "expat", "inih"):
        shutil.copy(Path(run("pkg-config", "--variable=pcfiledir", name).strip(), f"{name}.pc"), "known")
    env = os.environ | {"PKG_CONFIG_LIBDIR": os.path.abspath("known")}
    printed = run(
        "cmake",
        "-S",
        ROOT,
        "-B",
        "bare",
        "-G",
        "Ninja",
        *(f"-DBURIN_{part}=OFF" for part in ("STEP", "WEB", "IFC")),
        env=env,
    )
    assert re.findall(r"leaving out .*BURIN_(\w+)=ON", printed) == OPTIONAL_PARTS
    assert "leaving out the tests" in printed
    assert re.findall(r"^\| `BURIN_(\w+)`", (ROOT / "docs/install.md").read_text(), re.M)[:8] == OPTIONAL_PARTS
