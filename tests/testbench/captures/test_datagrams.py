"""Files and link layers. scapy builds the frames, so their layout does not come from the code under test."""

import gzip
import random
import struct
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scapy.layers.inet import IP, TCP, UDP, IPOption_NOP, fragment
from scapy.layers.l2 import ARP, LLC, SNAP, CookedLinux, CookedLinuxV2, Dot1AD, Dot1Q, Dot3, Ether, Loopback
from scapy.layers.ppp import PPP, PPPoE
from scapy.utils import RawPcapReader

from gvsp_server.errors import UserError
from gvsp_server.testbench.captures import container, fragments, window
from gvsp_server.testbench.captures.datagrams import Train, read_datagrams, read_in_bulk
from gvsp_server.testbench.captures.reading import Reading

MACS = {"src": "02:00:00:00:00:01", "dst": "02:00:00:00:00:02"}
ETHERNET = bytes(Ether(**MACS, type=0x0800))


def udp(payload, **ip):
    return IP(src="192.0.2.1", dst="192.0.2.2", **ip) / UDP(sport=1111, dport=2222) / payload


def pcap(frames, link_type=1, order="<", nano=False, snap=None):
    """The frames are 0.25 s apart, from 1000 s."""
    data = struct.pack(f"{order}IHH8xII", 0xA1B23C4D if nano else 0xA1B2C3D4, 2, 4, 0xFFFF, link_type)
    for index, frame in enumerate(map(bytes, frames)):
        ticks = index % 4 * (250_000_000 if nano else 250_000)
        data += struct.pack(f"{order}4I", 1000 + index // 4, ticks, len(frame[:snap]), len(frame)) + frame[:snap]
    return data


def block(kind, body, order="<"):
    body += bytes(-len(body) % 4)
    return struct.pack(f"{order}II", kind, len(body) + 12) + body + struct.pack(f"{order}I", len(body) + 12)


def section(*link_types, order="<", options=b""):
    start = block(0x0A0D0D0A, struct.pack(f"{order}IHHq", 0x1A2B3C4D, 1, 0, -1), order)
    return start + b"".join(block(1, struct.pack(f"{order}H6x", kind) + options, order) for kind in link_types)


def packet(frame, ticks=0, interface=0, order="<"):
    frame = bytes(frame)
    return block(
        6, struct.pack(f"{order}5I", interface, *divmod(ticks, 1 << 32), len(frame), len(frame)) + frame, order
    )


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def run(data):
        path, reading = tmp_path_factory.getbasetemp() / "capture without a telling name.txt", Reading()
        path.write_bytes(data)
        return list(read_datagrams(path, reading)), reading

    return run


def payloads(result):
    return [datagram.payload for datagram in result[0]]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("nano", [False, True])
@pytest.mark.parametrize("order", "<>")
def test_every_kind_of_pcap_gives_times_ends_and_payloads(read, order, nano, pack):
    frames = [Ether(**MACS) / udp(b"one"), Ether(**MACS) / udp(b"two")]
    datagrams, reading = read(pack(pcap(frames, order=order, nano=nano)))
    ends = ("192.0.2.1", 1111), ("192.0.2.2", 2222)
    assert [each[:5] for each in datagrams] == [(1000, *ends, b"one", 1), (1000.25, *ends, b"two", 2)]
    assert reading.damage is None


@pytest.mark.parametrize(
    ("link_type", "link"),
    [
        (1, Ether(**MACS) / Dot1Q(vlan=5)),
        (1, Ether(**MACS) / Dot1AD(vlan=7) / Dot1Q(vlan=5)),
        (1, Ether(**MACS) / PPPoE() / PPP()),
        (1, Dot3(**MACS) / LLC() / SNAP()),
        (113, CookedLinux()),
        (113, CookedLinux() / Dot1Q()),
        (276, CookedLinuxV2()),
        (0, Loopback()),
        (108, Loopback()),
        (9, PPP()),
        (101, None),
        (228, None),
    ],
)
def test_link_layers_are_stepped_over_and_their_padding_is_dropped(read, link_type, link):
    inner = udp(b"text", options=[IPOption_NOP()] * 4)
    assert payloads(read(pcap([bytes(link / inner if link else inner) + bytes(9)], link_type))) == [b"text"]


def test_other_traffic_and_unknown_links_are_counted(read):
    arp = ARP(hwsrc=MACS["src"], psrc="192.0.2.1")
    others = [Ether(**MACS) / arp, Ether(**MACS) / IP(src="192.0.2.1") / TCP(), b"\1", ETHERNET + b"\x45"]
    result = read(pcap([*others, Ether(**MACS) / udp(b"x")]))
    assert (payloads(result), result[0][0].number, result[1].not_udp) == ([b"x"], 5, 4)
    assert read(pcap([b"abc"], 147))[1].unknown_link_types == {147}


def test_each_pcapng_section_has_its_own_byte_order_interfaces_and_clock(read):
    clock = struct.pack(">HHB3xHHq", 9, 1, 9, 14, 8, 100)
    old = block(2, struct.pack("<HH4I", 1, 0, 0, 3_000_000, 29, 29) + bytes(udp(b"c")))
    first = (
        section(1, 101) + block(4, bytes(8)) + packet(udp(b"a"), 10**6, 1) + packet(ETHERNET + bytes(udp(b"b"))) + old
    )
    second = section(101, order=">", options=clock) + packet(udp(b"d"), 5 * 10**9, order=">")
    second += block(0xBAD, b"custom", ">") + block(3, struct.pack(">I", 29) + bytes(udp(b"e")), ">")
    datagrams, reading = read(first + second)
    assert [each.payload for each in datagrams] == [b"a", b"b", b"c", b"d", b"e"]
    assert ([each.time_s for each in datagrams], reading.damage) == (pytest.approx([1, 0, 3, 105, 105]), None)


def test_a_packet_seen_on_two_interfaces_counts_once_but_a_repeated_one_twice(read):
    def cooked(index):
        return CookedLinuxV2(ifindex=index) / udp(b"same")

    result = read(pcap([cooked(2), cooked(3), cooked(2), cooked(3)], 276))
    assert ([each.number for each in result[0]], result[1].copies) == ([1, 3], 2)
    assert len(read(section(101, 101) + packet(udp(b"x"), 0, 0) + packet(udp(b"x", ttl=9), 20, 1))[0]) == 1


@pytest.mark.parametrize("burst", [1, 7, 20, 40])
def test_a_stream_that_two_interfaces_show_in_bursts_counts_once(tmp_path, burst):
    path, payloads = tmp_path / "any", [stream_packet(index) for index in range(40)]
    frames = [bytes(udp(payload)) for payload in payloads]
    bursts = [(frames[start : start + burst], interface) for start in range(0, 40, burst) for interface in (0, 1)]
    path.write_bytes(section(101, 101) + b"".join(packet(frame, 0, at) for some, at in bursts for frame in some))
    reading = Reading()
    assert [each.payload for each in read_datagrams(path, reading)] == payloads
    assert reading.copies == 40
    assert burst < 20 or any(isinstance(item, Train) for item in read_in_bulk(path, Reading()))


def test_the_snap_length_leaves_the_true_size(read):
    (datagram,), reading = read(pcap([Ether(**MACS) / udp(bytes(1000))], snap=100))
    assert (len(datagram.payload), datagram.size, reading.truncated) == (58, 1000, 1)


DATA = random.Random(1).randbytes(3000)
PIECES = [bytes(piece) for ip_id in (1, 2) for piece in fragment(udp(DATA[ip_id:], id=ip_id), 1000)]


@settings(max_examples=25)
@given(st.permutations([*PIECES, PIECES[1]]))
def test_fragments_are_joined_in_any_order(read, pieces):
    datagrams, _ = read(section(101) + b"".join(map(packet, pieces)))
    assert sorted((each.payload, each.fragment_bytes) for each in datagrams) == sorted((DATA[n:], 1020) for n in (1, 2))


def test_fragments_that_stay_alone_are_counted_and_not_kept_forever(read, monkeypatch):
    monkeypatch.setattr(fragments, "MAX_WAITING_DATAGRAMS", 1)
    datagrams, reading = read(section(101) + b"".join(map(packet, [PIECES[0], *PIECES[4:], *PIECES[1:4]])))
    assert ([each.payload for each in datagrams], reading.lost_fragments) == ([DATA[2:]], 2)


def stream_packet(packet_id, size=500, block_id=7, extended=False):
    header = struct.pack(">2xHI", block_id, 3 << 24 | packet_id)
    return (struct.pack(">4xB3xQI", 0x83, block_id, packet_id) if extended else header) + DATA[packet_id:][:size]


@pytest.mark.parametrize("extended", [False, True])
def test_a_bundle_of_segmentation_offload_is_split(read, extended):
    sent = [stream_packet(n, 90 if n == 8 else 500, extended=extended) for n in range(4, 9)]
    assert payloads(read(pcap([udp(b"".join(sent)), udp(stream_packet(9, 2000))], 101)))[:-1] == sent


@settings(max_examples=25)
@given(st.sets(st.integers(1, 59), max_size=5), st.booleans(), st.booleans(), st.sampled_from([100, 20_000, 1 << 19]))
def test_reading_in_bulk_gives_what_scapy_reads(tmp_path_factory, odd, extended, is_pcapng, window_bytes):
    """Among like packets are some of another block, port, protocol or size."""
    path, frames = tmp_path_factory.getbasetemp() / "bulk", []
    head = ETHERNET + bytes(udp(stream_packet(0, extended=extended)))[:28]
    for index in range(60):
        kind = index % 4 if index in odd else None
        frame = bytearray(head + stream_packet(index, block_id=8 if kind == 0 else 7, extended=extended))
        frame[19], frame[37], frame[23] = index, frame[37] + (kind == 1), 6 if kind == 2 else 17
        frames.append(bytes(frame) + b"pad" * (kind == 3))
    blocks = (packet(frame, 10**9 + 250_000 * index) for index, frame in enumerate(frames))
    path.write_bytes(section(1) + b"".join(blocks) if is_pcapng else pcap(frames))
    with RawPcapReader(str(path)) as reader:
        twins = [(number, Ether(frame).getlayer(UDP)) for number, (frame, _) in enumerate(reader, 1)]
    expected = [(number, 999.75 + number / 4, twin.dport, twin.load) for number, twin in twins if twin]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(window, "WINDOW_BYTES", window_bytes)
        found = [
            (each.number, round(each.time_s, 6), each.destination.port, each.payload) for each in read_datagrams(path)
        ]
    assert found == expected
    assert odd or any(isinstance(item, Train) for item in read_in_bulk(path, Reading()))


FRAMES = [ETHERNET + bytes(udp(DATA[:size])) for size in range(100, 110)]
FILES = {"pcap": pcap(FRAMES), "pcapng": section(1) + b"".join(map(packet, FRAMES))}
FILES["gzip"] = gzip.compress(FILES["pcap"], compresslevel=0)


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("cut", [12, 100, 160])
def test_a_file_that_is_cut_short_keeps_all_before(read, kind, cut):
    datagrams, reading = read(FILES[kind][:-cut])
    assert (len(datagrams), reading.damage) == (9, "the file is cut short")


@pytest.mark.parametrize(
    ("kind", "tail"),
    [
        ("pcap", struct.pack("<4I", 0, 0, 0xFFFF_FFF0, 0)),
        ("pcap", bytes(64)),
        ("pcapng", struct.pack("<3I", 6, 0xFFFF_FFF0, 0)),
        ("pcapng", packet(b"abcd")[:-4] + bytes(4)),
        ("pcapng", packet(b"abcd", interface=3)),
    ],
)
def test_a_corrupt_size_ends_the_reading_and_is_named(read, kind, tail):
    datagrams, reading = read(FILES[kind] + tail)
    assert len(datagrams) == 10
    assert reading.damage.startswith("the file is damaged") and f"byte {len(FILES[kind]):,}" in reading.damage


def test_a_gzip_bomb_is_stopped(read, monkeypatch):
    monkeypatch.setattr(container, "FREE_EXPANSION_BYTES", 1 << 20)
    _, reading = read(gzip.compress(pcap([bytes(200_000)] * 100)))
    assert "500 times" in reading.damage and reading.packets < 100


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"PK\3\4..", "ZIP"),
        (b"hello", "Wireshark"),
        (gzip.compress(b"hi"), "no pcap"),
        (b"\x1f\x8bx", "cut"),
    ],
)
def test_what_is_no_capture_is_refused(read, data, cause):
    with pytest.raises(UserError, match=cause):
        read(data)


def test_scapy_is_loaded_for_rare_links_only_and_neither_prints_nor_sends(tmp_path):
    (tmp_path / "usual").write_bytes(FILES["pcap"])
    (tmp_path / "rare").write_bytes(pcap([PPP() / udp(b"x")], 9))
    script = """
import pathlib, socket, sys
from gvsp_server.testbench.captures.datagrams import read_datagrams
sends = ("socket.sendto", "socket.sendmsg", "socket.connect")
sys.addaudithook(lambda event, about: event in sends and about[0].family != socket.AF_NETLINK and print(event))
for name in ("usual", "rare"):
    print(len(list(read_datagrams(pathlib.Path(name)))), "scapy" in sys.modules, "scapy.all" in sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("10 False False\n1 True False\n", "")
