"""The web player's size, its npm package, and its own decoders, allocator and sort."""

import ctypes
import ctypes.util
import os
import shutil
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pytest
from harness import BUILD, ROOT, burin
from web_page import PLAYER

WEB = ROOT / "runtime/web"


def test_script_and_wasm_are_within_75_kb_gzipped():
    zipped = [subprocess.check_output(["gzip", "-9nc", PLAYER / name]) for name in ("burin-view.js", "burin.wasm")]
    assert sum(map(len, zipped)) <= 75_000


def test_npm_package_holds_the_player_its_types_and_its_notices():
    shutil.copytree(WEB, "web")
    environment = os.environ | {"BURIN_BUILD": str(BUILD), "npm_config_update_notifier": "false"}
    subprocess.run(["npm", "pack", "--offline", "--pack-destination", ".."], cwd="web", env=environment, check=True)
    version = burin("--version").stdout.split()[-1]
    with tarfile.open(f"burin-view-{version}.tgz") as package:
        files = {member.name.removeprefix("package/"): package.extractfile(member).read() for member in package}
    built = ["burin-view.js", "burin.wasm", "NOTICES.txt"]
    assert set(files) == {"package.json", "element.d.ts", *(f"dist/{name}" for name in built)}
    for name in built:
        assert files[f"dist/{name}"] == (PLAYER / name).read_bytes()
    for licence in (ROOT / "LICENSE", WEB / "wasi-libc-notice.txt"):
        assert licence.read_text() in files["dist/NOTICES.txt"].decode()

    for name, content in files.items():
        path = Path("node_modules/burin-view", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    Path("use.ts").write_text(
        'import "burin-view";\n'
        'document.querySelector("burin-view")?.set("view.explode", "1");\n'
        "// @ts-expect-error\n"
        'document.querySelector("burin-view")?.set("view.explode", 1);\n'
    )
    tsc = BUILD / "npm/node_modules/.bin/tsc"
    subprocess.run([tsc, "--strict", "--noEmit", "--skipLibCheck", "--lib", "es5,dom", "use.ts"], check=True)


@pytest.fixture(scope="module")
def codecs(tmp_path_factory):
    """meshoptimizer, and the web player's decoder built for this machine."""
    own = tmp_path_factory.mktemp("codec") / "codec.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-I", WEB / "include", WEB / "index_codec.c", "-o", own], check=True)
    return ctypes.CDLL(ctypes.util.find_library("meshoptimizer")), ctypes.CDLL(own)


def encode(library, indices):
    out = ctypes.create_string_buffer(6 * indices.size + 64)
    library.meshopt_encodeIndexVersion(1)
    sizes = ctypes.c_size_t(len(out)), ctypes.c_size_t(indices.size)
    size = library.meshopt_encodeIndexBuffer(out, sizes[0], indices.ctypes, sizes[1])
    return out.raw[:size]


def decode(library, data, count):
    out, size = np.zeros(count, np.uint32), ctypes.c_size_t
    failed = library.meshopt_decodeIndexBuffer(out.ctypes, size(count), size(4), data, size(len(data)))
    return None if failed else out.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_triangle_decoder_agrees_with_meshoptimizer(codecs, seed):
    library, own = codecs
    random = np.random.default_rng(seed)
    strip = (np.arange(60)[:, None] + [0, 1, 2]).astype(np.uint32)
    strip[1::2] = strip[1::2, ::-1]
    scattered = [random.integers(0, most, (60, 3)) for most in (6, 20, 300, 2**32)]
    pieces = [strip, np.arange(90).reshape(-1, 3), strip + 500, 900 - strip, *scattered]
    indices = np.concatenate([pieces[i] for i in random.permutation(len(pieces))]).astype(np.uint32)
    data = encode(library, indices)
    decoded = decode(own, data, indices.size)
    assert decoded == decode(library, data, indices.size)
    assert (np.sort(np.reshape(decoded, (-1, 3))) == np.sort(indices)).all()
    assert all(decode(own, data[:size], indices.size) is None for size in range(len(data)))


@pytest.fixture
def library():
    """The web player's allocator and sort, built for this machine under other names, with 4 MB to grow into."""
    Path("room.c").write_text(
        "#include <stdint.h>\n_Alignas(16) char room[4 << 20]; intptr_t used;\n"
        "void *own_sbrk(intptr_t more) {"
        "    return used + more > sizeof room ? (void *)-1 : room + (used += more) - more; }"
    )
    names = [f"-D{name}=own_{name}" for name in ("malloc", "calloc", "realloc", "free", "sbrk", "qsort")]
    sources = [WEB / "heap.c", WEB / "small_library.c", "room.c"]
    subprocess.run(["cc", "-shared", "-fPIC", *names, *sources, "-o", "own.so"], check=True)
    own = ctypes.CDLL(Path("own.so").resolve())
    own.own_malloc.restype = own.own_calloc.restype = own.own_realloc.restype = ctypes.c_void_p
    return own


def test_allocator_keeps_blocks_apart_and_gets_all_its_memory_back(library):
    random = np.random.default_rng(1)
    blocks = {}
    for _ in range(3000):
        slot, size = random.integers(40), int(2 ** random.uniform(0, 16))
        address, content = blocks.pop(slot, (None, b""))
        assert not address or ctypes.string_at(address, len(content)) == content
        if random.random() < 0.3:
            library.own_free(ctypes.c_void_p(address))
            continue
        address = library.own_realloc(ctypes.c_void_p(address), size) if address else library.own_calloc(size, 1)
        assert address % 16 == 0 and ctypes.string_at(address, size).startswith(content[:size] or bytes(size))
        blocks[slot] = address, random.bytes(size)
        ctypes.memmove(address, blocks[slot][1], size)
    assert library.own_malloc(4_100_000) is None
    for address, _ in blocks.values():
        library.own_free(ctypes.c_void_p(address))
    assert library.own_malloc(4_100_000)


def test_sort_agrees_with_numpy(library):
    number = ctypes.POINTER(ctypes.c_int16)
    compare = ctypes.CFUNCTYPE(ctypes.c_int, number, number)(lambda a, b: a[0] - b[0])
    for count in (0, 1, 2, 5, 6, 700):
        values = np.random.default_rng(count).integers(-999, 999, count).astype(np.int16)
        expected = np.sort(values)
        library.own_qsort(values.ctypes, count, 2, compare)
        assert (values == expected).all()


@pytest.fixture(scope="module")
def unzstd(tmp_path_factory):
    """The web player's decoder of Zstandard, built for this machine. It gives None for damaged data."""
    path = tmp_path_factory.mktemp("zstd") / "frame.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-I", WEB / "include", WEB / "zstd_frame.c", "-o", path], check=True)
    decompress = ctypes.CDLL(path).ZSTD_decompress
    decompress.argtypes, decompress.restype = [ctypes.c_char_p, ctypes.c_size_t] * 2, ctypes.c_ssize_t

    def run(frame, room):
        out = ctypes.create_string_buffer(room + 64)
        size = decompress(out, room, frame, len(frame))
        assert not any(out.raw[room:])
        return None if size < 0 else out.raw[:size]

    return run


def zstd(data, level):
    command = ["zstd", f"-{level}", "-c", f"--stream-size={len(data)}" if level > 1 else "--no-check"]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


@pytest.mark.parametrize("level", [1, 3, 17])
def test_zstandard_decoder_undoes_the_zstd_program(unzstd, level):
    random = np.random.default_rng(level)
    text = (ROOT / "docs/format.md").read_bytes()
    skewed = [random.geometric(chance, 140_000).astype(np.uint8).tobytes() for chance in (0.03, 0.7)]
    words = b"".join(random.choice([b"abcd", b"efgh", b"ijkl"], 2000))
    samples = [
        b"",
        text[:90],
        text[:400],
        text,
        bytes(300_000),
        random.bytes(3000),
        words,
        *skewed,
        text * 9 + skewed[0],
    ]
    for data in samples:
        assert unzstd(zstd(data, level), len(data)) == data


def test_zstandard_decoder_refuses_a_short_frame_and_stays_in_its_room_at_any_damage(unzstd):
    data = (ROOT / "docs/format.md").read_bytes()[:1500]
    frame = zstd(data, 17)
    assert unzstd(frame, len(data) - 1) is None
    assert all(unzstd(frame[:size], len(data)) is None for size in range(len(frame)))
    damaged = [frame[:at] + bytes([frame[at] ^ 1 << at % 8]) + frame[at + 1 :] for at in range(len(frame))]
    assert sum(unzstd(each, len(data)) is None for each in damaged) > len(frame) / 4
