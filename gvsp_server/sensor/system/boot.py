"""Makes the sensor of one boot from what is stored, and has it store what it must."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from gvsp_server.errors import UserError
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.dynamics.slam_node import MAP_FILE
from gvsp_server.sensor.node import Node, Values
from gvsp_server.sensor.sensor import Hardware, Sensor
from gvsp_server.sensor.system.folder import StateFolder
from gvsp_server.sensor.system.state import State

log = logging.getLogger(__name__)

NODE_ALIASES = {"rc_camera": StereoCamera.name}
"""Today's names for the manual's."""


def boot(hardware: Hardware, folder: StateFolder, initial: Mapping[str, Values]) -> Sensor:
    """Saved parameters win over the initial ones."""
    try:
        if folder.state.firmware.will_switch:
            folder.update(_with_firmware_switched)
            folder.remove(MAP_FILE)  # second, so that a switch which fails costs nothing
    except OSError as error:
        log.error("cannot switch the firmware: %s is not writable (%s)", folder.path, error.strerror)
    state = folder.state
    identity = replace(hardware.identity, version=state.firmware.device_version)
    sensor = Sensor(replace(hardware, identity=identity), state.licence, state.user_name, folder)
    for name, values in initial.items():
        _apply_initial(sensor, name, values)
    for node in sensor.nodes.values():
        if sensor.is_licensed(node):
            _apply_saved(node, state.parameters.get(node.name, {}))
        node.store = partial(_store, folder, node)
    sensor.dynamics.slam.folder = folder
    sensor.device.addressing.settings = state.network
    for part in (sensor.device.addressing, sensor.device.user_name):
        part.on_write.append(partial(_store_network, folder, sensor))
    return sensor


def _with_firmware_switched(state: State) -> State:
    return replace(state, firmware=state.firmware.booted(), parameters={})


def _apply_initial(sensor: Sensor, name: str, values: Values) -> None:
    node = sensor.nodes.get(NODE_ALIASES.get(name, name))
    if node is None:
        raise UserError(f"--config: there is no node {name!r}; there are {', '.join([*NODE_ALIASES, *sensor.nodes])}")
    try:
        allowed = node.with_values(
            {key: value for key, value in values.items() if not node.lacks_licence_for(key, value)}
        )
        if sensor.is_licensed(node):
            node.set(**allowed)
    except ValueError as error:
        raise UserError(f"--config: {error}") from error


def _apply_saved(node: Node, saved: Values) -> None:
    """What does not fit this source or licence stays in the file, for a start at which it does."""
    usable = {}
    for name, value in saved.items():
        try:
            node.with_values({name: value})
            usable[name] = value
        except ValueError as error:
            log.warning("a saved parameter is not applied: %s", error)
    node.set(**usable)


def _store(folder: StateFolder, node: Node, values: Values | None) -> None:
    folder.update(lambda state: state.with_parameters(node, values))


def _store_network(folder: StateFolder, sensor: Sensor) -> None:
    device = sensor.device
    try:
        folder.update(lambda state: replace(state, network=device.addressing.settings, user_name=str(device.user_name)))
    except OSError as error:
        log.error("the network settings and the name will not outlast a reboot: %s", error.strerror)
