"""The files for other tools say what the ancestor's tables say."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from bihalving.storage import tsv
from bihalving.storage.proteins import has_proteins, load_proteins
from bihalving.storage.shared_ancestor import member_folder
from bihalving.verification.ancestor.tables import AncestorTables, compare
from bihalving.verification.claims import require

#: The bases that a locus takes, and the colour of what lies on no chromosome.
_LOCUS, _GREY = 1000, "#BBBBBB"
_COLOUR = re.compile("#[0-9A-F]{6}")
_PROTEIN_NOTE = re.compile(r"(\d+) loci have a protein\.")


def _read(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text("utf-8-sig", "replace").split("\n") if line]


def _compare(tables: AncestorTables, path: Path, wanted: Iterable[Sequence[object]], source: str) -> None:
    """These formats have no header. Older releases escaped their text as they do a spreadsheet's."""
    name, rows, lines = tables.name_of(path), _read(path), list(wanted)
    if rows == [tsv.line(values)[:-1].split("\t") for values in lines]:
        return
    for line, (row, values) in enumerate(zip(rows, lines), 1):
        require(len(row) == len(values), f"{name}, line {line}: the row has {len(row)} cells, not {len(values)}")
    found, expected = (
        [{f"column {number}": tsv.plain(value) for number, value in enumerate(row, 1)} for row in each]
        for each in (rows, lines)
    )
    compare(name, found, expected, source, first_line=1)


def check_exports(tables: AncestorTables) -> None:
    """Check the BED and WGDI files. Any colours will do, as long as a chromosome has one throughout."""
    sizes: Counter[str] = Counter()
    bed, gff = [], []
    for row in tables.loci:
        name, locus, strand = row["chromosome"] or row["contig"], row["locus"], row["strand"]
        start = sizes[name] * _LOCUS
        sizes[name] += 1
        bed.append((name, start, start + _LOCUS, locus, 0, strand))
        if row["chromosome"]:
            gff.append((name, locus, start + 1, start + _LOCUS, strand, sizes[name], locus))
    chromosomes, wgdi = list(dict.fromkeys(row[0] for row in gff)), tables.folder / "wgdi"
    stated = ["".join(row[3:4]) for row in _read(wgdi / "ancestor.txt")]
    require(all(map(_COLOUR.fullmatch, stated)), "wgdi/ancestor.txt has a row without a colour")
    colours = dict.fromkeys(chromosomes, _GREY) | dict(zip(chromosomes, stated))
    _compare(tables, tables.folder / "ancestor.bed", bed, "ancestor.tsv")
    _compare(tables, wgdi / "ancestor.gff", gff, "ancestor.tsv")
    _compare(tables, wgdi / "ancestor.lens", ((c, sizes[c] * _LOCUS, sizes[c]) for c in chromosomes), "ancestor.tsv")
    _compare(tables, wgdi / "ancestor.txt", ((c, 1, sizes[c], colours[c], 1) for c in chromosomes), "ancestor.tsv")
    for member in tables.members:
        folder = member_folder(tables.folder, member)
        _compare(tables, folder / "segments.bed", _segment_lines(folder, colours), "segments.tsv and the ancestor")
        painting = (
            (r["chromosome"], r["first_rank"], r["last_rank"], colours[r["ancestral_chromosome"]], r["copy"] or 1)
            for r in tsv.read(folder / "painting.tsv")
        )
        _compare(tables, folder / "wgdi.ancestor.txt", painting, "painting.tsv and the ancestor")


def _segment_lines(folder: Path, colours: Mapping[str, str]) -> Iterator[Sequence[object]]:
    for row in tsv.read(folder / "segments.tsv"):
        name = f"{row['ancestral_chromosome'] or row['contig']}_copy_{row['copy'] or 'unknown'}"
        colour = ",".join(map(str, bytes.fromhex(colours.get(row["ancestral_chromosome"], _GREY)[1:])))
        start, end = int(row["start"]) - 1, row["end"]
        yield row["chromosome"], start, end, name, 0, row["strand"], start, end, colour


def check_proteins(tables: AncestorTables, folders: Mapping[str, Path]) -> None:
    """Each protein is of a member's gene at its locus, and is the one in that member's ``proteins`` folder, if any."""
    path = tables.folder / "proteins.faa"
    notes = filter(None, map(_PROTEIN_NOTE.fullmatch, tables.record["info"]))
    stated = sum(int(note[1]) for note in notes)
    entries = ("\n" + path.read_text("utf-8", "replace")).split("\n>")[1:] if path.exists() else []
    require(len(entries) == stated, f"proteins.faa has {len(entries)} proteins, and ancestor.json tells of {stated}")
    if not entries:
        return
    known = {
        f"{tables.loci[gene.place]['locus']} {gene.gene} of {member}": (member, gene)
        for member in tables.members
        for gene in tables.genes[member]
    }
    proteins = {member: load_proteins(folder) for member, folder in folders.items() if has_proteins(folder)}
    places = set()
    for header, _, text in (entry.partition("\n") for entry in entries):
        require(header in known, f"proteins.faa has {header}, which genes.tsv does not have")
        member, gene = known[header]
        require(gene.place not in places, f"proteins.faa has the locus {tables.loci[gene.place]['locus']} twice")
        places.add(gene.place)
        sequence = "".join(text.split())
        same = member not in proteins or proteins[member].get(gene.gene) == sequence
        require(sequence and same, f"proteins.faa does not have the protein of {gene.gene} of {member}")
