"""The device that sends a user's frames as they are."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import Any

from gvsp_server.api.engine import Engine
from gvsp_server.api.shutter import Layout, Shutter
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.device import Device
from gvsp_server.gige.identity import Identity
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.server import Server


class FrameEngine(Engine):
    def __init__(self, layout_for: Callable[[Device], Layout[Any]], fps: float) -> None:
        self._layout_for, self._fps = layout_for, fps

    def queued_frames(self) -> int:
        return len(self._feed.queue)

    def unsent_frames(self) -> int:
        """With one for what is still on its way through the link."""
        assert self._setup.supply
        return len(self._feed.queue) + (self._setup.supply.is_queued and not self._server.has_sent_all)

    def _serve(self, stack: ExitStack, identity: Identity, interface: Interface, own: tuple[Binding, ...]) -> None:
        self._served = device = Device(identity, interface, link_speed_mbit=self._setup.link_speed_mbit)
        shutter = Shutter(device, self._feed, self._layout_for(device), self._fps)
        device.describe([*shutter.features(), *own])
        stack.enter_context(self._link)
        self._server = stack.enter_context(closing(Server(device, None, self._link)))
        stack.enter_context(shutter)

    def _device(self) -> Device:
        return self._served
