from unittest.mock import Mock

from gvsp_server.sensor.system.ntp import Ntp, Reading


def test_a_failure_to_steer_the_clock_is_reported():
    device, error = Mock(), OverflowError("no such time")
    device.clock.is_disciplined, device.clock.at.side_effect = False, error
    ntp = Ntp(device, is_connected=lambda: True)
    ntp.health = Mock()
    ntp._take(("server", Reading(0, 0, 0)))
    ntp.health.fail.assert_called_once_with(error)
    ntp.health.recover.assert_not_called()
    assert ntp.synchronisation is None
