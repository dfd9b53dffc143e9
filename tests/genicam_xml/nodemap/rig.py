"""XML around a few nodes, a memory to put behind it, and the reference GenApi on the same."""

import random

from genicam import genapi

from genicam_xml.nodemap import Description, NodeMap


def document(nodes: str) -> bytes:
    return f"""<?xml version="1.0" encoding="utf-8"?>
<RegisterDescription xmlns="http://www.genicam.org/GenApi/Version_1_1" ModelName="M" VendorName="V"
    StandardNameSpace="None" SchemaMajorVersion="1" SchemaMinorVersion="1" SchemaSubMinorVersion="0"
    MajorVersion="1" MinorVersion="0" SubMinorVersion="0"
    ProductGuid="00000000-0000-0000-0000-000000000001" VersionGuid="00000000-0000-0000-0000-000000000002">
{nodes}<Port Name="Device"/></RegisterDescription>""".encode()


def register(kind: str, name: str, address: int, more: str = "", *, length: int = 4, access: str = "RW") -> str:
    return (
        f'<{kind} Name="{name}"><Address>{address}</Address><Length>{length}</Length>'
        f"<AccessMode>{access}</AccessMode><pPort>Device</pPort>{more}</{kind}>"
    )


class Memory:
    """Endless. Until it is written, each word holds one of `words`, chosen by its address and the seed."""

    def __init__(self, words=(0,), seed=0):
        self.written = {}
        self.reads = []
        self._words, self._seed = words, seed

    def read(self, address, length):
        self.reads.append(address)
        return bytes(self.written.get(at, self._initial(at)) for at in range(address, address + length))

    def write(self, address, data):
        self.written.update(enumerate(data, address))

    def _initial(self, address):
        return random.Random(address // 4 * 1000 + self._seed).choice(self._words).to_bytes(4)[address % 4]


def load(nodes: str, memory: Memory | None = None) -> NodeMap:
    return NodeMap(Description.parse(document(nodes)), memory or Memory())


class Reference(genapi.AbstractPort):
    def __init__(self, xml: bytes, memory: Memory):
        super().__init__()
        self._memory = memory
        self.nodes = genapi.NodeMap()
        self.nodes.load_xml_from_string(xml.decode())
        self.nodes.connect(self, "Device")

    def __getitem__(self, name):
        return self.nodes.get_node(name)

    def get_access_mode(self):
        return genapi.EAccessMode.RW

    def read(self, address, length):
        return self._memory.read(address, length)

    def write(self, address, data):
        self._memory.write(address, bytes(data))
