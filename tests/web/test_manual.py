"""The curl examples and the sample responses of the manual's section 7.2, for the routes that the device has."""

import json
import shlex
import subprocess

import pytest

from tests.web.conftest import TINY

PARAMETER = {"default": 25.0, "description": "", "max": 25.0, "min": 1.0, "name": "", "type": "", "value": 25.0}
NODE = {"name": "", "parameters": [""], "services": [""], "status": ""}
SERVICE = {"args": {}, "description": "", "name": "", "response": {}}
IMAGE = {"image_version": ""}
FIRMWARE = {"active_image": IMAGE, "fallback_booted": False, "inactive_image": IMAGE, "next_boot_image": ""}
CAMERA_STATUS = dict.fromkeys(
    ("baseline", "color", "exp", "focal", "fps", "gain", "height", "temp_left", "temp_right", "time", "width"), ""
)
SYSTEM = {
    "firmware": FIRMWARE,
    "hostname": "",
    "link_speed": 1000,
    "mac": "",
    "ntp_status": {"accuracy": "", "synchronized": True},
    "ptp_status": {"master_ip": "", "offset": 0.0, "offset_dev": 0.0, "offset_mean": 0.0, "state": ""},
    "ready": True,
    "serial": "",
    "time": 0.0,
    "uptime": 0.0,
}
COMPONENTS = (
    "calibration",
    "fusion",
    "hand_eye_calibration",
    "rectification",
    "self_calibration",
    "slam",
    "stereo",
    "svo",
)
LOG_INFO = {"date": 0.0, "name": "", "size": 0}
SAMPLES = {
    "/nodes": [NODE],
    "/nodes/rc_stereocamera": NODE,
    "/nodes/rc_stereocamera/parameters?name=fps&name=exp_max": [PARAMETER],
    "/nodes/rc_stereomatching/parameters/minconf": PARAMETER,
    "/nodes/rc_stereomatching/services": [SERVICE],
    "/nodes/rc_stereomatching/services/save_parameters": SERVICE,
    "/nodes/rc_stereocamera/status": {"status": "", "timestamp": 0.0, "values": CAMERA_STATUS},
    "/logs": [LOG_INFO],
    "/logs/system.log?format=json&limit=5": LOG_INFO
    | {"log": [{"component": "", "level": "", "message": "", "timestamp": 0.0}]},
    "/system": SYSTEM,
    "/system/license": {"components": dict.fromkeys(COMPONENTS, True), "valid": True},
    "/system/rollback": FIRMWARE,
    "/system/update": FIRMWARE,
}
OPEN_ENDED = ("values", "args", "response")


def assert_like(sample, answer, where):
    """The same fields with the same types. A float must be written as one."""
    assert type(answer) is type(sample), where
    if isinstance(sample, list):
        assert answer or where in ("/nodes parameters", "/nodes services"), where  # rc_stereo_ins has none
        for item in answer:
            assert_like(sample[0], item, where)
    elif isinstance(sample, dict):
        assert answer.keys() == sample.keys() or (where.endswith(OPEN_ENDED) and answer.keys() >= sample.keys()), where
        for key, value in sample.items():
            assert_like(value, answer[key], f"{where} {key}")


def test_answers_have_the_shapes_of_the_samples(api):
    device = api(*TINY)
    device.wait_for("/v1/nodes/rc_stereocamera/status", lambda status: "exp" in status["values"])
    for path, sample in SAMPLES.items():
        assert_like(sample, device.get(f"/v1{path}"), path)


def test_the_curl_examples_do_what_the_manual_says(api, tool):
    url = api(*TINY).device.url

    def curl(arguments):
        command = [
            tool("curl"),
            "--noproxy",
            "*",
            "--fail",
            "-s",
            *shlex.split(arguments.replace("http://<rcvisard>", url)),
        ]
        return json.loads(subprocess.check_output(command))

    matching, put = (
        "http://<rcvisard>/api/v1/nodes/rc_stereomatching",
        "-X PUT --header 'Content-Type: application/json' -d",
    )
    assert curl(f"-X GET '{matching}'")["status"] == "stale"
    assert [p["name"] for p in curl(f"-X GET '{matching}/parameters?name=minconf&name=maxdepth'")] == [
        "minconf",
        "maxdepth",
    ]
    assert curl(f"""{put} '[{{"name": "mindepth", "value": 0.1}}]' '{matching}/parameters'""")[0]["value"] == 0.1
    assert "rc_stereocamera" in [node["name"] for node in curl("-X GET http://<rcvisard>/api/v1/nodes")]
    assert "save_parameters" in curl("-X GET http://<rcvisard>/api/v1/nodes/rc_stereocamera")["services"]
    assert curl("-X GET http://<rcvisard>/api/v1/nodes/rc_stereocamera/status")["values"]["baseline"] == "0.16"
    assert curl(f"""{put} '{{ "value": 3 }}' {matching}/parameters/median""")["value"] == 3
    assert {p["name"]: p["value"] for p in curl(f"-X GET {matching}/parameters")}["median"] == 3
    assert "reset_defaults" in [service["name"] for service in curl(f"-X GET {matching}/services")]
    called = curl(f"""{put} '{{ "args": {{}} }}' {matching}/services/reset_defaults""")
    assert called == {"name": "reset_defaults", "response": {"return_code": {"value": 0, "message": ""}}}
    assert curl(f"{matching}/parameters/median")["value"] == 1


# Name: type, minimum, maximum, default.
TABLES = {
    "rc_stereocamera": {
        "exp_auto": ("bool", False, True, True),
        "exp_height": ("int32", 0, 959, 0),
        "exp_max": ("float64", 6.6e-05, 0.018, 0.007),
        "exp_offset_x": ("int32", 0, 1279, 0),
        "exp_offset_y": ("int32", 0, 959, 0),
        "exp_value": ("float64", 6.6e-05, 0.018, 0.005),
        "exp_width": ("int32", 0, 1279, 0),
        "fps": ("float64", 1.0, 25.0, 25.0),
        "gain_value": ("float64", 0.0, 18.0, 0.0),
        "wb_auto": ("bool", False, True, True),
        "wb_ratio_blue": ("float64", 0.125, 8.0, 2.4),
        "wb_ratio_red": ("float64", 0.125, 8.0, 1.2),
    },
    "rc_stereomatching": {
        "disprange": ("int32", 32, 512, 256),
        "fill": ("int32", 0, 4, 3),
        "force_on": ("bool", False, True, False),
        "maxdepth": ("float64", 0.1, 100.0, 100.0),
        "maxdeptherr": ("float64", 0.01, 100.0, 100.0),
        "median": ("int32", 1, 5, 1),
        "minconf": ("float64", 0.0, 1.0, 0.0),
        "mindepth": ("float64", 0.1, 100.0, 0.1),
        "quality": ("string", "", "", "H"),
        "seg": ("int32", 0, 4000, 200),
    },
    "rc_stereovisodo": {
        "disprange": ("int32", 32, 512, 256),
        "ncorner": ("int32", 50, 4000, 500),
        "nfeature": ("int32", 50, 4000, 300),
        "nkey": ("int32", 1, 4, 4),
    },
    "rc_slam": {"autorecovery": ("bool", False, True, True), "halt_on_low_memory": ("bool", False, True, True)},
}


@pytest.mark.parametrize("node", TABLES)
def test_parameters_are_those_of_the_manuals_tables(offline, node):
    found = {
        p["name"]: (p["type"], p["min"], p["max"], p["default"]) for p in offline.get(f"/v1/nodes/{node}/parameters")
    }
    assert repr({name: found[name] for name in TABLES[node]}) == repr(TABLES[node])
