import itertools
import re

import generate
import pytest
from harness import SANITIZED

# The run with sanitizers is a second one, and several times as slow. It gives the readers every input, and elsewhere
# need only reach the code: a test runs with its first and last parameters.
READERS = re.compile("test_(bad_input|cases|dae|formats|gltf|limits|plate_damage|style_files|telling|text_models)")


def pytest_collection_modifyitems(config, items):
    if not SANITIZED:
        return
    ends = set()
    for _, group in itertools.groupby(items, lambda item: item.function):
        runs = list(group)
        ends.update(runs if READERS.match(runs[0].path.name) else (runs[0], runs[-1]))
    config.hook.pytest_deselected(items=[item for item in items if item not in ends])
    items[:] = [item for item in items if item in ends]


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    """A folder with crankshaft.obj, idler.gltf and temple.obj."""
    folder = tmp_path_factory.mktemp("examples")
    generate.generate(folder)
    return folder


@pytest.fixture(autouse=True)
def in_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
