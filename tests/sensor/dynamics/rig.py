"""A device whose threads run in the test's process, without GigE Vision and HTTP sockets."""

import socket
from contextlib import ExitStack

from gvsp_server.protocol.dynamics import STREAMS, message_class
from tests.waiting import wait_until
from tests.web.conftest import Offline

PATIENCE_S = 120


class Rig(Offline):
    def __init__(self, system, origins):
        super().__init__(system, origins)
        self.stack = ExitStack()

    @property
    def sensor(self):
        return self.system.sensor

    def switch_on(self):
        self.sensor.camera.stage.start()
        self.stack.callback(self.sensor.camera.stage.stop)
        self.sensor.dynamics.start()
        self.stack.callback(self.sensor.dynamics.close)
        self.sensor.camera.stage.wait_until_prepared()
        return self

    def call(self, service, node="rc_dynamics", **args):
        return self.put(f"/v1/nodes/{node}/services/{service}", {"args": args})["response"]

    def code(self, service, **args):
        return self.call(service, "rc_slam", **args)["return_code"]["value"]

    def values(self, node):
        return self.get(f"/v1/nodes/{node}/status")["values"]

    def states(self):
        return " ".join(self.values(node)["state"] for node in ("rc_dynamics", "rc_stereo_ins", "rc_slam"))

    def reach(self, state):
        wait_until(lambda: self.sensor.dynamics.control.states.dynamics == state, PATIENCE_S)

    def listen(self, stream):
        receiver = self.stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(PATIENCE_S)
        self.put(f"/v1/datastreams/{stream}", {"destination": "{}:{}".format(*receiver.getsockname())})
        return iter(lambda: message_class(STREAMS[stream].protobuf).FromString(receiver.recv(4096)), None)


def time_ns(timestamp):
    return timestamp.sec * 10**9 + timestamp.nsec


def xyz(vector):
    return [vector.x, vector.y, vector.z]
