"""Options that several commands have."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

xml_option = click.option(
    "--xml", type=click.Path(path_type=Path), metavar="FILE", help="Use this GenICam XML or ZIP, not the device's own."
)


def whole_number(name: str, least: int, most: int | None, default: int, meaning: str) -> _Decorator:
    kind = click.IntRange(least, most)
    return click.option(name, type=kind, default=default, show_default=True, metavar="N", help=meaning)


def timeout_option(awaited: str, *, default_s: float, most_s: float | None = None) -> _Decorator:
    return click.option(
        "--timeout",
        "timeout_s",
        type=click.FloatRange(0, most_s, min_open=True),
        default=default_s,
        callback=_refuse_nan,
        metavar="S",
        help=f"How many seconds to wait for {awaited}.  [{default_s:g}]",
    )


def _refuse_nan(_context: click.Context, _parameter: click.Parameter, seconds: float) -> float:
    """Click's ranges let it through."""
    if math.isnan(seconds):
        raise click.BadParameter("it must be a number of seconds")
    return seconds
