"""The device is not switched on, so nothing is sent to these addresses."""

import pytest

POSE = "/v1/datastreams/pose"
A, B, C = (f"127.0.0.1:{port}" for port in (30000, 30001, 30002))
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def ways(*destinations):
    form = "&".join(f"destination={destination.replace(':', '%3A')}" for destination in destinations)
    as_json = '{"destination": ["' + '", "'.join(destinations) + '"]}'
    parts = "".join(f'--x\r\nContent-Disposition: form-data; name="destination"\r\n\r\n{d}\r\n' for d in destinations)
    return {
        "form": {"data": form, "headers": FORM},
        "multipart": {"data": f"{parts}--x--\r\n", "headers": {"Content-Type": "multipart/form-data; boundary=x"}},
        "query": {"params": {"destination": list(destinations)}},
        "json": {"body": {"destination": list(destinations)}},
        "json as curl -d sends it": {"data": as_json, "headers": FORM},
    }


def test_both_versions_list_the_seven_streams_with_their_messages(offline):
    expected = dict.fromkeys(("pose", "pose_ins", "pose_rt", "pose_rt_ins"), "Frame")
    expected |= {"dynamics": "Dynamics", "dynamics_ins": "Dynamics", "imu": "Imu"}
    assert {stream["name"]: stream["protobuf"] for stream in offline.get("/v1/datastreams")} == expected
    offline.put("/v2/datastreams/pose", {"destination": A})
    assert offline.get("/v1/datastreams") == offline.get("/v2/datastreams")
    assert offline.get(POSE) | {"description": ""} == {
        "name": "pose",
        "description": "",
        "protobuf": "Frame",
        "protocol": "UDP",
        "destinations": [A],
    }
    assert "pose_rt" in offline.put("/v1/datastreams/poses", {"destination": A}, status=404)["message"]


@pytest.mark.parametrize("way", ways(A))
def test_destinations_come_and_go_in_every_form(offline, way):
    assert offline.put(POSE, **ways(A, B, A, C)[way])["destinations"] == [A, B, C]
    assert offline.request("DELETE", POSE, **ways(A, C)[way]).json()["destinations"] == [B]


def test_only_a_delete_that_names_nothing_removes_everybody(offline):
    offline.put(POSE, {"destination": [A, B]})
    assert offline.request("DELETE", POSE, {"destination": []}).json()["destinations"] == [A, B]
    assert offline.request("DELETE", POSE, {"destination": C}).json()["destinations"] == [A, B]
    for faulty in ({"body": {"destinations": [A]}}, {"params": {"destination": ""}}, {"data": A}, {"body": [A]}):
        assert offline.request("DELETE", POSE, **faulty).status_code == 400
    assert offline.get(POSE)["destinations"] == [A, B]
    assert offline.request("DELETE", POSE).json()["destinations"] == []


def test_the_eleventh_destination_is_refused_and_a_known_one_is_not(offline):
    nine = [f"127.0.0.1:{port}" for port in range(1, 10)]
    offline.put(POSE, {"destination": nine})
    assert "at most 10" in offline.put(POSE, {"destination": [A, B]}, status=403)["message"]
    for _ in range(2):
        assert offline.put(POSE, {"destination": A})["destinations"] == [*nine, A]
    assert offline.put("/v1/datastreams/imu", {"destination": B})["destinations"] == [B]
    offline.reboot()
    assert offline.get(POSE)["destinations"] == []


def test_a_malformed_destination_gets_400_and_adds_none(offline):
    hosts = ("localhost", "127.0.0.256", "127.1", "127.0.0.01", "[::1]", "0.0.0.0", "255.255.255.255", "")
    ports = ("0", "65536", "-1", "http", "1:2", "\u0663", "")
    for bad in (*(f"{h}:30000" for h in hosts), *(f"127.0.0.1:{p}" for p in ports), "127.0.0.1", 7, None, [B], {}):
        assert "IP:PORT" in offline.put(POSE, {"destination": [A, bad]}, status=400)["message"]
    assert "IP:PORT" in offline.put(POSE, status=400)["message"]
    assert offline.get(POSE)["destinations"] == []
