"""The newest depth image in full: one point of it, or all of it as files."""

import io
import json
import threading
import zipfile
from collections.abc import Iterator
from typing import Any

import cv2
import numpy as np
from flask import Response
from numpy.typing import NDArray
from werkzeug.exceptions import BadRequest, Conflict, TooManyRequests

from gvsp_server.sensor.frames import Depth
from gvsp_server.vision.point_cloud import PointCloud, Reprojection
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE
from gvsp_server.web.bodies import query_value
from gvsp_server.web.guards import one_at_a_time
from gvsp_server.web.gui_api.depth_views import camera_of
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, NUMBER, array_of, record

ROUTES = Routes("gui")
_ZIP = "application/zip"
_SHARE = NUMBER | {"minimum": 0, "maximum": 1, "default": 0.5}
_NO_DEPTH = {409: "There is no depth image yet."}
_MEASURED = {"point_m": array_of(NUMBER), "error_m": NUMBER, "disparity_px": NUMBER, "confidence": NUMBER}
_packing = threading.Lock()


@ROUTES.add(
    "GET",
    "/depth/point",
    response=record(is_measured=BOOLEAN, optional=_MEASURED),
    query={"x": _SHARE, "y": _SHARE},
    refusals=_NO_DEPTH,
)
def get_point(call: Call) -> Any:
    """Gives the point that the newest depth image has at these shares of its width and height."""
    x, y = query_value("x", float, 0.5), query_value("y", float, 0.5)
    if not (0 <= x <= 1 and 0 <= y <= 1):
        raise BadRequest(f"x and y must be from 0 to 1, not {x} and {y}")
    depth = _newest(call)
    camera, images = camera_of(depth), depth.images
    column, row = (min(int(share * side), side - 1) for share, side in zip((x, y), camera.size, strict=True))
    if not (disparity_px := int(images.disparity[row, column]) * DISPARITY_SCALE):
        return {"is_measured": False}
    ray_px = column + 0.5 - camera.principal_u, row + 0.5 - camera.principal_v, camera.focal_px
    point_m = [part * camera.baseline_m / disparity_px for part in ray_px]
    return {
        "is_measured": True,
        "point_m": point_m,
        "error_m": point_m[2] * int(images.error[row, column]) * DISPARITY_SCALE / disparity_px,
        "disparity_px": disparity_px,
        "confidence": int(images.confidence[row, column]) / 255,
    }


@ROUTES.add("GET", "/depth/snapshot.zip", other_types=(_ZIP,), refusals=_NO_DEPTH)
def download_snapshot(call: Call) -> Any:
    """Gives the newest depth images with their pair, their point cloud and their calibration."""
    depth, archive = _newest(call), io.BytesIO()
    refusal = TooManyRequests("another snapshot is being packed", retry_after=1)
    with one_at_a_time(_packing, refusal), zipfile.ZipFile(archive, "w") as files:
        for name, data in _files(depth):
            files.writestr(name, data)
    return Response(archive.getvalue(), mimetype=_ZIP, headers={"Content-Disposition": "attachment"})


def _newest(call: Call) -> Depth:
    if (depth := call.system.sensor.previews.depth) is None:
        raise Conflict("there is no depth image yet")
    return depth


def _files(depth: Depth) -> Iterator[tuple[str, bytes]]:
    camera, frame = camera_of(depth), depth.frame
    for name, image in {"left": frame.left, "right": frame.right, **vars(depth.images)}.items():
        yield f"{name}.png", _png(image)
    reprojection = Reprojection(camera.focal_px, camera.baseline_m, (camera.principal_u, camera.principal_v))
    cloud = PointCloud.from_disparity(depth.images.disparity * np.float32(DISPARITY_SCALE), reprojection, frame.left)
    yield "cloud.ply", cloud.to_ply()
    about = {"timestamp_ns": frame.taken.timestamp_ns, "disparity_scale": DISPARITY_SCALE, **vars(reprojection)}
    yield "disparity.json", json.dumps(about, indent=2).encode()


def _png(image: NDArray[Any]) -> bytes:
    return cv2.imencode(".png", image[..., ::-1] if image.ndim == 3 else image)[1].tobytes()
