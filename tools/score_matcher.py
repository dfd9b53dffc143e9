"""Scores the matcher beside the OpenCV baseline: `python -m tools.score_matcher`."""

from pathlib import Path

import click

from gvsp_server.vision.stereo.matcher import Matcher
from gvsp_server.vision.stereo.settings import MatchSettings
from tools.stereo_pairs import VARIANTS, Accuracy, Calibration, data_option, read_pairs


@click.command()
@data_option
@click.option("--variant", type=click.Choice(list(VARIANTS)), default="original", help="How to alter the pairs first.")
def main(data: Path, variant: str) -> None:
    """Score: pixels that are missing or more than 2 px off. Wrong: valid pixels that are that far off."""
    pairs = [VARIANTS[variant](pair) for pair in read_pairs(data)]
    with Matcher() as matcher:
        results = [(matcher.match(pair.left, pair.right, MatchSettings()), pair) for pair in pairs]
    ours = [Accuracy.of_ours(*result) for result in results]
    theirs = [Accuracy.of_baseline(pair) for pair in pairs]

    heading = "  score  valid  wrong  px off"
    click.echo(f"{'':14}{'ours':31}baseline\n{'':12}{heading}  {heading}")
    for pair, our, their in zip(pairs, ours, theirs, strict=True):
        click.echo(f"{pair.name:12}{our}   {their}")
    our, their = Accuracy.mean(ours), Accuracy.mean(theirs)
    click.echo(f"{'mean':12}{our}   {their}\nscore / baseline's: {our.score / their.score:.2f}\n")
    click.echo(Calibration.of(results))


if __name__ == "__main__":
    main()
