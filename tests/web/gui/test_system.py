import json
import subprocess
import time

from playwright.sync_api import expect

from tests.web.gui.user import enter, field, press
from tools.aravis import AravisCamera

HTML = "<img/src=x>v26.01.0"


def choose(page, button, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).click()
    chooser.value.set_files(path)


def agree(page, verb):
    page.get_by_role("dialog").get_by_role("button", name=verb).click()


def test_an_update_and_a_licence_count_after_a_reboot_from_which_the_page_recovers(visit, api, tool, console, tmp_path):
    (licence := tmp_path / "licence.json").write_text('{"components": {"stereo": false}}')
    options = ["-t", "rc_visard", "-T", "rootfs-image", "-n", HTML, "-f", licence, "-o", tmp_path / "new.mender"]
    subprocess.run([tool("mender-artifact"), "write", "module-image", *options], check=True)
    page = visit(api("--source", "pattern", "--size", "64x48"), "system")
    firmware = page.get_by_role("region", name="Firmware")
    console.allow("status of 400")
    choose(page, "Upload update", licence)
    expect(firmware).to_contain_text("No valid Mender artifact")
    choose(page, "Upload update", tmp_path / "new.mender")
    expect(firmware).to_contain_text(f"Reboot to run {HTML}")
    choose(page, "Upload licence", licence)
    expect(page.get_by_role("region", name="Licence")).to_contain_text("from the next reboot")

    firmware.get_by_role("button", name="Reboot now").click()
    agree(page, "Reboot")
    expect(page.get_by_text("stereo: missing")).to_be_visible()
    expect(firmware).to_contain_text(f"Running{HTML}")
    page.get_by_role("button", name="Roll back").click()
    agree(page, "Roll back")
    expect(firmware).to_contain_text("Reboot to run rc_visard_v25")
    page.get_by_role("link", name="Depth").click()
    expect(page.get_by_role("heading", name="There is no licence for depth")).to_be_visible()
    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_role("img", name="Right image")).to_be_visible()

    page.get_by_role("link", name="Logs").click()
    rows = page.locator("tbody tr")
    page.get_by_label("Search").fill("UPLOADED")
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text(f"has uploaded the firmware {HTML}")
    for label, hiding, showing in (("Level", "Errors", "All levels"), ("Log", "ptp.log", "api.log")):
        page.get_by_label(label, exact=True).select_option(label=hiding)
        expect(rows).to_have_text("No entry matches.")
        page.get_by_label(label, exact=True).select_option(label=showing)
        expect(rows).to_contain_text(HTML)


def test_a_password_lets_a_tab_look_but_not_change_until_it_is_unlocked(visit, camera):
    page = visit(camera, "system")
    lock = page.get_by_role("complementary", name="Lock")
    press(page, "Set a password…")
    enter(page, "Password", "foobar")
    expect(field(page, "The same again")).to_be_focused()
    enter(page, "The same again", "foobar")
    expect(lock).to_contain_text("is locked")
    assert camera.post("/v2/system/ui_lock?hash=85944171f73967e8")["valid"]  # a test vector of FNV-1a
    enter(page, "DNS servers", "127.0.0.53")
    expect(page.get_by_role("region", name="Network")).to_contain_text("The Web GUI is locked")
    for password, outcome in (("foo", "The password is wrong"), ("foobar", "This tab is unlocked")):
        press(page, "Unlock…")
        enter(page, "Password", password)
        expect(lock).to_contain_text(outcome)
    assert camera.get("/v2/system/dns")["dns"]["dns_servers"] == []
    enter(page, "DNS servers", "127.0.0.53, 127.0.0.54")
    camera.wait_for("/v2/system/dns", lambda answer: len(answer["dns"]["dns_servers"]) == 2)
    camera.put("/v2/system/dns", {"manual_dns_servers": []})
    page.clock.set_fixed_time(time.time() + 601)
    expect(lock).to_contain_text("is locked")
    press(page, "Remove the password…")
    enter(page, "Password", "foobar")
    expect(lock).to_be_hidden()


def test_network_ptp_and_backup(visit, camera, console, tool, tmp_path):
    page = visit(camera, "system")
    network, gateway = page.get_by_role("region", name="Network"), page.get_by_label("Persistent gateway")
    console.allow("status of 400")
    for text, outcome in (("127.0.0", "must be an IPv4 address"), ("127.0.0.9", "Saved for the next reboot")):
        gateway.fill(text)
        network.get_by_role("button", name="Save").click()
        expect(network).to_contain_text(outcome)
    assert camera.get("/v2/system/network/settings")["persistent_default_gateway"] == "127.0.0.9"
    camera.put("/v2/system/network/settings", {"persistent_default_gateway": ""})

    with page.expect_download() as download:
        page.get_by_role("button", name="Download backup").click()
    backup = json.loads(download.value.path().read_text())
    camera.put("/v1/nodes/rc_stereocamera/parameters?gamma=2")
    (tmp_path / "backup.json").write_text(json.dumps(backup))
    choose(page, "Restore backup", tmp_path / "backup.json")
    agree(page, "Restore")
    expect(page.get_by_role("region", name="Backup")).to_contain_text("The backup is restored")
    assert camera.get("/v1/nodes/rc_stereocamera/parameters/gamma")["value"] == 1

    page.get_by_role("switch", name="Follow a PTP master").click()
    expect(page.get_by_role("region", name="Time")).to_contain_text("None heard")
    tool("arv-tool-0.8")
    with AravisCamera(camera.device.address) as client:
        assert client.get("PtpEnable") == "true"
        client.set("PtpEnable", False)
        expect(gateway).to_be_disabled()
