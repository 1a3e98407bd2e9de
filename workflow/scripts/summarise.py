"""Gather the summary tables."""

from pathlib import Path
from typing import TYPE_CHECKING

from bihalving.pipeline import gather
from bihalving.pipeline.process import whole_process

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with whole_process():
    gather.run(
        folders=list(map(Path, snakemake.input.results)),
        ancestors=list(map(Path, snakemake.input.ancestors)),
        outgroups=snakemake.params.outgroups,
        skip_failed=snakemake.params.skip_failed,
        outputs={name: Path(path) for name, path in snakemake.output.items()},
        log=Path(snakemake.log[0]),
        settings=snakemake.params.settings,
    )
