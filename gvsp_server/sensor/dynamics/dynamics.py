"""The four nodes, their three threads and the streams, joined."""

from gvsp_server.gige.device import Device
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.dynamics_node import DynamicsNode
from gvsp_server.sensor.dynamics.feed import ImuFeed
from gvsp_server.sensor.dynamics.mapping import Mapping
from gvsp_server.sensor.dynamics.messages import Publisher
from gvsp_server.sensor.dynamics.navigation import Navigation
from gvsp_server.sensor.dynamics.odometry_nodes import StereoIns, VisualOdometry
from gvsp_server.sensor.dynamics.real_time import RealTime
from gvsp_server.sensor.dynamics.states import Event
from gvsp_server.sensor.dynamics.streams import Streams
from gvsp_server.sensor.licence import Licence
from gvsp_server.sensor.stage import Stage


class Dynamics:
    """Without an IMU the nodes and the streams exist too, but nothing starts and nothing is sent."""

    def __init__(self, camera: StereoCamera, device: Device, licence: Licence) -> None:
        self.control = control = Control()
        self.streams = streams = Streams(lambda: device.interface.address.ip)
        self.node = node = DynamicsNode(control, camera.source, licence, device.clock.now_ns)
        self.odometry, self.ins = VisualOdometry(control), StereoIns(control)
        mapping = Mapping(control)
        self.nodes = node, self.odometry, self.ins
        self._stages: list[Stage] = []
        self._feed: ImuFeed | None = None
        if imu := camera.source.imu:
            self._feed = feed = ImuFeed(imu, device.clock, camera.started_ns)
            of_images, of_samples = (
                Publisher(streams, imu.calibration.imu_from_camera, lambda: node.covariance) for _ in range(2)
            )
            camera.pairs.tracker = navigation = Navigation(
                control, feed, camera, (self.odometry, self.ins), mapping, of_images
            )
            self._stages = [
                navigation.stage,
                mapping.stage,
                RealTime(feed, streams, of_samples, navigation, mapping).stage,
            ]

    def start(self) -> None:
        for stage in self._stages:
            stage.start()

    def close(self) -> None:
        self.control.tell(Event.STOP)
        self.streams.close()
        for stage in self._stages:
            stage.stop()
        if self._feed:
            self._feed.imu.stop()
