"""``bihalving clean``."""

from argparse import Namespace
from pathlib import Path

from bihalving.cli.terminal import show
from bihalving.errors import InputError
from bihalving.pipeline.config import read_yaml
from bihalving.pipeline.overlap import configured_inputs, inputs_within
from bihalving.storage.cleaning import plan_cleaning


def main(arguments: Namespace) -> int:
    """Remove what we wrote in the folders that the latest summary marked as stale, and say what is left."""
    results = arguments.results
    if not (results / "summary.tsv").is_file():
        remedy = "Give the results_dir of a finished run; that run decides what is stale."
        raise InputError("there is no summary.tsv here", remedy, results)
    # The latest run noted its own inputs. The configuration may have got further ones since.
    configfile = arguments.configfile or Path("config/config.yaml")
    config = read_yaml(configfile) if arguments.configfile or configfile.exists() else {}
    cleaning = plan_cleaning(results, list(map(Path, inputs_within(results, configured_inputs(config)))))
    for folder in cleaning.stale:
        if not arguments.dry_run:
            cleaning.remove(folder)
        part = "our files in " * any(path.is_relative_to(folder) for path in cleaning.left)
        show(f"{'would remove' if arguments.dry_run else 'removed'} {part}{folder}")
    for path, reason in cleaning.left.items():
        show(f"{'would leave' if arguments.dry_run else 'left'} {path}: {reason}")
    if not cleaning.stale:
        show(f"Nothing in {results} is stale" + " and ours to delete" * bool(cleaning.left) + ".")
    return 0
