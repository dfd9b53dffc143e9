"""Saves a capture's XML files and images."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from genicam_xml.nodemap import MAX_XML_BYTES, Description, GenApiError
from genicam_xml.nodemap.description import unpack
from gvsp_server.errors import UserError
from gvsp_server.protocol.gvsp import CHUNKS_APPENDED, PayloadType
from gvsp_server.protocol.multipart import Part
from gvsp_server.testbench.captures.block import Block
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.inspection.feature_index import CapturedPort
from gvsp_server.testbench.captures.inspection.naming import MAX_XML_FILES, Descriptions
from gvsp_server.testbench.client.chunk_images import ChunkImages
from gvsp_server.testbench.client.encodings import ENCODINGS, format_name
from gvsp_server.testbench.client.image import Image, UndecodableError

_EXTENSIONS: dict[int, str] = {PayloadType.JPEG: "jpg", PayloadType.JPEG_2000: "j2k", PayloadType.H264: "h264"}
_MAX_NAME_LETTERS = 80


@dataclass
class Extracted:
    folder: Path
    xml_files: int = 0
    images: int = 0
    raw_files: int = 0
    skipped_blocks: int = 0
    """Incomplete, or truncated by the snap length."""


class Extraction:
    def __init__(self, folder: Path, given: Description | None) -> None:
        self.totals = Extracted(folder)
        self._given, self._unpacked_bytes = given, 0
        self._descriptions = Descriptions()
        self._chunk_images: dict[str, ChunkImages | None] = {}

    def save_block(self, block: Block, device: Device) -> None:
        if not block.is_complete or block.is_truncated:
            self.totals.skipped_blocks += 1
            return
        # Block ids repeat, but no two blocks begin in one packet.
        stem, parts = f"{device.address}-{block.number:08}-block{block.block_id}", block.parts
        kind = (block.payload_type or 0) & ~CHUNKS_APPENDED
        if kind == PayloadType.MULTI_PART and parts:
            for index, part in enumerate(parts):
                if part.offset < len(block.data) and part.size:
                    self._save_part(f"{stem}-part{index}", block, part)
        elif parts and parts[0].width:
            self._save_part(stem, block, parts[0])
            if block.payload_type not in (PayloadType.IMAGE, PayloadType.MULTI_ZONE):
                self._save_raw(f"{stem}-chunks.raw", block.data[parts[0].size :])
        else:
            self._save_raw(f"{stem}.{_EXTENSIONS.get(kind, 'raw')}", block.data)
            finder = self._finder(device) if kind == PayloadType.CHUNK_DATA else None
            if finder and (image := finder.find(block.data, block.trailer or b"")):
                self._save_part(stem, block, Part(*image))

    def save_xml(self, device: Device) -> None:
        """Unzipped, or as it is if that fails or the files before have unpacked to too much."""
        if not (xml := device.xml):
            return
        stem = re.sub(r"\.(xml|zip)$", "", re.split(r"[/\\]", xml.name)[-1], flags=re.IGNORECASE)
        stem = re.sub(r"[^A-Za-z0-9_-]", "_", stem)[:_MAX_NAME_LETTERS] or "device"
        extension, data = "zip" if xml.data.startswith(b"PK") else "xml", xml.data
        if self._unpacked_bytes < MAX_XML_FILES * MAX_XML_BYTES:
            try:
                extension, data = "xml", unpack(xml.data)
                self._unpacked_bytes += len(data)
            except GenApiError:
                self._unpacked_bytes += MAX_XML_BYTES
        self._write(f"{device.address}-{stem}.{extension}", data)
        self.totals.xml_files += 1

    def _finder(self, device: Device) -> ChunkImages | None:
        if device.address not in self._chunk_images and len(self._chunk_images) < MAX_XML_FILES:
            description = self._given
            with suppress(GenApiError):
                description = self._descriptions.parse(xml.data) if (xml := device.xml) else description
            port = CapturedPort(device.memory)
            self._chunk_images[device.address] = ChunkImages(description, port) if description else None
        return self._chunk_images.get(device.address)

    def _save_part(self, stem: str, block: Block, part: Part) -> None:
        data = block.data[part.offset : part.offset + part.size]
        with suppress(UndecodableError):
            if image := Image.from_part(block.block_id, 0, part, data):
                self._write(f"{stem}.png", image.to_png())
                self.totals.images += 1
                if ENCODINGS[part.pixel_format].is_exact:
                    return
        geometry = f"-{format_name(part.pixel_format)}-{part.width}x{part.height}" if part.width else ""
        self._save_raw(f"{stem}{geometry}.raw", data)

    def _save_raw(self, name: str, data: bytes) -> None:
        self._write(name, data)
        self.totals.raw_files += 1

    def _write(self, name: str, data: bytes) -> None:
        path = self.totals.folder / name
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(f"cannot make the folder {path.parent}: {error.strerror}") from error
        try:
            with path.open("xb") as file:  # which follows no symbolic link either
                file.write(data)
        except FileExistsError:
            raise UserError(f"{path} exists, and is not overwritten; extract into another folder") from None
        except OSError as error:
            with suppress(OSError):
                path.unlink()
            raise UserError(f"cannot write {path}: {error.strerror}") from error
