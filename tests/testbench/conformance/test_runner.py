"""A run finishes whatever the device does, and leaves the device as it was whenever it is stopped."""

import random
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from itertools import count

import pytest

from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import Datagram, Endpoint
from gvsp_server.testbench.client import Camera, transaction
from gvsp_server.testbench.conformance import application, runner
from gvsp_server.testbench.conformance.inbox import Inbox
from gvsp_server.testbench.conformance.selection import select
from gvsp_server.testbench.conformance.watch import Watch
from tests.gige.wire import HEARTBEAT, SCCFG, SCP, primary
from tests.testbench.conformance.rig import Rig


@pytest.fixture
def rig(private_network, monkeypatch):
    monkeypatch.setattr(runner, "RECOVERY_S", 0.3)
    monkeypatch.setattr("gvsp_server.testbench.client.transaction.TRANSMISSIONS", 3)
    with Rig() as rig:
        yield rig


def verdicts(report):
    return [result.verdict for result in report.results]


@pytest.fixture
def revive(rig):
    """The device falls silent after the first write, until this is called. Meanwhile nobody waits long for it."""
    is_silent, has_fallen = threading.Event(), threading.Event()

    def write(value, really):
        really(value)
        if not has_fallen.is_set():
            has_fallen.set(), is_silent.set()
            for module in (application, transaction):
                patch.setattr(module, "ACK_TIMEOUT_S", 0.02)

    rig.on_write(HEARTBEAT, write)
    rig.on_command(lambda data: None if is_silent.is_set() else data)
    with pytest.MonkeyPatch.context() as patch:
        yield lambda: (is_silent.clear(), patch.undo())


def test_a_device_that_falls_silent_fails_one_check_and_the_report_says_what_is_left(rig, revive):
    report = rig.check("access.memory-index", "bootstrap.version")
    assert verdicts(report) == ["fail", "skipped"]
    assert report.results[1].reason == "since access.memory-index, the device does not answer"
    assert report.left_changed == ("HEARTBEAT_TIMEOUT (0x0938): the device was out of reach",)


def test_a_device_that_comes_back_is_put_back_and_checked_further(rig, revive):
    before = rig.snapshot()

    class Revival(runner.Progress):
        def ended(self, result):
            revive()
            Watch().sleep(runner.RECOVERY_S)

    report = rig.check("access.memory-index", "bootstrap.version", progress=Revival())
    assert (verdicts(report), report.left_changed, rig.snapshot()) == (["fail", "pass"], (), before)


def test_another_device_that_takes_the_address_is_left_alone(rig):
    written = []

    class Swap(runner.Progress):
        def began(self, check):
            if check.id == "access.longest-read":
                rig.reads(0xC, 0x1234)
                rig.wrap(rig.device.registers, "write", lambda _, *access: written.append(access))

    report = rig.check("access.longest-read", "access.write-index", progress=Swap())
    assert report.results[1].reason.endswith("another device answers at the address")
    assert not written


def test_a_check_that_crashes_or_never_ends_does_not_end_the_run(rig, monkeypatch):
    limit_s = runner.CHECK_LIMIT_S

    class Impatience(runner.Progress):
        def began(self, check):
            monkeypatch.setattr(runner, "CHECK_LIMIT_S", 0.1 if check is odd[1] else limit_s)

    def crashes(device):
        device.write(0xD08, 1234)
        raise IndexError("surprise")

    before, (sound,) = rig.snapshot(), select(["bootstrap.version"])
    odd = [replace(sound, procedure=crashes), replace(sound, procedure=lambda device: device.watch.sleep(1000))]
    report = runner.run(rig.address, [*odd, sound], runner.Options(frame_timeout_s=0.01), Impatience())
    assert verdicts(report) == ["fail", "fail", "pass"]
    assert [result.observations[-1].observed for result in report.results[:2]] == [
        "IndexError('surprise')",
        "the device took too long",
    ]
    assert rig.snapshot() == before


def test_garbled_answers_and_packets_are_findings_not_crashes(rig):
    chance, is_begun = random.Random(5), []

    def garble(receive, data, *rest, **named):
        is_probe = is_begun and data[2:4] in (b"\0\x02", b"\0\x84") and int.from_bytes(data[8:12]) < 0xA000
        cut = [Datagram(ack[: chance.randrange(8, len(ack) + 1)], to) for ack, to in receive(data, *rest, **named)]
        return cut if is_probe else receive(data, *rest, **named)

    class Beginning(runner.Progress):
        def began(self, check):
            is_begun.append(True)

    rig.wrap(rig.device.channel, "receive", garble)
    rig.on_packets(lambda each: [packet.__delitem__(slice(chance.choice([3, 9, 14]), None)) for packet in each])
    report = rig.check("4,24,37-39,42,75-79,payload", progress=Beginning(), frame_timeout_s=0.3)
    assert "fail" in verdicts(report)
    assert [r.explanation for r in report.results if r.explanation.startswith("the check itself")] == []


def changed_by_a_stop(check, tick):
    """The watch ticks in every wait, so in every command."""

    class Stopping(Watch):
        ticks, is_begun = count(), False

        def tick(self):
            if self.is_begun and next(self.ticks) == tick:
                self.request_stop()
            super().tick()

    class Beginning(runner.Progress):
        def began(self, _):
            watch.is_begun = True

    with Rig() as rig:
        acquisition = rig.device.acquisition
        acquisition.mode, acquisition.is_triggered, rig.pixel_format = "SingleFrame", True, "Mono16"
        before, watch = rig.snapshot(), Stopping()
        report = rig.check(check, progress=Beginning(), watch=watch)
        assert report.is_interrupted
        return dict(rig.snapshot().items() - before.items()) or list(report.left_changed)


def test_a_stop_at_any_moment_leaves_the_device_as_it_was(private_network):
    names = ("heartbeat.unconditional-stream", "xml.payload-size-by-mode", "actions.scheduled-trigger")
    cases = [(name, tick) for name in names for tick in (3, 11, 24, 37, 50)]
    cases += [("bootstrap.user-name", 3), ("privilege.switchover", 6), ("xml.limits-accepted", 40)]
    with ThreadPoolExecutor(len(cases)) as pool:
        changes = dict(zip(cases, pool.map(changed_by_a_stop, *zip(*cases, strict=True)), strict=True))
    assert {case: change for case, change in changes.items() if change} == {}


def test_a_device_that_was_moved_is_brought_back_after_a_stop(rig):
    before, watch = rig.snapshot(), Watch()
    rig.device.addressing.on_move.append(watch.request_stop)
    report = rig.check("force-ip.move", watch=watch)
    assert (report.is_interrupted, report.left_changed, rig.snapshot()) == (True, (), before)


def test_a_device_in_use_is_refused(rig):
    with Camera.open(str(rig.address)) as camera:
        camera["Width"] = 64
        with pytest.raises(UserError, match=r"an application on 127\.0\.0\.1 controls"):
            rig.check()
    client = primary(rig.device)
    client[SCCFG], client[SCP], client[0xA00] = 0x2, 5000, 0
    with pytest.raises(UserError, match="streams unconditionally"):
        rig.check()


@pytest.mark.parametrize("host", ["239.1.2.3", "0.0.0.0"])
def test_an_address_of_many_is_refused(private_network, host):
    with pytest.raises(UserError, match="not the address of one device"):
        runner.run(Endpoint(host, 3956), select())


def test_without_consent_nothing_disruptive_is_sent_and_no_unknown_key_is_replaced(rig):
    codes, rig.device.actions.device_key, rig.device.control._switchover_key = set(), 77, 5
    rig.on_command(lambda data: codes.add(int.from_bytes(data[2:4])) or data)
    before_ns = rig.device.clock.now_ns()
    report = rig.check("privilege.switchover,force-ip,clock.*reset,*wrap,actions.matching", is_disruptive=False)
    assert all(result.reason.endswith("needs --disruptive") for result in report.results)
    assert (0x4 in codes, rig.device.actions.device_key, rig.device.clock.now_ns() > before_ns) == (False, 77, True)
    report = rig.check("actions.matching")
    assert verdicts(report) == ["pass"]
    assert report.left_changed == ("the action device key: it could not be read, and is now zero",)


def test_a_plain_device_of_version_1_is_checked_by_other_means(rig):
    rig.reads(0x0, 0x0001_0002)
    rig.reads(0x940, 0)
    rig.edit_xml("TestEventGenerate", "SomethingElse")
    report = rig.check("framing.retransmission", "bootstrap.version", "blocks.extended-ids", "clock.latch", "events")
    assert verdicts(report) == ["pass", "warning", "skipped", "skipped", "pass", "pass"]
    assert report.results[0].observations[-1].subject == "test packets"


def test_a_feature_whose_value_could_not_be_written_back_is_not_changed(rig):
    rig.width = 256
    report = rig.check("xml.limits-*", "xml.payload-size-by-mode")
    assert (verdicts(report), report.left_changed, rig.width) == (["pass"] * 3, (), 256)


def test_packets_that_this_host_drops_are_not_held_against_the_device(rig, monkeypatch):
    monkeypatch.setattr("gvsp_server.testbench.client.stream_channel.RECEIVE_BUFFER_BYTES", 1)
    monkeypatch.setattr("gvsp_server.testbench.conformance.inbox.RECEIVE_BUFFER_BYTES", 1)
    (result,) = rig.check("blocks.sequence", frame_timeout_s=0.3).results
    assert (result.verdict, result.reason) in [
        ("skipped", "this host drops stream packets; raise net.core.rmem_max"),
        ("pass", ""),  # thanks to the packet delay
    ]


def test_the_acknowledges_of_a_long_start_do_not_crowd_out_the_ip_headers_of_the_stream(rig):
    def start(value, really):
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.bind((rig.address.host, 0))
            for _ in range(3000):
                udp.sendto(bytes(512), rig.device.control.primary._replace(port=9))
        really(value)

    rig.on_write("AcquisitionStart", start)
    assert verdicts(rig.check("channel.do-not-fragment")) == ["pass"]


def test_a_device_that_ignores_reads_of_an_optional_register_is_checked_all_the_same(rig):
    rig.on_command(lambda data: None if data[8:] == (0xD20).to_bytes(4) else data)
    assert verdicts(rig.check("bootstrap.version", "payload.parts")) == ["pass", "skipped"]


def test_without_a_usable_xml_the_checks_that_need_it_are_skipped(rig):
    report = rig.check("description.file", "blocks.sequence", "channel.test-packet", xml_file=b"<broken")
    assert verdicts(report) == ["fail", "pass", "skipped"]
    assert report.results[2].reason.startswith("it needs the XML: the XML is not well-formed")


def test_a_device_that_never_streams_is_waited_for_only_twice(rig):
    rig.device.stream.offer = lambda *_: None
    assert verdicts(rig.check("76-79", frame_timeout_s=0.1)) == ["fail", "fail", "skipped", "skipped"]


def test_blocks_beyond_the_limit_are_asked_for_only_once(rig, monkeypatch):
    monkeypatch.setattr("gvsp_server.testbench.conformance.stream.MAX_BLOCK_BYTES", 7000)  # above the PayloadSize
    starts = []
    rig.on_write("AcquisitionStart", lambda value, really: (starts.append(value), really(value)))
    results = rig.check("76-77").results
    assert [(result.verdict, "sends blocks of more than" in result.reason) for result in results] == [
        ("skipped", True)
    ] * 2
    assert len(starts) == 1


def test_of_a_flood_only_the_beginning_is_gathered(monkeypatch):
    monkeypatch.setattr("gvsp_server.testbench.conformance.inbox.MAX_GATHERED_BYTES", 15_000)
    with closing(Inbox("127.0.0.1", Watch())) as inbox:
        for _ in range(5):
            inbox.socket.sendto(bytes(9000), inbox.socket.getsockname())
        assert len(inbox.gather(30)) == 2


def test_the_time_for_which_this_host_stands_still_is_no_silence():
    watch = Watch()
    with closing(Inbox("127.0.0.1", watch)) as inbox:
        steps = [lambda: time.sleep(0.12), lambda: inbox.socket.sendto(b"late", inbox.socket.getsockname())]
        watch.on_tick = lambda: steps and steps.pop(0)()
        assert inbox.next_within(0.1).data == b"late"
