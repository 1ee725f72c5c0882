"""Runs burin-play in a window of a private X server, and works it with real events."""

import contextlib
import os
import select
import subprocess
import time
from pathlib import Path

import numpy as np
from harness import BUILD
from Xlib import XK, X, Xatom, display
from Xlib.protocol import event

PLAYER = BUILD / "bin/burin-play"
PATIENCE = 60  # seconds; reached only by a test that fails


@contextlib.contextmanager
def x_server(size="640x480"):
    """Yields the name of a display that has no window manager, and whose keys do not repeat."""
    reader, writer = os.pipe()
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset", "-r"]
    with subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL) as server:
        os.close(writer)
        try:
            with open(reader) as stream:
                number = int(stream.readline())
            yield f":{number}"
        finally:
            server.terminate()


def wait_for(condition):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


class Player:
    """Each action returns once the player has handled it and come to rest."""

    def __init__(self, display_name, *arguments, size=(400, 300), from_model=False):
        """With `from_model` it is burin play that runs, and that may report errors between the frames."""
        self.environment = os.environ | {"DISPLAY": display_name, "LP_NUM_THREADS": "0"}
        self.server = display.Display(display_name)
        self.root = self.server.screen().root
        self.log = []
        self.errors = [] if from_model else None
        self.process = subprocess.Popen(
            [*([BUILD / "bin/burin", "play"] if from_model else [PLAYER]), *map(str, arguments), "--verbose"],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            bufsize=0,
            env=self.environment,
        )
        try:
            self.await_rest()
            self.window = next(filter(self._is_own, self.root.query_tree().children))
            self.window.set_input_focus(X.RevertToParent, X.CurrentTime)
            self.first_size = self.size()
            self.resize(*size)
        except BaseException:
            self.__exit__()
            raise

    def _is_own(self, window):
        owner = window.get_full_property(self.server.get_atom("_NET_WM_PID"), Xatom.CARDINAL)
        if not owner:
            return False
        parent = Path(f"/proc/{owner.value[0]}/stat").read_text().rpartition(")")[2].split()[1]
        return self.process.pid in (owner.value[0], int(parent))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()
        self.server.close()

    def next_frame(self):
        assert select.select([self.process.stderr], [], [], PATIENCE)[0], self.log[-5:]
        line = self.process.stderr.readline().decode()
        if line.startswith("burin: ") and self.errors is not None:
            self.errors.append(line)
            return self.next_frame()
        if not line.startswith("frame"):
            self.process.terminate()
            raise AssertionError(line + self.process.stderr.read().decode())
        self.log.append(line)
        return line

    def await_rest(self, size=None):
        """Reads up to a frame that ends a movement, and has the size if one is given."""
        while True:
            line = self.next_frame()
            if "moving" not in line and (not size or " %dx%d" % size in line):
                return

    def size(self):
        geometry = self.window.get_geometry()
        return geometry.width, geometry.height

    def resize(self, width, height):
        self.window.configure(x=0, y=0, width=width, height=height)
        self.server.sync()
        self.await_rest((width, height))

    def settle(self):
        """X keeps events in order, so a frame that has a new size comes after all that was sent before."""
        width, height = self.size()
        self.resize(width, height + 1)
        self.resize(width, height)

    def send(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.environment, check=True)

    def do(self, *words):
        self.send(*words)
        self.settle()

    def press(self, *keys):
        self.do("key", *keys)

    def click(self, x, y, button=1, times=1):
        self.do("mousemove", x, y, "click", "--repeat", times, "--delay", 1, button)

    def drag(self, start, end, button=1, holding=None):
        middle = [(a + b) // 2 for a, b in zip(start, end)]
        words = ["mousemove", *start, "mousedown", button, "mousemove", *middle, "mousemove", *end, "mouseup", button]
        self.do(*(["keydown", holding, *words, "keyup", holding] if holding else words))

    def hold(self, key, frames):
        self.send("keydown", key)
        while frames:
            frames -= "moving" in self.next_frame()
        self.do("keyup", key)

    def enter(self, line):
        self.send("type", "--delay", 1, ":" + line)
        self.press("Return")

    def title(self):
        """Read in one request, since it may change between two."""
        return self.window.get_property(self.server.get_atom("_NET_WM_NAME"), X.AnyPropertyType, 0, 1024).value.decode()

    def printed(self):
        """What the last action put on standard output."""
        assert select.select([self.process.stdout], [], [], 0)[0]
        return self.process.stdout.read(1 << 16).decode()

    def clipboard(self):
        atom = self.server.get_atom
        asker = self.root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        asker.convert_selection(atom("CLIPBOARD"), atom("UTF8_STRING"), atom("PASTED"), X.CurrentTime)
        return wait_for(lambda: asker.get_full_property(atom("PASTED"), X.AnyPropertyType)).value.decode()

    def picture(self):
        width, height = self.size()
        data = self.window.get_image(0, 0, width, height, X.ZPixmap, 0xFFFFFFFF).data
        return np.frombuffer(data, np.uint8).reshape(height, width, 4)[:, :, 2::-1].astype(float)

    def drop(self, path):
        """Plays a file manager's side of the XDND protocol."""
        atom = self.server.get_atom
        source = self.root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        for name, data in (
            ("XdndEnter", [5 << 24, atom("text/uri-list"), 0, 0]),
            ("XdndPosition", [0, 50 << 16 | 50, X.CurrentTime, atom("XdndActionCopy")]),
            ("XdndDrop", [0, X.CurrentTime, 0, 0]),
        ):
            message = event.ClientMessage(window=self.window, client_type=atom(name), data=(32, [source.id, *data]))
            self.window.send_event(message)
        self.server.flush()
        asked = wait_for(self._selection_request)
        asked.requestor.change_property(asked.property, asked.target, 8, f"{path.resolve().as_uri()}\r\n".encode())
        fields = {name: getattr(asked, name) for name in ("time", "requestor", "selection", "target", "property")}
        asked.requestor.send_event(event.SelectionNotify(**fields))
        self.settle()

    def await_title(self, text):
        wait_for(lambda: text in self.title())
        self.settle()

    def _selection_request(self):
        received = self.server.next_event() if self.server.pending_events() else None
        return received if received and received.type == X.SelectionRequest else None


@contextlib.contextmanager
def swapped_keys(display_name, *letters):
    """Gives two letters each other's place on the keyboard."""
    server = display.Display(display_name)
    codes = [server.keysym_to_keycode(XK.string_to_keysym(letter)) for letter in letters]
    symbols = [server.get_keyboard_mapping(code, 1) for code in codes]

    def assign(rows):
        for code, row in zip(codes, rows):
            server.change_keyboard_mapping(code, row)
        server.sync()

    assign(symbols[::-1])
    try:
        yield
    finally:
        assign(symbols)
        server.close()


@contextlib.contextmanager
def dots_per_inch(display_name, dpi):
    """Sets what a desktop sets on a HiDPI screen."""
    server = display.Display(display_name)
    server.screen().root.change_property(Xatom.RESOURCE_MANAGER, Xatom.STRING, 8, f"Xft.dpi:\t{dpi}\n".encode())
    server.sync()
    try:
        yield
    finally:
        server.screen().root.delete_property(Xatom.RESOURCE_MANAGER)
        server.sync()
        server.close()
