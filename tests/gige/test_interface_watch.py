"""What is taken for trouble where an interface cannot be looked up by its name."""

from dataclasses import replace
from types import SimpleNamespace

from gvsp_server.gige import interface, interface_watch


def test_on_windows_an_adapter_works_as_long_as_it_has_its_address(monkeypatch):
    adapter = replace(interface.find_interface(), name="{4D36E972-E325-11CE-BFC1-08002BE10318}")
    present = [adapter]
    monkeypatch.setattr(interface_watch, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(interface, "host_interfaces", lambda: present)
    assert interface_watch.trouble_with(adapter) is None
    present.clear()
    assert "has lost the address" in interface_watch.trouble_with(adapter)
