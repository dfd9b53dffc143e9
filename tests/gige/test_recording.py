import gzip
import os
import threading
from contextlib import closing
from pathlib import Path

import pytest

from gvsp_server.errors import UserError
from gvsp_server.gige import recording
from gvsp_server.gige.recording import Recorder
from gvsp_server.protocol.pcap import Flow
from tests.interop.wireshark import dissect

FLOW = Flow(("10.77.0.2", 50010), ("10.77.0.1", 6000), do_not_fragment=True, source_mac="02:11:22:33:44:55")


@pytest.mark.parametrize("name", ["a.pcap", "a b.PCAP.GZ"])
def test_tshark_reads_the_headers_and_the_payloads(tool, tmp_path, name):
    path = tmp_path / name
    path.write_bytes(b"an earlier recording")
    with closing(Recorder(path)) as recorder:
        recorder.add(FLOW, lambda: [b"odd", b"even"], 7)
        recorder.add(Flow(("10.77.0.2", 1), ("239.129.2.3", 2)), lambda: [b"x"], 1)
    fields = "eth.src", "eth.dst", "ip.flags.df", "ip.checksum.status", "udp.dstport", "udp.payload"
    assert dissect(tool("tshark"), path, "udp", *fields, options=["-o", "ip.check_checksum:TRUE"]) == [
        ["02:11:22:33:44:55", "02:00:0a:4d:00:01", "1", "1", "6000", b"odd".hex()],
        ["02:11:22:33:44:55", "02:00:0a:4d:00:01", "1", "1", "6000", b"even".hex()],
        ["02:00:0a:4d:00:02", "01:00:5e:01:02:03", "0", "1", "2", b"x".hex()],
    ]
    assert name == "a.pcap" or gzip.decompress(path.read_bytes()).endswith(b"x")


def test_a_second_recorder_leaves_the_file_alone(tmp_path):
    path = tmp_path / "a.pcap"
    with closing(Recorder(path)):
        with pytest.raises(UserError, match="another camera records to it"):
            Recorder(path)
        assert path.stat().st_size == 24


@pytest.mark.parametrize(("name", "cause"), [("absent/a.pcap", "No such file"), ("/dev/full", "No space left")])
def test_a_file_that_cannot_be_written_is_refused_at_once(tmp_path, name, cause):
    with pytest.raises(UserError, match=f"cannot record to .*: {cause}"):
        Recorder(tmp_path / name)


def test_writes_that_fail_get_one_message(caplog):
    reader, writer = os.pipe()
    with closing(Recorder(Path(f"/proc/self/fd/{writer}"))) as recorder:
        os.close(reader)
        os.close(writer)
        for _ in range(3):
            recorder.add(FLOW, lambda: [b"x"], 1)
    assert [message.endswith("(Broken pipe)") for message in caplog.messages] == [True]


def test_a_slow_disk_costs_packets_and_holds_nobody_up(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(recording, "MAX_WAITING_BYTES", 10_000)
    disk = threading.Event()
    with closing(Recorder(tmp_path / "a.pcap")) as recorder:
        for _ in range(100):
            recorder.add(FLOW, lambda: [b"payload"] * disk.wait(), 2000)
        disk.set()
    assert (tmp_path / "a.pcap").read_bytes().count(b"payload") == 4
    assert ["will lack packets" in message for message in caplog.messages] == [True]
