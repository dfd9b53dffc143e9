"""Finds the IPv4 packet in a frame. The usual link layers are stepped over by hand, as scapy takes 100 µs a frame."""

import logging
from functools import cache
from importlib import import_module
from typing import Any

ETHERNET, COOKED_V1, COOKED_V2 = 1, 113, 276
IPV4 = b"\x08\x00"

_TYPED = {ETHERNET: (12, 14), COOKED_V1: (14, 16), COOKED_V2: (0, 20)}
"""By link type: where the EtherType is, and where the header ends."""
_BARE = {0: 4, 108: 4, 12: 0, 14: 0, 101: 0, 228: 0}
"""Loopback and raw IP, by link type: where the header ends."""
_VLAN_TAGS = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
_MAX_VLAN_TAGS = 8
_WRAPPERS = (b"\x88\x47", b"\x88\x64")  # MPLS and PPPoE
_SNAP = b"\xaa\xaa\x03"
_SCAPY_LAYERS = ("layers.l2", "layers.inet", "layers.ppp", "layers.dot11", "layers.ppi", "contrib.mpls")


def find_ip(link_type: int, frame: bytes, *, asks_scapy: bool = True) -> int | None:
    """Where the IP header should start, if the frame has one."""
    if link_type in _BARE:
        return _BARE[link_type]
    if link_type not in _TYPED:
        return _ask_scapy(link_type, frame) if asks_scapy else None
    type_at, start = _TYPED[link_type]
    for _ in range(_MAX_VLAN_TAGS + 1):
        ether_type = frame[type_at : type_at + 2]
        if ether_type == IPV4:
            return start
        if ether_type not in _VLAN_TAGS:
            is_wrapped = ether_type in _WRAPPERS or frame.startswith(_SNAP, start)
            return _ask_scapy(link_type, frame) if is_wrapped and asks_scapy else None
        type_at, start = start + 2, start + 4
    return None


def is_known(link_type: int) -> bool:
    return link_type in _TYPED or link_type in _BARE or link_type in _dissectors()


@cache
def _dissectors() -> dict[int, Any]:
    logging.getLogger("scapy.runtime").disabled = logging.getLogger("scapy.loading").disabled = True
    from scapy.config import conf

    conf.route_autoload = conf.route6_autoload = False
    for name in _SCAPY_LAYERS:
        import_module(f"scapy.{name}")
    return dict(conf.l2types.num2layer)


def _ask_scapy(link_type: int, frame: bytes) -> int | None:
    if link_type not in _dissectors():
        return None
    try:
        packet = _dissectors()[link_type](frame).getlayer("IP")
    except Exception:  # its dissectors raise whatever a malformed frame runs them into
        return None
    start = frame.find(packet.original) if packet is not None else -1
    return start if start >= 0 else None
