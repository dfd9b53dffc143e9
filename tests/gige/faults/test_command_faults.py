import io
import struct
import zipfile

import pytest

from gvsp_server.gige.faults.commands import MAX_LATE_ACKS, CommandFaults
from gvsp_server.gige.faults.injector import Injector
from gvsp_server.gige.faults.oddities import Oddities
from tests.gige.wire import DISCOVERY, HEARTBEAT, READREG

BUSY = 0x8007


@pytest.fixture
def faults():
    return Injector()


@pytest.fixture
def channel(device, client, faults):
    """Stands between the client and the device from now on."""
    channel = CommandFaults(device, faults)
    client.send = lambda data: channel.receive(data, client.endpoint, client.now_s)
    device.channel.read = Oddities(device, faults).read
    return channel


def test_a_write_whose_ack_is_lost_is_carried_out_and_a_busy_one_is_not(channel, client, faults):
    with faults.during(lose_acks=1):
        assert client.write_registers(HEARTBEAT, 4000) is None
        assert client.command(DISCOVERY).status == 0
    with faults.during(busy_acks=1):
        assert client.write_registers(HEARTBEAT, 5000).status == BUSY
    assert client[HEARTBEAT] == 4000
    assert (faults.counters.lost_acks, faults.counters.busy_acks) == (1, 1)


def test_a_busy_device_still_hears_the_heartbeat(channel, client, device, faults):
    faults.set(busy_acks=1)
    for client.now_s in (2, 4, 6):
        client.read_registers(HEARTBEAT)
        channel.poll(client.now_s)
    assert device.control.primary == client.endpoint


def test_a_late_ack_comes_at_its_time(channel, client, faults):
    faults.set(late_acks=1, ack_delay_ms=250)
    assert (client.read_registers(HEARTBEAT), channel.deadline_s, channel.poll(0.249)) == (None, 0.25, [])
    ack = struct.pack(">4HI", 0, READREG + 1, 4, client.request_id, 3000)
    assert (channel.poll(0.25), channel.deadline_s) == ([(ack, client.endpoint)], None)


def test_only_so_many_late_acks_wait(channel, client, faults):
    faults.set(late_acks=1)
    for _ in range(MAX_LATE_ACKS + 3):
        client.read_registers(HEARTBEAT)
    assert (len(channel.poll(1)), faults.counters.lost_acks) == (MAX_LATE_ACKS, 3)


def test_the_same_seed_hits_the_same_commands(channel, client, faults):
    def hits(seed):
        faults.set(lose_acks=0.3, seed=seed)
        return [client.read_registers(HEARTBEAT) is None for _ in range(100)]

    assert hits(1) == hits(1) != hits(2)
    assert 15 < sum(hits(1)) < 45


def test_the_plain_xml_is_the_zipped_one_followed_by_nuls(channel, client, faults):
    def download():
        name, address, size = client.read_memory(0x200, 512).payload[4:].rstrip(b"\0").split(b"?")[0].split(b";")
        start, size = int(address, 16), int(size, 16)
        pieces = (
            client.read_memory(at, min(512, (start + size - at + 3) & ~3)) for at in range(start, start + size, 512)
        )
        return name, b"".join(piece.payload[4:] for piece in pieces)[:size]

    name, zipped = download()
    archive = zipfile.ZipFile(io.BytesIO(zipped))
    faults.set(xml_trailing_nuls=7, url_lower_case=True, url_schema_version=True)
    assert download() == (name.lower().replace(b".zip", b".xml"), archive.read(archive.namelist()[0]) + bytes(7))
