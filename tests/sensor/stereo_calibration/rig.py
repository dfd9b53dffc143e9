import numpy as np

from tests.sensor.dynamics.rig import Rig
from tests.sensor.rig import Viewer
from tools.bench_stereo_calibration import CLEAR_VIEW

NODE = "rc_stereocalib"


class CalibratingRig(Rig):
    def switch_on(self):
        self.sensor.calibration.start()
        self.stack.callback(self.sensor.calibration.close)
        return super().switch_on()

    def call(self, service, node=NODE, **args):
        return super().call(service, node, **args)

    def code(self, service, **args):
        return self.call(service, **args)["return_code"]["value"]

    def set(self, **values):
        self.put(f"/v1/nodes/{NODE}/parameters", [{"name": name, "value": value} for name, value in values.items()])

    def follow_suggestion(self, progress):
        self.put("/sim/grid", {"pose": progress["suggested_pose"]})
        return self.call("look_for_grid")

    def begin(self, state):
        self.put("/sim/pose", CLEAR_VIEW)
        assert self.code("change_state", state=state) == 0
        return self.call("look_for_grid")

    def gather(self, state):
        """Returns the names of the poses."""
        progress, names = self.begin(state), []
        while progress["state"] != "complete":
            assert progress["pose_name"] not in names, progress["problem"]
            names.append(progress["pose_name"])
            progress = self.follow_suggestion(progress)
        self.request("DELETE", "/sim/grid")
        return names

    def verify(self):
        return self.follow_suggestion(self.begin("verify"))["error"]

    def watch_depth(self):
        matching, viewer = self.sensor.matching, Viewer()
        matching.stage.start()
        self.stack.callback(matching.close)
        matching.stage.wait_until_prepared()
        self.sensor.camera.set(fps=5, exp_control="Manual", exp_value=0.005, gain_value=0)
        matching.set(quality="Full")
        matching.consumers.append(viewer)
        matching.changed()
        return viewer

    def share_of_true_depth(self, viewer):
        """Of all pixels, those within a quarter of a pixel."""
        disparity_px = viewer.next(skip=3).images.disparity / 16
        truth_px = self.system.source.true_disparity(self.sensor.camera.scene_time_s(), self.sensor.matching.size())
        return np.mean(np.abs(disparity_px - truth_px) < 0.25)
