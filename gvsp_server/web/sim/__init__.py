"""/api/sim: changes the simulator while it runs, and tells the truth about its images."""

from gvsp_server.web.routes import Routes
from gvsp_server.web.sim import controls, truth

ROUTES = Routes("sim")
ROUTES.extend([*controls.ROUTES, *truth.ROUTES])
