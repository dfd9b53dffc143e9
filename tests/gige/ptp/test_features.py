import pytest

from gvsp_server.gige.bindings import place
from gvsp_server.gige.ptp.features import Latch, ptp_features
from gvsp_server.gige.ptp.states import DataSet, ServoStatus
from gvsp_server.gige.registers import RegisterMap
from gvsp_server.protocol.ptp import PortState

SLAVE = DataSet(PortState.SLAVE, ServoStatus.LOCKED, -1500, 20_000, 0xAABBCCFFFE000001, 7)


class Viewer:
    def __init__(self):
        self.live, self.now_s = DataSet(PortState.LISTENING), 0.0
        nodes, registers = place(ptp_features(Latch(lambda: self.live, lambda: self.now_s), own_clock=3))
        self._nodes, self._registers = {node.name: node for node in nodes}, RegisterMap(registers)

    def latch(self):
        self._registers.write(self._nodes["PtpDataSetLatch"].location.address, (1).to_bytes(4))

    def __getitem__(self, name):
        node = self._nodes[name]
        return node.decode(self._registers.read(node.location.address, node.size))


@pytest.fixture
def viewer():
    return Viewer()


def test_a_client_that_never_latches_reads_live_values(viewer):
    assert (viewer["PtpStatus"], viewer["PtpServoStatus"]) == ("Listening", "Unknown")
    viewer.live = SLAVE
    assert (viewer["PtpStatus"], viewer["PtpServoStatus"]) == ("Slave", "Locked")
    assert (viewer["PtpOffsetFromMaster"], viewer["PtpMeanPathDelay"]) == (-1500, 20_000)
    identities = [viewer[f"Ptp{whose}ClockID"] % 2**64 for whose in ("", "Parent", "Grandmaster")]
    assert identities == [3, 0xAABBCCFFFE000001, 7]


def test_latched_values_hold_for_a_second(viewer):
    viewer.latch()
    viewer.live, viewer.now_s = SLAVE, 0.9
    assert (viewer["PtpStatus"], viewer["PtpOffsetFromMaster"]) == ("Listening", 0)
    assert viewer["GevIEEE1588Status"] == "Slave"
    viewer.now_s = 1.1
    assert (viewer["PtpStatus"], viewer["PtpOffsetFromMaster"]) == ("Slave", -1500)
