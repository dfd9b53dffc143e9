"""/api/sim: changes the simulator and the faults while they run, and tells the truth about the images."""

from gvsp_server.web.routes import Routes
from gvsp_server.web.sim import bodies, captures, controls, faults, health, source, traffic, truth, workcell

ROUTES = Routes("sim")
ROUTES.extend([*controls.ROUTES, *workcell.ROUTES, *truth.ROUTES, *faults.ROUTES])
ROUTES.extend([*traffic.ROUTES, *captures.ROUTES, *source.ROUTES, *bodies.ROUTES, *health.ROUTES])
