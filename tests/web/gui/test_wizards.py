from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.spatial.transform import Rotation

from tests.web.gui.user import field, press

NODES = "/v2/pipelines/0/nodes"
STEREO, HAND_EYE = f"{NODES}/rc_stereocalib", f"{NODES}/rc_hand_eye_calibration"
IN_FRONT = {"pose": {"position": {"x": 0, "y": 0, "z": 0.5}}}


@pytest.fixture(scope="module")
def large_camera(start_camera):
    """Its images are large enough for a grid that is a metre away."""
    with start_camera("--size", "640x480", "--max-fps", "5") as api:
        yield api


@pytest.fixture
def room(large_camera):
    """With the rig at home and in order, and no grid."""
    home = large_camera.get("/sim/pose")
    yield large_camera
    large_camera.request("DELETE", "/sim/robot")
    large_camera.put("/sim/motion", {"name": "still"})
    large_camera.put("/sim/pose", home)
    large_camera.put("/sim/knock", {})
    call(large_camera, STEREO, "change_state", state="idle")
    call(large_camera, STEREO, "remove_calibration")
    call(large_camera, f"{NODES}/rc_camera", "reset_defaults")


def call(api, node, service, **args):
    return api.put(f"{node}/services/{service}", {"args": args})["response"]


def expect_text(page, text):
    expect(page.get_by_text(text)).to_be_visible()


def split(pose):
    position, orientation = pose["position"], pose["orientation"]
    return np.array([position[axis] for axis in "xyz"]), Rotation.from_quat([orientation[axis] for axis in "xyzw"])


def assert_alike(pose, truth, *, metres, degrees):
    (position, rotation), (true_position, true_rotation) = split(pose), split(truth)
    assert np.linalg.norm(position - true_position) < metres
    assert np.degrees((rotation * true_rotation.inv()).magnitude()) < degrees


def test_the_camera_wizard_mends_a_knock_and_puts_the_rig_back(room, visit):
    home, factory = room.get("/sim/pose"), call(room, STEREO, "get_calibration")["calibration"]
    page = visit(room, "camera-calibration")
    press(page, "Next")
    expect_text(page, "The left camera does not find the grid")
    press(page, "Knock the rig")
    press(page, "Place the grid")
    expect_text(page, "The camera should be calibrated")
    expect(page.locator(".check")).to_have_count(2 * 35)

    press(page, "Calibrate")
    expect_text(page, "View 1 of 12")
    field(page, "Size of the areas").fill("0,025")
    press(page, "Place the grid")
    expect_text(page, "View 2 of 12")
    page.reload()
    expect_text(page, "View 2 of 12")
    expect(page.locator(".area").first).to_have_attribute("r", "16")
    expect(page.locator(".guide")).to_have_count(4)
    field(page, "Place it for every view").check()

    press(page, "Compute calibration")
    expect_text(page, "The result is plausible")
    page.reload()
    press(page, "Save calibration")
    expect(page.get_by_text("Manual", exact=True)).to_be_visible()

    saved = call(room, STEREO, "get_calibration")
    turn = split(saved["calibration"]["right_from_left"])[1] * split(factory["right_from_left"])[1].inv()
    assert saved["origin"] == "manual"
    assert np.abs(turn.as_rotvec(degrees=True)) == pytest.approx([0.2] * 3, abs=0.03)
    assert saved["calibration"]["baseline"] == pytest.approx(0.16, abs=1e-4)
    assert_alike(room.get("/sim/pose"), home, metres=1e-9, degrees=1e-6)
    room.get("/sim/grid", status=404)

    press(page, "Restore the factory's calibration")
    press(page, "Restore")
    expect(page.get_by_text("Factory", exact=True)).to_be_visible()
    assert call(room, STEREO, "get_calibration")["calibration"] == factory


def test_mono_can_be_skipped_and_leaving_keeps_the_views_but_frees_the_rig(room, visit):
    home = room.get("/sim/pose")
    call(room, STEREO, "change_state", state="mono")
    page = visit(room, "camera-calibration", narrow=True)
    press(page, "Skip monocalibration")
    expect_text(page, "View 1 of 2")
    press(page, "Place the grid")
    expect_text(page, "must be at least 1.00 m away")
    expect(page.locator(".cross")).to_have_count(2)

    page.goto(f"{room.device.url}/#/logs")
    room.wait_for("/sim/pose", lambda pose: pose["position"] == home["position"])
    page.go_back()
    expect_text(page, "View 2 of 2")
    press(page, "Cancel")
    press(page, "Give up")
    expect_text(page, "Calibration in force")
    assert room.get(f"{STEREO}/status")["values"]["state"] == "idle"


def test_after_a_closed_tab_another_browser_says_where_the_rig_is_and_puts_it_back(room, visit):
    room.put("/sim/motion", {"name": "sway"})
    before = room.get("/sim")
    call(room, STEREO, "change_state", state="verify")
    page = visit(room, "camera-calibration")
    press(page, "Place the grid")
    expect(page.locator(".border")).to_have_count(2)
    page.close()

    page = visit(room, "logs")
    loan = page.get_by_role("complementary", name="Simulated rig")
    expect(loan).to_contain_text("The camera calibration has moved the simulated rig")
    assert room.get("/sim/pose") != before["pose"]
    press(page, "Put the rig back")
    after = room.wait_for("/sim", lambda now: now["motion"] == before["motion"])
    expect(loan).to_be_hidden()
    assert_alike(after["pose"], before["pose"], metres=1e-9, degrees=1e-6)
    room.get("/sim/grid", status=404)


def enter_pose(page, numbers):
    """As a person with a decimal comma types it."""
    field(page, "X").focus()
    for index, number in enumerate(numbers):
        if index:
            page.keyboard.press("Tab")
        page.keyboard.insert_text(f"{number:.7f}".replace(".", ","))


def expect_stored(page, count):
    expect(page.locator(".slot img:visible")).to_have_count(count)
    if count < 8:  # the next empty slot is chosen
        expect(field(page, "X")).to_have_value("")


def test_the_hand_eye_wizard_finds_the_true_mounting(room, visit):
    home, page = room.get("/sim/pose"), visit(room, "hand-eye")
    expect_text(page, "No calibration is saved")
    press(page, "Next")
    field(page, "Camera").and_(page.locator("select")).select_option("Static")
    press(page, "Set up the robot")
    expect_text(page, "The grid is detected")
    press(page, "Next")
    press(page, "Take picture")
    expect_text(page, "Enter a number for X, Y, Z, A, B, C")

    views = room.get("/sim/robot/views")["poses"]
    room.put("/sim/robot/flange", views[0])
    position, rotation = split(views[0])
    enter_pose(page, [*position * 1000, *rotation.as_euler("ZYX", degrees=True)])
    page.reload()
    field(page, "C").press("Enter")
    expect_stored(page, 1)

    field(page, "Pose format").select_option("quaternion")
    expect(field(page, "QW")).to_be_visible()
    room.put("/sim/robot/flange", views[1])
    position, rotation = split(views[1])
    enter_pose(page, [*position, *rotation.as_quat()])
    field(page, "Pose format").select_option("xyzabc")
    field(page, "C").press("Enter")
    expect_stored(page, 2)
    expect(page.get_by_role("button", name="Next")).to_be_disabled()

    for count in range(3, 9):
        press(page, "Move the robot there")
        expect(field(page, "X")).not_to_have_value("")
        press(page, "Take picture")
        expect_stored(page, count)
    press(page, "Delete far view 1")
    expect_stored(page, 7)
    stored = call(room, HAND_EYE, "get_poses")["poses"]
    assert [pose["slot"] for pose in stored] == [0, 1, 2, 3, 5, 6, 7]
    for pose in stored:
        assert_alike(pose["pose"], views[pose["slot"]], metres=1e-5, degrees=1e-3)

    press(page, "Next")
    field(page, "Grid height").fill("0,1")
    press(page, "Compute calibration")
    expect_text(page, "1.44 times as wide as high")
    expect(page.get_by_role("button", name="Save calibration")).to_be_disabled()
    field(page, "Grid height").fill("0,18")
    press(page, "Compute calibration")
    expect_text(page, "Distance from truth")
    page.reload()
    press(page, "Save calibration")
    expect_text(page, "Saved calibration")

    saved, truth = call(room, HAND_EYE, "get_calibration"), room.get("/sim/robot")["mounting"]
    assert saved["robot_mounted"] is False
    assert_alike(saved["pose"], truth, metres=5e-4, degrees=0.05)
    x_mm = [f"{1000 * pose['position']['x']:.3f} mm" for pose in (saved["pose"], truth)]
    expect(page.locator(".pose-table tbody tr").first.locator("td")).to_have_text(["X", *x_mm])

    press(page, "Remove calibration")
    press(page, "Remove")
    expect_text(page, "No calibration is saved")
    assert call(room, HAND_EYE, "get_calibration")["success"] is False
    press(page, "Take the robot away")
    room.wait_for("/sim/pose", lambda pose: pose["position"] == home["position"])
    room.get("/sim/robot", status=404)


def test_detection_marks_overexposed_squares_and_ends_with_its_step(room, visit):
    room.put("/sim/grid", IN_FRONT)
    page = visit(room, "hand-eye")
    with page.expect_download() as download:
        page.get_by_role("link", name="the grid for A4").click()
    assert Path(download.value.path()).read_bytes().startswith(b"%PDF")
    press(page, "Next")
    expect(page.locator(".border")).to_have_count(1)
    expect(page.locator(".overexposed")).to_have_count(0)
    room.put(f"{NODES}/rc_camera/parameters?exp_auto=false&exp_value=0.018&gain_value=6")
    expect(page.locator(".overexposed")).to_have_count(35)
    expect_text(page, "The red squares are overexposed")

    press(page, "Back")
    expect_text(page, "How it works")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    for _ in range(4):  # each of which takes longer than the pause between two looks
        page.wait_for_event("request", lambda request: "/gui/state" in request.url)
    assert not [url for url in asked if "/look" in url or "preview=" in url]
