"""Sister regions, layers, depth and the verdict."""

import random

import pytest
from helpers import bed, markers_of, table, write

from bihalving import Genome, halving_distance
from bihalving.markers.verdict import judge
from bihalving.simulation.folders import Simulation, simulate
from bihalving.tables.markers import write_tables


def verdict(marker_set):
    genome = marker_set.genome
    return judge(genome, "dcj", halving_distance(genome, "dcj"), marker_set.quality, None).text


def kept(marker_set):
    return {frozenset(entry.pair[1:3]) for entry in marker_set.entries if entry.fate == "kept"}


def test_an_outgroup_finds_pairs_too_sparse_to_be_collinear(tmp_path):
    settings = Simulation(genes=3000, steps=150, loss=0.92, false_pairs=0.6, outgroups=1)
    [folder] = simulate(settings, tmp_path / "in", tmp_path / "out")
    true = {frozenset((row["gene_1"], row["gene_2"])) for row in table(folder / "truth/ancestor.tsv")}
    alone = markers_of(folder)[1]
    guided = markers_of(folder, [tmp_path / "out/simulated_outgroup_1"], [tmp_path / "out/orthologs.tsv"])[1]
    assert len(kept(alone) & true) < 0.7 * len(true)
    assert verdict(alone).startswith("doubtful: ")
    assert len(kept(guided) & true) > 0.93 * max(len(true), len(kept(guided)))
    assert verdict(guided) == "sound"
    write_tables(guided, tmp_path)
    regions = table(tmp_path / "regions.tsv")
    assert sum(int(row["kept"]) for row in regions) == round(guided.genome.n * (1 - guided.quality.outside))
    assert any(row["pairs"] == "0" and int(row["switches"]) > 7 for row in regions)


def test_many_to_many_orthologs_are_told_by_their_neighbours(tmp_path):
    genes = bed(*(" ".join(f"{copy}{i}" for i in range(300)) for copy in "ab"))
    decoys = random.Random(1).sample(range(300), 300)
    files = {"s/g": genes, "out/g": bed(" ".join(f"o{i}" for i in range(300)), " ".join(f"p{i}" for i in decoys))}
    write(
        tmp_path, files | {"t": "Orthogroup\ts\tout\n" + "".join(f"G{i}\ta{i}, b{i}\to{i}, p{i}\n" for i in range(300))}
    )
    [outgroup] = markers_of(tmp_path / "s", [tmp_path / "out"], [tmp_path / "t"])[1].outgroups
    assert outgroup.sequence() == list(range(1, 301))


def copies(folder, ages, heading="ks"):
    """Chromosomes of 200 genes, with pairs of a typical age between some of them."""
    rng = random.Random(1)
    rows = [
        f"{x}{i} {y}{i} {age * rng.lognormvariate(0, 0.1):.3f}\n"
        for (x, y), age in ages.items()
        for i in range(200)
        if rng.random() < 0.7
    ]
    genes = bed(*(" ".join(f"{copy}{i}" for i in range(200)) for copy in sorted(set("".join(ages)))))
    return write(folder, {"g": genes, "p": f"gene1 gene2 {heading}\n" + "".join(rows)})


@pytest.mark.parametrize(("heading", "young", "old"), [("ks", 0.3, 1.2), ("identity", 75, 45)])
def test_the_youngest_layer_is_taken_unless_another_is_asked_for(heading, young, old, tmp_path):
    copies(tmp_path, {"ab": young, "cd": young} | dict.fromkeys(("ac", "ad", "bc", "bd"), old), heading)

    def sisters(**settings):
        return {"".join(sorted(gene[0] for gene in pair)) for pair in kept(markers_of(tmp_path, **settings)[1])}

    record, found = markers_of(tmp_path)
    assert (sisters(), found.quality.depth, verdict(found)) == ({"ab", "cd"}, "doubled", "sound")
    assert "2 layers" in record["warnings"][0]
    assert not sisters(layer=2) & {"ab", "cd"}
    assert markers_of(tmp_path, layer="all")[1].quality.depth == "more"
    assert "layer is 3" in markers_of(tmp_path, layer=3)[0]["status"]
    if heading == "ks":
        assert not sisters(ks_min=0.8) & {"ab", "cd"}


def test_one_duplication_is_not_split_by_its_genes_rates(tmp_path):
    found = markers_of(copies(tmp_path, {"ab": 0.3, "cd": 1.0}))[1]
    assert (len(found.quality.layers), len(found.genome.chromosomes)) == (1, 4)


def test_a_triplication_is_called_one(tmp_path):
    found = markers_of(copies(tmp_path, dict.fromkeys(("ab", "ac", "bc"), 1.0)))[1]
    assert found.quality.depth == "tripled"
    assert "tripled" in verdict(found)


def test_a_genome_that_was_never_duplicated_is_doubtful(tmp_path):
    write(
        tmp_path,
        {"g": bed(" ".join(f"g{i}" for i in range(900))), "p": "".join(f"g{i} g{i + 500}\n" for i in range(20))},
    )
    found = markers_of(tmp_path)[1]
    assert (halving_distance(found.genome, "dcj"), found.quality.depth) == (1, "none")
    assert "does not look duplicated; sister regions cover only 5%" in verdict(found)


@pytest.mark.parametrize(
    ("chromosomes", "reason"),
    [
        ([random.Random(1).sample([*range(1, 201), *range(-200, 0)], 400)], "no sign of a duplication"),
        ([list(range(1, 2001)), *(list(range(i, i + 5)) for i in range(1, 2001, 5))], "fragmented"),
    ],
)
def test_a_marker_order_is_judged_too(chromosomes, reason):
    genome = Genome.from_markers(chromosomes)
    assert reason in judge(genome, "dcj", halving_distance(genome, "dcj"), None, None).text
