"""The hand-eye solver over noisy trials, against the truth, its own error figures and `cv2.calibrateHandEye`."""

import argparse
import time
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from gvsp_server.vision.hand_eye.solver import calibrate
from gvsp_server.vision.pose import Floats, Pose
from gvsp_server.vision.projection import locate
from tools.hand_eye_trials import Noise, Trial, distance, make_trial

METHODS = {
    "Tsai": cv2.CALIB_HAND_EYE_TSAI,
    "Park": cv2.CALIB_HAND_EYE_PARK,
    "Horaud": cv2.CALIB_HAND_EYE_HORAUD,
    "Andreff": cv2.CALIB_HAND_EYE_ANDREFF,
    "Daniilidis": cv2.CALIB_HAND_EYE_DANIILIDIS,
}
NOISES = {
    "image": Noise(0.3),
    "both": Noise(0.3, 0.2, 0.02),
    "robot": Noise(0.05, 0.5, 0.05),
}


@dataclass(frozen=True)
class Scores:
    """Each array is (trials, 2): millimetres and degrees."""

    real: Floats
    reported: Floats
    opencv: dict[str, Floats]
    warned: int
    longest_cpu_s: float

    @property
    def honesty(self) -> Floats:
        """The reported errors over the real ones, as root mean squares."""
        return np.asarray(np.sqrt(np.mean(self.reported**2, axis=0) / np.mean(self.real**2, axis=0)))


def opencv_answers(trial: Trial) -> dict[str, Pose]:
    """From the same pixels, each view's pose having been refined on its reprojection error."""
    setup = trial.setup
    robot = [view.base_from_flange if setup.robot_mounted else view.base_from_flange.inverse() for view in trial.views]
    seen = [locate(setup.lens, setup.target.points_m, view.left.pixels) for view in trial.views]
    robot_r, seen_r = ([pose.rotation for pose in poses] for poses in (robot, seen))
    robot_t, seen_t = ([pose.translation_m for pose in poses] for poses in (robot, seen))
    return {
        name: Pose(*cv2.calibrateHandEye(robot_r, robot_t, seen_r, seen_t, method=method))
        for name, method in METHODS.items()
    }


def score(trials: Sequence[Trial]) -> Scores:
    results, cpu_s = [], []
    for trial in trials:
        start_s = time.process_time()
        results.append(calibrate(trial.views, trial.setup))
        cpu_s.append(time.process_time() - start_s)
    answers = [(opencv_answers(trial), trial.truth) for trial in trials if trial.setup.four_axis is None]
    return Scores(
        real=np.array([distance(result.pose, trial.truth) for result, trial in zip(results, trials, strict=True)]),
        reported=np.array([(result.translation_error_m * 1e3, result.rotation_error_deg) for result in results]),
        opencv={name: np.array([distance(a[name], truth) for a, truth in answers]) for name in METHODS if answers},
        warned=sum(bool(result.warnings) for result in results),
        longest_cpu_s=max(cpu_s),
    )


def _row(case: str, scores: Scores) -> str:
    medians = {name: np.nanmedian(errors, axis=0) for name, errors in scores.opencv.items()}
    best = "-"
    if medians:
        for_mm, for_deg = (sorted(medians, key=lambda name: medians[name][unit])[0] for unit in (0, 1))
        best = f"{medians[for_mm][0]:.2f} mm ({for_mm}), {medians[for_deg][1]:.3f}° ({for_deg})"
    ours = "{:.2f} mm, {:.3f}°".format(*np.median(scores.real, axis=0))
    honesty = "{:.2f}, {:.2f}".format(*scores.honesty)
    return f"| {case} | {ours} | {best} | {honesty} | {scores.warned} | {scores.longest_cpu_s:.2f} s |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--views", type=int, default=8)
    options = parser.parse_args()
    print("| Noise, mounting | Median error | OpenCV's best | Reported / real | Warnings | Longest CPU time |")
    print("|---|---|---|---|---|---|")
    for name, noise in NOISES.items():
        for mounting, axis in (("on robot", None), ("static", None), ("4-axis", 2)):
            trials = [
                make_trial(seed, noise, robot_mounted=mounting != "static", axis=axis, count=options.views)
                for seed in range(options.trials)
            ]
            print(_row(f"{name}, {mounting}", score(trials)), flush=True)


if __name__ == "__main__":
    main()
