"""The system routes of today's firmware, with the bodies that its manual gives."""

import json
import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import pytest

from gvsp_server.protocol.reset import ResetFunction
from gvsp_server.sensor.system.servers import Servers
from gvsp_server.web import power_test

LOCK, POWER_TEST = "/v2/system/ui_lock", "/v2/system/max_power_test"


def test_dns_servers_are_saved_and_shown_in_the_system(make_offline):
    servers = ["127.0.0.53", "127.0.0.54"]
    expected = {"dns_servers": servers, "manual_dns_servers": servers}
    assert make_offline().put("/v2/system/dns", {"manual_dns_servers": servers}) == {"dns": expected}
    assert make_offline().get("/v2/system")["dns"] == expected


def test_faulty_servers_are_refused_with_the_cause(offline):
    for kind, servers, cause in (
        ("dns", ["localhost"], "must be the IPv4 address of a host, not 'localhost'"),
        ("dns", [2130706433], "not 2130706433"),
        ("dns", "127.0.0.1", "must have a list manual_dns_servers"),
        ("dns", ["127.0.0.1"] * 4, "up to 3"),
        ("ntp", ["127.0.0"], "the name or the IPv4 address"),
        ("ntp", ["localhost\n"], "the name or the IPv4 address"),
        ("ntp", ["0.0.0.0"], "of a host"),
        ("ntp", [None], "not None"),
    ):
        assert cause in offline.put(f"/v2/system/{kind}", {f"manual_{kind}_servers": servers}, status=400)["message"]
        assert offline.get(f"/v2/system/{kind}")[kind][f"manual_{kind}_servers"] == []


def test_the_ui_lock_knows_its_hash_across_boots_and_leaves_the_api_open(make_offline):
    device = make_offline()
    assert device.post(f"{LOCK}?hash=abc") == {"enabled": False, "valid": False}
    assert "?hash=" in device.post(f"{LOCK}?set=true", status=400)["message"]
    assert device.post(f"{LOCK}?hash=abc&set=true") == {"enabled": True, "valid": True}
    device = make_offline()
    assert device.get(LOCK) == device.get("/v2/system")["ui_lock"] == {"enabled": True}
    assert [device.post(f"{LOCK}?hash={text}")["valid"] for text in ("abd", "abc")] == [False, True]
    device.put("/v1/nodes/rc_camera/parameters?fps=5")
    assert device.request("DELETE", LOCK).json() == {"enabled": False, "valid": False}


def test_what_locks_the_ui_is_stored_salted_and_is_in_no_log_or_backup(offline, caplog):
    caplog.set_level(logging.DEBUG)
    folder, stored = offline.system.folder, []
    for _ in range(2):
        offline.post(f"{LOCK}?hash=sesame&set=true")
        stored.append((folder.path / "state.json").read_text())
    answers = [offline.request("GET", path).text for path in ("/v2/system/backup", "/v2/system", "/gui/state")]
    assert stored[0] != stored[1]
    assert "sesame" not in "".join([*stored, *answers, caplog.text])
    assert folder.state.ui_lock not in "".join([*answers, caplog.text])
    folder.update(lambda state: replace(state, ui_lock="edited$by$hand"))
    assert offline.post(f"{LOCK}?hash=sesame") == {"enabled": True, "valid": False}


@pytest.fixture
def pause(monkeypatch):
    """Stands in for the ten seconds."""
    paused = SimpleNamespace(has_begun=threading.Event(), may_end=threading.Event(), asked_s=[])

    def sleep(duration_s):
        paused.asked_s.append(duration_s)
        paused.has_begun.set()
        paused.may_end.wait(60)

    monkeypatch.setattr(power_test, "time", SimpleNamespace(sleep=sleep))
    return paused


def test_one_power_test_runs_at_a_time_and_its_result_lasts_until_the_next_boot(offline, pause):
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(offline.post, f"{POWER_TEST}?nocpu=true")
        assert pause.has_begun.wait(60)
        assert "already running" in offline.post(POWER_TEST, status=400)["message"]
        pause.may_end.set()
    assert (first.result()["return_code"]["value"], pause.asked_s) == (0, [10])
    assert offline.get(POWER_TEST) == first.result()
    offline.reboot()
    assert offline.get(POWER_TEST)["return_code"]["value"] == 101


def test_only_version_2_says_that_a_licence_serves_any_firmware(offline):
    assert offline.get("/v2/system/license")["components_constraints"] == {"image_version": {}}
    assert offline.get("/v1/system/license").keys() == {"valid", "components"}


@pytest.mark.parametrize(
    ("function", "keeps_servers", "keeps_lock"),
    [("PARAMETERS", True, True), ("SWITCH_PARTITION", True, True), ("NETWORK", False, True), ("ALL", False, False)],
)
def test_servers_and_the_ui_lock_outlast_a_restore_and_the_resets_that_are_not_theirs(
    offline, function, keeps_servers, keeps_lock
):
    backup, folder = offline.get("/v2/system/backup"), offline.system.folder
    folder.update(lambda state: replace(state, servers=Servers(["127.0.0.53"], ["127.0.0.123"]), ui_lock="digest"))
    assert offline.get("/v2/system/backup") == backup
    offline.post("/v2/system/backup", backup)
    offline.system._reset(ResetFunction[function])
    saved = json.loads((folder.path / "state.json").read_text())
    assert [*map(bool, saved["servers"].values()), bool(saved["ui_lock"])] == [keeps_servers, keeps_servers, keeps_lock]
