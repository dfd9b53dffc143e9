import tomllib
from pathlib import Path

from playwright.sync_api import expect

from gvsp_server import web
from tests.web.gui.user import press

HIDE = """hidden => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


def test_the_overview_is_live_and_asks_for_nothing_while_it_is_hidden(visit, camera):
    page = visit(camera)
    image = page.get_by_role("img", name="Left image")
    expect(image).to_be_visible()
    expect(image).not_to_have_attribute("src", image.get_attribute("src"))
    expect(page.get_by_role("region", name="Device")).to_contain_text(camera.get("/v2/system")["serial"])

    page.evaluate(HIDE, True)
    page.wait_for_timeout(100)  # for the news of a request that had begun
    asked = []
    page.on("request", lambda request: "/api/" in request.url and asked.append(request.url))
    page.wait_for_timeout(600)
    assert asked == []
    with page.expect_request("**/api/gui/state?preview=*"):
        page.evaluate(HIDE, False)


def test_every_page_fits_a_narrow_screen_and_is_reached_by_keyboard(visit, camera):
    page = visit(camera, "logs", narrow=True)
    titles = page.locator("nav a").all_text_contents()
    assert len(titles) == 9
    for index, title in enumerate(titles):
        page.get_by_role("button", name="Menu").press("Enter")
        for _ in range(index + 1):
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.get_by_role("heading", name=title, level=1)).to_be_focused()
        expect(page.locator("#content > .stack .card").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 380, title


def test_the_page_says_when_the_device_is_gone_and_goes_on_when_it_is_back(visit, camera, console):
    console.allow("status of 503|ERR_INTERNET_DISCONNECTED")
    page = visit(camera, "camera")
    alert, content = page.locator("#absence"), page.locator("#content")
    camera.put("/sim/faults", {"unplugged": True})
    try:
        expect(alert).to_contain_text("cable is pulled")
        expect(content).to_have_attribute("inert", "")
    finally:
        camera.request("DELETE", "/sim/faults")
    page.context.set_offline(True)
    expect(alert).to_contain_text("does not answer")
    page.context.set_offline(False)
    expect(alert).to_be_empty()
    expect(content).not_to_have_attribute("inert", "")


def test_a_question_ends_with_its_page_and_a_page_that_failed_with_the_device_comes_back(visit, camera, console):
    console.allow("ERR_FAILED")
    page = visit(camera, "system")
    press(page, "Reboot")
    expect(page.get_by_role("dialog")).to_be_visible()
    page.route("**/api/v2/logs", lambda route: route.abort())
    page.goto(f"{camera.device.url}/#/logs")
    expect(page.get_by_text("This page could not be loaded")).to_be_visible()
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.route("**/api/**", lambda route: route.abort())
    expect(page.locator("#absence")).to_contain_text("does not answer")
    page.unroute_all()
    expect(page.get_by_role("group", name="Log entries")).to_be_visible()


def test_the_files_come_under_a_strict_policy_and_no_others_do(camera):
    def get(path):
        return camera.session.get(camera.device.url + path, timeout=60)

    policy = get("/").headers["Content-Security-Policy"]
    assert ("default-src 'none'" in policy, "unsafe" in policy) == (True, False)
    assert [get(f"/gui/{name}").status_code for name in ("shell/main.js", "none.js", "..%2Fapp.py")] == [200, 404, 404]
    assert get("/api/").url.endswith("/api/swagger/")


def test_the_wheel_takes_every_file():
    folder = Path(web.__file__).parent
    project = tomllib.loads((folder.parents[1] / "pyproject.toml").read_text())
    patterns = project["tool"]["setuptools"]["package-data"]["gvsp_server.web"]
    assert {path for pattern in patterns for path in folder.glob(pattern)} >= set((folder / "gui").rglob("*.*"))


def test_a_part_that_fails_is_named_as_text_until_it_works_again(visit, camera):
    failure = {"name": "the camera stage", "last_error": "<b>.png: cannot be read"}
    page = visit(camera, "logs")
    page.route(
        "**/api/gui/state*", lambda route: route.fulfill(json=camera.get("/gui/state") | {"failures": [failure]})
    )
    notices = page.get_by_role("complementary", name="Failures")
    expect(notices).to_have_text("The camera stage fails, and is tried again: <b>.png: cannot be read.")
    page.unroute_all(behavior="wait")
    expect(notices).to_be_hidden()
