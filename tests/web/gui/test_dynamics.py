import re

import pytest
from playwright.sync_api import expect

from tests.web.gui.user import figure, press

NODES = "/v2/pipelines/0/nodes"


@pytest.fixture
def page(camera, visit):
    yield visit(camera, "dynamics")
    camera.put(f"{NODES}/rc_dynamics/services/stop")
    camera.put(f"{NODES}/rc_slam/services/reset")
    camera.put("/sim/motion", {"name": "still"})


def test_dynamics_started_in_the_page_draws_features_and_a_trajectory_near_the_truth(page, camera):
    page.get_by_label("Simulated motion", exact=True).select_option("handheld")
    camera.wait_for("/sim/motion", lambda motion: motion["name"] == "handheld")
    press(page, "Start with SLAM")
    expect(page.get_by_text("Running with SLAM")).to_be_visible()
    assert camera.get(f"{NODES}/rc_dynamics/status")["values"]["state"] == "RUNNING_WITH_SLAM"

    expect(page.get_by_role("img", name="Odometry's left image")).to_be_visible()
    for kind in ("specks", "dots"):
        expect(page.locator(f".feature-{kind}")).to_have_attribute("d", re.compile(r"(M[\d. ]+h0){30}"))
    sighting = camera.wait_for("/gui/dynamics/features", lambda it: len(it["features"]) > len(it["tracks"]) > 30)
    assert all(0 <= x < sighting["width"] and 0 <= y < sighting["height"] for x, y in sighting["features"])
    for kind in ("truth", "ins", "slam"):
        expect(page.locator(f".path.{kind}")).to_have_attribute("points", re.compile(r"^(\S+ ){15}"))
    expect(figure(page, "Path length")).to_have_text(re.compile(r"^(?!0\.[01])\d"))
    assert float(figure(page, "RMS error").inner_text().removesuffix(" mm")) < 50

    press(page, "Load map")
    expect(page.get_by_text("loads a map only while IDLE")).to_be_visible()
    press(page, "Stop")
    expect(page.get_by_text("Odometry is not running")).to_be_visible()
    expect(page.locator(".path.slam")).to_be_attached()

    press(page, "Start")  # in a new world, to which SLAM's halted trajectory does not belong
    expect(page.locator(".camera.ins")).to_be_attached()
    expect(page.locator(".path.slam")).not_to_be_attached()
    page.get_by_role("link", name="Overview").click()
    expect(figure(page.get_by_role("region", name="Live view"), "INS rate")).to_have_text("200 Hz")


def test_a_destination_is_added_and_removed_by_keyboard(page, camera, console):
    console.allow("status of 400")
    destination = page.get_by_label("Destination", exact=True)
    destination.fill("<b>here</b>")
    destination.press("Enter")
    expect(page.get_by_role("status").filter(has_text="<b>here</b>")).to_be_visible()
    destination.fill("127.0.0.1:30000")
    destination.press("Enter")
    camera.wait_for("/v2/datastreams/pose", lambda stream: stream["destinations"] == ["127.0.0.1:30000"])
    press(page, "Remove 127.0.0.1:30000 from pose")
    camera.wait_for("/v2/datastreams/pose", lambda stream: not stream["destinations"])


def test_a_source_without_an_imu_or_a_scene_says_so(api, visit):
    page = visit(api("--source", "pattern", "--size", "64x48"), "dynamics")
    expect(page.get_by_text("it has no IMU")).to_be_visible()
    page.get_by_role("link", name="Test bench").click()
    expect(page.get_by_text("Start with --source room")).to_be_visible()
