"""The image side of the adjustment: how well a pose of the target explains one view's pixels."""

from dataclasses import dataclass

import numpy as np

from gvsp_server.vision.calibration import Lens
from gvsp_server.vision.hand_eye.problem import RightCamera, Setup, View
from gvsp_server.vision.intrinsics import slopes_by_lens
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.projection import project, project_with_slopes


@dataclass(frozen=True, eq=False)
class Sighting:
    """The points that one camera saw in one view."""

    points_m: Floats
    pixels: Floats
    right: RightCamera | None = None

    def misses_px(self, lens: Lens, left_from_target: Pose) -> Floats:
        lens, camera_from_target = self._camera(lens, left_from_target)
        return self.pixels - project(lens, camera_from_target.apply(self.points_m))

    def linearise(self, lens: Lens, left_from_target: Pose, lens_unknowns: int) -> Floats:
        """A row per coordinate: its slopes by a turn and a shift in the target's frame and by the lens; its miss."""
        lens, camera_from_target = self._camera(lens, left_from_target)
        in_camera_m = camera_from_target.apply(self.points_m)
        pixels, slopes = project_with_slopes(lens, in_camera_m)
        by_shift = slopes @ camera_from_target.rotation
        by_turn = np.cross(self.points_m[:, None], by_shift)
        by_lens = np.zeros((*pixels.shape, lens_unknowns))
        if lens_unknowns and self.right is None:
            by_lens = slopes_by_lens(lens, in_camera_m)[..., :lens_unknowns]
        return np.dstack([by_turn, by_shift, by_lens, self.pixels - pixels]).reshape(pixels.size, -1)

    def _camera(self, lens: Lens, left_from_target: Pose) -> tuple[Lens, Pose]:
        if self.right is None:
            return lens, left_from_target
        return self.right.lens, self.right.right_from_left @ left_from_target


def sightings_of(view: View, setup: Setup, seen: Pose, turn: Floats, turns: Floats) -> list[Sighting]:
    """`turn` renumbers the left detection. Of `turns`, the right one takes that which suits `seen`."""
    points_m, left, right = setup.target.points_m, view.left, view.right
    sightings = [Sighting(points_m[left.seen] @ turn[:3, :3], left.pixels[left.seen])]
    if setup.right is not None and right is not None and right.found:
        options = (Sighting(points_m[right.seen] @ t[:3, :3], right.pixels[right.seen], setup.right) for t in turns)
        sightings.append(min(options, key=lambda option: float(np.sum(option.misses_px(setup.lens, seen) ** 2))))
    return sightings
