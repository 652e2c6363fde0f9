import http.client
import json
import os
import shutil
import subprocess
import sys
from urllib.parse import urlencode, urlsplit

import pytest


class Server:
    """`uclstats app` in a process of its own, with a folder of its own for any temporary files."""

    def __init__(self, folder, *arguments):
        self.folder = folder
        self.process = subprocess.Popen(
            [sys.executable, "-m", "uclstats", "app", "--no-browser", *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(folder)},
            stdout=subprocess.PIPE,
            text=True,
        )
        self.address = self.process.stdout.readline().strip()
        self.url = urlsplit(self.address)

    def raw(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.url.hostname, self.url.port, timeout=120)
        try:
            connection.request(method, path, body, {name.replace("_", "-"): text for name, text in headers.items()})
            response = connection.getresponse()
            return response.status, response.read(), response.headers
        finally:
            connection.close()

    def ask(self, name, body=None, /, **query):
        path = f"{self.url.path}api/{name}?{urlencode(query)}"
        status, content, headers = self.raw("GET" if body is None else "POST", path, body)
        return json.loads(content) if "json" in headers["Content-Type"] else (status, content)

    def change(self, **change):
        return self.ask("change", json.dumps(change))

    def drop(self, files, purpose="data"):
        numbers = [
            self.ask("upload", data.encode() if isinstance(data, str) else data, name=name)
            for name, data in files.items()
        ]
        return self.change(files=[[number, purpose] for number in numbers])

    def stop(self):
        self.process.terminate()
        self.process.communicate(timeout=60)


@pytest.fixture
def start(tmp_path):
    servers = []
    yield lambda *arguments: servers.append(Server(tmp_path, *arguments)) or servers[-1]
    for server in servers:
        server.stop()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("page"))
    yield server
    server.stop()


@pytest.fixture
def server(running):
    running.change(start="empty")
    return running


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        stop = pytest.fail if os.environ.get("UCLSTATS_NEEDS_BROWSER") else pytest.skip
        stop("the page's tests need the program chromium, which is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield (launched := playwright.chromium.launch(executable_path=chromium))
        launched.close()


@pytest.fixture
def tab(browser, server):
    """Every test also checks that no script failed, and that nothing was asked of another address."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(error))  # older Playwright takes no built-in method
    page.on("request", lambda request: request.url.startswith((server.address, "blob:")) or faults.append(request.url))
    page.goto(server.address)
    page.wait_for_selector("#screen-start")
    yield page
    context.close()
    assert faults == []
