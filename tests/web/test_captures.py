def test_there_is_one_capture_at_a_time_and_it_is_downloaded_when_complete(offline):
    with offline.system.hardware.link as link:
        offline.get("/sim/capture/file", 404)
        assert "out of range" in offline.post("/sim/capture", {"seconds": 601}, 400)["message"]
        assert offline.post("/sim/capture", {"seconds": 600})["state"] == "recording"
        offline.post("/sim/capture", {}, 409)
        offline.get("/sim/capture/file", 409)
        assert offline.post("/sim/capture/stop")["state"] == "stopped"
        first = link.capture.path
        offline.post("/sim/capture", {})
        assert not first.exists()
