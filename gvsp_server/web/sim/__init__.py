"""/api/sim: changes the simulator and the faults while they run, and tells the truth about the images."""

from gvsp_server.web.routes import Routes
from gvsp_server.web.sim import controls, faults, truth

ROUTES = Routes("sim")
ROUTES.extend([*controls.ROUTES, *truth.ROUTES, *faults.ROUTES])
