import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from tests.gige.wire import (
    CCP,
    DISCOVERY,
    GVCP_CONFIG,
    GVSP_CONFIG,
    HEARTBEAT,
    RESEND,
    SCP,
    SCPD,
    Ack,
    Client,
    make_device,
    primary,
)

DENIED = Ack(0x8006, b"")


def test_without_control_a_client_may_read_but_not_write(device):
    client = Client(device)
    assert client[CCP] == 0
    assert client.write_registers(SCPD, 1) == client.write_memory(SCPD, bytes(4)) == DENIED


def test_one_list_can_take_control_and_use_it(device):
    assert Client(device).write_registers(CCP, 2, SCPD, 1) == Ack(0, b"\0\0\0\2")


def test_control_can_be_taken_by_a_memory_write(device):
    client = Client(device)
    client.write_memory(CCP, b"\0\0\0\2")
    assert client.read_registers(CCP, 0xA04, 0xA14).words == [2, 5000, 0x0A4D0001]


def test_exclusive_access_leaves_others_only_discovery(client, device):
    client[CCP] = 3
    other = Client(device, port=5001)
    assert other.read_registers(CCP) == other.read_memory(0, 4) == other.write_registers(CCP, 2) == DENIED
    assert other.command(DISCOVERY).status == 0
    assert client[CCP] == 1


def test_a_short_heartbeat_timeout_is_raised_to_the_minimum(client):
    client[HEARTBEAT] = 1
    assert client[HEARTBEAT] == 500


def test_a_silent_primary_loses_control_at_the_timeout_and_not_before(client, device):
    device.control.expire(2.999)
    assert device.control.primary == client.endpoint
    assert device.control.deadline_s == 3.0
    device.control.expire(3.0)
    assert device.control.primary is None


def test_discovery_and_resend_requests_are_no_heartbeat(client, device):
    client.now_s = 2.0
    client.command(DISCOVERY)
    client.command(RESEND, bytes(12))
    assert device.control.deadline_s == 3.0


def test_with_the_heartbeat_off_a_silent_primary_keeps_control(client):
    client[GVCP_CONFIG] = 1
    client.now_s = 1e6
    assert client[CCP] == 2


@pytest.mark.parametrize("leave", [lambda c: c.write_registers(CCP, 0), lambda c: c.device.control.expire(100.0)])
def test_the_next_client_finds_the_stream_closed_and_the_options_reset(client, device, leave):
    client.write_registers(HEARTBEAT, 60_000, GVCP_CONFIG, 4, GVSP_CONFIG, 0x4000_0000)
    client.open_stream()
    client.execute("AcquisitionStart")
    leave(client)
    assert not device.stream.is_acquiring
    assert primary(device, port=5001).read_registers(SCP, HEARTBEAT, GVCP_CONFIG, GVSP_CONFIG).words == [0, 3000, 0, 0]


def test_a_switchover_tells_the_old_primary_and_keeps_the_stream(client, device):
    client.write_registers(0x95C, 0xBEEF, CCP, 6, 0xB10, 0x0A4D0001, 0xB00, 7000)
    client[client.address_of("EventNotification") + 3 * 4] = 1
    client.open_stream()
    client.execute("AcquisitionStart")
    other = Client(device, port=5001)
    assert (other[CCP], other.read_registers(0x95C).status) == (6, 0x8006)
    other[CCP] = 0xBEEF_0002
    assert client.write_registers(SCPD, 1) == DENIED
    assert [datagram.data[10:12] for datagram in device.messages.poll(0.0)] == [b"\0\7"]
    assert (other[CCP], device.stream.is_streaming) == (2, True)


class Privileges(RuleBasedStateMachine):
    """Three clients against the table of the standard, written out once more."""

    clients = st.integers(0, 2)

    def __init__(self):
        super().__init__()
        self.device = make_device()
        self.all = [Client(self.device, 5000), Client(self.device, 5001), Client(self.device, 5000, "10.77.0.9")]
        self.now_s, self.owner, self.is_exclusive, self.heard_s = 0.0, None, False, 0.0
        self.is_switchable, self.key = False, 0

    def check(self, who, ack, is_allowed):
        assert ack.status == (0 if is_allowed else 0x8006)
        if who == self.owner:
            self.heard_s = self.now_s

    @rule(who=clients, value=st.integers(0, 7), key=st.integers(0, 1))
    def write_privilege(self, who, value, key):
        is_allowed = self.owner in (None, who) or (self.is_switchable and key == self.key and value & 3)
        if is_allowed:
            self.key = 0 if self.owner is None else self.key
            self.owner, self.is_exclusive, self.is_switchable = (who if value & 3 else None), value & 1, value == 6
        self.check(who, self.all[who].write_registers(CCP, key << 16 | value), is_allowed)

    @rule(who=clients)
    def set_key(self, who):
        self.key = 1 if self.owner == who else self.key
        self.check(who, self.all[who].write_registers(0x95C, 1), self.owner == who)

    @rule(who=clients)
    def read(self, who):
        self.check(who, self.all[who].read_registers(SCPD), self.owner in (None, who) or not self.is_exclusive)

    @rule(who=clients)
    def write(self, who):
        self.check(who, self.all[who].write_registers(SCPD, 1), self.owner == who)

    @rule(seconds=st.sampled_from([0.5, 1.0, 2.5]))
    def wait(self, seconds):
        self.now_s += seconds
        for client in self.all:
            client.now_s = self.now_s
        self.device.control.expire(self.now_s)
        if self.now_s - self.heard_s >= 3:
            self.owner = None

    @invariant()
    def the_device_knows_the_same_primary(self):
        assert self.device.control.primary == (None if self.owner is None else self.all[self.owner].endpoint)


TestPrivileges = Privileges.TestCase
TestPrivileges.settings = settings(max_examples=40)
