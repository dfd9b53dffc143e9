"""The table of faults in docs/faults.md."""

from gvsp_server.gige.faults.settings import DECLARATIONS, Declaration


def fault_table() -> str:
    return "\n".join(["| Fault | Values | Default | Meaning |", "|---|---|---|---|", *map(_row, DECLARATIONS.values())])


def _row(fault: Declaration) -> str:
    values = "true, false" if isinstance(fault.default, bool) else "{} to {}".format(*fault.limits)
    if isinstance(fault.default, tuple):
        values = "A list"
    return f"| `{fault.name}` | {values} | {fault.default or ''} | {fault.doc} |"
