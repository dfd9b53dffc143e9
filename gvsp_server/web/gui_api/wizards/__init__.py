"""/api/gui/wizards: what the calibration wizards need beyond the nodes' services."""

from gvsp_server.web.gui_api.wizards import camera, figures, hand_eye, loans, poses
from gvsp_server.web.routes import Routes

ROUTES = Routes("gui")
ROUTES.extend([*camera.ROUTES, *hand_eye.ROUTES, *loans.ROUTES, *poses.ROUTES, *figures.ROUTES])
