import socket
import threading
from contextlib import closing
from ipaddress import IPv4Interface
from itertools import count

import pytest

from gvsp_server.gige.clock import Clock
from gvsp_server.gige.interface import Interface, find_interface
from gvsp_server.gige.ptp import service
from gvsp_server.gige.registers import RegisterMap
from tests.gige.ptp.network import ANNOUNCE, announcement, message
from tests.waiting import wait_until

FAULTY, DISABLED, LISTENING, UNCALIBRATED = 2, 3, 4, 8


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def interfaces(private_network):
    """The device is on the last."""
    return [find_interface()]


@pytest.fixture
def ptp(clock, interfaces):
    with closing(service.Ptp(clock, lambda: interfaces[-1], "02:00:00:00:00:aa")) as ptp:
        yield ptp


def status(ptp):
    return int.from_bytes(RegisterMap(ptp.registers()).read(0x96C, 4))


def ptp_threads():
    return [thread for thread in threading.enumerate() if thread.name == "ptp"]


def test_it_holds_a_thread_and_its_ports_only_while_it_is_on(ptp):
    assert (status(ptp), ptp_threads()) == (DISABLED, [])
    for is_enabled in (True, False, True, True):
        ptp.set_enabled(is_enabled)
    wait_until(lambda: status(ptp) == LISTENING and len(ptp_threads()) == 1)
    ptp.close()
    assert (status(ptp), ptp_threads()) == (DISABLED, [])
    with socket.socket(type=socket.SOCK_DGRAM) as exclusive:
        exclusive.bind(("", 319))


def test_a_port_in_use_is_a_fault_that_is_logged_once_and_heals(ptp, caplog, monkeypatch):
    attempts, open_transport = [], service.Transport
    monkeypatch.setattr(service, "RETRY_S", 0.01)
    monkeypatch.setattr(service, "Transport", lambda interface: attempts.append(1) or open_transport(interface))
    with socket.socket(type=socket.SOCK_DGRAM) as exclusive:
        exclusive.bind(("", 320))
        ptp.set_enabled(True)
        wait_until(lambda: len(attempts) > 3)
        assert status(ptp) == FAULTY
    wait_until(lambda: status(ptp) == LISTENING)
    warning, relief = [record.message for record in caplog.records if record.levelname == "WARNING"]
    assert relief == "PTP works again"
    assert "Address already in use); stop the program" in warning


def test_a_restart_moves_it_to_the_devices_new_address(ptp, interfaces, caplog):
    ptp.restart()
    assert status(ptp) == DISABLED
    interfaces.append(Interface("eth9", IPv4Interface("10.99.0.2/24")))
    ptp.set_enabled(True)
    wait_until(lambda: status(ptp) == FAULTY)
    assert "check that eth9 is up and has 10.99.0.2" in caplog.text
    interfaces.pop()
    ptp.restart()
    wait_until(lambda: status(ptp) == LISTENING)


def test_it_hears_a_master_through_rubbish_and_frees_the_clock_when_switched_off(ptp, clock, multicast):
    sequence_ids = count()

    def has_heard():
        for rubbish in (b"", b"\xff" * 34, bytes(9000)):
            multicast(rubbish, 319)
            multicast(rubbish, 320)
        multicast(message(ANNOUNCE, announcement(1), sequence_id=next(sequence_ids), log_interval=5), 320)
        return status(ptp) == UNCALIBRATED

    ptp.set_enabled(True)
    wait_until(has_heard)
    assert (clock.is_disciplined, ptp.is_synchronised) == (True, False)
    assert ptp.data_set.master_ip == "127.0.0.1"
    ptp.set_enabled(False)
    assert not clock.is_disciplined


def test_it_hears_no_master_while_the_cable_is_pulled(ptp, multicast):
    sequence_ids, is_connected = count(), threading.Event()
    rounds = []
    ptp.is_connected = lambda: rounds.append(None) or is_connected.is_set()

    def announce():
        multicast(message(ANNOUNCE, announcement(1), sequence_id=next(sequence_ids), log_interval=5), 320)

    ptp.set_enabled(True)
    wait_until(lambda: announce() or len(rounds) > 10)
    assert status(ptp) == LISTENING
    is_connected.set()
    wait_until(lambda: announce() or status(ptp) == UNCALIBRATED)
