"""Puts scene, projector, lenses and imagers together."""

from dataclasses import replace
from functools import partial

from gvsp_server.sources.room.atlas import Textures
from gvsp_server.sources.room.imager import Imager
from gvsp_server.sources.room.mesh import Mesh
from gvsp_server.sources.room.motion import HOME
from gvsp_server.sources.room.optics import Optics
from gvsp_server.sources.room.plates import Plate
from gvsp_server.sources.room.projector import Projector
from gvsp_server.sources.room.scenes import SCENES
from gvsp_server.sources.room.settings import Lamplight, Scenery
from gvsp_server.sources.room.staging import Staging
from gvsp_server.sources.source import Exposure, RawPair
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.crew import Crew
from gvsp_server.vision.pose import Pose
from gvsp_server.vision.rectification import Rectifier


class Simulation:
    """Slow to make, and for one thread at a time. After a move, the crew renders the two views side by side."""

    def __init__(self, scenery: Scenery, rig: StereoCalibration, crew: Crew, *, colour: bool) -> None:
        scene, rectifier = SCENES[scenery.place](), Rectifier(rig)
        mesh, textures = Mesh.of(scene.solids), Textures(scene, HOME, colour=colour, seed=scenery.seed)
        self._textures, self._projector = textures, Projector(mesh, rectifier.camera)
        self._stage = partial(Staging, mesh, lighting=textures.lighting, colour=colour)
        self._staging, self._camera_from_left = self._stage(()), rectifier.rectified_from_left
        self._fit(rig)
        self._imager, self._colour, self._crew = Imager(scenery.seed), colour, crew

    def arrange(self, plates: tuple[Plate, ...], rig: StereoCalibration) -> None:
        """For the captures from now on."""
        if plates != self._staging.plates:
            self._staging = self._stage(plates)
            self._projector.shine_on(self._staging.mesh)
            for optics in (self._left, self._right):
                optics.show(self._staging)
        if rig != self._rig:
            self._fit(rig)

    def _fit(self, rig: StereoCalibration) -> None:
        self._rig, optics = rig, partial(Optics, self._staging, self._textures, self._projector)
        self._left = optics(rig.left, rig.size, self._camera_from_left)
        self._right = optics(rig.right, rig.size, self._camera_from_left @ rig.right_from_left.inverse())

    def rehearse(self, world_from_camera: Pose, projector_share: float) -> None:
        """Renders ahead, so that the first capture is as quick as any other."""
        for optics in (self._left, self._right):
            optics.light(world_from_camera, projector_share)

    def capture(
        self, world_from_camera: Pose, lamplight: Lamplight, exposure: Exposure, *, with_right: bool
    ) -> RawPair:
        gains = lamplight.gains(colour=self._colour)
        # Light has only 16 bits. So the strongest source stays as it is rendered, and the exposure makes up for it.
        strongest = max(*gains, exposure.projector_share) or 1.0
        mix = exposure.projector_share / strongest, tuple(gain / strongest for gain in gains)
        exposure = replace(exposure, time_s=exposure.time_s * strongest)
        if with_right and not self._right.has_seen(world_from_camera):
            self._crew.run(partial(optics.light, world_from_camera, *mix) for optics in (self._left, self._right))
        return RawPair(
            self._imager.expose(self._left.light(world_from_camera, *mix), exposure),
            self._imager.expose(self._right.light(world_from_camera, *mix), exposure) if with_right else None,
        )
