"""A member's blocks follow from its segments, and its scenario leads from them to the ancestor."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise

from bihalving.errors import VerificationError
from bihalving.storage import tsv
from bihalving.storage.shared_ancestor import HISTORY, BlockRow, member_folder
from bihalving.storage.tsv import Rows
from bihalving.storage.versions import Raw, load
from bihalving.verification import dcj
from bihalving.verification.ancestor.members import Segment
from bihalving.verification.ancestor.tables import AncestorTables, cells_of, compare, extent
from bihalving.verification.claims import check_content, require, well_formed
from bihalving.verification.folders import check_scenario


def check_history(tables: AncestorTables, member: str, segments: Sequence[Segment]) -> dict[str, object]:
    """Check blocks.tsv, history.json and scenario.tsv, and return the member's figures that follow from them."""
    folder = member_folder(tables.folder, member)
    name = tables.name_of(folder)
    blocks = _covered_twice(segments) if tables.members[member]["copies"] == 2 else []
    if not blocks:
        for file in ("blocks.tsv", HISTORY, "scenario.tsv"):
            require(not (folder / file).exists(), f"{name} has a {file}, but its segments make no doubled genome")
        return dict.fromkeys(("covered_twice", "blocks", "halving_distance", "scenario_steps"), "")
    rows = tsv.read(folder / "blocks.tsv", tsv.columns_of(BlockRow))
    compare(f"{name}/blocks.tsv", rows, _block_rows(tables, segments, blocks), "segments.tsv and genes.tsv")
    history, steps = load(folder / HISTORY), tsv.read(folder / "scenario.tsv")
    try:
        with well_formed():
            require(
                (history["genome"], history["model"]) == (member, "dcj"), f"{HISTORY} is of another genome or model"
            )
            _check_start(tables.loci, history, rows, blocks)
            bound = _check_steps(history, steps)
            _check_goal(tables.loci, history, blocks)
    except VerificationError as error:
        raise VerificationError(f"in {name}, {error}") from None
    with cells_of(f"{name}/blocks.tsv"):
        compare(f"{name}/scenario.tsv", steps, _breakpoints(history, rows), "blocks.tsv")
    return {
        "covered_twice": round(sum(map(len, blocks)) / len(tables.loci), 3),
        "blocks": len(blocks),
        "halving_distance": bound,
        "scenario_steps": len(steps),
    }


def _covered_twice(segments: Sequence[Segment]) -> list[range]:
    """The ancestor is cut at both ends of every segment; these are the pieces that exactly two segments cover."""
    change: Counter[int] = Counter()
    for segment in segments:
        change[segment.span.start] += 1
        change[segment.span.stop] -= 1
    cuts = sorted(change)
    depths = accumulate(change[cut] for cut in cuts)
    return [range(start, stop) for (start, stop), depth in zip(pairwise(cuts), depths) if depth == 2]


def _block_rows(
    tables: AncestorTables, segments: Sequence[Segment], blocks: Sequence[range]
) -> Iterator[Mapping[str, object]]:
    """A block's copy reaches from its first gene to its last or, if it has lost all, between the two around it."""
    starts, seen = [block.start for block in blocks], set()
    for segment in segments:
        way = -1 if segment.reverse else 1
        genes = segment.genes[::way]
        places = [gene.place for gene in genes]
        for index in range(bisect_left(starts, segment.span.start), bisect_left(starts, segment.span.stop))[::way]:
            block = blocks[index]
            ends = genes[bisect_left(places, block.start)], genes[bisect_left(places, block.stop) - 1]
            yield {
                "block": f"{index + 1}{'b' if index in seen else 'a'}",
                "chromosome": genes[0].chromosome,
                "strand": "-" if segment.reverse else "+",
                "first_locus": tables.loci[block[0]]["locus"],
                "last_locus": tables.loci[block[-1]]["locus"],
                **(extent(sorted(ends, key=lambda gene: gene.rank)) if segment.complete else {}),
            }
            seen.add(index)


def _check_start(loci: Rows, history: Raw, rows: Rows, blocks: Sequence[range]) -> None:
    """The scenario starts from the genome in blocks.tsv."""
    spans = {str(number): [loci[own[0]]["locus"], loci[own[-1]]["locus"]] for number, own in enumerate(blocks, 1)}
    require(history["blocks"] == spans, f"the blocks of {HISTORY} have other loci than those of blocks.tsv")
    today = [
        (name, False, [("-" * (row["strand"] == "-") + row["block"][:-1], row["block"]) for row in own])
        for name, own in groupby(rows, lambda row: row["chromosome"])
    ]
    stated = [(c["name"], c["circular"], list(zip(c["markers"], c["genes"], strict=True))) for c in history["input"]]
    require(stated == today, f"{HISTORY} starts from another genome than that of blocks.tsv")


def _check_steps(history: Raw, steps: Rows) -> int:
    """Replay the scenario, and return the halving distance."""
    check_content(history)
    dcj.replay(history)
    check_scenario(history, steps, HISTORY)
    bound = dcj.bound(history)
    for key, true in (("distance", bound), ("lower_bound", bound), ("ancestor_distance", len(steps))):
        require(history[key] == true, f"the {key} in {HISTORY} is {history[key]}, not {true}")
    return bound


def _check_goal(loci: Rows, history: Raw, blocks: Sequence[range]) -> None:
    """The scenario's end has every adjacency of the contigs, and beyond those only joins contigs of a chromosome."""
    home = {str(number): loci[block.start] for number, block in enumerate(blocks, 1)}
    claimed = {(a, b) for a, b in pairwise(home) if home[a]["contig"] == home[b]["contig"]}
    for a, b in (pair for chromosome in history["ancestor"] for pair in pairwise(chromosome["markers"])):
        pair = (b[1:], a[1:]) if a[0] == b[0] == "-" else (a, b)
        first, second = (home[marker.removeprefix("-")] for marker in (a, b))
        between = first["contig"] != second["contig"] and first["chromosome"] == second["chromosome"] != ""
        require(pair in claimed or between, f"the scenario joins the blocks {a} and {b}, and ancestor.tsv does not")
        claimed.discard(pair)
    require(not claimed, "the scenario does not reach every adjacency of ancestor.tsv")


def _breakpoints(history: Raw, rows: Rows) -> Iterator[dict[str, str]]:
    """A cut between today's neighbours is an interval, and any other is the places of its ends."""
    ends = {}
    for index, row in enumerate(rows):
        left, right = ("head", "tail") if row["strand"] == "-" else ("tail", "head")
        ends[f"{row['block']}:{left}"] = row["chromosome"], int(row["start"]), index
        ends[f"{row['block']}:{right}"] = row["chromosome"], int(row["end"]), index
    for step in history["scenario"]:
        wanted = {"breakpoint_1": "", "breakpoint_2": ""}
        for column, cut in zip(wanted, step["cut"]):
            own = sorted(ends[end] for end in cut if end)
            (chromosome, start, index), (other, end, next_index) = own[0], own[-1]
            if chromosome == other and abs(index - next_index) == 1:
                wanted[column] = f"{chromosome}:{start}-{end}"
            else:
                wanted[column] = " | ".join(f"{sequence}:{at}" for sequence, at, _ in own)
        yield wanted
