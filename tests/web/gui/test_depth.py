import json
import re
import zipfile

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

NODE = "/v2/pipelines/0/nodes/rc_stereomatching"


@pytest.fixture
def page(visit, camera):
    yield visit(camera, "depth")
    camera.put(f"{NODE}/services/reset_defaults")


def test_one_triggered_image_is_measured_turned_and_downloaded(page, camera):
    names = {parameter["name"] for parameter in camera.get(f"{NODE}/parameters")}
    assert set(page.locator("[data-parameter]").evaluate_all("all => all.map(it => it.dataset.parameter)")) == names
    expect(page.get_by_role("group", name="Distances of the colours")).to_contain_text(re.compile(r"\d m"))
    page.get_by_label("Mode", exact=True).select_option("SingleFrame")
    trigger = page.get_by_role("button", name="Trigger")
    expect(trigger).to_be_visible()
    asked_s = camera.get("/v2/system")["time"]
    assert any(is_accepted(page, trigger) for _ in range(10))  # it is not while a starved tab has missed its looks
    camera.wait_for("/gui/state?preview=disparity", lambda _: snapshot_time_s(camera) > asked_s)

    with page.expect_download() as download:
        page.get_by_role("button", name="Download snapshot").click()
    with zipfile.ZipFile(download.value.path()) as files:
        about, disparity = json.loads(files.read("disparity.json")), np.array(Image.open(files.open("disparity.png")))
        assert f"element vertex {np.count_nonzero(disparity)}\n".encode() in files.read("cloud.ply")
    page.get_by_role("application", name="Distance probe").press("ArrowDown")
    readout = page.get_by_label("Distance", exact=True)
    expect(readout).to_contain_text("confidence")
    distance_m = about["focal_px"] * about["baseline_m"] * 16 / disparity[int(120 * 0.52), 80]
    assert float(readout.text_content().split()[0]) == pytest.approx(distance_m, abs=0.001)

    cloud = page.get_by_role("application", name="Point cloud")
    cloud.scroll_into_view_if_needed()
    expect(cloud).to_contain_text(f"{np.count_nonzero(disparity):,} points")
    before = drawn(cloud)
    cloud.press("ArrowLeft")
    by_key = drawn(cloud)
    cloud.drag_to(cloud, target_position={"x": 100, "y": 100})
    assert len({before, by_key, drawn(cloud)}) == 3
    page.get_by_role("button", name="Centre view").click()
    assert drawn(cloud) != by_key


def is_accepted(page, trigger):
    expect(trigger).not_to_have_attribute("aria-busy", "true")
    with page.expect_response("**/acquisition_trigger") as answer:
        trigger.click()
    return answer.value.json()["response"]["return_code"]["value"] == 0


def snapshot_time_s(camera):
    return int(re.search(rb'"timestamp_ns": (\d+)', camera.request("GET", "/gui/depth/snapshot.zip").content)[1]) / 1e9


def drawn(cloud):
    return cloud.locator("canvas").evaluate("it => new Promise(requestAnimationFrame).then(() => it.toDataURL())")


def test_a_mono_colour_source_has_white_balance_and_no_depth(visit, api, tmp_path):
    Image.new("RGB", (48, 96), "teal").save(tmp_path / "still.png")
    page = visit(api("--source", tmp_path / "still.png", "--model", "160c"), "depth")
    expect(page.get_by_role("heading", name="This source has no depth")).to_be_visible()
    page.get_by_role("link", name="Camera", exact=True).click()
    page.get_by_role("switch", name="Automatic").uncheck()
    expect(page.get_by_label("Red to green", exact=True)).to_be_visible()
    expect(page.locator("[data-preview]")).to_have_count(1)
    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_role("region", name="Live view")).to_contain_text("48 × 96")  # noqa: RUF001
    assert page.locator(".stage").bounding_box()["height"] < page.viewport_size["height"]
