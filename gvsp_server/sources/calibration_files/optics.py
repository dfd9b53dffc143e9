"""The optics of one camera or of two: a single camera's file, ViSP's camera XML, or any stereo calibration."""

from collections.abc import Sequence
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.sources.calibration_files.entries import Entries, Entry
from gvsp_server.sources.calibration_files.loading import load_calibration
from gvsp_server.sources.calibration_files.rig import Rig, stated_size
from gvsp_server.sources.calibration_files.search import files_given
from gvsp_server.sources.calibration_files.syntax import read_entries
from gvsp_server.sources.calibration_files.two_cameras import read_one_camera
from gvsp_server.vision.calibration import Lens, LensModel
from gvsp_server.vision.hand_eye.problem import RightCamera
from gvsp_server.vision.images import Size
from gvsp_server.vision.pose import Pose

_VISP_MODELS = {  # the plainest first
    "perspectiveProjWithoutDistortion": (LensModel.RADIAL_TANGENTIAL, ()),
    "perspectiveProjWithDistortion": (LensModel.RADIAL_TANGENTIAL, ("kud",)),
    "ProjWithKannalaBrandtDistortion": (LensModel.FISHEYE, ("k1", "k2", "k3", "k4")),
}


def load_optics(path: Path, size: Size, *, stereo: bool) -> tuple[Lens, RightCamera | None]:
    """Scaled to images of `size`. The other half of a pair of files, as of left.yaml, is read only if `stereo`."""
    paths = files_given(path) if stereo or path.is_dir() else [path]
    if len(paths) == 1:
        listed = read_entries(paths[0])
        entries = Entries.of(listed)
        if camera := _visp_camera(listed) or _plain_camera(entries) or read_one_camera(entries):
            lens, stated = camera
            if min(lens.fx, lens.fy) <= 0:
                raise entries.error("the focal length is not positive", "correct it")
            return Rig(lens, lens, Pose(), stated).fitted_to(size, entries).left, None
    try:
        rig = load_calibration(paths, size)
    except UserError as error:
        if "has no camera matrices" not in str(error):
            raise
        raise UserError(f"{path}: holds no intrinsics; give camera_matrix and distortion, or fx, fy, cx, cy") from None
    return rig.left, RightCamera(rig.right, rig.right_from_left)


def _plain_camera(entries: Entries) -> tuple[Lens, Size | None] | None:
    if "fx" not in entries:
        return None
    spellings = (("fx",), ("fy",), ("cx", "ppx"), ("cy", "ppy"))
    fx, fy, cx, cy = (entries.require(names[0], *names).number() for names in spellings)
    if listed := entries.find("distortion", "distortion_coefficients", "dist_coeffs", "coeffs", "D"):
        distortion = listed.coefficients(0, *LensModel.RADIAL_TANGENTIAL.coefficient_counts).tolist()
    else:
        distortion = [entry.number() if entry else 0.0 for entry in map(entries.find, ("k1", "k2", "p1", "p2", "k3"))]
    return Lens(fx, fy, cx, cy, tuple(distortion)), stated_size(entries)


def _visp_camera(listed: Sequence[Entry]) -> tuple[Lens, Size | None] | None:
    """A file may give several models of its camera, each beginning with its type. The fullest is taken."""
    models: list[list[Entry]] = []
    for entry in listed:
        if entry.name.endswith("camera.model.type"):
            models.append([])
        if models and "camera.model." in entry.name:
            models[-1].append(entry)
    if not models:
        return None
    if len(names := [entry for entry in listed if entry.name.endswith("camera.name")]) > 1:
        raise names[1].error("begins a second camera", "keep only the one that took the images")
    ranks = {name: rank for rank, name in enumerate(_VISP_MODELS)}
    fullest = max(models, key=lambda entries: entries[0].choice(ranks))
    (model, coefficients), values = fullest[0].choice(_VISP_MODELS), _by_last_name(fullest)
    fx, fy, cx, cy, *radial = (values.require(name, name).number() for name in ("px", "py", "u0", "v0", *coefficients))
    return Lens(fx, fy, cx, cy, (*radial, 0.0, 0.0, 0.0, 0.0)[:4], model), stated_size(_by_last_name(listed))


def _by_last_name(listed: Sequence[Entry]) -> Entries:
    return Entries([listed[0].path], ((entry.name.rpartition(".")[2], entry) for entry in listed))
