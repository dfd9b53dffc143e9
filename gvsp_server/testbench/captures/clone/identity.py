"""Who a clone says it is: the recorded camera, but for what the user asks otherwise."""

from collections.abc import Mapping
from contextlib import suppress

from genicam_xml.nodemap import Description, GenApiError
from gvsp_server.errors import UserError
from gvsp_server.gige.identity import TEXT_FIELDS, Identity, check_mac, mac_for
from gvsp_server.gige.registers import Register, constant
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.testbench.captures.device import Device

_UNKNOWN = {
    "vendor": "Unknown",
    "model": "Clone",
    "version": "0",
    "vendor_info": "Cloned from a capture",
    "serial": "0",
}
_MAC_BYTES = 8
_VENDOR_PREFIX = len("00:00:00")


def recorded_mac(device: Device) -> str | None:
    data = device.memory.read(Bootstrap.MAC_HIGH, _MAC_BYTES)
    return data[2:].hex(":") if data else None


def recorded_serial(device: Device) -> str:
    return device.text(*TEXT_FIELDS["serial"])


def identity_of(device: Device, wishes: Mapping[str, str]) -> Identity:
    """`wishes` are by the names of the identity's fields. The recorded texts are tidied, for people and for the XML."""
    known = {name: device.text(*field) for name, field in TEXT_FIELDS.items()}
    if device.xml and not (known["vendor"] and known["model"]):  # the client came without a discovery
        with suppress(GenApiError):
            xml = Description.parse(device.xml.data)
            known |= {"vendor": known["vendor"] or xml.vendor, "model": known["model"] or xml.model}
    texts = {name: _tidied(known[name], size) or _UNKNOWN[name] for name, (_, size) in TEXT_FIELDS.items()}
    mac = made_up = mac_for(wishes.get("serial", texts["serial"]))
    with suppress(UserError):
        check_mac(recorded := recorded_mac(device) or "")
        # Another serial number is another camera, but some clients list only those with their vendor's prefix.
        mac = recorded[:_VENDOR_PREFIX] + made_up[_VENDOR_PREFIX:] if _is_another(device, wishes) else recorded
    return Identity(**{**texts, "mac": mac, **wishes})


def recorded_identity_registers(device: Device, wishes: Mapping[str, str]) -> list[Register]:
    """On the wire, each field is as recorded to the byte, even if it is empty or no UTF-8."""
    fields = [field for name, field in TEXT_FIELDS.items() if name not in wishes]
    if "mac" not in wishes and not _is_another(device, wishes) and recorded_mac(device):
        fields.append((Bootstrap.MAC_HIGH, _MAC_BYTES))
    known = [(address, size, device.memory.read_known(address, size)) for address, size in fields]
    return [constant(address, data.ljust(size, b"\0")) for address, size, data in known if data]


def _is_another(device: Device, wishes: Mapping[str, str]) -> bool:
    return wishes.get("serial", recorded_serial(device)) != recorded_serial(device)


def _tidied(text: str, size: int) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text).encode()[:size].decode(errors="ignore")
