import pytest
from playwright.sync_api import expect

from tests.web.gui.user import enter
from tools.aravis import AravisCamera

NODE = "/v2/pipelines/0/nodes/rc_camera"
REGION = ("exp_offset_x", "exp_offset_y", "exp_width", "exp_height")


@pytest.fixture
def page(visit, camera):
    yield visit(camera, "camera")
    camera.put(f"{NODE}/services/reset_defaults")


@pytest.fixture
def connect(camera, tool):
    tool("arv-tool-0.8")
    return lambda: AravisCamera(camera.device.address)


def wait_for(camera, **wanted):
    camera.wait_for(
        f"{NODE}/parameters", lambda found: wanted.items() <= {p["name"]: p["value"] for p in found}.items()
    )


def test_a_change_with_a_decimal_comma_is_read_through_genicam_whose_client_then_locks_it(page, camera, connect):
    page.get_by_label("Control", exact=True).select_option("Manual")
    enter(page, "Exposure time", "2,5")
    wait_for(camera, exp_value=0.0025)
    time = page.get_by_label("Exposure time", exact=True)
    with connect() as client:
        assert (client.get("ExposureAuto"), float(client.get("ExposureTime"))) == ("Off", 2500)
        expect(page.get_by_role("region", name="Settings")).to_contain_text("Locked by the GigE Vision client 127.")
        expect(time).to_be_disabled()
        expect(page.get_by_label("Out1 inverted", exact=True)).to_be_enabled()  # GenICam does not share it
        client.set("ExposureTime", 4000)
        expect(time).to_have_value("4")
        client.set("RcParamLockDisable", True)
        expect(time).to_be_enabled()
        client.set("RcParamLockDisable", False)


def test_save_waits_for_the_value_that_its_click_has_sent(page):
    held, services = [], []
    page.route("**/parameters", lambda route: held.append(route))
    page.on("request", lambda request: "/services/" in request.url and services.append(request.url))
    settings = page.get_by_role("region", name="Settings")
    page.get_by_label("Gamma", exact=True).fill("2")
    settings.get_by_role("button", name="Save").click()
    for _ in range(2):
        page.wait_for_event("request", lambda request: "/gui/state" in request.url)
    assert services == []
    held[0].continue_()
    expect(settings).to_contain_text("Saved for the next boot")


def test_a_device_name_holding_html_shows_as_text(page, connect):
    name = "<img src=x>&lt;"
    with connect() as client:
        before = client.get("DeviceUserID")
        client.set("DeviceUserID", name)
        page.get_by_role("link", name="Overview").click()
        expect(page.get_by_role("region", name="Device")).to_contain_text(name)
        expect(page.locator("#device-name")).to_have_text(name)
        expect(page.get_by_role("region", name="GigE Vision client")).to_contain_text("Connected")
        client.set("DeviceUserID", before)


def test_controls_follow_the_device_but_not_while_edited_and_have_their_errors_beside_them(page, camera, console):
    gamma, field = page.get_by_label("Gamma", exact=True), page.locator("[data-parameter=gamma]")
    gamma.fill("0,")
    camera.put(f"{NODE}/parameters?gamma=2&fps=7")
    expect(page.get_by_label("Frame rate", exact=True)).to_have_value("7")
    expect(gamma).to_have_value("0,")
    gamma.press("Escape")
    expect(gamma).to_have_value("2")

    for text, error in {"11": "Enter 0.1 to 10.", "1,2,3": "Enter a number"}.items():
        enter(page, "Gamma", text)
        expect(field).to_contain_text(error)
    console.allow("status of 403")
    page.route("**/parameters", lambda route: route.fulfill(status=403, json={"message": "not <b>now</b>"}))
    enter(page, "Gamma", "3")
    expect(field).to_contain_text("Not <b>now</b>.")
    expect(gamma).to_have_value("2")

    field.get_by_role("button", name="Help").click()
    expect(field.get_by_text("Brightness is raised to this power")).to_be_visible()
    page.get_by_role("region", name="Settings").get_by_role("button", name="Reset").click()
    page.get_by_role("dialog").get_by_role("button", name="Reset").click()
    expect(gamma).to_have_value("1")


def test_the_exposure_region_is_drawn_with_the_mouse_and_changed_with_the_keys(page, camera):
    stage = page.get_by_role("application", name="Exposure region")
    box = stage.bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.75, box["y"] + box["height"] * 0.5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.25, box["y"] + box["height"] * 0.25)
    page.mouse.up()
    wait_for(camera, **dict(zip(REGION, (80, 60, 160, 60), strict=True)))
    stage.press("ArrowRight")
    stage.press("Shift+ArrowDown")
    wait_for(camera, **dict(zip(REGION, (88, 60, 160, 68), strict=True)))
    stage.press("Delete")
    wait_for(camera, **dict.fromkeys(REGION, 0))
