import time
from pathlib import Path

import pytest

from genicam_xml.features import Integer, Selector
from gvsp_server.cli import main
from gvsp_server.errors import UserError
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.testbench.captures.replay import script
from gvsp_server.testbench.captures.replay.pace import Pace
from tests.gige.wire import CCP, HEARTBEAT, READREG, RESEND, SCDA, SCP, SCPS, WRITEREG, make_device
from tests.testbench.captures.tape import CAMERA, CLIENT, number, words
from tools.record_captures import FOLDER, SERVE_OPTIONS, SESSIONS


def integer(name, **details):
    return Integer(name=name, doc="", category="Test", **details)


def gains(values):
    selector = Selector(name="GainSelector", doc="", category="Test", entries=tuple(values))
    return selector, Binding(integer("Gain", selector=selector), values.get, values.__setitem__)


def found(report):
    return [(each["register"], each["recorded"], each["live"]) for each in report["differences"]]


@pytest.mark.parametrize("name", SESSIONS)
def test_the_device_answers_third_party_clients_as_it_did_when_they_were_recorded(name, serve, replay):
    path = FOLDER / f"{name}.pcap.gz"
    assert path.stat().st_size < 200_000
    exit_code, report = replay(path, serve(*SERVE_OPTIONS).address, "--ignore", "DEVICE_VERSION")
    assert (exit_code, found(report)) == (0, []), "if that is meant, run: python -m tools.record_captures"
    assert report["compared"] > 40 and "destination addresses" in report["rewritten"]


def test_every_recording_is_one_that_the_tool_makes():
    assert {path.name for path in Path(FOLDER).glob("*.gz")} == {f"{name}.pcap.gz" for name in SESSIONS}


def test_values_texts_and_statuses_that_differ_are_reported(tape, start, replay, capsys):
    tape.read(HEARTBEAT, 3000)
    tape.command(READREG, words(0x904, SCPS), words(1, 8000))
    tape.read_memory(0x48, b"Ac\x1bme".ljust(32, b"\0") + b"Model\0rubbish".ljust(32, b"\0"))
    tape.read(0x30000, 1)
    device = start()
    exit_code, report = replay(tape.save(), device)
    assert (exit_code, report["compared"], report["differing"]) == (1, 4, 3)
    assert found(report) == [
        ("STREAM_PACKET_SIZE", "0x00001F40", "0x000005DC"),
        ("VENDOR", "'Ac\\x1bme'", "'Vendor'"),
        ("0x00030000", "SUCCESS", "INVALID_ADDRESS"),
    ]
    assert (
        main(["replay", str(tape.path), "--to", "127.0.9.1:3956", "--ignore", "stream_*", "--ignore", "0x30000"]) == 1
    )
    text = capsys.readouterr().out
    assert "as asked: STREAM_PACKET_SIZE, 0x00030000" in text and "\x1b" not in text
    assert text.splitlines()[-3].split()[:3] == ["5", "READMEM", "VENDOR"]


def test_what_must_differ_is_ignored_and_named(tape, start, replay):
    tape.open_stream()
    tape.command(
        READREG, words(0xC, 0x24, 0xA04, 0xA14, SCP, SCDA), words(9, number(CAMERA), 5000, number(CLIENT), 1, 1)
    )
    tape.write(0x944, 2)
    tape.read_memory(0x948, words(1, 2))
    tape.read_memory(0x200, b"Local:acme.zip;800000;4\0")
    tape.read_memory(0x800000, b"PK..")
    exit_code, report = replay(tape.save(), start())
    assert (exit_code, found(report)) == (0, [])
    assert {reason: list(names) for reason, names in report["ignored"].items()} == {
        "addresses": ["MAC_LOW", "CURRENT_IP", "PRIMARY_IP", "STREAM_DESTINATION"],
        "ports": ["PRIMARY_PORT", "STREAM_PORT"],
        "clocks and readings": ["TIMESTAMP_HIGH", "TIMESTAMP_LOW"],
        "the XML and its URL": ["FIRST_URL", "XML file"],
    }


def test_a_register_that_changed_by_itself_in_the_capture_is_ignored(tape, start, replay):
    device = start(fixed(integer("Load"), 5))
    address = next(node.location.address for node in device.nodes if node.name == "Load")
    tape.read(address, 1)
    assert replay(tape.save(), device)[0] == 1
    tape.read(address, 2)
    assert replay(tape.save(), device)[1]["ignored"] == {"clocks and readings": {"Load": 2}}


@pytest.mark.parametrize("is_in_capture", [True, False])
def test_registers_are_found_by_feature_name_in_a_device_with_another_xml(tape, start, replay, is_in_capture):
    old = make_device(fixed(integer("Gone"), 1), *gains({"Red": 1, "Blue": 2}))
    at = {node.name: node.location.address for node in old.nodes if getattr(node, "location", None)}
    xml = tape.path.with_suffix(".xml")
    xml.write_bytes(old.xml)
    if is_in_capture:
        tape.xml(old.xml)
    tape.write(CCP, 2)
    tape.read(at["Gain"], 1)
    tape.write_memory(at["Gain"] + 4, words(7))
    tape.write(at["Gone"], 1)
    values = {"Green": 0, "Blue": 2, "Red": 1}
    device = start(fixed(integer("New"), 0), fixed(integer("Newer"), 0), *gains(values))
    exit_code, report = replay(tape.save(), device, *([] if is_in_capture else ["--xml", xml]))
    assert values == {"Green": 0, "Blue": 7, "Red": 1}
    assert (exit_code, found(report)) == (1, [("Gone", "in the XML", "not in the XML")])
    assert report["is_matched_by_name"]


def test_each_recorded_client_stays_one_of_its_own(tape, start, replay):
    tape.write(CCP, 2)
    tape.client = (CLIENT, 5001)
    tape.command(WRITEREG, words(HEARTBEAT, 900), words(0), status=0x8006)
    assert replay(tape.save(), start())[0] == 0


def test_a_capture_from_mid_session_gets_control_and_leaves_the_device_free(tape, start, replay):
    tape.read(CCP, 2)
    tape.write(SCDA, number(CLIENT), SCP, 4000, 0xD24, 2)
    tape.command(RESEND, bytes(12), answer=None, flags=0)
    device = start()
    exit_code, report = replay(tape.save(), device)
    assert (exit_code, report["took_control_first"], sum(report["withheld"].values())) == (0, True, 1)
    assert (device.control.primary, device.stream.settings.destination) == (None, None)


@pytest.mark.parametrize("writes", [[(CCP, 2), (SCP, 4000)], [(CCP, 2, SCP, 4000)]])
def test_a_port_is_never_opened_towards_a_destination_that_the_device_still_holds(tape, start, replay, writes):
    tape.command(WRITEREG, words(SCP, 4000), words(0), status=0x8006)
    for write in writes:
        tape.write(*write)
    device, destinations = start(), []
    device.registers.write(SCDA, words(number(CLIENT)))
    device.stream.on_restart.append(lambda: destinations.append(device.stream.settings.destination))
    replay(tape.save(), device)
    assert [each.host for each in destinations if each] == ["127.0.0.1"]


def test_a_replay_that_compares_nothing_does_not_pass(tape, start, replay):
    tape.command(READREG, words(HEARTBEAT), answer=None)
    exit_code, report = replay(tape.save(), start())
    assert (exit_code, report["sent"], report["compared"]) == (1, 1, 0)


def test_only_the_chosen_devices_commands_are_sent(tape, start, replay):
    tape.read(HEARTBEAT, 3000)
    tape.camera = "192.0.2.24"
    tape.read(HEARTBEAT, 1)
    tape.read(HEARTBEAT, 1)
    device = start()
    assert replay(tape.save(), device)[1]["differing"] == 2
    assert replay(tape.path, device, "--device", CAMERA)[0] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--to", "0.0.0.0"], "not the address of one device"),
        (["--to", "255.255.255.255"], "not the address of one device"),
        (["--to", "239.1.1.1"], "not the address of one device"),
        (["--to", "camera"], "no device address"),
        (["--to", "127.0.0.1", "--speed", "nan"], "no speed"),
        (["--to", "127.0.0.1", "--device", "192.0.2.9"], f"it has {CAMERA}"),
        (["--to", "127.0.0.1", "--stream"], "holds no stream"),
    ],
)
def test_bad_input_gets_one_line(tape, private_network, capsys, options, message):
    tape.read(HEARTBEAT, 3000)
    assert main(["replay", str(tape.save()), *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_the_pace_is_a_multiple_of_the_recorded_one_with_long_pauses_cut(monkeypatch):
    now_s, sent_s = [50.0], []
    monkeypatch.setattr(time, "monotonic", lambda: now_s[0])
    monkeypatch.setattr(time, "sleep", lambda wait_s: now_s.__setitem__(0, now_s[0] + wait_s))
    pace = Pace(4)
    for time_s in (100, 101, 100.5, 103, 9000, 20, 21):
        pace.wait_for(time_s)
        sent_s.append(now_s[0] - 50)
    assert sent_s == [0, 0.25, 0.25, 0.75, 3.25, 3.25, 3.5]


@pytest.mark.parametrize(("limit", "value", "words"), [("MAX_COMMANDS", 2, "2 commands"), ("MAX_BYTES", 60, "MiB of")])
def test_a_capture_with_too_much_to_hold_is_refused(tape, monkeypatch, limit, value, words):
    for _ in range(3):
        tape.read(0xA00, 2)
    assert len(script.read_script(tape.save()).exchanges) == 3
    monkeypatch.setattr(script, limit, value)
    with pytest.raises(UserError, match=f"more than .*{words}.*editcap"):
        script.read_script(tape.path)
