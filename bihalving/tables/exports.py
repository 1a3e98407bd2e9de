"""A shared ancestor and its members for other tools: BED, WGDI's karyotype files, and proteins.

The ancestor has no coordinates, so each locus takes a thousand bases, and a chromosome's contigs follow each other.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from bihalving.colours import chromosome_colour
from bihalving.storage import tsv
from bihalving.storage.files import save_text
from bihalving.storage.shared_ancestor import GeneRow, LocusRow, SegmentRow, StretchRow

_LOCUS = 1000


def colours_of(loci: Sequence[LocusRow]) -> dict[str, str]:
    """By ancestral chromosome."""
    names = dict.fromkeys(row["chromosome"] for row in loci if row["chromosome"])
    return {name: chromosome_colour(index) for index, name in enumerate(names)}


def write_ancestor(folder: Path, loci: Sequence[LocusRow]) -> None:
    """Write ancestor.bed, and WGDI's gff, lens and ancestor file. The last three lack the unassigned contigs."""
    sizes: Counter[str] = Counter()
    bed, gff = [], []
    for row in loci:
        name = row["chromosome"] or row["contig"]
        sizes[name] += 1
        start, end = (sizes[name] - 1) * _LOCUS, sizes[name] * _LOCUS
        bed.append((name, start, end, row["locus"], 0, row["strand"]))
        if row["chromosome"]:
            gff.append((name, row["locus"], start + 1, end, row["strand"], sizes[name], row["locus"]))
    colours = colours_of(loci)
    tsv.write_plain(folder / "ancestor.bed", bed)
    tsv.write_plain(folder / "wgdi" / "ancestor.gff", gff)
    tsv.write_plain(folder / "wgdi" / "ancestor.lens", ((name, sizes[name] * _LOCUS, sizes[name]) for name in colours))
    tsv.write_plain(folder / "wgdi" / "ancestor.txt", ((n, 1, sizes[n], colour, 1) for n, colour in colours.items()))


def write_member(
    folder: Path, segments: Sequence[SegmentRow], painting: Sequence[StretchRow], colours: Mapping[str, str]
) -> None:
    """Write segments.bed, in the ancestor's colours, and the painting in WGDI's form."""
    bed = []
    for row in segments:
        name = f"{row['ancestral_chromosome'] or row['contig']}_copy_{row.get('copy', 'unknown')}"
        colour = ",".join(map(str, bytes.fromhex(colours.get(row["ancestral_chromosome"], "#BBBBBB")[1:])))
        span = row["start"] - 1, row["end"]
        bed.append((row["chromosome"], *span, name, 0, row["strand"], *span, colour))
    tsv.write_plain(folder / "segments.bed", bed)
    rows = (
        (r["chromosome"], r["first_rank"], r["last_rank"], colours[r["ancestral_chromosome"]], r.get("copy", 1))
        for r in painting
    )
    tsv.write_plain(folder / "wgdi.ancestor.txt", rows)


def write_proteins(folder: Path, genes: Iterable[GeneRow], proteins: Mapping[str, Mapping[str, str]]) -> int:
    """Write proteins.faa, and count them. A locus has its members' protein of median length.

    Proteins of one length go by their residues, so that no name decides which sequence is written.
    """
    found: dict[str, list[tuple[int, str, str, str]]] = {}
    for row in genes:
        if sequence := proteins.get(row["genome"], {}).get(row["gene"]):
            found.setdefault(row["locus"], []).append((len(sequence), sequence, row["genome"], row["gene"]))
    chosen = ((locus, *sorted(own)[len(own) // 2][1:]) for locus, own in found.items())
    save_text(
        folder / "proteins.faa",
        "".join(f">{locus} {gene} of {genome}\n{text}\n" for locus, text, genome, gene in chosen),
    )
    return len(found)
