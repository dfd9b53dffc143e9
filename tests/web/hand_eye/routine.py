"""What a robot program does, over REST."""

from dataclasses import dataclass

from tests.web.conftest import Api

NODE = "/v2/pipelines/0/nodes/rc_hand_eye_calibration"
SOMEWHERE = {"position": {"x": 0.1, "y": -0.2, "z": 0.3}, "orientation": {"x": 0.0, "y": 0.6, "z": 0.0, "w": 0.8}}


@dataclass
class Routine:
    api: Api

    @classmethod
    def on(cls, camera, session):
        return cls(Api(camera, session))

    def call(self, service, **args):
        return self.api.put(f"{NODE}/services/{service}", {"args": args})["response"]

    def outcome(self, service, **args):
        response = self.call(service, **args)
        return response["status"], response["success"]

    def set(self, **values):
        self.api.put(f"{NODE}/parameters", [{"name": name, "value": value} for name, value in values.items()])

    def views(self):
        return self.api.get("/sim/robot/views")["poses"]

    def record(self, slot, pose, reported=None):
        self.api.put("/sim/robot/flange", pose)
        return self.call("set_pose", slot=slot, pose=reported or pose)

    def record_all(self, poses):
        replies = [self.record(slot, pose) for slot, pose in enumerate(poses)]
        assert all(reply["success"] for reply in replies), replies
        return replies

    def slots(self):
        return [pose["slot"] for pose in self.call("get_poses")["poses"]]
