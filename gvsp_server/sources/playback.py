"""Serves a EuRoC recording: frame by frame like any folder, but at the recorded pace while its IMU is on."""

from dataclasses import replace

import numpy as np

from gvsp_server.sources.euroc import EurocRecording
from gvsp_server.sources.source import Exposure, Head, Imu, RawPair
from gvsp_server.sources.stills import StillsSource
from gvsp_server.sources.views import Packing
from gvsp_server.vision.imu import ImuSample


class Playback(Imu):
    """Plays from the first pair when it is started, and starts over one frame's time after the last."""

    def __init__(self, recording: EurocRecording) -> None:
        self.calibration = recording.imu_calibration
        self.recording = recording
        self._first_ns = int(recording.timestamps_ns[0])
        self._frames_ns = recording.timestamps_ns - self._first_ns
        self._period_ns = int(self._frames_ns[-1]) + int(np.median(np.diff(self._frames_ns)))
        self._started_ns = 0

    def start(self, time_ns: int) -> None:
        self._started_ns = time_ns
        super().start(time_ns)

    def samples(self, after_ns: int, until_ns: int) -> list[ImuSample]:
        samples = []
        for lap in range(self._lap(after_ns), self._lap(until_ns) + 1):
            start_ns = self._started_ns + lap * self._period_ns
            lead_ns = self._first_ns - start_ns
            span_ns = max(after_ns, start_ns - 1) + lead_ns, min(until_ns, start_ns + self._period_ns - 1) + lead_ns
            recorded = self.recording.imu_samples(*span_ns)
            samples += [replace(sample, timestamp_ns=sample.timestamp_ns - lead_ns) for sample in recorded]
        return samples

    def has_jumped(self, after_ns: int, until_ns: int) -> bool:
        return self._lap(until_ns) > self._lap(after_ns)

    def frame_at(self, time_ns: int) -> int:
        """The newest frame, counted on through all laps; -1 before the start."""
        lap = self._lap(time_ns)
        into_lap_ns = time_ns - self._started_ns - lap * self._period_ns
        return lap * len(self._frames_ns) + int(np.searchsorted(self._frames_ns, into_lap_ns, side="right")) - 1

    def time_ns_of(self, frame: int) -> int:
        lap, index = divmod(frame, len(self._frames_ns))
        return self._started_ns + lap * self._period_ns + int(self._frames_ns[index])

    def recorded_ns(self, time_ns: int) -> int:
        """That time on the recording's own clock."""
        return self._first_ns + time_ns - self._started_ns - self._lap(time_ns) * self._period_ns

    def _lap(self, time_ns: int) -> int:
        return max(time_ns - self._started_ns, 0) // self._period_ns


class EurocSource(StillsSource):
    imu: Playback

    def __init__(self, recording: EurocRecording, head: Head) -> None:
        super().__init__(recording.files, Packing.SINGLE, head, recording.calibration)
        self.imu = Playback(recording)
        self.description += f", IMU at {self.imu.calibration.rate_hz:.0f} Hz"

    def capture(self, time_s: float, exposure: Exposure, *, with_right: bool) -> RawPair:
        if not self.imu.is_on:
            return super().capture(time_s, exposure, with_right=with_right)
        frame = max(self.imu.frame_at(round(time_s * 1e9)), 0)
        return replace(self._frame(frame, exposure, with_right), time_ns=self.imu.time_ns_of(frame))

    def next_frame_ns(self, after_ns: int) -> int | None:
        return self.imu.time_ns_of(self.imu.frame_at(after_ns) + 1) if self.imu.is_on else None
