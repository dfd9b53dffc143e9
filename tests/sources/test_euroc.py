import cv2
import numpy as np
import pytest

from gvsp_server.errors import UserError
from gvsp_server.sources.euroc import read_euroc
from gvsp_server.sources.imu_table import ImuTable
from gvsp_server.sources.source import Exposure, Head
from gvsp_server.sources.spec import open_source

GREY, MS = Head(0.16, colour=False), 10**6
FIRST_NS = 1403636584763555584
CAMERA = """T_BS:
  cols: 4
  rows: 4
  data: [0, -1, 0, 0.02, 1, 0, 0, {y}, 0, 0, 1, 0, 0, 0, 0, 1]
resolution: [32, 24]
intrinsics: [30, 30, 15.5, 11.5]
distortion_model: radial-tangential
distortion_coefficients: [0, 0, 0, 0]
"""


@pytest.fixture
def folder(tmp_path):
    """Three pairs 100 ms apart, whose level is their number. A sample's first value is its time in ms."""
    for camera, y_m in (("cam0", -0.05), ("cam1", 0.05)):
        (images := tmp_path / "mav0" / camera / "data").mkdir(parents=True)
        (images.parent / "sensor.yaml").write_text(CAMERA.format(y=y_m))
        for frame in range(3):
            cv2.imwrite(images / f"{FIRST_NS + frame * 100 * MS}.png", np.full((24, 32), frame, np.uint8))
    (tmp_path / "mav0/imu0").mkdir()
    rows = (f"{FIRST_NS + ms * MS},{ms},0,0,0,0,9.8\n" for ms in range(-50, 400, 10))
    (tmp_path / "mav0/imu0/data.csv").write_text("#timestamp [ns],wx,wy,wz,ax,ay,az\n" + "".join(rows))
    return tmp_path


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_a_recording_gives_pairs_samples_and_the_mounting(folder):
    recording = read_euroc(folder)
    assert (recording.timestamps_ns - FIRST_NS).tolist() == [0, 100 * MS, 200 * MS]
    assert [image[0, 0] for image in recording.pair(2)] == [2, 2]
    samples = recording.imu_samples(FIRST_NS, FIRST_NS + 20 * MS)
    assert [(one.timestamp_ns - FIRST_NS, one.angular_velocity_rad_s[0]) for one in samples] == [
        (10 * MS, 10),
        (20 * MS, 20),
    ]
    assert recording.imu_calibration.rate_hz == 100
    np.testing.assert_allclose(recording.imu_calibration.imu_from_camera.apply((1, 0, 0)), (0.02, 0.95, 0))
    assert recording.truth() is None


def test_a_long_imu_table_gives_each_sample_once(tmp_path):
    (tmp_path / "imu.csv").write_text("".join(f"{row * MS},{row / 100},0,0,0,0,9.8\n" for row in range(2001)))
    table = ImuTable(tmp_path / "imu.csv")
    assert (table.first_ns, table.last_ns, table.rate_hz) == (0, 2000 * MS, 1000)
    for after, until in ((-5, 3000), (999, 1000), (998, 999), (1000, 1001), (1500, 2000), (2000, 2001), (9, 5)):
        found = [(one.timestamp_ns, one.angular_velocity_rad_s[0]) for one in table.samples(after * MS, until * MS)]
        assert found == [(row * MS, row / 100) for row in range(2001) if after < row <= until]


def test_the_imu_may_have_its_own_place_and_noise(folder):
    text = "T_BS: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0.5, 0, 0, 0, 1]\ngyroscope_noise_density: 1.0e-3  # rad/s\n"
    (folder / "mav0/imu0/sensor.yaml").write_text(text, encoding="utf-16")
    calibration = read_euroc(folder / "mav0").imu_calibration
    np.testing.assert_allclose(calibration.imu_from_camera.translation_m, (0.02, -0.05, -0.5))
    assert calibration.noise.gyroscope_noise_density == 1e-3


def test_eurocs_own_truth_has_w_first(folder):
    (truth := folder / "mav0/state_groundtruth_estimate0").mkdir()
    (truth / "data.csv").write_text("".join(f"{FIRST_NS + ms * MS},1,2,3,0.8,0.6,0,0,9,9,9\n" for ms in (0, 5)))
    assert read_euroc(folder).truth().quaternions[0].tolist() == [0.6, 0, 0, 0.8]


def test_listed_timestamps_count_and_a_dropped_frame_costs_its_pair(folder, caplog):
    for camera in ("cam0", "cam1"):
        images = sorted((folder / "mav0" / camera / "data").iterdir())
        rows = [f"{path.stem[:10]}.{path.stem[10:]};frame{number}.bmp" for number, path in enumerate(images)]
        (folder / "mav0" / camera / "data.csv").write_text("\r\n".join(["time;file", *rows]), encoding="utf-8-sig")
        for number, path in enumerate(images):
            path.rename(path.with_stem(f"frame{number}"))
    (folder / "mav0/cam1/data/frame1.png").unlink()
    recording = read_euroc(folder)
    assert (recording.timestamps_ns - FIRST_NS).tolist() == [0, 200 * MS]
    assert "1 images have no partner" in caplog.text
    left, right = recording.images_at(recording.image_times_ns[1])
    assert (left[0, 0], right) == (1, None)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("9.8", "1.0", "accelerations are about 1, not 9.81"),
        ("14036365", "14036366", "no samples from the time of the images"),
        (",0,9.8", ",9.8", "line 2: has 6 values instead of 7"),
    ],
)
def test_with_a_faulty_imu_file_the_images_are_still_served_and_the_cause_is_kept(folder, old, new, cause):
    edit(folder / "mav0/imu0/data.csv", old, new)
    with pytest.raises(UserError, match=cause):
        read_euroc(folder)
    source = open_source(str(folder), GREY)
    assert source.imu is None
    assert cause in source.no_imu_reason
    assert source.capture(0, Exposure(), with_right=True).right is not None


def test_a_folder_of_another_kind_says_what_it_lacks(folder):
    (folder / "mav0/imu0/data.csv").unlink()
    with pytest.raises(UserError, match=r"has no imu0/data\.csv"):
        read_euroc(folder)
    assert "no IMU" in open_source("pattern", GREY).no_imu_reason


def test_it_plays_frame_by_frame_unless_its_imu_is_on(folder):
    source = open_source(str(folder), GREY)

    def frames(*times_s):
        pairs = (source.capture(time_s, Exposure(), with_right=False) for time_s in times_s)
        return [(pair.left[0, 0], pair.time_ns) for pair in pairs]

    assert frames(0, 0) == [(0, None), (1, None)]
    source.imu.start(7000 * MS)
    assert frames(6.9, 7.099, 7.1, 7.29, 7.3) == [(0, 7000 * MS)] * 2 + [(1, 7100 * MS), (2, 7200 * MS), (0, 7300 * MS)]
    assert [source.next_frame_ns(ms * MS) // MS for ms in (0, 7000, 7250)] == [7000, 7100, 7300]
    source.imu.stop()
    assert (frames(9), source.next_frame_ns(0)) == ([(2, None)], None)


def test_the_samples_keep_step_with_the_images_and_starting_over_is_a_jump(folder):
    imu = open_source(str(folder), GREY).imu
    imu.start(7000 * MS)
    samples = [sample for ms in range(6900, 7600, 35) for sample in imu.samples(ms * MS, (ms + 35) * MS)]
    expected = [((7000 + ms) * MS, ms % 300) for ms in range(0, 601, 10)]
    assert [(sample.timestamp_ns, sample.angular_velocity_rad_s[0]) for sample in samples] == expected
    assert [ms for ms in range(6900, 7700, 10) if imu.has_jumped((ms - 10) * MS, ms * MS)] == [7300, 7600]


def test_the_real_imu_feels_gravity_where_the_real_truth_has_it(shared_data):
    recording = read_euroc(shared_data / "euroc_mh01")
    last_ns, truth = int(recording.timestamps_ns[-1]), recording.truth()
    force = np.mean([sample.acceleration_m_s2 for sample in recording.imu_samples(last_ns - 10**9, last_ns)], axis=0)
    world_from_imu = truth.pose(np.searchsorted(truth.timestamps_ns, last_ns))
    np.testing.assert_allclose(world_from_imu.rotation @ force, (0, 0, 9.81), atol=0.25)
    assert len(recording) == 200
