"""The verifier must reject every kind of wrong result."""

import random
import shutil
from pathlib import Path

import pytest
import reference
from helpers import ROOT

from bihalving import VerificationError, halve, to_record, verification, verify
from bihalving.storage import tsv
from bihalving.verification.folders import verify_folder


def record_of(model):
    return to_record(halve(reference.random_genome(random.Random(4), 30, 3), model))


def swap_ancestral_markers(record):
    longest = max(record["ancestor"], key=lambda c: len(c["markers"]))
    for key in ("markers", "genes_1", "genes_2"):
        longest[key][1], longest[key][4] = longest[key][4], longest[key][1]


def detour(record):
    """Legal steps that end in the right place, but too many of them."""
    if record["model"] == "bi":
        a, b = record["ancestor"][0]["genes_1"][:2]
        extra = [
            {"cuts": [0, 1, 1, 2], "event": "transposition", "blocks": [[x, x], [y, y]]} for x, y in ((a, b), (b, a))
        ]
    else:
        last = record["scenario"][-1]
        extra = [{**last, "cut": last["join"], "join": last["cut"]}, last]
    record["scenario"] += extra
    record["distance"] = record["ancestor_distance"] = len(record["scenario"])


def first_step(record, event):
    return next(step for step in record["scenario"] if step["event"] == event)


FAULTS = [
    ("bi dcj breakpoint", lambda r: r.update(distance=r["distance"] - 1), "bound"),
    ("bi dcj breakpoint", lambda r: r.update(markers=29), "30 markers"),
    ("bi dcj breakpoint", lambda r: r["ancestor"][0]["genes_1"].__setitem__(0, "x"), "wrong genes"),
    ("bi dcj breakpoint", lambda r: r["ancestor"].pop(), "lacks"),
    ("bi dcj breakpoint", lambda r: r["ancestor"][0].update(circular=True), "circular ancestor"),
    ("bi dcj breakpoint", lambda r: r.pop("input"), "malformed"),
    ("bi dcj breakpoint", swap_ancestral_markers, "does not end|lies at"),
    ("bi dcj", lambda r: r["scenario"].pop(), "does not end"),
    ("bi dcj", detour, "bound"),
    ("bi", lambda r: r["scenario"][0].update(cuts=[0, 5, 4, 9]), "illegal"),
    ("bi", lambda r: r["scenario"][0].update(cuts=[0, 1, 2, 61]), "illegal"),
    ("bi", lambda r: r["scenario"][3]["blocks"].reverse(), "other genes"),
    ("bi", lambda r: r["concatenation"].pop(), "incomplete"),
    ("dcj", lambda r: r["scenario"].insert(0, r["scenario"][0]), "not there"),
    ("dcj", lambda r: r["scenario"][0]["join"].pop(), "not a DCJ"),
    ("dcj", lambda r: first_step(r, "inversion").update(kind="translocation"), "but is inversion"),
    ("dcj", lambda r: first_step(r, "inversion").update(event="transposition"), "no transposition"),
]


@pytest.mark.parametrize(
    ("model", "spoil", "complaint"), [(model, *rest) for models, *rest in FAULTS for model in models.split()]
)
def test_a_spoilt_record_fails(model, spoil, complaint):
    record = record_of(model)
    verify(record)
    spoil(record)
    with pytest.raises(VerificationError, match=complaint):
        verify(record)


def test_the_verifier_imports_no_solver():
    files = list(Path(verification.__file__).parent.rglob("*.py"))
    assert len(files) > 3
    for file in files:
        assert "bihalving.halving" not in file.read_text()
        assert "bihalving.ancestry" not in file.read_text()
        assert "bihalving.genome" not in file.read_text()


@pytest.mark.parametrize("model", ["bi", "dcj", "breakpoint", "hp", "reversal"])
@pytest.mark.parametrize("key", ["distance", "ancestor_distance", "lower_bound", "markers"])
@pytest.mark.parametrize("error", [-1, 1])
def test_a_figure_may_be_neither_too_low_nor_too_high(model, key, error):
    record = record_of(model)
    record[key] = record.get(key, record["distance"]) + error
    with pytest.raises(VerificationError):
        verify(record)


@pytest.mark.parametrize(("model", "circles"), [("bi", 0), ("dcj", 0), ("dcj", 0.6), ("breakpoint", 0.3), ("hp", 0)])
def test_true_results_of_many_shapes_pass_with_their_own_bound_only(model, circles):
    rng = random.Random(1)
    for _ in range(40):
        record = to_record(halve(reference.random_genome(rng, rng.randint(1, 7), rng.randint(1, 4), circles), model))
        verify(record)
        with pytest.raises(VerificationError, match="lower bound"):
            verify({**record, "lower_bound": record["distance"] + 1})


@pytest.mark.parametrize(
    ("ancestor", "scenario", "complaint"),
    [
        (lambda rows: rows[:-1], list, "ancestor.tsv has . markers"),
        (lambda rows: [*rows, rows[0]], list, "ancestor.tsv has . markers"),
        *(
            (lambda rows, key=key: [rows[0] | {key: "x"}, *rows[1:]], list, "ancestor.tsv differs")
            for key in ("chromosome", "gene_1", "gene_2", "marker", "marker_strand")
        ),
        (list, lambda rows: rows[:-1], "scenario.tsv has . steps"),
        (list, lambda rows: [*rows, rows[0]], "scenario.tsv has . steps"),
        (list, lambda rows: [rows[0] | {"event": "x"}, *rows[1:]], "scenario.tsv differs"),
    ],
)
@pytest.mark.parametrize("model", ["bi", "dcj"])
def test_a_results_tables_are_held_to_its_record(model, ancestor, scenario, complaint, tmp_path):
    folder = shutil.copytree(ROOT / "tests/stored/format_1" / model, tmp_path / model)
    assert verify_folder(folder)["model"] == model
    for name, edit in (("ancestor.tsv", ancestor), ("scenario.tsv", scenario)):
        rows = tsv.read(folder / name)
        tsv.write(folder / name, list(rows[0]), edit(rows))
    with pytest.raises(VerificationError, match=complaint):
        verify_folder(folder)
