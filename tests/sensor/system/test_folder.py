import json
import random
import shutil
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from ipaddress import IPv4Address

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.errors import UserError
from gvsp_server.sensor.system.boot import boot
from gvsp_server.sensor.system.folder import StateFolder, open_folder
from gvsp_server.sensor.system.state import State, from_document, to_document
from tests.sensor.rig import make_sensor

FORMAT_1 = """{
  "format": 1,
  "parameters": {"rc_stereocamera": {"fps": 7.0, "exp_auto": false, "exp_control": "Manual", "exp_value": 0.002}},
  "network": {
    "dhcp_enabled": false,
    "persistent_ip_enabled": true,
    "persistent_ip_address": "10.77.0.70",
    "persistent_subnet_mask": "255.255.255.0",
    "persistent_default_gateway": "0.0.0.0"
  },
  "user_name": "left arm",
  "firmware": {"active": "rc_visard_v26.01.2", "inactive": "rc_visard_v25.04.0", "will_switch": false},
  "licence": {"slam": false}
}
"""
"""Users have files like this. It must open, whole, in every release."""


def booted(path):
    with closing(StateFolder(path)) as folder:
        return boot(make_sensor(source="pattern").hardware, folder, {})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_format_one_opens_whole(tmp_path, encoding):
    (tmp_path / "state.json").write_text(FORMAT_1, encoding, newline="\r\n")
    sensor = booted(tmp_path)
    assert (sensor.camera.fps, sensor.camera.exp_control, sensor.camera.exp_value) == (7, "Manual", 0.002)
    assert sensor.device.addressing.settings.persistent_ip_address == IPv4Address("10.77.0.70")
    assert (str(sensor.device.user_name), sensor.device.identity.version, sensor.licence.slam) == (
        "left arm",
        "26.01.2",
        False,
    )


@pytest.mark.parametrize(
    "text",
    [
        "",
        FORMAT_1[:200],
        "[]",
        "{}",
        "[" * 10**5,
        FORMAT_1.replace('"left arm"', "7"),
        FORMAT_1.replace("left arm", "x" * 17),
    ],
    ids=lambda text: str(len(text)),
)
def test_a_damaged_file_is_set_aside_with_a_warning_and_never_overwritten(tmp_path, caplog, text):
    for _ in range(2):
        (tmp_path / "state.json").write_text(text)
        with closing(StateFolder(tmp_path)) as folder:
            assert folder.state == State()
            folder.update(lambda state: replace(state, user_name="new"))
    assert [path.read_text() for path in tmp_path.glob("state.damaged-*")] == [text, text]
    assert "is damaged" in caplog.text


def test_a_file_of_a_later_release_is_left_alone(tmp_path):
    (tmp_path / "state.json").write_text('{"format": 2}')
    with pytest.raises(UserError, match="from a later release"):
        StateFolder(tmp_path)
    assert (tmp_path / "state.json").read_text() == '{"format": 2}'


def test_a_saved_value_that_does_not_fit_is_passed_over_but_kept(tmp_path, caplog):
    (tmp_path / "state.json").write_text(FORMAT_1.replace('"fps": 7.0', '"fps": 700.0'))
    sensor = booted(tmp_path)
    assert (sensor.camera.fps, sensor.camera.exp_value, "fps takes" in caplog.text) == (25, 0.002, True)
    assert "700.0" in (tmp_path / "state.json").read_text()


def test_two_devices_never_share_a_folder(tmp_path, caplog):
    with open_folder(tmp_path, "1"), pytest.raises(UserError, match="another camera uses"):
        open_folder(tmp_path, "2").__enter__()
    with open_folder(None, "../1") as first, open_folder(None, "../1") as second:
        assert first.path.parent.name == "gvsp-server"
        assert (second.path != first.path, "only as long as this process" in caplog.text) == (True, True)
    assert not second.path.exists()


def test_a_user_without_a_home_gets_a_temporary_folder(monkeypatch, caplog):
    monkeypatch.delenv("XDG_STATE_HOME")
    monkeypatch.delenv("HOME", raising=False)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)  # as for a container's bare user id
    with open_folder(None, "1") as folder:
        assert folder.path.name.startswith("gvsp-server-") and "no home folder" in caplog.text


def test_a_folder_that_was_removed_is_made_and_locked_again(tmp_path):
    with closing(StateFolder(tmp_path / "state")) as folder:
        shutil.rmtree(folder.path)
        folder.update(lambda state: replace(state, user_name="new"))
        with pytest.raises(UserError, match="another camera uses"):
            StateFolder(folder.path)
    assert str(booted(folder.path).device.user_name) == "new"


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=20),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from([*json.loads(FORMAT_1), "active", "slam", "persistent_ip_address"]), inner)
    ),
    max_leaves=6,
)


@given(json_values)
def test_any_document_is_refused_or_survives_a_round_trip(document):
    try:
        state = from_document(State(), document)
    except ValueError as error:
        assert str(error)
    else:
        assert from_document(State(), json.loads(json.dumps(to_document(state)))) == state


SAVER = """
import os, signal, sys, time
from dataclasses import replace
from pathlib import Path
from gvsp_server.sensor.system.folder import StateFolder

def numbered(state, number):
    return replace(state, user_name=str(number), parameters={"node": {str(key): number for key in range(500)}})

for line in sys.stdin:
    progress, progress_end = os.pipe()
    if (pid := os.fork()) == 0:
        folder = StateFolder(Path(sys.argv[1]))
        first = int(folder.state.user_name) if folder.state.parameters else 0
        for number in range(first + 1, first + 10_000):
            folder.update(lambda state: numbered(state, number))
            os.write(progress_end, b"%d " % number)
        os._exit(0)
    os.close(progress_end)
    with os.fdopen(progress, "rb", 0) as saved:
        numbers = saved.read(1)
        time.sleep(float(line))
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
        print(int((numbers + saved.readall()).split()[-1]), flush=True)
"""


def test_after_a_kill_at_any_of_200_moments_the_state_is_the_old_or_the_new_one_whole(tmp_path):
    moments = random.Random(1)
    with subprocess.Popen(
        [sys.executable, "-c", SAVER, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as saver:
        for _ in range(200):
            print(moments.uniform(0, 0.01), file=saver.stdin, flush=True)
            last_saved = int(saver.stdout.readline())
            with closing(StateFolder(tmp_path)) as folder:
                number = int(folder.state.user_name)
                assert number in (last_saved, last_saved + 1)
                assert list(folder.state.parameters["node"].values()) == [number] * 500
    assert not list(tmp_path.glob("*damaged*"))
