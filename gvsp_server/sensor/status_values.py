"""What the nodes' status values mean. The OpenAPI document and the reference in the docs derive from this."""

AFTER_A_FAILURE = {
    "failures": "How often its work has failed since the boot.",
    "last_error": "The cause of the last failure.",
}
"""Any node has these from its first failure on."""

_SELF_CALIBRATION = {
    "selfcalib_counter": "How often self-calibration has corrected the rows since the last manual calibration.",
    "selfcalib_offset": "How far those corrections move the middle row, in px.",
}
STATUS_VALUES = {
    "rc_stereocamera": {
        "baseline": "The distance between the two cameras, in m.",
        "focal": "The focal length of an image one pixel wide.",
        "width": "The width of an image, in px.",
        "height": "The height of an image, in px.",
        "color": "1 for a colour model.",
        "test": "1 if the images are a test pattern.",
        "fps": "The measured frame rate, in Hz.",
        "exp": "The last frame's exposure time, in s.",
        "gain": "The last frame's gain, in dB.",
        "gamma": "The gamma in effect.",
        "brightness": "The last left image's mean, from 0 to 1.",
        "out1_reduction": "By what share images without the projector are underexposed.",
        "time": "How long it took to make the last frame, in s.",
        "last_timestamp_grabbed": "The last frame's timestamp, in s.",
        "temp_left": "The left chip's temperature in °C, by a model of warming up.",
        "temp_right": "The same for the right chip.",
        "device_trigger_sources": "The entries of TriggerSource, with commas between.",
        "params_override_active": "Always 0: calibration works with your own exposure settings.",
        **_SELF_CALIBRATION,
    },
    "rc_stereomatching": {
        "fps": "The rate of depth images, in Hz.",
        "width": "The width of a depth image, in px.",
        "height": "The height of a depth image, in px.",
        "mindepth": "The nearest distance that is measured, in m.",
        "maxdepth": "The farthest distance that is measured, in m.",
        "reduced_depth_range": "1 if the disparity range does not reach as near as the parameter mindepth.",
        "time_matching": "How long matching took, in s.",
        "time_postprocessing": "How long the work after it took, in s.",
        "latency": "The time from the exposure to its depth images, in s.",
    },
    "rc_dynamics": {"state": "How far the INS and SLAM are, from IDLE to RUNNING_WITH_SLAM; or FATAL."},
    "rc_stereovisodo": {
        "fps": "The rate of odometry, in Hz.",
        "corner": "How many corners the newest keyframe has.",
        "feature": "How many of them have become features.",
        "correspondences": "How many features of the best keyframe were found in the last image.",
        "time_frame": "How long it took to prepare the last pair and to find its features, in s.",
        "time_vo": "How long it took to measure its motion, in s.",
    },
    "rc_stereo_ins": {
        "state": "IDLE, WAITING_FOR_DATA, RUNNING or FATAL.",
        "freq": "The rate of the IMU samples that it takes, in Hz.",
    },
    "rc_slam": {
        "state": "IDLE, WAITING_FOR_DATA, RUNNING, HALTED or FATAL.",
        "trajectory_poses": "How many poses the trajectory has.",
        "map_frames": "How many frames the map has.",
    },
    "rc_stereocalib": {
        "state": "The step: idle, verify, mono, stereo, complete or computed.",
        "origin": "Of the calibration in force: factory or manual.",
        **_SELF_CALIBRATION,
        "pose_name": "The pose of the grid that is wanted next.",
        "poses_done": "How many poses have been taken.",
        "poses_total": "How many there are to take.",
        "problem": "What was wrong with the grid's place at the last look.",
        "error": "The calibration error in px, while verifying and once computed.",
        "squares_left": "How many of the grid's squares the last look found in the left image.",
        "squares_right": "The same for the right image.",
    },
}
