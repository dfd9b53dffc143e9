"""Harvesters on a GenTL producer, with the interface of `AravisCamera`."""

import os
from contextlib import ExitStack
from pathlib import Path

from genicam import genapi

from gvsp_server.protocol.pixels import PixelFormat
from tools.aravis import Received

_PATIENCE_S = 30


def gentl_producers() -> list[str]:
    folders = filter(None, os.environ.get("GENICAM_GENTL64_PATH", "").split(os.pathsep))
    return [str(path) for folder in folders for path in sorted(Path(folder).glob("*.cti"))]


class Harvesters(ExitStack):
    """Opens the only device that there is."""

    def __init__(self, address: str) -> None:
        from harvesters.core import Harvester
        from harvesters.util import pfnc

        super().__init__()
        pfnc.dict_by_ints[PixelFormat.Error8.value] = "Mono8"  # the recipe in docs/clients.md
        harvester = self.enter_context(Harvester())
        for producer in gentl_producers():
            harvester.add_file(producer)
        harvester.update()
        self.acquirer = self.enter_context(harvester.create())
        self.acquirer.num_buffers = 40
        self.nodes = self.acquirer.remote_device.node_map
        assert self.get("GevCurrentIPAddress") == address
        self.start, self.stop = self.acquirer.start, self.acquirer.stop

    def get(self, name: str) -> str:
        return str(self.nodes.get_node(name).to_string())

    def set(self, name: str, value: object) -> None:
        self.nodes.get_node(name).from_string(str(int(value) if isinstance(value, bool) else value))

    def execute(self, name: str) -> None:
        self.nodes.get_node(name).execute()

    def receive(self) -> Received:
        with self.acquirer.fetch(timeout=_PATIENCE_S) as buffer:
            image = buffer.payload.components[0]
            size = image.width, image.height
            has_chunks = hasattr(self.nodes, "ChunkTimestamp") and genapi.is_readable(self.nodes.ChunkTimestamp)
            self._chunks = {"ChunkTimestamp": self.get("ChunkTimestamp")} if has_chunks else {}
            return Received(
                image.data_format_value, *size, buffer.timestamp, buffer.module.frame_id, image.data.tobytes()
            )

    def chunk(self, _: Received, name: str) -> str:
        """Of the last image."""
        return self._chunks[name]
