from math import nan

import pytest
from click.testing import CliRunner

from tools import bench
from tools.figures import MISSED, Figure, Peer, report


@pytest.mark.parametrize(
    ("figure", "is_met"),
    [
        (Figure("rate", 150, "Hz", Peer("other", 100), at_least=1.5), True),
        (Figure("rate", 149, "Hz", Peer("other", 100), at_least=1.5), False),
        (Figure("rate", 149, "Hz", Peer("silent", 0), at_least=1.5), False),
        (Figure("time", 5, "ms", at_most=5), True),
        (Figure("time", 6, "ms", at_most=5), False),
        (Figure("time", nan, "ms", at_most=5), False),
        (Figure("time", 6, "ms"), True),
    ],
)
def test_a_figure_is_held_to_its_target_as_a_ratio_if_it_has_a_peer(figure, is_met, capsys):
    with pytest.raises(SystemExit) as end:
        report([figure, Figure("another", 1, "s", at_most=2)])
    assert (end.value.code, "MISSED" in capsys.readouterr().out) == ((0, False) if is_met else (MISSED, True))


def test_all_benchmarks_run_and_the_summary_names_those_that_miss_or_fail(tmp_path, monkeypatch):
    folder = tmp_path / "trials"
    folder.mkdir()
    for name, status in {"broken": 1, "good": 0, "slow": MISSED}.items():
        (folder / f"bench_{name}.py").write_text(f'"""About {name}."""\nraise SystemExit({status})')
    monkeypatch.setattr(bench, "TOOLS", folder)
    result = CliRunner().invoke(bench.main)
    summary = [line.split() for line in result.output.splitlines()[-3:]]
    assert [(words[0], words[3]) for words in summary] == [("broken", "FAILED"), ("good", "ran"), ("slow", "MISSED")]
    assert result.exit_code == 1
    assert CliRunner().invoke(bench.main, ["good"]).exit_code == 0
    assert "there are broken, good, slow" in CliRunner().invoke(bench.main, ["fast"]).output


def test_stolen_time_is_a_share_of_what_the_cores_wanted_and_not_of_their_rest(tmp_path, monkeypatch):
    monkeypatch.setattr(bench, "_STATISTICS", statistics := tmp_path / "stat")
    statistics.write_text("cpu  100 0 50 9000 7 0 0 40 0 0\ncpu0 1 1 1 1 1 1 1 1 0 0\n")
    before = bench.ticks()
    statistics.write_text("cpu  140 10 70 9900 9 1 4 65 0 0\ncpu0 2 2 2 2 2 2 2 2 0 0\n")
    assert bench.stolen_share(before, bench.ticks()) == 0.25
