"""Loci of small clades that were made by hand, and the directions of their genes."""

import random

import numpy as np
import pytest
from helpers import write

from bihalving.ancestry import sources
from bihalving.ancestry.clade import Clade, Homology, Links, Taxon, canonical
from bihalving.ancestry.families import Families
from bihalving.ancestry.loci import REASONS, find_loci
from bihalving.ancestry.orthologs import compared
from bihalving.ancestry.strands import oriented
from bihalving.notes import Notes
from bihalving.reading.genes import Gene, GeneOrder
from bihalving.reading.pairs import LARGEST_FAMILY, Pair
from bihalving.reading.text import Source
from bihalving.synteny.tandems import Membership


def run(letter, start=0, stop=40, copy=""):
    return [f"{letter}{i}{copy and '.' + copy}" for i in range(stop)[start:]]


def taxon(name, *chromosomes, copies=1, pairs=(), strand=1, **more):
    """A gene is its family, then perhaps a full stop and anything. A minus turns it round."""
    genes = [
        Gene(f"{name}:{gene.lstrip('-')}", f"chr{number}", at, at, -strand if gene[0] == "-" else strand)
        for number, own in enumerate(chromosomes)
        for at, gene in enumerate(own.split() if isinstance(own, str) else own)
    ]
    index = {gene.id.partition(":")[2]: number for number, gene in enumerate(genes)}
    pairs = [(index[a], index[b]) for a, b in pairs]
    return Taxon(name, GeneOrder(genes), copies, pairs, **{"tandem_distance": 2} | more)


class Found:
    """``same`` gives a family the name of the one that it is part of."""

    def __init__(self, *taxa, same=(), reference=None):
        self.clade, rows = Clade(taxa), {}
        self.index = {gene.id: number for number, gene in enumerate(self.clade.genes)}
        names = (name.partition(":")[2].partition(".")[0] for name in self.index)
        groups = [rows.setdefault(dict(same).get(name, name), len(rows)) for name in names]
        self.homology = Homology([Membership(np.arange(len(groups)), np.array(groups))])
        self.loci = find_loci(self.clade, self.homology, reference)

    def locus_of(self, name):
        """The genes of its locus, with the further tandem copies in brackets; or else its reason."""
        locus = self.loci.locus[self.index[name]]
        if locus < 0:
            return list(REASONS)[self.loci.reason[self.index[name]]]
        own = (name for name, gene in self.index.items() if self.loci.locus[gene] == locus)
        return " ".join(name if self.loci.principal[self.index[name]] else f"({name})" for name in own)


def test_a_gene_has_a_locus_or_the_first_reason_that_holds():
    crowd = [f"big.{i}" for i in range(LARGEST_FAMILY + 1)]
    full = [f"full.{i}" for i in range(LARGEST_FAMILY)]
    lone = ["lone", "young", "twice.1", "twice.2", "rival.1", "rival.2", "rival.3", "both.1", "both.2", "moved"]
    member = taxon(
        "m", "a.1", "a.2 lone2", *lone, *crowd, *full, copies=2, pairs=[("twice.1", "twice.2")], excluded=["chr1"]
    )
    found = Found(
        member,
        taxon("n", "young", copies=2),
        taxon("o", "a", "rival", "big", "full", "both", "moved", "own"),
        taxon("p", "own"),
    )
    assert [found.locus_of(f"m:{name}") for name in ("a.1", "a.2", "lone", "big.0", "full.0", "rival.1", "young")] == [
        *("m:a.1 o:a", "excluded", "no_homolog", "large_family", "no_ortholog", "no_ortholog", "only_in_members")
    ]
    assert [found.locus_of(name) for name in ("m:twice.1", "m:moved")] == ["m:twice.1 m:twice.2", "m:moved o:moved"]
    assert (found.loci.count, found.loci.locus[found.index["o:own"]]) == (3, -1)


def test_without_outgroups_two_members_make_a_locus_and_a_published_ancestor_makes_all():
    members = taxon("m", "a b", copies=2), taxon("n", "a c", copies=2)
    assert Found(*members).loci.locus.tolist() == [0, -1, 0, -1]
    assert Found(*members, taxon("o", "b d"), reference=2).loci.locus.tolist() == [-1, 0, -1, -1, 0, 1]


def sisters(name, *more, pairs=()):
    """A member with both copies of the chromosomes a and b. Only its first copy has kept a5, a6 and b5 to b9."""
    kept = [gene for gene in run("a", copy="2") if gene not in ("a5.2", "a6.2")]
    chromosomes = run("a", copy="1"), kept, run("b", copy="1"), run("b", 10, copy="2")
    return taxon(name, *chromosomes, run("f", stop=600), *more, copies=2, pairs=pairs)


OLDER = {"b30": "a12", "b20": "a35"}


@pytest.mark.parametrize(("overfull", "apart"), [(OLDER, True), ({"b30": "a12"}, True), ({}, False)])
def test_paralogs_that_fit_into_one_locus_are_parted_if_other_families_show_paralogs(overfull, apart):
    found = Found(sisters("m"), sisters("n"), same={"b5": "a5", **overfull})
    assert found.locus_of("m:a5.1") == ("m:a5.1 n:a5.1" if apart else "m:a5.1 m:b5.1 n:a5.1 n:b5.1")
    assert found.locus_of("m:a12.1") == "m:a12.1 m:a12.2 n:a12.1 n:a12.2"


def test_where_few_families_show_paralogs_a_copy_that_moved_keeps_its_locus():
    found = Found(sisters("m", "a5.2", "a6.2"), sisters("n"), same={"b30": "a12"})
    assert found.locus_of("m:a5.1") == "m:a5.1 m:a5.2 n:a5.1"
    assert found.locus_of("m:b30.1") == "m:b30.1 m:b30.2 n:b30.1 n:b30.2"


def test_one_neighbour_fills_an_empty_place_but_makes_no_second_copy():
    filler = run("f", stop=600)
    member = taxon("m", run("a"), "a5.2 a6.2", "x.1 y.1", "x.2", "y.2", "x.3", "y.3", filler, copies=2)
    found = Found(member, taxon("o", run("a"), "x y", filler))
    assert [found.locus_of(name) for name in ("o:a5", "o:x")] == ["m:a5 o:a5", "m:x.1 o:x"]


def test_a_members_own_pair_is_a_second_copy_wherever_it_lies():
    found = Found(sisters("m", "a5.2", pairs=[("a5.1", "a5.2")]), sisters("n"), same=OLDER)
    assert found.locus_of("m:a5.1") == "m:a5.1 m:a5.2 n:a5.1"


def test_no_genome_has_more_genes_in_a_locus_than_copies_and_the_best_neighbourhood_wins():
    member = taxon("m", run("a", 10, 15, "3"), run("a", copy="1"), run("a", copy="2"), run("f", stop=600), copies=2)
    found = Found(member, taxon("o", run("a"), run("f", stop=600)))
    assert (found.locus_of("o:a12"), found.locus_of("m:a12.3")) == ("m:a12.1 m:a12.2 o:a12", "no_ortholog")


def test_of_links_the_best_is_the_ortholog_and_ties_an_array():
    clade = Clade([taxon("m", "a b", "c", copies=2), taxon("o", "x", "y", "z", "w", excluded=["chr3"])])
    links = Links(*np.array([(0, 3), (1, 3), (2, 4), (2, 5), (2, 6), (5, 2)]).T, np.array([1, 1, 0.9, 0.6, 1, 1]))
    assert find_loci(clade, Homology([], [links])).locus.tolist() == [0, 0, 1, 0, -1, 1, -1]
    plot = Families(clade, Homology([], [links])).plot(0, 1)
    assert [own.tolist() for own in (plot.x, plot.y, plot.share)] == [[0, 2, 2], [0, 1, 2], [1, 0.9, 1]]


@pytest.mark.parametrize(("members", "outgroups"), [(1, 0), (2, 1), (9, 0), (12, 8), (1, 8)])
def test_every_genome_is_compared_with_three_of_each_kind_and_time_grows_linearly(members, outgroups):
    clade = Clade([taxon(str(i), "a", copies=1 + (i < members)) for i in range(members + outgroups)])
    pairs = compared(clade, Families(clade, Homology()))
    assert len(pairs) <= 6 * len(clade.taxa)
    for own in range(len(clade.taxa)):
        partners = [a + b - own for a, b in pairs if own in (a, b)]
        assert own not in partners
        for kind in (set(clade.members) - {own}, set(clade.outgroups) - {own}):
            assert len(kind.intersection(partners)) >= min(3, len(kind))


@pytest.mark.parametrize(
    ("members", "outgroups", "first"),
    [
        (["l t.1 t.2 r"], ["l t.1 t.2 r"], "0:t.1 o0:t.1"),
        (["l t.1 t.2 r"], ["l t.1 r"], "0:t.1 (0:t.2) o0:t.1"),
        (["l t.1 r"], ["l t.1 t.2 r"], "0:t.1 o0:t.1 (o0:t.2)"),
        (["l t.1 t.2 r"], ["l t.1 t.2 r", "l t.1 r"], "0:t.1 (0:t.2) o0:t.1 (o0:t.2) o1:t.1"),
        (["l t.1 t.2 r"], ["l t.1 t.2 r", "l t.1 t.2 r", "l t.1 r"], "0:t.1 o0:t.1 o1:t.1 o2:t.1"),
        (["r t.2 t.1 l"], ["l t.1 t.2 r"], "0:t.1 o0:t.1"),
        (["t.2 t.1 l"], ["l t.1 t.2 r"], "0:t.1 o0:t.1"),
        (["r t.2 t.1"], ["l t.1 t.2 r"], "0:t.1 o0:t.1"),
        (["l -t.1 -t.2"], ["l t.1 t.2 r"], "0:t.1 o0:t.1"),
        (["-t.1 -t.2 r"], ["l t.1 t.2 r"], "0:t.1 o0:t.1"),
        (["-t.2 -t.1"], ["t.1 t.2"], "0:t.1 o0:t.1"),
        (["l -t.1 t.2 r", "l t.2 r"], ["l -t.1 t.2 r"], "0:t.1 o0:t.1"),
        (["l -t.1 t.2 r", "r t.1 l"], ["l -t.1 t.2 r"], "0:t.1 1:t.1 o0:t.1"),
        (["l t.0 t.1 r", "l t.0 t.1 t.2 r"], ["l t.0 t.1 r"], "0:t.1 1:t.1 (1:t.2) o0:t.1"),
        (["l t.1 t.2 r", "l t.1 t.2 r"], [], "0:t.1 1:t.1"),
        (["l t.1 t.2 r", "l t.1 r"], [], "0:t.1 (0:t.2) 1:t.1"),
        (["l t.1 x t.2 r"], ["l t.1 r"], "0:t.1 (0:t.2) o0:t.1"),
    ],
)
def test_an_array_is_several_loci_if_the_ancestor_had_it(members, outgroups, first):
    taxa = [taxon(str(i), own, copies=2) for i, own in enumerate(members)]
    found = Found(*taxa, *(taxon(f"o{i}", own) for i, own in enumerate(outgroups)))
    assert found.locus_of("0:t.1") == first
    assert set(found.loci.locus[found.loci.principal].tolist()) == set(range(found.loci.count))


def test_every_gene_of_a_published_array_is_a_locus():
    found = Found(taxon("m", "t.1 u.1", copies=2), taxon("o", "t.1 t.2 t.3 u.1 u.2"), reference=1)
    assert (found.loci.count, len(set(found.loci.locus[2:].tolist()))) == (5, 5)


def test_genes_without_strands_take_them_from_their_neighbours():
    rng = random.Random(1)
    true = [rng.choice(("", "-")) + gene for gene in run("a", stop=120)]
    turned = [gene[1:] if gene[0] == "-" else "-" + gene for gene in reversed(true[30:70])]
    first, second = [*true[:30], *turned, *true[70:]], [gene + ".2" for gene in true[::2]]
    stated = Found(taxon("m", first, second, copies=2), taxon("o", true))
    found = Found(taxon("m", first, second, copies=2, strand=0), taxon("o", true))
    assert oriented(found.clade, found.loci).tolist() == stated.clade.strand.tolist()
    bare = Found(taxon("m", "a b c", copies=2, strand=0), taxon("o", "c b a", strand=0))
    assert oriented(bare.clade, bare.loci).tolist() == [1, 1, 1, -1, -1, -1]


def links_in(clade, homology):
    return {(clade.genes[a].id, clade.genes[b].id, share) for a, b, share in zip(*homology.all_links())}


def test_hits_and_published_ids_become_links():
    clade, homology = Clade([taxon("m", "a b", copies=2), taxon("n", "a", copies=2), taxon("o", "x y")]), Homology()
    hits = [Pair(0, "n:a", name, score=score) for name, score in (("o:x", 80), ("o:y", 60), ("o:x", 10))]
    sources.add_hits(homology, clade, 1, 2, hits)
    sources.add_by_id(homology, clade, [("m", "m:b", "o:y"), ("m", "gone", "o:x"), ("n", "m:a", "o:x")])
    assert links_in(clade, homology) == {("n:a", "o:x", 1), ("n:a", "o:y", 0.75), ("m:b", "o:y", 1)}
    clade, homology = Clade([taxon("m", "a b", copies=2), taxon("m", "b c")]), Homology()
    sources.add_by_id(homology, clade, [])
    assert [own.tolist() for own in homology.all_links()] == [[1], [2], [1]]


def test_tables_keep_their_families_apart_and_link_genomes_of_one_kind_both_ways(tmp_path):
    taxa = [taxon(name, "a", "b", copies=copies) for name, copies in (("m", 2), ("k", 2), ("o", 1))]
    for gene in (gene for own in taxa for gene in own.order.genes):
        gene.id = gene.id.replace(":", "")
    tables = {
        "1": "Orthogroup\tm\to\nG\tma\toa\n",
        "2": "Orthogroup\tm\to\nG\tmb\tob\n",
        "3": "ma\tka\n",
        "4": "ob\tkb\n",
    }
    tables |= {"own": "ma\tmb\n", "outside": "oa\tob\n", "none": "x\ty\n"}
    clade, homology, notes = Clade(taxa), Homology(), Notes()
    sources.add_tables(homology, clade, [Source(write(tmp_path, tables) / name, notes) for name in tables])
    assert links_in(clade, homology) == {("ma", "ka", 1), ("ka", "ma", 1), ("kb", "ob", 1)}
    assert find_loci(clade, homology).locus.tolist() == [0, 1] * 3
    assert [text.split()[0] for text in notes.warnings] == ["outside", "none"]
    assert "the ids of m alone" in notes.info[-1]


@pytest.mark.parametrize("published", [False, True])
def test_a_canonical_clade_has_the_same_content_and_remembers_the_given_order(published):
    small, large = taxon("m", "a", "b.1 c", copies=2), taxon("n", "b.1", "b.2 c d", copies=2, pairs=[("b.1", "b.2")])
    large.paralogs = [(0, 3)]
    found = Found(small, large, taxon("o", "a", "b c d e f"))
    found.homology.links.append(Links(np.array([0]), np.array([7]), np.array([0.5])))
    clade, homology = canonical(found.clade, found.homology, published)
    ids = np.array([gene.id for gene in clade.genes])
    assert (ids[0], ids[4], ids[7]) == ("n:b.2", "m:b.1", "o:a" if published else "o:b")
    assert ids[np.argsort(clade.given)].tolist() == list(found.index)
    assert (ids[clade.pairs].tolist(), ids[clade.paralogs].tolist()) == ([["n:b.2", "n:b.1"]], [["n:d", "n:b.1"]])
    assert links_in(clade, homology) == {("m:a", "o:a", 0.5)}
    assert ids[homology.members[0].gene].tolist() == list(found.index)


@pytest.mark.parametrize("tie", ["family", "link", "pair"])
def test_any_homology_tells_like_sequences_apart_and_pairs_come_sorted(tie):
    def numbered(*like):
        pairs = [("d.2", "d.1"), ("a", "e"), *[("b", "x"), ("c", "y")] * (tie == "pair")]
        member = taxon("m", "a b c d.1 d.2 e", *like, copies=2, pairs=pairs)
        found = Found(member, taxon("o", "p q"), same={"p": "x", "q": "y"} if tie == "family" else {})
        if tie == "link":
            found.homology.links.append(Links(np.array([found.index["m:x"]]), np.array([8]), np.ones(1)))
        clade, homology = canonical(found.clade, found.homology)
        assert homology.members[0].group.tolist() == found.homology.members[0].group.tolist()
        assert clade.pairs[[0, -1]].tolist() == [[0, 5], [3, 4]]
        return [gene.id for gene in clade.genes]

    assert numbered("x", "y") == numbered("y", "x")


def test_genes_without_a_locus_do_not_part_neighbours():
    found = Found(taxon("m", ["b", *run("lone"), "a"], copies=2, strand=0), taxon("o", "a b"))
    assert oriented(found.clade, found.loci)[[0, 41]].tolist() == [-1, -1]


@pytest.mark.parametrize(
    ("shorter", "places"), [("t.2 -t.3", [2, 3]), ("-t.0 -t.3", [0, 1]), ("-t.0 t.2", [0, 2]), ("-t.0 -t.1", [0, 1])]
)
def test_a_shorter_array_skips_the_places_that_its_strands_contradict(shorter, places):
    whole = "l -t.0 -t.1 t.2 -t.3 r"
    found = Found(taxon("m", whole, copies=2), taxon("n", f"l {shorter} r", copies=2), taxon("o", whole))
    assert found.loci.locus[7:9].tolist() == found.loci.locus[1:5][places].tolist()


def test_arrays_without_strands_or_neighbours_are_matched_from_their_first_gene():
    arrays = {"m": "t.1 t.2 t.3", "n": "t.1 t.2", "o": "t.1 t.2 t.3"}
    found = Found(*(taxon(name, own, copies=1 + (name != "o"), strand=0) for name, own in arrays.items()))
    assert found.loci.locus.tolist() == [0, 1, 2, 0, 1, 0, 1, 2]


@pytest.mark.parametrize(("ours", "theirs"), [("g n x y f", "n g f"), ("g n f", "n g x y f")])
def test_a_neighbour_that_is_close_in_both_genomes_outweighs_one_that_is_not(ours, theirs):
    found = Found(
        taxon("m", ours, copies=2, strand=0), taxon("o", theirs), taxon("p", "x", "y"), taxon("n", "x", "y", copies=2)
    )
    assert oriented(found.clade, found.loci)[0] == -1


def test_each_plot_has_the_links_of_its_two_genomes_however_many_there_are():
    clade = Clade([taxon(str(number), "a", "b", copies=2) for number in range(9)])
    families = Families(clade, Homology([], [Links(np.array([8, 1]), np.array([0, 3]), np.ones(2))]))
    assert families.linked_taxa() == {(0, 4), (0, 1)} <= set(compared(clade, families))
    assert [families.plot(0, other).x.tolist() for other in (1, 2, 4)] == [[1], [], [0]]


def test_outgroups_alone_do_not_make_an_array_ancestral():
    found = Found(taxon("m", "t.1", copies=2), taxon("o", "t.1 t.2"), taxon("p", "t.1 t.2"))
    assert found.loci.count == 1


def test_three_tables_share_no_family_and_a_list_of_hits_keeps_its_scores(tmp_path):
    clade = Clade([taxon("m", "a", "b", "c", copies=2), taxon("o", "a", "b", "c")])
    for gene in clade.genes:
        gene.id = gene.id.replace(":", "")
    tables = {gene: f"Orthogroup\tm\to\nG\tm{gene}\to{gene}\n" for gene in "abc"}
    tables["hits"] = "".join(
        f"ma\t{b}\t90.0\t100\t1\t0\t1\t100\t1\t100\t1e-50\t{s}\n" for b, s in (("oa", 200), ("ob", 150))
    )
    homology = Homology()
    sources.add_tables(homology, clade, [Source(write(tmp_path, tables) / name, Notes()) for name in tables])
    assert len(set(Membership.joined(homology.members).group.tolist())) == 3
    assert links_in(clade, homology) == {("ma", "oa", 1), ("ma", "ob", 0.75)}
