from gvsp_server.gige.capture import Capture
from gvsp_server.gige.link import Link
from gvsp_server.protocol.pcap import Flow
from tests.waiting import wait_until

COMMAND, STREAM = Flow(("10.0.0.1", 5000), ("10.0.0.2", 3956)), Flow(("10.0.0.2", 50010), ("10.0.0.1", 6000))
FILE_HEADER_BYTES, FRAMING_BYTES = 24, 16 + 14 + 20 + 8


def send(link, flow):
    for recorder in link.recorders:
        recorder.add(flow, lambda: [bytes(1000)], 1000)


def packet_count(path):
    return (path.stat().st_size - FILE_HEADER_BYTES) / (1000 + FRAMING_BYTES)


def test_a_capture_ends_when_it_is_full_while_the_recording_goes_on(tmp_path):
    with Link(record=tmp_path / "all.pcap") as link:
        link.capture = capture = Capture(600, with_stream=True, max_bytes=3500)
        for _ in range(5):
            send(link, STREAM)
        wait_until(lambda: capture.ending)
        send(link, STREAM)
        assert (capture.ending, packet_count(capture.path)) == ("full", 3)
    assert (packet_count(tmp_path / "all.pcap"), capture.path.parent.exists()) == (6, False)


def test_a_capture_can_leave_the_stream_out():
    with Link() as link:
        link.capture = capture = Capture(600, with_stream=False)
        for flow in (STREAM, COMMAND, STREAM):
            send(link, flow)
        capture.stop()
        assert (capture.ending, packet_count(capture.path)) == ("stopped", 1)


def test_a_capture_ends_when_its_time_is_up():
    with Link() as link:
        link.capture = Capture(0.01, with_stream=True)
        wait_until(lambda: not link.recorders)
        assert (link.capture.ending, link.capture.duration_s) == ("time_up", 0.01)
