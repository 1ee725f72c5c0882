import generate
import pytest


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    """A folder with crankshaft.obj, idler.gltf and temple.obj."""
    folder = tmp_path_factory.mktemp("examples")
    generate.generate(folder)
    return folder


@pytest.fixture(autouse=True)
def in_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
