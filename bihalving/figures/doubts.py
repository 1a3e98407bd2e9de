"""What stands beside and below the ancestor's chromosomes: the verdict, and the doubtful joins and splits."""

from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from bihalving.ancestry.karyotype.doubts import SURE
from bihalving.figures.style import GREY, label
from bihalving.figures.words import chromosomes_in_words
from bihalving.storage.shared_ancestor import DoubtRow, LocusRow, MemberRow

_INK = "#222222"
#: What red, green and blue add to a colour's lightness (ITU-R BT.601).
_LIGHTNESS = (0.299, 0.587, 0.114)
#: The figure names so many doubts, and counts the rest.
_MOST_DOUBTS = 5
#: The verdict gets at most so many lines, of so many characters.
_LINES, _CHARACTERS = 5, 52


class Judgement(NamedTuple):
    """How far a reconstructed ancestor's chromosomes can be trusted, in the figure's words."""

    heading: str
    verdict: str
    #: The share of all loci that are not sure.
    unsure: float
    #: The least sure doubts, and the number of further ones.
    doubts: Sequence[DoubtRow]
    more: int

    @property
    def lines(self) -> int:
        """How many lines the doubts take."""
        return len(self.doubts) + bool(self.more)


def is_sure(locus: LocusRow) -> bool:
    """A locus on no chromosome has no support, and is not sure."""
    return locus.get("chromosome_support", 0) >= SURE


def judged(row: MemberRow, loci: Sequence[LocusRow], doubts: Sequence[DoubtRow]) -> Judgement | None:
    """Any member's row will do. A published ancestor, or one of an older release, has not been judged."""
    if not row.get("verdict"):
        return None
    unsure = sum(not is_sure(locus) for locus in loci) / len(loci)
    return Judgement(
        chromosomes_in_words(row), row["verdict"], unsure, doubts[:_MOST_DOUBTS], len(doubts[_MOST_DOUBTS:])
    )


def hatching(colour: str) -> dict[str, Any]:
    """The look of loci that are not sure. Light lines on a dark colour, or dark on a light one, also show in grey."""
    light = sum(weight * part for weight, part in zip(_LIGHTNESS, to_rgb(colour))) > 0.5
    return {"facecolor": colour, "edgecolor": _INK if light else "white", "hatch": "//////", "linewidth": 0.35}


def draw_verdict(axes: Axes, judgement: Judgement, remark: str) -> None:
    """Write the number of chromosomes, the verdict, the key to the hatching, and a remark."""
    axes.set_axis_off()
    axes.set_title(judgement.heading, fontsize=8, pad=3, fontweight="bold")
    text = label(f"The verdict is {judgement.verdict}", 2 * _LINES * _CHARACTERS)
    lines = wrap(text, _CHARACTERS, max_lines=_LINES, placeholder=" … (see ancestors.tsv)")
    axes.text(0, 0.97, "\n".join(lines), va="top", fontsize=6.5, linespacing=1.3, in_layout=False)
    share = "under 1%" if 0 < judgement.unsure < 0.005 else f"{judgement.unsure:.0%}"
    keys = [
        Patch(facecolor="#777777", label=f"Sure: support {SURE} or more"),
        Patch(**hatching("#777777"), label=f"Not sure ({share} of all loci), gathered at the top"),
        *[Patch(visible=False, label=remark)] * bool(remark),
    ]
    axes.legend(handles=keys, loc="lower left", fontsize=6.5, borderpad=0, borderaxespad=0, labelspacing=0.3)


def draw_doubts(marks: Axes, names: Axes, judgement: Judgement, place: Mapping[str, int]) -> None:
    """Give each doubt a line, with marks below its chromosomes, which are at ``place``, and its name beside them.

    A join has a cross. A split has two rings and a dashed line between them.
    """
    texts = [_name(doubt) for doubt in judgement.doubts]
    texts += [f"and {judgement.more:,} more in doubts.tsv"] * bool(judgement.more)
    names.text(0, -1, "Doubtful joins and splits", va="center", fontsize=6.5, fontweight="bold", in_layout=False)
    for line, text in enumerate(texts):
        names.text(0, line, text, va="center", fontsize=6.5, in_layout=False)
    for line, doubt in enumerate(judgement.doubts):
        at = [place[name] for name in sorted({doubt["chromosome"], doubt["other_chromosome"]}) if name in place]
        marks.axhline(line, color=GREY, linewidth=0.4)
        if doubt["kind"] == "join":
            marks.plot(at, [line] * len(at), "X", color=_INK, markersize=5, markeredgewidth=0)
        else:
            marks.plot(at, [line] * len(at), "o--", color=_INK, markersize=4, markerfacecolor="white", linewidth=0.8)
    for axes in (marks, names):
        axes.set_ylim(len(texts) - 0.5, -0.5)
        axes.set_axis_off()


def _name(doubt: DoubtRow) -> str:
    first, second = doubt["chromosome"], doubt["other_chromosome"]
    which = f"Join in {first}" if doubt["kind"] == "join" else f"Split of {first} from {second}"
    return f"{which}: {doubt['loci']:,} and {doubt['other_loci']:,} loci, support {doubt['support']:.2f}"
