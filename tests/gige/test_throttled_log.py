import logging
import struct

from gvsp_server.gige.throttled_log import BURST_LINES, LINE_PERIOD_S, ThrottledLog
from tests.gige.wire import CCP, FORCEIP, IDENTITY, Client


def test_a_kind_of_line_passes_in_a_burst_and_then_once_a_period_with_a_count(caplog):
    now_s = 1000.0
    log = ThrottledLog(logging.getLogger("gvsp_server.test"), lambda: now_s)
    with caplog.at_level(logging.INFO, "gvsp_server"):
        for number in range(BURST_LINES + 7):
            log.info("line %d", number)
        log.info("another kind")
        now_s += LINE_PERIOD_S
        log.info("line %d", -1)
        log.info("line %d", -2)
    burst = [f"line {number}" for number in range(BURST_LINES)]
    assert caplog.messages == [*burst, "another kind", "line -1 (and 7 more of this kind)"]
    assert {record.pathname for record in caplog.records} == {__file__}


def test_a_stranger_cannot_fill_the_log(client, caplog):
    stranger = Client(client.device, host="10.77.0.9")
    with caplog.at_level(logging.INFO, "gvsp_server"):
        for _ in range(10 * BURST_LINES):
            stranger.write_registers(CCP, 2)
            stranger.command(FORCEIP, struct.pack("2x6s48x", bytes.fromhex(IDENTITY.mac.replace(":", ""))))
    assert 2 * BURST_LINES <= len(caplog.messages) < 4 * BURST_LINES
