import socket
from urllib.parse import urlsplit

import pytest
from werkzeug.exceptions import TooManyRequests

from gvsp_server.web.guards import Origins, RateLimit, Turns

CHANGE = "/v1/nodes/rc_camera/parameters?fps=3"
PAGE = "http://pages.example"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": PAGE}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Host": "pages.example", "Origin": PAGE}, 403),
        ({"Origin": "http://localhost"}, 200),
        ({"Host": "10.77.0.2:8080", "Origin": "http://10.77.0.2:8080"}, 200),
    ],
)
def test_only_the_devices_own_pages_can_change_it(offline, headers, status):
    offline.put(CHANGE, headers=headers, status=status)
    assert offline.system.sensor.camera.fps == (3 if status == 200 else 25)


def test_a_foreign_name_cannot_even_read_unless_it_is_allowed(make_offline):
    assert "--allow-host" in make_offline().get("/v1/system", headers={"Host": "cam.example"}, status=403)["message"]
    make_offline(Origins(names=["Cam.example"])).get("/v1/system", headers={"Host": "cam.example:80"})


@pytest.mark.parametrize(
    ("trusted", "allowed"), [((), None), (("http://other.example",), None), ((PAGE,), PAGE), (("*",), PAGE)]
)
def test_cors_headers_go_only_to_trusted_origins(make_offline, trusted, allowed):
    device = make_offline(Origins(trusted=trusted))
    for method in ("OPTIONS", "GET", "PUT"):
        response = device.request(method, CHANGE, headers={"Origin": PAGE})
        assert response.headers.get("Access-Control-Allow-Origin") == allowed
    assert response.status_code == (200 if allowed else 403)


def test_the_rate_limit_allows_a_burst_and_then_its_rate_for_each_client():
    now_s = [0.0]
    limit = RateLimit(lambda: now_s[0])

    def allowed(client):
        for count in range(5000):
            try:
                limit.check(client)
            except TooManyRequests:
                return count
        return None

    assert [allowed("a"), allowed("b")] == [1000, 1000]
    now_s[0] = 0.5
    assert allowed("a") == 250


def test_requests_that_come_together_take_turns_and_a_lone_one_does_not_wait():
    now_s = [0.0]
    turns = Turns(lambda: now_s[0])
    assert [turns.wait_s() for _ in range(3)] == pytest.approx([0, 0.01, 0.02])
    now_s[0] = 1.0
    assert turns.wait_s() == 0


def test_too_many_requests_get_429(make_offline, monkeypatch):
    monkeypatch.setattr("gvsp_server.web.guards.BURST", 2)
    monkeypatch.setattr("gvsp_server.web.guards.REQUESTS_PER_S", 0)
    device = make_offline()
    responses = [device.request("GET", "/v1/system") for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert (responses[-1].headers["Retry-After"], "slow down" in responses[-1].json()["message"]) == ("1", True)


def test_oversized_and_malformed_requests_get_json_from_the_real_server(api):
    device = api("--source", "pattern", "--size", "64x48")
    assert "may have 1048576" in device.put(CHANGE, data=bytes(2**21), status=413)["message"]
    url = urlsplit(device.device.url)
    for request, status in (
        (b"nonsense", b"400"),
        (b"POST /api/v1/system/update HTTP/1.1\r\nContent-Length: 9999999999", b"413"),
    ):
        with socket.create_connection((url.hostname, url.port or 80), timeout=60) as connection:
            connection.sendall(request + b"\r\n\r\n")
            head, _, body = connection.makefile("rb").read().partition(b"\r\n\r\n")
        assert (head.split()[1], b"application/json" in head, body.startswith(b'{"message"')) == (status, True, True)
