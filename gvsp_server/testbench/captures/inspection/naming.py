"""Gives the accesses of a session the names and values of features."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from genicam_xml.nodemap import MAX_XML_BYTES, Description, DescriptionError, GenApiError
from genicam_xml.nodemap.description import unpack
from genicam_xml.nodemap.elements import MAX_ELEMENTS_AND_ATTRIBUTES
from gvsp_server.errors import UserError
from gvsp_server.printable import printable
from gvsp_server.protocol import bootstrap_names
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.inspection.feature_index import FeatureIndex
from gvsp_server.testbench.captures.memory import Memory
from gvsp_server.testbench.captures.messages import Access
from gvsp_server.testbench.client.camera import read_file
from gvsp_server.testbench.client.errors import as_user_errors

MAX_XML_FILES = 8
_MAX_NAMES, _REMEMBERED_ACCESSES = 4, 256


class Named(NamedTuple):
    name: str
    value: str
    """Empty for a command that was run, and for a read that brought nothing."""

    def __str__(self) -> str:
        return f"{self.name} = {self.value}" if self.value else self.name


def read_description(path: Path) -> Description:
    try:
        return Description.parse(read_file(path))
    except GenApiError as error:
        raise UserError(f"{path}: {printable(str(error))}") from error


class Descriptions:
    """Parses a capture's XML files. No more are begun once they have reached the limits of a single one."""

    def __init__(self) -> None:
        self._count = self._bytes = self._size = 0

    def parse(self, file: bytes) -> Description:
        if self._count >= MAX_XML_FILES or self._bytes >= MAX_XML_BYTES or self._size >= MAX_ELEMENTS_AND_ATTRIBUTES:
            raise DescriptionError("the capture has too many different ones")
        self._count += 1
        self._bytes += len(text := unpack(file))
        description = Description.parse(text)
        self._size += description.size
        return description


class Dictionary:
    """Which XML serves which device."""

    def __init__(self, devices: Mapping[str, Device], given: Description | None = None) -> None:
        """The given XML is for the devices whose own is missing or broken."""
        self.devices = devices
        self.indexes: dict[str, FeatureIndex] = {}
        self.problems: dict[str, str] = {}
        """By device: why the XML that it sent cannot be used."""
        self._file_spans: dict[str, list[range]] = {}
        self._by_content: dict[bytes | None, FeatureIndex] = {}
        self._problems_by_content: dict[bytes, str] = {}
        self._descriptions = Descriptions()
        for device in devices.values():
            self._add_own(device)
        by_model = {_model(devices[address]): index for address, index in self.indexes.items()}
        for device in (each for each in devices.values() if each.address not in self.indexes):
            if given:
                with as_user_errors():
                    self._by_content[None] = self._by_content.get(None) or FeatureIndex(given, device.memory)
                self.indexes[device.address] = self._by_content[None]
            elif device.discovery and _model(device) in by_model:  # a client reads one model's XML once
                self.indexes[device.address] = by_model[_model(device)]

    def is_in_xml_file(self, device: str, address: int) -> bool:
        return any(address in span for span in self._file_spans.get(device, ()))

    def features_at(self, device: str, address: int) -> list[str]:
        return self.indexes[device].names(address) if device in self.indexes else []

    def name_at(self, device: str, address: int, size: int = 4) -> str:
        if known := bootstrap_names.describe(address, size):
            return known[0]
        if self.is_in_xml_file(device, address):
            return f"the XML file at 0x{address:08X}"
        return next(iter(self.features_at(device, address)), f"0x{address:08X}")

    def _add_own(self, device: Device) -> None:
        xml, spans = device.xml, [(file.address, file.length) for file in device.local_files()]
        spans += [(xml.address, len(xml.data))] if xml else []
        self._file_spans[device.address] = [range(start, start + min(size, MAX_XML_BYTES)) for start, size in spans]
        if not xml:
            return
        if xml.data not in self._by_content and xml.data not in self._problems_by_content:
            try:
                self._by_content[xml.data] = FeatureIndex(self._descriptions.parse(xml.data), device.memory)
            except GenApiError as error:
                self._problems_by_content[xml.data] = str(error)
        if xml.data in self._by_content:
            self.indexes[device.address] = self._by_content[xml.data]
        else:
            self.problems[device.address] = self._problems_by_content[xml.data]


def _model(device: Device) -> tuple[str, ...]:
    known = device.discovery
    return (known.vendor, known.model, known.device_version) if known else ()


class Namer:
    """For one pass: a value may depend on other registers, so it follows the memory as it was at the time."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._memories: dict[str, Memory] = defaultdict(Memory)
        self._named: dict[tuple[str, Access], list[Named]] = {}
        """Since a register last changed. Clients poll the same few, and GenApi is slow."""

    def note(self, device: str, access: Access) -> bool:
        """Returns whether the access told anything new."""
        known = self._dictionary.devices.get(device)
        if not known or not access.is_done or self._dictionary.is_in_xml_file(device, access.address):
            return access.is_done
        if self._memories[device].read(access.address, len(access.data)) == access.data:
            return False
        if known.memory.read(access.address, len(access.data)):  # which keeps to the session's bound
            self._memories[device].write(access.address, access.data)
            self._named.clear()
        return True

    def name(self, device: str, access: Access) -> list[Named]:
        """Several features may share a register."""
        if (key := (device, access)) not in self._named:
            if len(self._named) >= _REMEMBERED_ACCESSES:
                self._named.clear()
            self._named[key] = self._look_up(device, access)
        return self._named[key]

    def _look_up(self, device: str, access: Access) -> list[Named]:
        address, data, index = access.address, access.data, self._dictionary.indexes.get(device)
        raw = bootstrap_names.hexadecimal(data) if data else ""
        if known := bootstrap_names.describe(address, access.size, data):
            return [Named(*known)]
        if not (data and index and index.names(address)):
            return [Named(self._dictionary.name_at(device, address), raw)]
        memory = self._memories[device]
        if not access.is_done:  # the value that was meant
            memory = Memory()
            memory.write(address, data)
        found = index.describe(address, memory, is_write=access.is_write)
        return [Named(name, raw if value is None else value) for name, value in found[:_MAX_NAMES]]
