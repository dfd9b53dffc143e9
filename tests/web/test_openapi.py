import re
import subprocess
import sys

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# A pulled cable would leave nothing else to try, a power test takes ten seconds, and no made-up name is looked up.
SPARED = "/sim/faults|/max_power_test|/ntp"
# These have the handlers and the schemas of version 2, and of rc_stereocamera.
DOUBLES = "/v1/(nodes/[a-z_]+/services/|datastreams|logs)|/rc_camera/"


def test_the_document_has_each_parameters_limits_and_each_services_response(offline):
    paths = offline.get("/openapi.json")["paths"]
    node = "/api/v2/pipelines/0/nodes"
    query = {p["name"]: p["schema"] for p in paths[f"{node}/rc_stereomatching/parameters"]["put"]["parameters"]}
    assert (query["seg"]["maximum"], query["quality"]["enum"]) == (4000, ["Low", "Medium", "High", "Full"])
    answer = paths[f"{node}/rc_iocontrol/services/get_io_values"]["put"]["responses"]["200"]["content"][
        "application/json"
    ]
    assert "input_mask" in answer["schema"]["properties"]["response"]["required"]
    status = paths[f"{node}/rc_camera/status"]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
    assert status["properties"]["values"]["properties"]["gain"]["description"].endswith("in dB.")
    body = paths[f"{node}/rc_slam/services/get_trajectory"]["put"]["requestBody"]["content"]["application/json"]
    assert body["schema"]["properties"]["args"]["properties"]["end_time_relative"] == {"type": "boolean"}
    assert {
        "/api/v1/system/update",
        "/api/v2/datastreams/{stream}",
        "/api/sim/pose",
        "/api/v2/logs/{log}",
    } <= paths.keys()


def test_swagger_ui_needs_nothing_from_elsewhere(offline):
    page = offline.request("GET", "/swagger/")
    links = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert ("/api/openapi.json" in page.text, len(links) > 3) == (True, True)
    for link in links:
        assert link.startswith("/api/")
        assert offline.request("HEAD", link.removeprefix("/api"), buffered=True).status_code == 200


def test_schemathesis_finds_no_server_error_and_no_mismatch(api, tmp_path):
    """Whatever destination it makes up for a stream, the device is at a loopback address of a private network."""
    url = api("--size", "64x48").device.url
    options = ["--seed", "1", "--max-examples", "4", "--checks", CHECKS, "--phases", "examples,fuzzing", "--no-shrink"]
    options += ["--exclude-path-regex", f"{SPARED}|{DOUBLES}"]
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{url}/api/openapi.json", *options]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert int(re.search(r"Tested: (\d+)", result.stdout)[1]) > 200
