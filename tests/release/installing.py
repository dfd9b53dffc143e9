"""Builds the wheel, and installs it where only its declared dependencies can be imported.

Those are linked from the tests' environment, which needs no network and takes a second instead of half a minute.
"""

import os
import shutil
import stat
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--isolated", "--quiet", "--disable-pip-version-check", "--no-cache-dir"]
_LEFT_BY_TOOLS = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "venv")


def build_wheel(folder):
    """From a copy: what an earlier build has left in the checkout could make up for a line that is missing."""
    sources = shutil.copytree(CHECKOUT, folder / "sources", ignore=_LEFT_BY_TOOLS)
    subprocess.run(
        [*PIP, "wheel", "--no-index", "--no-deps", "--no-build-isolation", "-w", folder, sources], check=True
    )
    (wheel,) = folder.glob("*.whl")
    return wheel


def declared(distribution):
    """What it needs to run on this system, without any extra."""
    requirements = map(Requirement, distribution.requires or ())
    return [each for each in requirements if not each.marker or each.marker.evaluate({"extra": ""})]


def distribution_of(wheel):
    return metadata.PathDistribution(next(p for p in zipfile.Path(wheel).iterdir() if p.name.endswith(".dist-info")))


def install(wheel, python, folder):
    """Makes a read-only virtual environment, with the code that the checkout has compiled for the matcher."""
    subprocess.run([python, "-m", "venv", "--without-pip", folder], check=True)
    subprocess.run([*PIP, "--python", folder / "bin/python", "install", "--no-index", "--no-deps", wheel], check=True)
    (packages,) = folder.glob("lib/*/site-packages")
    _copy_kernels(packages / "gvsp_server/vision/stereo/__pycache__")
    _make_read_only(path for path in folder.rglob("*") if path.is_file())
    _link_dependencies(distribution_of(wheel), packages, seen=set())
    _make_read_only(Path(parent) for parent, _, _ in os.walk(folder))


def _copy_kernels(target):
    """Other tests need them too, so they are compiled once. A small one is left for the install to compile."""
    from gvsp_server.vision.kernel_cache import _folders_for
    from gvsp_server.vision.stereo.matcher import Matcher

    with Matcher() as matcher:
        matcher.warm_up()
    for folder in _folders_for(CHECKOUT / "gvsp_server/vision/stereo"):
        for path in set(folder.glob("*.nbc")) - set(folder.glob("limits.*")):
            shutil.copy(path, target)


def _link_dependencies(distribution, packages, seen):
    for requirement in declared(distribution):
        found = metadata.distribution(requirement.name)
        assert requirement.specifier.contains(found.version, prereleases=True), f"{requirement} is not {found.version}"
        if (name := canonicalize_name(requirement.name)) not in seen:
            seen.add(name)
            for file in found.files:
                if file.parts[0] != ".." and file.locate().is_file():
                    _link(file.locate(), packages / file)
            _link_dependencies(found, packages, seen)


def _link(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source)
    except OSError:  # another file system
        shutil.copy2(source, target)


def _make_read_only(paths):
    """Not for the linked files, whose modes are those of the originals. They lie in read-only folders."""
    for path in paths:
        if not path.is_symlink():
            is_executable = path.stat().st_mode & stat.S_IXUSR
            path.chmod(0o555 if is_executable else 0o444)
