"""The rectification in force, which may change between any two frames."""

import logging
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gvsp_server.sensor.stereo_calibration.adjustments import FORMAT, Adjustments, file_name, from_document, to_document
from gvsp_server.sensor.system.folder import StateFolder
from gvsp_server.sensor.system.records import Record
from gvsp_server.sources.source import RawPair, Source
from gvsp_server.vision.calibration import StereoCalibration
from gvsp_server.vision.images import Image8
from gvsp_server.vision.rectification import Rectifier

log = logging.getLogger(__name__)

_SIMILAR_FOCAL = 0.05
"""Lenses within this share of the source's focal lengths keep its view, so that what clients have read stays true."""


class Rectified(NamedTuple):
    left: Image8
    right: Image8 | None
    rectifier: Rectifier


class Rectification:
    def __init__(self, source: Source) -> None:
        self._source, self.factory = source, source.calibration
        self.rectifier = self._factory_rectifier = Rectifier(self.factory)
        self.adjustments = Adjustments()
        self.changing = threading.RLock()
        """Held by whoever derives new adjustments from the present ones."""
        self.on_pair: list[Callable[[Rectified], None]] = []
        """Called on the camera's thread with whatever it takes."""
        self.on_recalibration: list[Callable[[], None]] = []
        """Called when a manual calibration has come or gone. Self-calibration leaves the left image as it is."""
        self._record, self._about = Record(None, "", FORMAT), ""

    @property
    def calibration(self) -> StereoCalibration:
        return self.adjustments.applied_to(self.factory)

    @property
    def offset_px(self) -> float:
        """How far self-calibration has moved the rows."""
        return self.adjustments.twist.offset_px(self.rectifier.camera)

    def status(self) -> dict[str, object]:
        return {"selfcalib_counter": self.adjustments.counter, "selfcalib_offset": round(self.offset_px, 2)}

    def rectify(self, raw: RawPair) -> Rectified:
        rectifier = self.rectifier
        pair = Rectified(rectifier.left(raw.left), None if raw.right is None else rectifier.right(raw.right), rectifier)
        for listener in self.on_pair:
            listener(pair)
        return pair

    def prepare(self) -> None:
        _build_maps(self.rectifier)

    def restore(self, folder: StateFolder | None, model: str) -> None:
        """At boot. From then on, changes are saved there."""

        def parse(document: dict[str, Any]) -> tuple[Adjustments, Rectifier]:
            adjustments = from_document(document, self.factory.size)
            return adjustments, self.rectifier_for(adjustments)

        name = file_name(model, self._source, is_rectified=self._factory_rectifier.is_idle)
        self._record, self._about = Record(folder, name, FORMAT), f"{model}, {self._source.description}"
        self.adjustments, self.rectifier = self._record.load(parse) or (self.adjustments, self.rectifier)

    def report_boot(self) -> None:
        if self.adjustments.manual:
            log.info("a saved calibration applies, with an error of %.2f px", self.adjustments.error_px)
        self.report_offset()

    def report_offset(self) -> None:
        counter = self.adjustments.counter
        log.info("Current self-calibration offset is %.2f, update counter is %d", self.offset_px, counter)

    def rectifier_for(self, adjustments: Adjustments) -> Rectifier:
        """Raises `ValueError` for what cannot be a side-by-side rig."""
        rig, view = adjustments.manual or self.factory, self._factory_rectifier
        lenses = (rig.left, self.factory.left), (rig.right, self.factory.right)
        if any(abs(new.fx - old.fx) > _SIMILAR_FOCAL * old.fx for new, old in lenses):
            view = Rectifier(rig)
        return view if adjustments == Adjustments() else Rectifier(adjustments.applied_to(self.factory), like=view)

    def save(self, adjustments: Adjustments) -> None:
        """For the next boot. Raises `OSError`."""
        if adjustments == Adjustments():
            self._record.remove()
        else:
            self._record.save({"source": f"{self._about}, {self.factory.size}", **to_document(adjustments)})

    def apply(self, adjustments: Adjustments) -> None:
        """Every frame that is begun afterwards has them. The maps are built on the caller's thread."""
        with self.changing:
            rectifier, is_recalibration = self.rectifier_for(adjustments), adjustments.manual != self.adjustments.manual
            _build_maps(rectifier)
            self.rectifier, self.adjustments = rectifier, adjustments
            self.report_offset()
        for listener in self.on_recalibration if is_recalibration else ():
            listener()


def _build_maps(rectifier: Rectifier) -> None:
    """The first image does that, and no client should have to wait for it."""
    width, height = rectifier.camera.size
    for rectify in (rectifier.left, rectifier.right):
        rectify(np.zeros((height, width), np.uint8))
