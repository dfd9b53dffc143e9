"""All checks, in the order in which they run. Each module is a group, and reads as that topic's rules."""

from gvsp_server.testbench.conformance.checks import (
    access,
    actions,
    blocks,
    bootstrap,
    channel,
    clock,
    description,
    discovery,
    events,
    force_ip,
    framing,
    heartbeat,
    payload,
    privilege,
    resend,
    xml,
)

_TOPICS = (
    *(discovery, framing, access, bootstrap, description, privilege, heartbeat),
    *(channel, blocks, payload, resend, clock, events, actions, xml),
    force_ip,  # last, as the device may not come back from it
)
CHECKS = tuple(check for topic in _TOPICS for check in topic.check.checks)
