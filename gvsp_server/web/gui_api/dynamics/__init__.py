"""What the GUI's page Dynamics shows: the nodes' status, the tracked features, and the trajectory against the truth."""

from gvsp_server.web.gui_api.dynamics import features, status, trajectory
from gvsp_server.web.routes import Routes

ROUTES = Routes("gui")
ROUTES.extend([*status.ROUTES, *features.ROUTES, *trajectory.ROUTES])
