"""The verdict, the range of the chromosome number and doubts.tsv, as far as the other files can confirm them."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from bihalving.storage import tsv
from bihalving.storage.shared_ancestor import RECORD, DoubtRow
from bihalving.verification.ancestor.tables import AncestorTables, cells_of
from bihalving.verification.claims import require

_TABLE = "doubts.tsv"
_JUDGEMENT = ("verdict", "chromosomes_low", "chromosomes_high")
_DOUBTFUL = "doubtful: "

#: By chromosome, the number of loci in each of its contigs.
_Sizes = Mapping[str, Counter[str]]


def check_doubts(tables: AncestorTables) -> None:
    """A published ancestor, or one of an older release, has no verdict, and then it can name no doubt."""
    sizes: dict[str, Counter[str]] = defaultdict(Counter)
    for row in (row for row in tables.loci if row["chromosome"]):
        sizes[row["chromosome"]][row["contig"]] += 1
    judged = _check_judgement(tables, len(sizes))
    path = tables.folder / _TABLE
    if not judged and not path.exists():
        return
    doubts = tsv.read(path, tsv.columns_of(DoubtRow))
    require(judged or not doubts, f"{_TABLE} names doubts, but {RECORD} has no verdict")
    # A genome's name may be followed by a remark in brackets.
    genome = rf"({'|'.join(map(re.escape, tables.genes))})( \([^()]*\))?"
    least = 0.0
    for line, doubt in enumerate(doubts, 2):
        where = f"{_TABLE}, line {line}"
        with cells_of(_TABLE):
            _check_parts(where, doubt, sizes)
            support = float(doubt["support"])
        require(0 <= support <= 1, f"{where}: the support is not from 0 to 1")
        require(support >= least, f"{where}: the least sure doubts do not come first")
        known = re.fullmatch(f"({genome}(, ?{genome})*)?", doubt["together_in"])
        require(known, f"{where}: together_in names a genome that is no member or outgroup")
        require(doubt["settled_by"], f"{where}: it does not say what would settle the doubt")
        least = support


def _check_judgement(tables: AncestorTables, chromosomes: int) -> bool:
    """Check the verdict and the range, and return whether there are any."""
    stated: set[tuple[Any, ...]] = {tuple(row.get(key) for key in _JUDGEMENT) for row in tables.members.values()}
    require(len(stated) == 1, f"the members in {RECORD} differ in their verdict, or in the range of chromosomes")
    verdict, low, high = stated.pop()
    if not verdict and low is None and high is None:
        return False
    require(not tables.record["published"], f"{RECORD} has a verdict or a range, but the ancestor is a published one")
    require(
        verdict == "sound" or (verdict and verdict.startswith(_DOUBTFUL) and verdict.removeprefix(_DOUBTFUL).strip()),
        f"the verdict in {RECORD} is neither sound, nor doubtful with a reason",
    )
    said = f"{RECORD} gives a range of {low} to {high} chromosomes"
    require(type(low) is type(high) is int, f"{said}, which are not two whole numbers")
    require(low <= chromosomes <= high, f"{said}, but ancestor.tsv has {chromosomes}")
    require(min(1, chromosomes) <= low and high <= len(tables.loci), f"{said}, which its loci cannot make")
    return True


def _check_parts(where: str, doubt: Mapping[str, str], sizes: _Sizes) -> None:
    """The two parts are on one chromosome for a join, which must have room for both, and on two for a split."""
    kind, chromosome = doubt["kind"], doubt["chromosome"]
    require(kind in ("join", "split"), f"{where}: {kind or 'an empty cell'} is neither join nor split")
    together = chromosome == doubt["other_chromosome"]
    require(
        together == (kind == "join"),
        f"{where}: a {kind} has its parts on {'one' if together else 'two'} chromosome{'s' * (not together)}",
    )
    for side in ("", "other_"):
        _check_part(where, doubt, side, sizes)
    if together:
        room = sizes[chromosome].total()
        both = int(doubt["loci"]) + int(doubt["other_loci"])
        require(both <= room, f"{where}: the parts have {both} loci, but chromosome {chromosome} has {room}")


def _check_part(where: str, doubt: Mapping[str, str], side: str, sizes: _Sizes) -> None:
    """Check the part whose columns start with ``side``. It may hold only a piece of a contig that it names."""
    chromosome, loci, contigs = doubt[f"{side}chromosome"], int(doubt[f"{side}loci"]), doubt[f"{side}contigs"]
    require(chromosome in sizes, f"{where}: ancestor.tsv has no chromosome {chromosome}")
    require(contigs, f"{where}: {side}contigs is empty")
    own, named = sizes[chromosome], [name.strip() for name in contigs.split(",")]
    for contig in named:
        require(contig in own, f"{where}: {contig} is no contig of chromosome {chromosome} in ancestor.tsv")
        require(named.count(contig) == 1, f"{where}: {contig} is named twice")
    require(loci >= len(named), f"{where}: {side}loci is {loci}, which is fewer than its contigs")
    require(loci <= own.total(), f"{where}: {side}loci is {loci}, but chromosome {chromosome} has {own.total()}")
