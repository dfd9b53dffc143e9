import re

import pytest

from gvsp_server.testbench.client import Camera
from tests.gige.wire import primary
from tests.sensor.rig import reference_node_map

CAMERA, MATCHING, IO = (f"/v1/nodes/{name}" for name in ("rc_stereocamera", "rc_stereomatching", "rc_iocontrol"))
MATCHING_2 = "/v2/pipelines/0/nodes/rc_stereomatching"


def values(device, node, *names):
    return [parameter["value"] for parameter in device.get(f"{node}/parameters", params={"name": names})]


def entries(**given):
    return [{"name": name, "value": value} for name, value in given.items()]


def test_both_versions_and_both_names_show_one_camera(offline):
    offline.put("/v2/pipelines/0/nodes/rc_camera/parameters", entries(fps=10))
    assert repr(values(offline, CAMERA, "fps")) == "[10.0]"
    assert [node["name"] for node in offline.get("/v2/pipelines/0/nodes")] == [
        n["name"] for n in offline.get("/v1/nodes")
    ]
    assert (offline.get("/v2/nodes"), list(offline.get("/v2/pipelines"))) == ([], ["0"])


@pytest.mark.parametrize("body", [{}, {"data": "{}"}, {"body": {}}, {"body": {"args": {}}}, {"body": {"args": []}}])
def test_a_service_takes_every_clients_way_of_giving_no_arguments(offline, body):
    assert offline.put(f"{CAMERA}/services/save_parameters", **body)["response"]["return_code"]["value"] == 0


@pytest.mark.parametrize("path", ["parameters", "services/parameters", "parameters/parameters"])
def test_parameters_can_be_given_in_the_query(offline, path):
    offline.put(f"{MATCHING_2}/{path}?quality=Full&seg=7&mindepth=5e-1&smooth=False")
    assert values(offline, MATCHING_2, "quality", "seg", "mindepth", "smooth") == ["Full", 7, 0.5, False]


@pytest.mark.parametrize(
    ("node", "change", "expected"),
    [
        (CAMERA, {"exp_auto": 0}, {"exp_auto": False, "exp_control": "Manual"}),
        (CAMERA, {"exp_control": "Manual"}, {"exp_auto": False}),
        (MATCHING, {"seg": 30.0}, {"seg": 30}),
        (MATCHING, {"quality": "S"}, {"quality": "S", "static_scene": True}),
        (MATCHING, {"static_scene": True}, {"quality": "S"}),
    ],
)
def test_a_whole_list_that_comes_back_with_one_change_makes_that_change(offline, node, change, expected):
    offline.put(
        f"{node}/parameters",
        [p | {"value": change.get(p["name"], p["value"])} for p in offline.get(f"{node}/parameters")],
    )
    assert repr(values(offline, node, *expected)) == repr(list(expected.values()))


def test_quality_is_a_letter_in_version_one_and_a_word_in_version_two(offline):
    seen = []
    for node, quality in (
        (MATCHING, "Low"),
        (MATCHING_2, "F"),
        (MATCHING_2, "S"),
        (MATCHING_2, "High"),
        (MATCHING, "H"),
    ):
        offline.put(f"{node}/parameters/quality", {"value": quality})
        seen.append((*values(offline, MATCHING, "quality"), *values(offline, MATCHING_2, "quality", "static_scene")))
    assert seen == [
        ("L", "Low", False),
        ("F", "Full", False),
        ("S", "High", True),
        ("S", "High", True),
        ("H", "High", False),
    ]


@pytest.mark.parametrize("quality", ["H", "F"])
def test_the_same_request_twice_gives_the_same_static_scene(offline, quality):
    offline.put(f"{MATCHING}/parameters?quality=S")
    for _ in range(2):
        offline.put(f"{MATCHING}/parameters?quality={quality}&static_scene=true")
        assert values(offline, MATCHING, "static_scene") == [True]


def test_the_choices_of_a_string_stand_in_brackets_in_its_description(offline):
    description = offline.get(f"{MATCHING_2}/parameters/quality")["description"]
    assert re.findall(r"\[(.*)]", description) == ["Low, Medium, High, Full"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('[{"name": "seg", "value": 7}, {"name": "fill", "value": 9}]', "fill takes 0 to 4, not 9"),
        ('[{"name": "seg", "value": 7}, {"name": "fill", "value": "2"}]', "fill takes a value of type int"),
        ('[{"name": "seg", "value": 7.5}]', "seg takes a value of type int"),
        ('[{"name": "seg", "value": 7}, {"name": "self", "value": 1}]', "no parameter 'self'"),
        (
            '[{"name": "seg", "value": 7}, {"name": "quality", "value": []}]',
            "quality takes one of L, M, H, F, S, not []",
        ),
        ('[{"name": "minconf", "value": NaN}]', "NaN is not a finite number"),
        ('[{"name": "minconf", "value": 1e999}]', "1e999 is not a finite number"),
        ('[{"name": "seg", "value": 7}', "not valid JSON"),
        ('{"name": "seg", "value": 7}', "must be a list"),
        ("[" * 40 + "]" * 40, "nested more than 32"),
        ("[" * 100_000, "nested more than 32"),
        ("", "give a JSON list"),
    ],
    ids=lambda value: value[:40],
)
def test_a_faulty_list_names_the_cause_and_changes_nothing(offline, body, cause):
    error = offline.put(f"{MATCHING}/parameters", data=body, status=400)
    assert cause in error["message"]
    assert error["return_code"]["value"] < 0
    assert values(offline, MATCHING, "seg") == [200]


@pytest.mark.parametrize(
    "path", ["/v1/nodes/rc_itempick", f"{CAMERA}/parameters/x", f"{CAMERA}/services/x", "/v1/logs/..", "/v3"]
)
def test_what_does_not_exist_gets_404_as_json(offline, path):
    assert path.rpartition("/")[2] in offline.get(path, status=404)["message"]


def test_rest_and_genicam_show_one_value(offline):
    nodes = reference_node_map(offline.system.sensor.device)
    offline.put(f"{CAMERA}/parameters", entries(exp_value=0.002, exp_auto_mode="Out1High"))
    offline.put(f"{IO}/parameters/out1_mode", {"value": "High"})
    assert (nodes.ExposureTime.value, nodes.ExposureAuto.value, nodes.LineSource.value) == (2000, "Out1High", "High")
    nodes.ExposureAuto.value, nodes.DepthQuality.value = "Off", "StaticHigh"
    assert values(offline, CAMERA, "exp_auto") + values(offline, MATCHING, "quality") == [False, "S"]


def test_a_client_in_control_locks_what_it_shares_unless_it_says_otherwise(offline):
    client = primary(offline.system.sensor.device)
    backup = offline.get("/v2/system/backup")
    assert "10.77.0.1:5000" in offline.put(f"{CAMERA}/parameters/exp_auto", {"value": False}, status=403)["message"]
    offline.put(f"{MATCHING}/parameters", entries(force_on=True, seg=1), status=403)
    offline.put(f"{IO}/parameters?out1_mode=High", status=403)
    offline.put(f"{CAMERA}/services/reset_defaults", status=403)
    offline.post("/v2/system/backup", backup, status=403)
    assert values(offline, MATCHING, "force_on") == [False]
    offline.put(f"{MATCHING}/parameters", entries(force_on=True))
    offline.put(f"{CAMERA}/services/save_parameters")
    client[client.address_of("RcParamLockDisable")] = 1
    assert offline.put(f"{MATCHING}/parameters/seg", {"value": 1})["value"] == 1


def test_the_io_service_shows_the_levels(offline):
    offline.put(f"{IO}/parameters", entries(out1_mode="High", out1_inverted=True, out2_inverted=True))
    response = offline.put(f"{IO}/services/get_io_values")["response"]
    assert (response["values"], response["output_mask"], response["input_mask"]) == (0b10, 0b11, 0b1100)
    assert offline.get(f"{IO}/services/get_io_values")["response"]["timestamp"] == {"sec": "int32", "nsec": "int32"}


def test_the_trigger_service_has_a_code_for_each_reason(offline):
    def code():
        return offline.put(f"{MATCHING}/services/acquisition_trigger")["response"]["return_code"]["value"]

    codes = [code()]
    offline.put(f"{MATCHING}/parameters?acquisition_mode=SingleFrame")
    codes.append(code())
    offline.put(f"{MATCHING}/parameters?force_on=1")
    assert [*codes, code(), code()] == [-8, 102, 0, 101]


def test_status_values_are_measured_and_a_change_reaches_the_stream(api):
    device = api()
    assert device.get(f"{MATCHING_2}/status") | {"timestamp": 0} == {"status": "idle", "timestamp": 0, "values": {}}
    device.put(f"{CAMERA}/parameters", entries(exp_auto=False, exp_value=0.001, gain_value=3, fps=10))
    device.put(f"{MATCHING}/parameters", entries(force_on=True, quality="M"))
    matching = device.wait_for(f"{MATCHING}/status", lambda status: status["values"]["fps"] != "0")["values"]
    assert (matching["width"], float(matching["latency"]) >= float(matching["time_matching"]) > 0) == ("40", True)
    camera = device.wait_for(f"{CAMERA}/status", lambda status: status["values"]["fps"] == "10")["values"]
    assert (camera["exp"], camera["gain"], camera["width"]) == ("0.001", "3", "160")
    with Camera.open(device.device.address) as client:
        assert next(iter(client.stream())).pixels.mean() / 255 == pytest.approx(float(camera["brightness"]), abs=0.01)
