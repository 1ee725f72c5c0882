"""Headless Chromium, and web servers on loopback."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from installed import install
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

BROWSER_FLAGS = [
    "--headless=new",
    "--no-sandbox",
    "--disable-dev-shm-usage",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--window-size=900,800",
    "--force-device-scale-factor=1",
    "--force-color-profile=srgb",
    "--disable-smooth-scrolling",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return install(tmp_path_factory.mktemp("installed"))


@pytest.fixture(scope="module")
def browser():
    """A selenium driver that can reach loopback only. `get_log("browser")` gives the console's messages."""
    options = webdriver.ChromeOptions()
    options.ignore_local_proxy_environment_variables()
    for flag in BROWSER_FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    driver.set_script_timeout(120)
    yield driver
    driver.quit()


class RecordingHandler(SimpleHTTPRequestHandler):
    def log_request(self, *_):
        self.server.requested.append(self.path)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def serve():
    """`serve(folder)` gives the folder's URL, with no slash at the end. `serve.requested` lists the paths asked for."""
    servers = []

    def start(folder):
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(RecordingHandler, directory=os.path.abspath(folder)))
        server.requested = start.requested
        threading.Thread(target=server.serve_forever, daemon=True).start()
        servers.append(server)
        return f"http://127.0.0.1:{server.server_port}"

    start.requested = []
    yield start
    for server in servers:
        server.shutdown()
        server.server_close()
