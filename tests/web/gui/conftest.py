import re
from contextlib import ExitStack, contextmanager

import pytest
import requests
from playwright.sync_api import expect

from tests.conftest import serving
from tests.web.conftest import Api
from tools.chromium import open_chromium

PATIENCE_MS = 60_000
WIDE, NARROW = {"width": 1360, "height": 900}, {"width": 380, "height": 800}
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser(private_network, tool):
    """Not for the whole session: Playwright keeps an event loop running, which other tests must not find."""
    with open_chromium(tool("chromium")) as chromium:
        yield chromium


@pytest.fixture(scope="package")
def start_camera(private_network, tmp_path_factory):
    """As `api`, for fixtures that outlast a test: `with start_camera(*options) as api`."""

    @contextmanager
    def start(*options):
        with serving(tmp_path_factory) as serve, requests.Session() as session:
            session.trust_env = False
            yield Api(serve(*options), session)

    return start


@pytest.fixture(scope="package")
def camera(start_camera):
    """A small room that the tests share. Each puts back what it changes."""
    with start_camera("--size", "320x240", "--max-fps", "10") as api:
        yield api


class Console:
    def __init__(self):
        self.errors, self._allowed = [], []

    def allow(self, pattern):
        """Chromium logs each refused request, as in "status of 400", and each that fails, as in "ERR_"."""
        self._allowed.append(pattern)

    def listen(self, page):
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(f"{error}\n{error.stack}"))

    def unexpected(self):
        return [error for error in self.errors if not any(re.search(pattern, error) for pattern in self._allowed)]


@pytest.fixture
def console():
    """Fails the test on any error in the console of a page that `visit` has opened."""
    heard = Console()
    yield heard
    assert heard.unexpected() == []


@pytest.fixture
def visit(browser, console, serve):
    """Opens a page of a camera's GUI: `visit(camera, "depth")`. It needs `serve` so that tabs close before cameras."""
    with ExitStack() as stack:

        def open_page(api, name="overview", *, narrow=False, **options):
            context = stack.enter_context(browser.new_context(viewport=NARROW if narrow else WIDE, **options))
            context.set_default_timeout(PATIENCE_MS)
            console.listen(page := context.new_page())
            page.goto(f"{api.device.url}/#/{name}")
            page.wait_for_selector("#content > .stack")
            return page

        yield open_page
