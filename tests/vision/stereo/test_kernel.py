import os
import subprocess
import sys

KERNEL = """
from gvsp_server.vision.kernel import kernel
from constants import FACTOR

@kernel
def scale(value):
    return value * FACTOR

print(scale(7), sum(scale.stats.cache_hits.values()))
"""


def run(folder, **environment):
    """The kernel's result, and whether it came from the cache."""
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", folder / "scale.py"]
    result, hits = subprocess.check_output(command, env=inherited | environment).split()
    return int(result), bool(int(hits))


def test_a_kernel_is_cached_until_a_module_beside_it_changes(tmp_path):
    (tmp_path / "scale.py").write_text(KERNEL)
    (tmp_path / "constants.py").write_text("FACTOR = 2")
    assert run(tmp_path) == (14, False)
    assert run(tmp_path) == (14, True)
    (tmp_path / "constants.py").write_text("FACTOR = 3")
    assert run(tmp_path) == (21, False)


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "scale.py").write_text(KERNEL)
    (tmp_path / "constants.py").write_text("FACTOR = 2")
    not_a_folder = tmp_path / "__pycache__"
    not_a_folder.touch()
    assert run(tmp_path, HOME=str(not_a_folder), XDG_CACHE_HOME=str(not_a_folder)) == (14, False)
