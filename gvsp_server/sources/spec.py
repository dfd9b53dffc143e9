"""From what the user wrote after --source to the source itself. Each kind is imported only when it is chosen."""

import os
import re
import stat
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from gvsp_server.errors import UserError
from gvsp_server.sources.source import Head, Source
from gvsp_server.sources.views import DEFAULT_SIZE, Packing, check_size
from gvsp_server.vision.images import Size

if TYPE_CHECKING:
    from gvsp_server.sources.room.motion import Motion

_CHOICES = "give room, wall, pattern, webcam[:N], a folder, an image (such as .png) or a video (such as .mp4)"
_PREFIXES = {"mono": Packing.SINGLE, "sbs": Packing.SIDE_BY_SIDE}
_WEBCAM = re.compile(r"webcam|(?:webcam:|/dev/video)([0-9]{1,2})")

# FFmpeg would also play text files, and follow playlists onto the network.
_VIDEO_SUFFIXES = {
    *(".avi", ".flv", ".gif", ".h264", ".h265", ".m2ts", ".m4v", ".mjpeg", ".mjpg", ".mkv"),
    *(".mov", ".mp4", ".mpeg", ".mpg", ".mts", ".ogv", ".ts", ".webm", ".wmv", ".y4m"),
}


@dataclass(frozen=True)
class _Request:
    target: str
    head: Head
    packing: Packing | None
    size: Size | None
    calibration: Path | None
    motion: str | None

    @property
    def path(self) -> Path:
        # The shell leaves a tilde alone when it follows a prefix.
        return Path(os.path.expanduser(self.target))  # noqa: PTH111 - Path.expanduser raises on an unknown user


@dataclass(frozen=True)
class _Kind:
    name: str
    open: Callable[[_Request], Source]
    options: frozenset[str]


def open_source(
    spec: str, head: Head, *, size: Size | None = None, calibration: Path | None = None, motion: str | None = None
) -> Source:
    """Opens `room`, `wall`, `pattern`, a folder, an image, a video or a webcam. Raises `UserError` for bad input.

    A video or webcam is taken as side by side unless `mono:` precedes it, and an image as one view unless `sbs:` does.
    """
    prefix, colon, rest = spec.partition(":")
    packing = _PREFIXES.get(prefix) if colon else None
    request = _Request(rest if packing else spec, head, packing, size, calibration, motion)
    kind = _kind_of(request)
    given = {"mono: or sbs:": packing, "--size": size, "--calibration": calibration, "--motion": motion}
    for option, value in given.items():
        if value is not None and option not in kind.options:
            raise UserError(f"{request.target}: {option} does not apply to {kind.name}; leave it out")
    if size is not None:
        check_size(size, "--size")
    return kind.open(request)


def _kind_of(request: _Request) -> _Kind:
    if not request.target:
        raise UserError(f"--source is empty; {_CHOICES}")
    if request.target in _BUILT_IN:
        return _BUILT_IN[request.target]
    if _webcam_index(request) is not None:
        return _LIVE
    from gvsp_server.sources.decoding import IMAGE_SUFFIXES
    from gvsp_server.sources.folders import within

    try:
        mode = request.path.stat().st_mode
        cause = "is not a known kind of image or video"
    except (OSError, ValueError) as error:
        mode, cause = 0, f"cannot be opened ({getattr(error, 'strerror', error)})"
        if isinstance(error, FileNotFoundError) and (twin := within(Path(), request.path)).exists():
            raise UserError(f"{request.target}: {cause}; on the disk, case or accents differ: {str(twin)!a}") from None
    suffix = request.path.suffix.lower() if stat.S_ISREG(mode) else None
    if stat.S_ISDIR(mode) or suffix in IMAGE_SUFFIXES:
        return _STILLS
    if suffix in _VIDEO_SUFFIXES:
        return _VIDEO
    raise UserError(f"{request.target}: {cause}; {_CHOICES}")


def _webcam_index(request: _Request) -> int | None:
    # Links such as those in /dev/v4l/by-id are the names that survive a reboot.
    match = _WEBCAM.fullmatch(
        os.path.realpath(request.target) if request.target.startswith("/dev/") else request.target
    )
    return int(match[1] or 0) if match else None


def _open_simulation(request: _Request) -> Source:
    from gvsp_server.sources.room.source import RoomSource, WallSource

    motion = _motion("still" if request.motion is None else request.motion)
    source = WallSource if request.target == "wall" else RoomSource
    return source(request.head, size=request.size or DEFAULT_SIZE, motion=motion)


def _motion(name: str) -> "Motion":
    from gvsp_server.sources.room.motion import MOTIONS

    if name in MOTIONS:
        return MOTIONS[name]
    if not os.path.exists(path := os.path.expanduser(name)):  # noqa: PTH110, PTH111 - Path's raise on odd names
        raise UserError(f"--motion: there is no {name!r}; choose from {', '.join(MOTIONS)}, or name a TUM file")
    from gvsp_server.sources.room.paths import Replay
    from gvsp_server.sources.tum import read_tum

    return Replay.of(read_tum(Path(path)), path)


def _open_pattern(request: _Request) -> Source:
    from gvsp_server.sources.pattern import PatternSource

    return PatternSource(request.head, request.size or DEFAULT_SIZE)


def _open_stills(request: _Request) -> Source:
    from gvsp_server.sources.recorded import open_stills

    return open_stills(request.path, request.packing, request.head, request.calibration)


def _open_video(request: _Request) -> Source:
    from gvsp_server.sources.recorded import open_video

    return open_video(request.path, request.packing or Packing.SIDE_BY_SIDE, request.head, request.calibration)


def _open_webcam(request: _Request) -> Source:
    from gvsp_server.sources.recorded import open_webcam

    index, packing = _webcam_index(request) or 0, request.packing or Packing.SIDE_BY_SIDE
    return open_webcam(index, request.size, packing, request.head, request.calibration)


_RECORDED = frozenset({"mono: or sbs:", "--calibration"})
_STILLS = _Kind("image files", _open_stills, _RECORDED)
_VIDEO = _Kind("a video file", _open_video, _RECORDED)
_LIVE = _Kind("a webcam", _open_webcam, _RECORDED | {"--size"})
_BUILT_IN = {
    "room": _Kind("the simulated room", _open_simulation, frozenset({"--size", "--motion"})),
    "wall": _Kind("the simulated wall", _open_simulation, frozenset({"--size", "--motion"})),
    "pattern": _Kind("the pattern", _open_pattern, frozenset({"--size"})),
}
