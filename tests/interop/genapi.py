"""The reference GenApi's parsers for chunks and events."""

from contextlib import contextmanager

from genicam import genapi

from tests.sensor.rig import make_sensor, reference_node_map


def parser_for(model, source):
    """A node map with the XML of such a device, for what is read from buffers and events."""
    return reference_node_map(make_sensor(model, source).device)


@contextmanager
def attached(nodes, data):
    """Hands a whole buffer to the chunk parser, as the ROS 2 driver does."""
    adapter = genapi.ChunkAdapterGEV(nodes)
    assert adapter.check_buffer_layout(data, len(data))
    adapter.attach_buffer(data, len(data))
    try:
        yield nodes
    finally:
        adapter.detach_buffer()


def event_value(nodes, message, name):
    adapter = genapi.EventAdapterGEV(nodes.pointer)
    try:
        adapter.deliver_message(message)
        return nodes.get_node(name).value
    finally:
        del adapter  # it crashes if it outlives the node map
