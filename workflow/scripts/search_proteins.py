"""Search one genome's proteins against another's, or against themselves."""

from pathlib import Path
from typing import TYPE_CHECKING

from bihalving.pipeline import search
from bihalving.pipeline.process import whole_process

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with whole_process():
    search.run(
        query=Path(snakemake.input.query),
        target=Path(snakemake.input.target),
        aligner=snakemake.params.aligner,
        threads=snakemake.threads,
        output=Path(snakemake.output.hits),
        log=Path(snakemake.log[0]),
        scratch=Path(snakemake.resources.tmpdir),
        memory_mb=snakemake.resources.mem_mb,
    )
