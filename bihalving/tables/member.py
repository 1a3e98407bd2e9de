"""A member's tables against the shared ancestor: segments, genes kept and lost, and the way back."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from bihalving.ancestry.ancestor import Ancestor
from bihalving.ancestry.history import History
from bihalving.ancestry.segments import NO_COPY, Descent
from bihalving.storage import tsv
from bihalving.storage.result import to_record
from bihalving.storage.retention import save_retention
from bihalving.storage.shared_ancestor import BlockRow, MemberRow, SegmentRow, StretchRow, save_history, save_rows
from bihalving.synteny.neighbourhood import Ints
from bihalving.tables import scenario
from bihalving.tables.shared_ancestor import chromosome_name

_STEP_COLUMNS = ("step", "event", "kind", "cut_1", "cut_2", "join_1", "join_2", "breakpoint_1", "breakpoint_2")


def _extent(ancestor: Ancestor, rank: Ints, first: int, last: int) -> tuple[int, int]:
    """From one gene to another, in bases, or in ranks where the gene order has no coordinates."""
    clade = ancestor.clade
    if clade.taxa[clade.taxon[first]].order.has_coordinates:
        return clade.genes[first].start, max(clade.genes[first].end, clade.genes[last].end)
    return int(rank[first]), int(rank[last])


def _stretch(ancestor: Ancestor, rank: Ints, genes: Sequence[int], chromosome: int, copy: int) -> StretchRow:
    first, last = (ancestor.clade.genes[gene] for gene in (genes[0], genes[-1]))
    row = StretchRow(chromosome=first.chromosome, first_gene=first.id, last_gene=last.id, genes=len(genes))
    row["start"], row["end"] = _extent(ancestor, rank, genes[0], genes[-1])
    row["first_rank"], row["last_rank"] = int(rank[genes[0]]), int(rank[genes[-1]])
    row["ancestral_chromosome"] = chromosome_name(ancestor, chromosome)
    if copy != NO_COPY:
        row["copy"] = copy + 1
    return row


def segment_rows(ancestor: Ancestor, rank: Ints, descent: Descent) -> Iterator[SegmentRow]:
    """In today's order."""
    for segment in descent.segments:
        contig = ancestor.layout.contig[ancestor.loci.locus[segment.genes[0]]]
        yield {
            **_stretch(ancestor, rank, segment.genes, ancestor.chromosome[contig], segment.copy),
            "contig": ancestor.contig_names[contig],
            "first_locus": ancestor.locus_names[segment.places[0]],
            "last_locus": ancestor.locus_names[segment.places[-1]],
            "strand": "+-"[segment.reverse],
        }


def painting_rows(ancestor: Ancestor, rank: Ints, descent: Descent) -> Iterator[StretchRow]:
    """In today's order."""
    given = ancestor.clade.given[descent.genes]
    for first, last in sorted(descent.painted(ancestor.clade.sequence), key=lambda ends: given[ends[0]]):
        genes = descent.genes[first : last + 1].tolist()
        yield _stretch(ancestor, rank, genes, descent.chromosomes[first], int(descent.copies[first]))


def write_retention(folder: Path, ancestor: Ancestor, member: int, descent: Descent) -> None:
    """A copy has lost a locus where its segment passes over it, and the gene is nowhere else."""
    count, copies = ancestor.loci.count, ancestor.clade.taxa[member].copies
    states = np.full((copies, count), "unknown", object)
    ids = np.full((copies + 1, count), "", object)  # `NO_COPY` indexes the last row.
    for segment in descent.segments:
        if segment.copy != NO_COPY:
            states[segment.copy, segment.span.start : segment.span.stop] = "lost"
    order = ancestor.clade.given[descent.genes].argsort()
    for gene, place, copy in zip(*(own[order].tolist() for own in (descent.genes, descent.places, descent.copies))):
        ids[copy, place] += "," * bool(ids[copy, place]) + ancestor.clade.genes[gene].id
    states[:, ids[NO_COPY] != ""] = "unknown"
    states[ids[:copies] != ""] = "kept"
    contigs = ancestor.layout.contig[ancestor.layout.loci]
    chromosomes = [chromosome_name(ancestor, index) for index in ancestor.chromosome[contigs].tolist()]
    save_retention(folder, copies, zip(chromosomes, ancestor.locus_names, *states, *ids))


def write_history(folder: Path, ancestor: Ancestor, rank: Ints, history: History) -> None:
    """Write history.json, blocks.tsv and scenario.tsv."""
    record, names = to_record(history.result), ancestor.locus_names
    loci = {str(number): [names[block[0]], names[block[-1]]] for number, block in enumerate(history.blocks, 1)}
    save_history(folder, {**record, "blocks": loci})
    rows = []
    places: dict[str | None, tuple[str, int]] = {}
    for name, copy in zip(history.result.genome.gene_names(), history.copies):
        chromosome = ancestor.clade.genes[copy.first_gene].chromosome
        start, end = _extent(ancestor, rank, copy.first_gene, copy.last_gene)
        first, last = loci[str(copy.block + 1)]
        strand = "+-"[copy.reverse]
        rows.append(
            BlockRow(
                block=name,
                chromosome=chromosome,
                start=start,
                end=end,
                strand=strand,
                first_locus=first,
                last_locus=last,
            )
        )
        tail, head = (end, start) if copy.reverse else (start, end)
        places[f"{name}:tail"], places[f"{name}:head"] = (chromosome, tail), (chromosome, head)
    save_rows(folder, BlockRow, rows)
    position = {row["block"]: index for index, row in enumerate(rows)}

    def where(junction: Sequence[str | None]) -> str:
        """One interval for a junction of today's genome, and two places for one that an earlier step made."""
        ends = sorted(places[end] for end in junction if end)
        indexes = [position[end[: -len(":head")]] for end in junction if end]
        if len(ends) == 2 and ends[0][0] == ends[1][0] and abs(indexes[0] - indexes[1]) == 1:
            return f"{ends[0][0]}:{ends[0][1]}-{ends[1][1]}"
        return " | ".join(f"{chromosome}:{at}" for chromosome, at in ends)

    steps = (
        {**row, **dict(zip(("breakpoint_1", "breakpoint_2"), map(where, step["cut"])))}
        for row, step in zip(scenario.rows(record, {}), record["scenario"])
        if "cut" in step
    )
    tsv.write(folder / "scenario.tsv", _STEP_COLUMNS, steps)


def counts(ancestor: Ancestor, member: int, descent: Descent, history: History | None) -> MemberRow:
    """The member's figures in ancestors.tsv."""
    taxon, held = ancestor.clade.taxa[member], np.bincount(descent.places)
    row = MemberRow(
        ancestral_loci=ancestor.loci.count,
        ancestral_chromosomes=len(ancestor.chromosome_names),
        ancestral_contigs=len(ancestor.contig_names),
        copies=taxon.copies,
        genes=len(taxon.order.genes),
        genes_with_locus=int(np.count_nonzero(ancestor.loci.locus[ancestor.clade.span(member)] >= 0)),
        loci_kept=int(np.count_nonzero(held)),
        loci_kept_twice=int(np.count_nonzero(held > 1)),
        segments=len(descent.segments),
    )
    if history:
        row["covered_twice"] = round(sum(map(len, history.blocks)) / ancestor.loci.count, 3)
        row["blocks"], row["scenario_steps"] = len(history.blocks), len(history.result.scenario)
        row["halving_distance"] = int(history.result.distance)
    return row
