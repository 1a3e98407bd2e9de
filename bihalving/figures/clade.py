"""A shared ancestor's karyotype, and every member painted by it in the same colours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure, SubFigure

from bihalving.figures.doubts import Judgement, draw_doubts, draw_verdict, hatching, is_sure
from bihalving.figures.lines import short_names
from bihalving.figures.style import label, new_figure
from bihalving.storage.shared_ancestor import LocusRow, StretchRow

_MOST_SEQUENCES = 40
#: Two genomes stand side by side if none shows more sequences than this.
_NARROW = 26
#: Of more sequences than that, one is shown if it has this share of the genes of the longest.
_LEAST_SHARE = 0.1
#: One that is this many times as long as any other is taken for a bin of unplaced scaffolds.
_BIN = 3
#: Contigs are parted while a chromosome has fewer than this, on average.
_MOST_CONTIGS = 12
_HALF_WIDTH = 0.33
#: Inches: a judged ancestor's chromosomes, their title and names, and each line of its doubts.
_BARS_HEIGHT, _LABELS_HEIGHT, _LINE_HEIGHT = 1.05, 0.45, 0.14
#: The share of the width that its chromosomes take. The rest is for words.
_BARS = 0.55
#: So many characters of a chromosome's name fit across the figure.
_CHARACTERS = 130
_SCALES = [step * 10**power for power in range(7) for step in (1, 2, 5)]


class Karyotype(NamedTuple):
    """The chromosomes to show, and the stretches on them: chromosome, start, stop and colour."""

    title: str
    sizes: Mapping[str, int]
    stretches: Sequence[tuple[str, int, int, str]]
    unit: str = "genes"
    remark: str = ""
    #: Places between which no order is claimed.
    breaks: Sequence[tuple[str, int]] = ()
    #: The stretches whose loci are not sure.
    unsure: Sequence[tuple[str, int, int, str]] = ()
    judgement: Judgement | None = None


def of_ancestor(
    name: str, loci: Sequence[LocusRow], colours: Mapping[str, str], judgement: Judgement | None = None
) -> Karyotype:
    """Breaks part the contigs.

    With a judgement, each chromosome's sure loci come first, and the others form one stretch above them. The order of
    contigs is no claim, and thousands of tiny ones could not be marked where they stand.
    """
    on: dict[str, list[LocusRow]] = defaultdict(list)
    for row in (row for row in loci if row["chromosome"]):
        on[row["chromosome"]].append(row)
    sizes, stretches, breaks, unsure = {}, [], [], []
    for chromosome, own in list(on.items())[:_MOST_SEQUENCES]:
        sizes[chromosome] = len(own)
        sure = [row for row in own if not judgement or is_sure(row)]
        stretches.append((chromosome, 0, len(own), colours[chromosome]))
        unsure += [(chromosome, len(sure), len(own), colours[chromosome])] * (len(sure) < len(own))
        breaks += [(chromosome, at) for at, (a, b) in enumerate(pairwise(sure), 1) if a["contig"] != b["contig"]]
    hidden = len(loci) - sum(sizes.values())
    remark = f"{hidden:,} {'locus' if hidden == 1 else 'loci'} not shown" * bool(hidden)
    return Karyotype(f"Ancestor of {label(name)}", sizes, stretches, "loci", remark, breaks, unsure, judgement)


def of_member(
    name: str, painting: Sequence[StretchRow], genes_on: Mapping[str, int], colours: Mapping[str, str]
) -> Karyotype:
    """Of many scaffolds, the longest."""
    longest = sorted(genes_on, key=lambda sequence: -genes_on[sequence])[:_MOST_SEQUENCES]
    if len(longest) > _NARROW // 2 and genes_on[longest[0]] > _BIN * genes_on[longest[1]]:
        del longest[0]
    least = _LEAST_SHARE * genes_on[longest[0]] if len(genes_on) > _NARROW else 0
    wanted = {sequence for sequence in longest if genes_on[sequence] >= least}
    if len(wanted) >= _MOST_SEQUENCES - 1:
        wanted = set(longest[:_NARROW])
    sizes = {sequence: size for sequence, size in genes_on.items() if sequence in wanted}
    stretches = [
        (row["chromosome"], row["first_rank"] - 1, row["last_rank"], colours[row["ancestral_chromosome"]])
        for row in painting
        if row["chromosome"] in sizes and row["ancestral_chromosome"] in colours
    ]
    hidden = 1 - sum(sizes.values()) / sum(genes_on.values())
    remark = f"{hidden:.0%} of genes on sequences not shown" * (hidden >= 0.005)
    return Karyotype(label(name), sizes, stretches, remark=remark)


def karyotypes(genomes: Sequence[Karyotype]) -> Figure:
    """One panel for each, the ancestor first. If it has been judged, it has a row to itself."""
    judgement = genomes[0].judgement
    plain = genomes[1:] if judgement else genomes
    slots = max(8, *(len(genome.sizes) for genome in plain))
    columns = 2 if slots <= _NARROW and len(genomes) > 2 else 1
    rows = -(-len(plain) // columns)
    height = rows * (1.25 if rows + bool(judgement) > 2 else 1.6)
    above = _BARS_HEIGHT + _LABELS_HEIGHT + _LINE_HEIGHT * judgement.lines if judgement else 0
    figure = new_figure(above + height)
    below: Figure | SubFigure = figure
    if judgement:
        top, below = figure.subfigures(2, height_ratios=[above, height], squeeze=False).flat
        _judged_panel(top, genomes[0], judgement)
    for index, genome in enumerate(plain, 1):
        _panel(below.add_subplot(rows, columns, index), genome, slots, _CHARACTERS / columns)
    return figure


def _judged_panel(figure: SubFigure, ancestor: Karyotype, judgement: Judgement) -> None:
    """The chromosomes with the verdict beside them, and below them the doubts."""
    heights = [_BARS_HEIGHT, _LINE_HEIGHT * judgement.lines][: 1 + bool(judgement.lines)]
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=[_BARS, 1 - _BARS])
    bars = figure.add_subplot(grid[0, 0])
    _panel(bars, ancestor._replace(remark=""), max(8, len(ancestor.sizes)), _CHARACTERS * _BARS)
    draw_verdict(figure.add_subplot(grid[0, 1]), judgement, ancestor.remark)
    if judgement.lines:
        place = {name: index for index, name in enumerate(ancestor.sizes)}
        draw_doubts(figure.add_subplot(grid[1, 0], sharex=bars), figure.add_subplot(grid[1, 1]), judgement, place)


def _box(x: int, start: float, stop: float) -> list[tuple[float, float]]:
    return [(x - _HALF_WIDTH, start), (x + _HALF_WIDTH, start), (x + _HALF_WIDTH, stop), (x - _HALF_WIDTH, stop)]


def _panel(axes: Axes, genome: Karyotype, slots: int, characters: float) -> None:
    slots = min(slots, max(16, len(genome.sizes)))
    place = {name: index for index, name in enumerate(genome.sizes)}
    boxes = defaultdict(list)
    for name, start, stop, colour in genome.stretches:
        boxes[colour].append(_box(place[name], start, stop))
    for colour, own in boxes.items():
        axes.add_collection(PolyCollection(own, facecolors=colour, linewidths=0))
    if 0 < len(genome.breaks) < _MOST_CONTIGS * len(place):
        left, right = ([place[name] + side * _HALF_WIDTH for name, _ in genome.breaks] for side in (-1, 1))
        axes.hlines([offset for _, offset in genome.breaks], left, right, "white", linewidth=0.5)
    for name, start, stop, colour in genome.unsure:
        axes.add_collection(PolyCollection([_box(place[name], start, stop)], **hatching(colour)))
    frames = [_box(place[name], 0, size) for name, size in genome.sizes.items()]
    axes.add_collection(PolyCollection(frames, facecolors="none", edgecolors="#333333", linewidths=0.35))
    top = max(genome.sizes.values(), default=1)
    names = list(short_names(list(place)).values())
    upright = max(map(len, names), default=0) * slots < 1.1 * characters
    axes.set_xticks(range(len(names)), names, fontsize=6, rotation=0 if upright else 90)
    scale = max(size for size in _SCALES if size <= top)
    axes.set_yticks([0, scale], ["0", f"{scale:,}"], fontsize=6)
    axes.set_ylabel(genome.unit.capitalize(), fontsize=6.5, labelpad=1)
    axes.spines["left"].set_bounds(0, scale)
    axes.spines["bottom"].set_visible(False)
    axes.tick_params(axis="x", length=0, pad=2)
    axes.set(xlim=(-0.8, slots - 0.5), ylim=(-0.01 * top, 1.02 * top))
    axes.set_title(genome.title, fontsize=8, pad=3, fontweight="bold" if genome.unit == "loci" else "normal")
    axes.set_title(genome.remark, loc="right", fontsize=5.5, pad=3, color="#555555")
