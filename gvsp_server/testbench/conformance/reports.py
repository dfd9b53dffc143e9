"""A report as JSON, and as the JUnit XML that CI services show."""

import json
from dataclasses import asdict
from itertools import groupby

from lxml import etree

from gvsp_server import __version__
from gvsp_server.printable import printable
from gvsp_server.testbench.conformance.findings import Verdict
from gvsp_server.testbench.conformance.results import DISCLAIMER, Report, Result

JSON_FORMAT = 1
_JUNIT_ELEMENTS = {Verdict.FAIL: "failure", Verdict.SKIPPED: "skipped"}


def as_json(report: Report) -> bytes:
    document = {
        "format": JSON_FORMAT,
        "tool": f"gvsp-server {__version__}",
        "note": DISCLAIMER,
        "device": _device(report),
        "summary": {verdict.value: report.count(verdict) for verdict in Verdict},
        "interrupted": report.is_interrupted,
        "left_changed": report.left_changed,
        "duration_s": round(report.duration_s, 3),
        "checks": [_json_result(result) for result in report.results],
    }
    return json.dumps(document, indent=2).encode() + b"\n"


def as_junit(report: Report) -> bytes:
    """A suite for each group. JUnit knows no warnings, so they pass, and say so in their output."""
    root = etree.Element("testsuites", _totals("gvsp-server check", list(report.results)))
    properties = [("note", DISCLAIMER), *_device(report).items(), *(("left_changed", x) for x in report.left_changed)]
    for group, members in groupby(report.results, lambda result: result.check.group):
        results = list(members)
        suite = etree.SubElement(root, "testsuite", _totals(group, results))
        listed = etree.SubElement(suite, "properties")
        for name, value in properties:
            etree.SubElement(listed, "property", name=name, value=printable(value))
        suite.extend([_junit_case(result) for result in results])
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _device(report: Report) -> dict[str, str]:
    profile = report.profile
    names = {name: getattr(profile, name) for name in ("vendor", "model", "serial", "mac")}
    return {"address": str(report.address), **names, "gige_vision": "{}.{}".format(*profile.version)}


def _json_result(result: Result) -> dict[str, object]:
    check = result.check
    last = asdict(result.observations[-1]) if result.observations and result.verdict is not Verdict.SKIPPED else {}
    return {
        "id": check.id,
        "number": check.number,
        "title": check.title,
        "requirement": check.requirement,
        "result": result.verdict,
        "reason": result.reason or None,
        **{name: last.get(name) for name in ("subject", "expected", "observed")},
        "observations": [asdict(observation) for observation in result.observations],
        "duration_s": round(result.duration_s, 3),
    }


def _totals(name: str, results: list[Result]) -> dict[str, str]:
    verdicts = [result.verdict for result in results]
    return {
        "name": name,
        "tests": str(len(results)),
        "failures": str(verdicts.count(Verdict.FAIL)),
        "errors": "0",
        "skipped": str(verdicts.count(Verdict.SKIPPED)),
        "time": f"{sum(result.duration_s for result in results):.3f}",
    }


def _junit_case(result: Result) -> etree._Element:
    check = result.check
    case = etree.Element("testcase", classname=check.group, name=check.id, time=f"{result.duration_s:.3f}")
    if tag := _JUNIT_ELEMENTS.get(result.verdict):
        etree.SubElement(case, tag, message=result.explanation).text = check.title
    warning = [f"WARNING: {result.explanation}"] if result.verdict is Verdict.WARNING else []
    etree.SubElement(case, "system-out").text = "\n".join([*warning, check.title, *map(str, result.observations)])
    return case
