"""What the GUI's page Dynamics shows beyond the nodes: the tracked features, and the trajectory against the truth."""

from gvsp_server.web.dynamics import features, trajectory
from gvsp_server.web.routes import Routes

ROUTES = Routes("gui")
ROUTES.extend([*features.ROUTES, *trajectory.ROUTES])
