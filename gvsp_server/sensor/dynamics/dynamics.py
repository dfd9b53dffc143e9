"""The four nodes, their three threads and the streams, joined."""

from gvsp_server.gige.device import Device
from gvsp_server.gige.link import Link
from gvsp_server.sensor.camera import StereoCamera
from gvsp_server.sensor.dynamics.control import Control
from gvsp_server.sensor.dynamics.dynamics_node import DynamicsNode
from gvsp_server.sensor.dynamics.feed import ImuFeed
from gvsp_server.sensor.dynamics.mapping import Mapping
from gvsp_server.sensor.dynamics.messages import Publisher
from gvsp_server.sensor.dynamics.navigation import Navigation
from gvsp_server.sensor.dynamics.odometry_nodes import StereoIns, VisualOdometry
from gvsp_server.sensor.dynamics.real_time import RealTime
from gvsp_server.sensor.dynamics.slam_node import SlamNode
from gvsp_server.sensor.dynamics.states import Event
from gvsp_server.sensor.dynamics.streams import Streams
from gvsp_server.sensor.licence import Licence
from gvsp_server.sensor.stage import Stage


class Dynamics:
    """Without an IMU the nodes and the streams exist too, but nothing starts and nothing is sent."""

    def __init__(self, camera: StereoCamera, device: Device, link: Link, licence: Licence) -> None:
        self.control = control = Control()
        self.streams = Streams(lambda: device.interface.address.ip, link)
        self.node = DynamicsNode(control, camera.source, licence, device.clock.now_ns)
        self.streams.on_change.append(self.node.warn_without_imu)
        self.odometry, self.ins = VisualOdometry(control), StereoIns(control)
        self.slam = SlamNode(control, device.clock.now_ns)
        self.nodes = self.node, self.odometry, self.ins, self.slam
        self.navigation: Navigation | None = None
        self._imu = imu = camera.source.imu
        self._stages = self._join(camera, ImuFeed(imu, device.clock, camera.started_ns)) if imu else ()

    def start(self) -> None:
        for stage in self._stages:
            stage.start()

    def close(self) -> None:
        self.control.tell(Event.STOP)
        self.streams.close()
        for stage in self._stages:
            stage.stop()
        if self._imu:
            self._imu.stop()

    def _join(self, camera: StereoCamera, feed: ImuFeed) -> tuple[Stage, ...]:
        def publisher() -> Publisher:
            return Publisher(self.streams, feed.imu.calibration.imu_from_camera, lambda: self.node.covariance)

        mapping = Mapping(self.control, feed, self.slam)
        navigation = Navigation(self.control, feed, camera, (self.odometry, self.ins), mapping, publisher())
        camera.pairs.tracker = self.navigation = navigation
        real_time = RealTime(feed, self.streams, publisher(), navigation, mapping)
        self.odometry.healths = self.ins.healths = [navigation.stage.health]
        self.slam.healths, self.node.healths = [mapping.stage.health], [real_time.stage.health]
        return navigation.stage, mapping.stage, real_time.stage
