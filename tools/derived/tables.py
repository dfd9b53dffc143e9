"""The tables of faults and of conformance checks, on their pages."""

from pathlib import Path

from gvsp_server.gige.faults.settings import DECLARATIONS, Declaration
from gvsp_server.testbench.conformance.checks import CHECKS
from gvsp_server.testbench.conformance.declaration import STREAM, Check, Requirement
from tools.derived.markdown import Row, with_table


def with_faults(page: Path) -> str:
    return with_table(page, ("Fault", "Values", "Default", "Meaning"), map(_fault_row, DECLARATIONS.values()))


def with_checks(page: Path) -> str:
    return with_table(page, ("Number", "Id", "Rule", "Needs"), map(_check_row, CHECKS))


def _fault_row(fault: Declaration) -> Row:
    values = "true, false" if isinstance(fault.default, bool) else "{} to {}".format(*fault.limits)
    if isinstance(fault.default, tuple):
        values = "A list"
    return f"`{fault.name}`", values, fault.default or "", fault.doc


def _check_row(check: Check) -> Row:
    return check.number, f"`{check.id}`", check.title, _applicability(check)


def _applicability(check: Check) -> str:
    needs = ", ".join(condition.feature for condition in check.conditions if condition is not STREAM)
    kind = "*should*" if check.requirement is Requirement.SHOULD else ""
    return "; ".join(filter(None, (kind, needs, check.disruption and f"**disruptive**: {check.disruption}")))
