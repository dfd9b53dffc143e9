import math

import pytest
from playwright.sync_api import expect

from gvsp_server.vision.pose import Pose
from tests.interop.wireshark import dissect
from tests.web.gui.user import enter, figure, press
from tools.aravis import AravisCamera


@pytest.fixture
def page(camera, visit):
    yield visit(camera, "test-bench")
    camera.request("DELETE", "/sim/faults")


def test_a_clients_writes_show_by_feature_name_and_as_text(page, camera):
    rows = page.get_by_role("group", name="Commands", exact=True).get_by_role("row")
    with AravisCamera(camera.device.address) as client:
        name, longest_us = client.get("DeviceUserID"), client.get("ExposureTimeAutoMax")
        for feature, value in (("DeviceUserID", "<b>cell</b>"), ("ExposureTimeAutoMax", 4321.5)):
            client.set(feature, value)
        client.set("DeviceUserID", name)
        client.set("ExposureTimeAutoMax", longest_us)
    expect(rows.filter(has_text="XML file").first).to_contain_text("\N{MULTIPLICATION SIGN}")
    enter(page, "Filter commands", "4321.5")
    expect(rows.filter(has=page.get_by_role("cell"))).to_contain_text(["writeExposureTimeAutoMax = 4321.5 us OK"])
    enter(page, "Filter commands", "cell")
    expect(rows.last).to_contain_text('DeviceUserID = "<b>cell</b>"')


def test_a_fault_set_in_the_page_hits_the_client_and_shows_in_the_capture(page, camera, tool, tmp_path):
    enter(page, "Lose packets", "3")
    enter(page, "Duplicates", "0,5")
    camera.wait_for("/sim/faults", lambda faults: (faults["lose_packets"], faults["duplicates"]) == ([3], 0.005))
    enter(page, "Duration", "600")
    press(page, "Record")
    expect(page.get_by_role("button", name="Stop recording")).to_be_visible()
    with AravisCamera(camera.device.address) as client:
        client.start()
        assert any(client.receive() and client.counter("n_resent_packets") for _ in range(100))
    expect(figure(page, "Packets resent")).not_to_have_text("0")
    expect(page.locator("dt:text-is('Lost packets')")).to_be_visible()

    press(page, "Stop recording")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download pcap").press("Enter")
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    wanted = "gvcp.cmd.command == 0x0040 || gvsp.packetid24 in {3, 4}"
    seen = dissect(tool("tshark"), path, wanted, "gvsp.packetid24")
    assert (path.suffix, set(seen)) == (".pcap", {"", "3", "4"})
    assert seen.index("") < seen.index("3")  # no packet 3 before a resend request, which has no such field


def test_the_page_loads_and_works_while_the_cable_is_pulled(page, camera, console):
    console.allow("status of 503")
    camera.post("/sim/faults/incidents", {"name": "unplug", "seconds": 600})
    page.reload()
    expect(page.get_by_text("Cable pulled")).to_be_visible()
    enter(page, "Loss", "2")
    camera.wait_for("/sim/faults", lambda faults: faults["loss"] == 0.02)
    press(page, "Plug the cable in")
    expect(page.get_by_text("Online")).to_be_visible()
    assert camera.get("/sim/faults")["loss"] == 0.02


def test_the_rig_is_turned_by_its_angles_and_goes_home_again(page, camera):
    home = camera.get("/sim/pose")
    expect(page.get_by_label("Turned right", exact=True)).to_have_value("10")
    enter(page, "Turned right", "90")
    turned = camera.wait_for("/sim/pose", lambda pose: pose != home)
    view = Pose.from_quaternion([turned["orientation"][axis] for axis in "xyzw"]).rotation[:, 2]
    pitch_rad = math.radians(-17.4)
    assert view == pytest.approx((math.cos(pitch_rad), 0, math.sin(pitch_rad)), abs=1e-3)
    press(page, "Back home")
    camera.wait_for("/sim/pose", lambda pose: pose["orientation"] == pytest.approx(home["orientation"]))
