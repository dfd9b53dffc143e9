"""`discover`: lists the GigE Vision devices in reach."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from gvsp_server.testbench.client import Discovered

_HEADINGS = ("ADDRESS", "MAC", "VENDOR", "MODEL", "SERIAL", "NAME", "INTERFACE")
_EXIT_NONE_FOUND = 1


@click.command()
@click.argument("addresses", metavar="[ADDRESS]...", nargs=-1)
@click.option("--interface", metavar="NAME", help="Broadcast on this interface only.")
@click.option("--json", "as_json", is_flag=True, help="Print all that the devices tell, as JSON.")
def command(addresses: tuple[str, ...], interface: str | None, as_json: bool) -> int:
    """List the GigE Vision devices in reach.

    Broadcasts on every interface, loopback included, or asks only each ADDRESS (IP or IP:PORT).
    Exits with 1 if no device answers, or one of the addresses does not.
    """
    from gvsp_server.testbench.client import discover
    from gvsp_server.testbench.client.route import parse_address
    from gvsp_server.testbench.client.text import aligned

    devices = discover(addresses, interface)
    if as_json:
        click.echo(json.dumps([_as_json(device) for device in devices], indent=2, default=str))
    elif devices:
        click.echo("\n".join(aligned([_HEADINGS, *map(_as_row, devices)])))
    for device in devices:
        if not device.is_reachable:
            subnet = f"{device.address}/{device.identity.netmask}"
            click.echo(
                f"{subnet} is in no subnet of {device.interface}; give that an address there to connect", err=True
            )
    answered = {device.endpoint for device in devices}
    if silent := [address for address in addresses if parse_address(address) not in answered]:
        click.echo(f"no answer from {', '.join(silent)}", err=True)
    elif not devices:
        click.echo("no device answered; check cable and firewall, or give the address of one behind a router", err=True)
    return _EXIT_NONE_FOUND if silent or not devices else 0


def _as_row(device: "Discovered") -> tuple[str, ...]:
    ack = device.identity
    return device.address, ack.mac, ack.vendor, ack.model, ack.serial, ack.user_name, device.interface


def _as_json(device: "Discovered") -> dict[str, object]:
    place = {"address": device.address, "interface": device.interface, "reachable": device.is_reachable}
    return asdict(device.identity) | place
