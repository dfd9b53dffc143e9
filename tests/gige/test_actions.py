import struct

import pytest

from tests.gige.wire import ACTION, CCP, GVCP_CONFIG, Client

HOUR_NS = 3600 * 10**9


@pytest.fixture
def triggers(client, device):
    """Signal 1, with device key 7, group key 8 and mask 0b0110, triggers frames."""
    client.write_registers(0x90C, 7, 0x9810, 8, 0x9814, 0b0110)
    client.choose("TriggerMode", "On")
    client.choose("TriggerSource", "Action1")
    client.execute("AcquisitionStart")
    return device.acquisition.triggers_ns


def act(device, *, keys=(7, 8, 0b0011), at_ns=None):
    """From anyone. Returns the status, or None for silence."""
    payload = struct.pack(">III", *keys) + (b"" if at_ns is None else at_ns.to_bytes(8))
    ack = Client(device, port=9).command(ACTION, payload, flags=1 if at_ns is None else 0x81)
    return ack and ack.status


def test_a_matching_action_triggers_a_frame(device, triggers):
    assert (act(device), len(triggers)) == (0, 1)


@pytest.mark.parametrize("keys", [(6, 8, 2), (7, 9, 2), (7, 8, 0b1001)])
def test_an_action_for_others_gets_silence(device, triggers, keys):
    assert (act(device, keys=keys), len(triggers)) == (None, 0)


def test_another_signal_is_acknowledged_but_is_not_the_trigger(client, device, triggers):
    client.write_registers(0x9800, 5, 0x9804, 1)
    assert (act(device, keys=(7, 5, 1)), len(triggers)) == (0, 0)


@pytest.mark.parametrize(("configuration", "status"), [(0, None), (0x8, 0)])
def test_without_a_primary_only_unconditional_actions_work(client, device, triggers, configuration, status):
    client.write_registers(GVCP_CONFIG, configuration, CCP, 0)
    assert act(device) == status


def test_scheduled_actions_run_at_their_times_in_order_and_once(device, triggers):
    first_ns = device.clock.now_ns() + HOUR_NS
    assert [act(device, at_ns=at_ns) for at_ns in (first_ns + 5, first_ns, first_ns)] == [0, 0, 0]
    counts = []
    for now_ns in (first_ns - 1, first_ns, first_ns + 5):
        device.actions.run_due(now_ns)
        counts.append(len(triggers))
    assert counts == [0, 1, 2]
    assert list(map(device.clock.at, triggers)) == [first_ns, first_ns + 5]


def test_a_late_action_runs_at_once(device, triggers):
    assert (act(device, at_ns=1), len(triggers)) == (0x8016, 1)


@pytest.mark.parametrize(("configuration", "status"), [(0, 0x8FFF), (0x4_0000, 0x8015)])
def test_a_full_queue_refuses(client, device, triggers, configuration, status):
    client[GVCP_CONFIG] = configuration
    first_ns = device.clock.now_ns() + HOUR_NS
    assert [act(device, at_ns=first_ns + n) for n in range(client[0x970] + 1)] == [0] * client[0x970] + [status]


def test_a_clock_that_has_yet_to_find_its_master_cannot_schedule(client, device, triggers):
    client[GVCP_CONFIG] = 0x8_0000 | 0x4_0000
    try:
        assert (act(device, at_ns=2**62), device.actions.due_ns) == (0x8013, None)
    finally:
        device.ptp.close()


def test_leaving_cancels_what_is_scheduled(client, device, triggers):
    act(device, at_ns=2**64 - 1)
    assert device.actions.due_ns
    client[CCP] = 0
    assert device.deadline_s is None


def test_an_action_that_the_primary_repeats_fires_once(client, triggers):
    statuses = [
        client.command(ACTION, struct.pack(">III", 7, 8, 2), request_id=number).status for number in (99, 99, 100)
    ]
    assert (statuses, len(triggers)) == ([0, 0, 0], 2)
