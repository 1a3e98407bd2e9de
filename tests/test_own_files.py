"""Nothing that we did not write is deleted or overwritten."""

import os
import shutil
import sys
import tarfile

import pytest
from helpers import ROOT, SPECIES, bed, run, snakemake, table, write

from bihalving import InputError
from bihalving.cli import main
from bihalving.pipeline.freshness import Results
from bihalving.pipeline.overlap import refuse_overlap
from bihalving.pipeline.plan import Plan
from bihalving.storage import ownership, receipts, signs
from bihalving.storage.files import atomic_folder
from bihalving.storage.stale import mark_stale, stale_folders

CLEAN = [sys.executable, "-m", "bihalving", "clean"]
ANCESTORS = ("ancestors", "figures/ancestors")
ONLY_A = {"species": ["a"], "models": ["dcj"], "outgroups": [], "duplications": []}


def unpacked(release, folder):
    """The results of an earlier release, for the species a and b under dcj. Those of 0.2.0 have an ancestor, wgd."""
    with tarfile.open(ROOT / "tests" / "stored" / f"results_{release}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / "results"


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def clean(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        assert main(["clean", *words]) == 0
        return capsys.readouterr().out

    return call


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_every_file_of_an_earlier_release_is_known_as_ours(release, tmp_path):
    results = unpacked(release, tmp_path)
    known = {path for output in ownership.outputs(results) for path in ownership.sort_files(results, output)[0]}
    written = {results / name for name in files(results) if not name.startswith("logs/")}
    assert known == {path for path in written if path.name != ownership.TIMESTAMP}


@pytest.mark.parametrize("taken_over", [False, True])
@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_clean_removes_a_dropped_species_and_leaves_copies_and_notes(release, taken_over, tmp_path, clean):
    results = unpacked(release, tmp_path)
    copies = {"species/b_backup": "species/b", "species/a/dcj_seed_1": "species/a/dcj"}
    copies |= {"ancestors/mine": "ancestors/wgd"} if release == "0.2.0" else {}
    for copy, origin in copies.items():
        shutil.copytree(results / origin, results / copy)
    notes = ["species/b/note.txt", "species/b/dcj/why.txt", "species/b/figures/mine.svg", "logs/species/b/my.log"]
    write(results, dict.fromkeys(notes, "mine"))
    if taken_over:
        Results(results, print).open([])
    mark_stale(results, ONLY_A)
    assert not [copy for copy in copies if (results / copy / "stale.json").exists()]
    for copy in copies:  # As release 0.2.0 marked them.
        shutil.copy(results / "species/b/stale.json", results / copy)
    before = files(results)
    assert "would remove our files in results/species/b" in clean("--dry-run")
    assert files(results) == before

    said = clean()
    dropped = ("species/b/", "logs/species/b/", ".receipts/species/b/")
    dropped += tuple(f"{top}{place}/wgd" for top in ("", "logs/", ".receipts/") for place in ANCESTORS)
    assert files(results) == {
        name: text for name, text in before.items() if name in notes or not name.startswith(dropped)
    }
    for name in (*copies, *notes[:3]):
        assert f"left results/{name}: bihalving did not write it there" in said


def test_clean_leaves_an_ancestor_that_is_an_input(tmp_path, clean):
    results = unpacked("0.2.0", tmp_path)
    mark_stale(results, ONLY_A)
    before = files(results / "ancestors")
    write(tmp_path, {"config/config.yaml": "published_ancestors: {other: results/ancestors/wgd/ancestor.tsv}"})
    assert "left results/ancestors/wgd: it is an input now" in clean()
    shutil.rmtree(tmp_path / "config")

    # The release without receipts noted only the digest.
    digest = run(["sha256sum", "results/ancestors/wgd/ancestor.tsv"], tmp_path).split()[0]
    record = f'{{"format": 1, "inputs": [{{"role": "ancestor", "sha256": "{digest}"}}]}}'
    write(results, {"ancestors/other/ancestor.json": record})
    assert "left results/ancestors/wgd: it is an input now" in clean()
    shutil.rmtree(results / "ancestors/other")

    Results(results, print).open(["ancestors/wgd"])
    assert "left results/ancestors/wgd: it is an input now" in clean()
    assert files(results / "ancestors") == before
    mark_stale(results, ONLY_A)
    assert not stale_folders(results)


def test_a_copy_under_its_own_name_is_not_ours_once_there_are_receipts(tmp_path):
    results = unpacked("0.2.0", tmp_path)
    elsewhere = (results / "ancestors/wgd").rename(tmp_path / "wgd")
    Results(results, print).open([])
    shutil.copytree(elsewhere, results / "ancestors/wgd")
    assert "ancestors/wgd" not in ownership.outputs(results)


def test_clean_follows_no_link(tmp_path, clean):
    results = unpacked("0.2.0", tmp_path)
    moved = (results / "species/b").rename(tmp_path / "b")
    (results / "species/b").symlink_to(moved)
    (results / "ancestors/wgd/genes.tsv").unlink()
    write(results, {"ancestors/wgd/genes.tsv": moved / "genes.json", "ancestors/wgd/members/c": moved})
    before = files(moved)
    mark_stale(results, ONLY_A)
    clean()
    assert files(moved) == before
    assert signs.files_within(results / "ancestors/wgd") == ["genes.tsv", "members/c"]


def test_a_folder_is_replaced_around_what_is_in_it(tmp_path, capsys):
    write(tmp_path / "out", {"note": "mine", "table": "mine too", "table.kept": "older", "sub/note": "deep"})
    with atomic_folder(tmp_path / "out") as partial:
        write(partial, {"table": "new", "sub/table": "new"})
    kept = {"note": b"mine", "table.kept": b"older", "table.kept_2": b"mine too", "sub/note": b"deep"}
    assert files(tmp_path / "out") == kept | {"table": b"new", "sub/table": b"new"}
    assert "as table.kept_2" in capsys.readouterr().err


def test_a_failed_job_takes_away_only_its_own_files(tmp_path):
    results = unpacked("0.2.0", tmp_path)
    folder, said = results / "species/a/dcj", []
    made = shutil.copytree(folder, tmp_path / "made")
    keeper = Results(results, said.append)
    keeper.open([])
    keeper.finish([str(folder)], {"parameters": {}, "inputs": []})
    write(folder, {"status.txt": "mine"})
    keeper.clear(str(folder))
    keeper.begin([str(folder)])
    shutil.copytree(made, folder, dirs_exist_ok=True)
    keeper.clear(str(folder))
    assert files(folder) == {"status.txt": b"mine"}
    assert said == [f"Kept {folder}/status.txt: bihalving did not write it there."]


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"results_dir": "."}, "species/a: this input lies where the output species/a would be written"),
        ({"results_dir": "species"}, "would lie among the inputs"),
        ({"results_dir": "species/a/out"}, "species/a: the output .* would lie among the inputs"),
        ({"results_dir": "species/new/out"}, "species: the output .* would lie among the inputs"),
        ({"results_dir": "link"}, "this input lies where the output"),
        ({"results_dir": "r", "orthologs": "r/summary.tsv"}, "this input lies where the output r/summary.tsv"),
        (
            {"results_dir": "r", "duplication": "x", "published_ancestors": {"x": "r/ancestors/x"}},
            "this input lies where the output r/ancestors/x",
        ),
        ({"results_dir": "r"}, "r/summary.tsv: bihalving did not write this file"),
        ({"results_dir": "species/results"}, None),
        ({"results_dir": "s", "duplication": "y", "published_ancestors": {"y": "s/ancestors/x"}}, None),
    ],
)
def test_outputs_among_the_inputs_are_refused(config, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "species/a", SPECIES)
    write(tmp_path, {"link": tmp_path, "r/summary.tsv": "x\ty\n", "r/ancestors/x/g": "", "s/ancestors/x/g": ""})
    plan = Plan({"species_dir": "species", **config})
    if cause:
        with pytest.raises(InputError, match=cause):
            refuse_overlap(plan)
    else:
        assert refuse_overlap(plan) is None


@pytest.mark.slow
def test_inputs_that_an_earlier_release_mixed_with_results_survive(tmp_path):
    results = unpacked("0.2.0", tmp_path)
    for name in ("species/a", "species/b", "others/c"):
        write(results / name, SPECIES)
    assert "Nothing was run" in snakemake(results, "tables", ok=False, results_dir=".", species_dir="species")
    snakemake(results, "tables", results_dir=".", species_dir="others", models="dcj")
    assert "left species/a/genes.bed" in run([*CLEAN, "."], results)
    for name in "ab":
        assert files(results / "species" / name) == {name: text.encode() for name, text in SPECIES.items()}


@pytest.mark.slow
def test_a_rerun_keeps_notes_and_edits_and_so_does_clean(tmp_path):
    results, config = tmp_path / "results", {"species_dir": "species", "models": "dcj"}
    write(tmp_path / "species/a", SPECIES)
    write(tmp_path / "species/b", SPECIES)
    snakemake(tmp_path, **config)
    # The signs must know every file of today's, for they stand in where a job was killed or the receipts are lost.
    for output in ownership.outputs(results):
        assert signs.recognised_files(results, output) == list(receipts.load_receipt(results, output).files)
    write(results / "species/a", {"dcj/note.txt": "mine", "figures/old/mine.svg": "mine", "dcj/scenario.tsv": "edit"})
    write(tmp_path / "species/a", {"genes.bed": bed("a1 b1 c1 d1", "a2 b2 c2 d2")})
    said = snakemake(tmp_path, **config)
    assert "Kept results/species/a/dcj/note.txt: bihalving did not write it there." in said
    assert "Kept results/species/a/dcj/scenario.tsv as scenario.tsv.kept: it was changed" in said
    assert table(results / "summary.tsv")[0]["distance"] == "0"
    assert "Nothing to be done" in snakemake(tmp_path, **config)

    shutil.rmtree(tmp_path / "species/a")
    write(results, {"species/a/markers/pairs.tsv": "edit"})
    snakemake(tmp_path, "tables", **config)
    assert "left results/species/a/markers/pairs.tsv: it was changed" in run(CLEAN, tmp_path)
    kept = {"dcj/note.txt": b"mine", "figures/old/mine.svg": b"mine", "dcj/scenario.tsv.kept": b"edit"}
    assert files(results / "species/a") == kept | {"markers/pairs.tsv": b"edit"}
    snakemake(tmp_path, "--delete-all-output", **config)
    assert not os.path.exists(results / "species/b/dcj")
