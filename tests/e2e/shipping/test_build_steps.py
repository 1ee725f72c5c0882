"""CMake, Make and pkg-config, against an installed copy."""

import base64
import configparser
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import ROOT, burin, differing_share, info, pixels
from installed import AWKWARD, environment, run, snippet, write_ink, write_paint, write_wedge
from PIL import ImageGrab
from solids import box
from window import wait_for, x_server
from writers import Node, write_gltf

PAGE = "documentation-tools.md"


@pytest.fixture(scope="module")
def idler(tmp_path_factory, examples):
    plate = tmp_path_factory.mktemp("idler") / "idler.plate"
    style = "--style", ROOT / "examples/idler.ini", "--set", "marks.show=off"
    burin("compile", examples / "idler.gltf", *style, "-o", plate)
    return plate


def write_valve(folder, buffer):
    """A glTF box whose buffer is a file of its own."""
    path = folder / "valve.gltf"
    write_gltf(path, Node("valve", box(1, 2, 0, 3), "paint"), {"paint": (1, 0, 0)})
    scene = json.loads(path.read_text())
    (folder / buffer).write_bytes(base64.b64decode(scene["buffers"][0]["uri"].split(",")[1]))
    scene["buffers"][0]["uri"] = buffer
    path.write_text(json.dumps(scene))


class Project:
    """The manual's example project for one build tool."""

    def __init__(self, tool, prefix):
        self.env = environment(prefix)
        self.source = Path("my manual").resolve()
        self.source.mkdir()
        # Models name these, so only the depfile tells of them. CMake drops the escapes of # and $ on the way to Ninja.
        signs = "é" if tool == "Ninja" else "é #2 $1"
        self.library, self.buffer = f"colours {signs}.mtl", f"valve (data) {signs}.bin"
        write_wedge(self.source / "pump.obj", library=self.library)
        write_paint(self.source / self.library)
        write_ink(self.source / "house.ini")
        write_valve(self.source, self.buffer)
        if tool == "Makefile":
            (self.source / "Makefile").write_text(snippet(PAGE, "make"))
            self.command = ["make", "-C", self.source]
            self.outputs = [self.source / "pump.svg", self.source / "valve.plate"]
        else:
            (self.source / "CMakeLists.txt").write_text(snippet(PAGE, "cmake"))
            run("cmake", "-S", self.source, "-B", "my build", "-G", tool, env=self.env)
            self.command = ["cmake", "--build", "my build"]
            self.outputs = [Path("my build/figures/pump.svg"), Path("my build/valve.plate")]

    def stamps(self):
        return {path.name: path.stat().st_mtime_ns for path in self.outputs if path.exists()}

    def build(self):
        """The names of the outputs that were written."""
        before = self.stamps()
        run(*self.command, env=self.env)
        return [name for name, stamp in self.stamps().items() if stamp != before.get(name)]

    def touch(self, name):
        """File times are coarse, so this waits until the file is newer than every output."""
        path = self.source / name
        wait_for(lambda: path.touch() or path.stat().st_mtime_ns > max(self.stamps().values()))


@pytest.fixture(params=["Ninja", "Unix Makefiles", "Makefile"])
def project(request, prefix):
    return Project(request.param, prefix)


def test_a_figure_is_rebuilt_when_one_of_its_inputs_changes_and_not_otherwise(project):
    assert project.build() == ["pump.svg", "valve.plate"]
    assert "#123456" in project.outputs[0].read_text()
    assert info(project.outputs[1])["triangles"] == 12
    assert project.build() == []
    write_ink(project.source / "house.ini", "#654321")
    for name, rebuilt in (
        ("house.ini", ["pump.svg"]),
        ("pump.obj", ["pump.svg"]),
        (project.library, ["pump.svg"]),
        ("valve.gltf", ["valve.plate"]),
        (project.buffer, ["valve.plate"]),
        ("unrelated.mtl", []),
    ):
        project.touch(name)
        assert project.build() == rebuilt, name
    assert project.build() == []
    assert "#654321" in project.outputs[0].read_text()


def test_the_build_follows_a_renamed_material_file(project):
    project.build()
    (project.source / project.library).rename(project.source / "new.mtl")
    write_wedge(project.source / "pump.obj", library="new.mtl")
    project.touch("pump.obj")
    assert project.build() == ["pump.svg"]
    project.touch("new.mtl")
    assert project.build() == ["pump.svg"]


def test_a_bad_model_fails_the_build_with_burins_message(project):
    (project.source / "pump.obj").write_text("v 0 0 0\nf 1 2 3\n")
    message = burin("info", project.source / "pump.obj", status=1).stderr.split("my manual/")[1]
    assert message in run(*project.command, env=project.env, status=None)


@pytest.mark.parametrize("generator", ["Ninja", "Unix Makefiles"])
def test_illustrations_chain_and_take_awkward_names(prefix, generator):
    write_wedge(f"{AWKWARD}.obj")
    write_paint("colours.mtl")
    head = snippet(PAGE, "cmake").split("\n\n")[0]
    Path("CMakeLists.txt").write_text(
        f"""{head}
        burin_add_illustration(plate MODEL [[{AWKWARD}.obj]] OUTPUT "a b.plate" OPTIONS --set "view.caption=<&> $y")
        burin_add_illustration(page MODEL "${{CMAKE_BINARY_DIR}}/a b.plate" OUTPUT page.html)
        add_dependencies(page plate)
        """
    )
    run("cmake", "-S", ".", "-B", "out", "-G", generator, env=environment(prefix))
    run("cmake", "--build", "out")
    burin("compile", f"{AWKWARD}.obj", "--set", "view.caption=<&> $y", "-o", "direct.plate")
    assert Path("out/a b.plate").read_bytes() == Path("direct.plate").read_bytes()
    assert "<burin-view" in Path("out/page.html").read_text()


def test_the_manuals_program_builds_with_pkg_config(prefix, idler):
    library = next(prefix.rglob("libburin.so")).parent
    env = os.environ | {"PKG_CONFIG_PATH": f"{library}/pkgconfig", "LD_LIBRARY_PATH": str(library)}
    Path("steps.c").write_text(snippet("embedding.md", "c"))
    run("sh", "-ec", snippet("embedding.md", "sh"), env=env)
    style = configparser.ConfigParser()
    style.read(ROOT / "examples/idler.ini")
    views = [f"{name[5:]}: {style[name]['caption']}" for name in style if name.startswith("view ")]
    assert run("./steps", idler, env=env).splitlines() == views
    assert "absent.plate" in run("./steps", "absent.plate", env=env, status=1)
    assert run("pkg-config", "--modversion", "burin", env=env).strip() in burin("--version").stdout


def test_the_example_viewer_builds_with_find_package_and_draws_what_render_does(prefix, idler):
    assert len((ROOT / "examples/embed/viewer.c").read_text().splitlines()) < 100
    Path("examples").symlink_to(ROOT / "examples")
    run("sh", "-ec", snippet("embedding.md", "sh", 1), env=environment(prefix))
    assert str(prefix) in run("ldd", "viewer-build/viewer")
    burin("render", idler, "--view", "mount", "--size", "640x480", "-o", "expected.png")
    expected = pixels("expected.png")

    def painted():
        assert viewer.poll() is None
        screen = np.asarray(ImageGrab.grab(xdisplay=display), dtype=float)
        return [screen] if screen[0, 0].all() and screen[-1, -1].all() else None

    with x_server("640x480") as display:
        with subprocess.Popen(["viewer-build/viewer", idler, "mount"], env=os.environ | {"DISPLAY": display}) as viewer:
            try:
                (screen,) = wait_for(painted)
            finally:
                viewer.kill()
    # The PNG is supersampled and the window is not, so they differ along lines.
    assert differing_share(screen, expected, 96) < 0.01
    assert differing_share(np.full_like(expected, 255), expected, 96) > 0.1
