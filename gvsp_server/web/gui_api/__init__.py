"""/api/gui: what only the Web GUI needs. These routes change with the GUI, and are no interface for other programs."""

from gvsp_server.web.gui_api import declarations, depth, dynamics, ptp, state, wizards

ROUTES = (
    declarations.ROUTES,
    depth.ROUTES,
    ptp.ROUTES,
    dynamics.ROUTES,
    state.ROUTES,
    wizards.ROUTES,
)
