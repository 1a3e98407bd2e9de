"""Gene orders whose faults would give a wrong distance unnoticed."""

import gzip
import json
import random
import re

import pytest
from helpers import GENES, PAIRS, bed, markers_of, snakemake, table, write
from test_regions import verdict

from benchmarks.haplotypes import Copies, write_copies
from bihalving import halving_distance
from bihalving.pipeline import search
from bihalving.pipeline.genes import read_folder
from bihalving.pipeline.markers import Searched, make_markers
from bihalving.reading.genes import Gene
from bihalving.reading.ids import Resolver
from bihalving.reading.sequence_kinds import kinds_of
from bihalving.simulation.folders import Simulation, simulate
from bihalving.storage.genes import load_genes, save_genes
from bihalving.storage.markers import Markers

BINS = "chr00_and_chrunknown_with_drop_unplaced/species/Sficta"
ACCESSIONS = "accessions_for_chromosome_names/species/Fexemplaris"


def numbers(found):
    return len(found.order.genes), found.genome.n, halving_distance(found.genome, "dcj")


def warned(record, pattern):
    return any(re.search(pattern, text) for text in record["warnings"])


def searched(folder, scratch, **settings):
    """As `markers_of`, with the protein search."""
    proteins, hits, log = scratch / "proteins", scratch / "hits.tsv", scratch / "log"
    search.gather_proteins(folder, settings, proteins, log)
    search.run(proteins, proteins, "diamond", 1, hits, log, scratch)
    return make_markers(folder, settings, read_folder(folder, settings, False), [], [], Searched([proteins], hits))


def order_of(folder, text):
    record, order = read_folder(write(folder, {"genes": text}), {}, outgroup=True)
    assert record["status"] == "ok"
    return record, order


def gff(*rows):
    """Rows such as "chr1 gene 1 90 + ID=a"."""
    cells = (row.split(" ", 5) for row in rows)
    return "".join(f"{name}\t.\t{kind}\t{a}\t{b}\t.\t{strand}\t.\t{text}\n" for name, kind, a, b, strand, text in cells)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", ["two_haplotypes_no_duplication", "two_haplotypes_of_a_duplicated_genome", "unpurged_haplotigs"]
)
def test_haplotypes_are_named_in_the_verdict(case, downloads, tmp_path):
    record, found = searched(downloads / case, tmp_path)
    assert re.match("doubtful: .*two haplotypes", verdict(found))
    assert warned(record, "haplotypes.*exclude_chromosomes")


@pytest.mark.slow
def test_one_haplotype_of_a_duplicated_genome_is_sound(downloads, tmp_path):
    found = searched(downloads / "two_haplotypes_of_a_duplicated_genome", tmp_path, exclude_chromosomes=["*B"])[1]
    assert (numbers(found)[1:], verdict(found)) == ((87, 8), "sound")


@pytest.mark.parametrize(
    ("copies", "called"),
    [
        (Copies(0.005, 0.2, "ks"), True),
        (Copies(0.02, 0.03), True),
        (Copies(0.005, 0.05, chromosomes=120, genes=4), True),
        (Copies(0, 0.2, "", ("h1tg{}", "h2tg9{}")), True),
        (Copies(0, 0.03, "", ("chr{}A", "chr{}B")), True),
        (Copies(0.08, 0.02, "ks", ("chr{}_mat", "chr{}_pat")), True),
        (Copies(0.035, 0.25, "ks"), False),
        (Copies(0.1, 0.02), False),
        (Copies(0.1, 0.02, "ks", ("chr{}A", "chr{}B")), False),
        (Copies(0, 0.25, "", ("chr{}A", "chr{}B")), False),
        (Copies(0, 0.6, "", ("chr{}_hap1", "chr{}_hap2")), False),
        (Copies(0, 0.02, chromosomes=1, genes=40), False),
    ],
)
def test_haplotypes_take_both_likeness_and_want_of_loss(copies, called, tmp_path):
    record, found = markers_of(write_copies(tmp_path, copies, seed=1))
    assert ("haplotypes" in verdict(found), warned(record, "haplotypes")) == (called, called)


def test_bare_pairs_that_may_be_alleles_are_warned_of(tmp_path):
    record, found = markers_of(write_copies(tmp_path, Copies(0, 0.03, ""), seed=1))
    assert (verdict(found), warned(record, "haplotypes.*Ks")) == ("sound", True)


def test_a_few_haplotigs_in_a_duplicated_genome_are_found(tmp_path):
    parts = [Copies(0.8, 0.5, "ks"), Copies(0.003, 0.05, "ks", ("ptg1{}", "ptg2{}"), 2, 30)]
    old, young = (write_copies(tmp_path / str(i), part, seed=1) for i, part in enumerate(parts))
    for name, header in (("genes.bed", 0), ("pairs.tsv", 1)):
        rows = re.sub(r"\bg(\d)_", r"h\1_", (young / name).read_text()).splitlines(keepends=True)[header:]
        write(old, {name: (old / name).read_text() + "".join(rows)})
    assert "haplotypes" in verdict(markers_of(old)[1])


@pytest.mark.parametrize(("loss", "steps"), [(0, 0), (0, 10), (0.1, 10), (0.5, 0)])
def test_simulations_are_no_haplotypes(loss, steps, tmp_path):
    record, found = markers_of(simulate(Simulation(genes=300, steps=steps, loss=loss), tmp_path)[0])
    assert (verdict(found), record["warnings"]) == ("sound", [])


def test_bins_are_dropped_or_else_warned_of(downloads):
    record, found = markers_of(downloads / BINS, drop_unplaced=True)
    assert (numbers(found), record["warnings"]) == ((207, 47, 11), [])
    assert any("Excluded sequences: Chr00, chrUnknown" in text for text in record["info"])
    record, found = markers_of(downloads / BINS)
    assert warned(record, "25 pairs .* Chr00, chrUnknown.*drop_unplaced")
    assert "moves from" in verdict(found)


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("organelle", "Mt Pt MT chrM ChrC Mito chrmt Pltd Ath-ChrM mitochondrion_genome chloroplast MtDNA"),
        ("alternate", "chr1_KI270762v1_alt chr6_cox_hap2 CHR_HSCHR1_1_CTG3 chr1_KN196472v1_fix"),
        ("bin", "Chr00 chr0 SL4.0ch00 0 chrUn chrUnknown Un ChrSy chrU chr1_random Gm00 chrUkn"),
        ("unplaced", "scaffold_0 scaffold00 NW_0123.1 chrUn_KI270302v1 ctg7"),
        (None, "chr10 Chr01 20 Mt1 Pt01 chrX A01 chr1_hap2 Ca10 NC_000001.11 chrUnit LG100"),
    ],
)
def test_sequences_by_their_names(kind, names):
    found = kinds_of([Gene("g", name, 1, 2, 1) for name in names.split()])
    assert found == (dict.fromkeys(names.split(), kind) if kind else {})


def test_lettered_chromosomes_are_no_organelles():
    assert kinds_of([Gene("g", f"Chr{letter}", 1, 2, 1) for letter in "ABCDEFGHIJKLM"]) == {}


@pytest.mark.slow
def test_organelles_in_a_download(downloads, tmp_path):
    assert numbers(searched(downloads / "organelles_mt_pt", tmp_path)[1]) == (264, 87, 8)


def test_organelles_are_left_out_unless_wanted_or_alone(tmp_path):
    plastid = bed("p1 q1 -q2 -p2").replace("chr1", "Pt")
    write(tmp_path, {"genes.bed": GENES + plastid, "pairs.tsv": PAIRS + "p1\tp2\nq1\tq2\n"})
    record, found = markers_of(tmp_path)
    assert (found.genome.n, warned(record, "Pt, with 4 genes.*exclude_chromosomes")) == (4, True)
    assert markers_of(tmp_path, exclude_chromosomes=["Pt"])[0]["warnings"] == []
    assert markers_of(tmp_path, include_chromosomes=["*"])[1].genome.n == 6
    assert markers_of(tmp_path, exclude_chromosomes=["chr*"])[1].genome.n == 2


@pytest.mark.parametrize("pattern", ["F", "NC_999016.1", "NC_999016*"])
def test_chromosomes_answer_to_names_and_accessions(pattern, downloads):
    record, found = markers_of(downloads / ACCESSIONS, exclude_chromosomes=[pattern])
    assert (numbers(found), record["warnings"]) == ((221, 63, 8), [])
    assert [chromosome.name for chromosome in found.genome.chromosomes] == list("ABCDE")
    assert Markers.of(found, "genes").by_name(["-NC_999012.1", "A"]) == ["-B", "A"]


def test_what_ncbi_says_of_sequences_is_read_and_stored(tmp_path):
    text = gff(
        "CM000001.1 region 1 999 + ID=a;chromosome=1;genome=chromosome;Is_circular=true",
        *(f"CM000001.1 gene {i}00 {i}90 + ID=gene-g{i};Dbxref=GeneID:{i}" for i in (1, 2, 3, 4)),
        "JAAAAA010000001.1 region 1 999 + ID=b;chromosome=1;genome=genomic",
        "JAAAAA010000001.1 transposable_element_gene 1 90 + ID=gene-u",
        "KI000001.1 region 1 999 + ID=c;chromosome=1;genome=genomic",
        *(f"KI000001.1 gene {i}00 {i}90 + ID=gene-g{i}-2;Dbxref=GeneID:{i}" for i in (1, 2, 7)),
        "NC_000009.1 region 1 999 + ID=d;Name=MT;genome=mitochondrion",
        "NC_000009.1 gene 1 90 + ID=gene-m",
    )
    genes = read_folder(write(tmp_path / "in", {"genes.gff": text}), {}, outgroup=True)
    assert [gene.id for gene in genes.order.genes] == ["g1", "g2", "g3", "g4", "u", "g7-2", "m"]
    assert (genes.order.genes[0].chromosome, genes.order.circular) == ("1", {"1"})
    kinds = {"JAAAAA010000001.1": "unplaced", "KI000001.1": "alternate", "NC_000009.1": "organelle"}
    assert kinds_of(genes.order.genes) == kinds
    save_genes(tmp_path / "genes.json", genes)
    assert load_genes(tmp_path / "genes.json").order == genes.order


@pytest.mark.parametrize(
    "text",
    [
        "Accession,Begin,End,Chromosome,Gene ID\n"
        "NC_000001.1,1,90,II,a\nNC_000001.1,101,190,II,b\nNW_000005.1,1,90,II,c\n",
        "#OriSeqID=II\tAccession=GWHAAAA00000001\n"
        + gff("GWHAAAA00000001 gene 1 90 + ID=a", "GWHAAAA00000001 gene 101 190 + ID=b", "NW_000005.1 gene 1 9 + ID=c"),
    ],
)
def test_other_sources_name_their_chromosomes(text, tmp_path):
    assert [gene.chromosome for gene in order_of(tmp_path, text)[1].genes] == ["II", "II", "NW_000005.1"]


@pytest.mark.parametrize(
    ("row", "transposon"),
    [
        ("transposable_element_gene 1 90 + ID=a", True),
        ("SO:0000111 1 90 + ID=a", True),
        ("gene 1 90 + ID=a;biotype=transposable_element", True),
        ("gene 1 90 + ID=a;Note=retrotransposon%20protein%2C%20putative", True),
        ("mRNA 1 90 + ID=a.1;product=gag-pol polyprotein", True),
        ("gene 1 90 + ID=a;description=piggyBac transposable element derived 5", False),
        ("gene 1 90 + ID=transposon_neighbour", False),
    ],
)
def test_transposon_genes_are_known_by_type_or_description(row, transposon, tmp_path):
    assert [gene.transposon for gene in order_of(tmp_path, gff("chr1 " + row))[1].genes] == [transposon]


@pytest.mark.slow
def test_transposon_pairs_are_left_out_or_else_doubted(downloads, tmp_path):
    record, found = searched(downloads / "transposon_families", tmp_path)
    assert (numbers(found), warned(record, "50 transposon genes.*keep_transposons")) == ((272, 87, 8), True)
    assert "transposon genes" in verdict(
        searched(downloads / "transposon_families", tmp_path, keep_transposons=True)[1]
    )


@pytest.mark.slow
def test_a_concatenation_may_name_accessions(downloads, tmp_path):
    listed = ", ".join(f"{'-' * (i == 2)}NC_99901{i}.1" for i in (2, 1, 3, 4, 5, 6))
    write(tmp_path, {"c.yaml": f"species_dir: {(downloads / ACCESSIONS).parent}\nconcatenation: [{listed}]\n"})
    snakemake(tmp_path, "--configfile", "c.yaml", results_dir="out")
    assert {row["status"] for row in table(tmp_path / "out/summary.tsv")} == {"ok"}
    result = json.loads((tmp_path / "out/species/Fexemplaris/bi/result.json").read_text())
    assert result["concatenation"][0] == {"chromosome": "B", "reversed": True}


def test_flat_files_name_their_chromosomes_and_organelles(tmp_path):
    def record(accession, qualifier):
        return (
            f"LOCUS       {accession}                900 bp    DNA     linear   PLN 01-JAN-2020\n"
            f"VERSION     {accession}.1\nFEATURES             Location/Qualifiers\n"
            f"     source          1..900\n{' ' * 21}{qualifier}\n"
            f'     gene            1..90\n{" " * 21}/locus_tag="g{accession}"\nORIGIN\n//\n'
        )

    text = record("NC_000001", '/chromosome="IV"') + record("NC_000002", '/organelle="plastid:chloroplast"')
    genes = order_of(tmp_path, text)[1].genes
    assert (genes[0].chromosome, kinds_of(genes)) == ("IV", {"NC_000002.1": "organelle"})


def test_isoform_rows_of_wgdi(downloads):
    record, found = markers_of(downloads / "wgdi_gff_with_isoform_rows")
    assert numbers(found) == (207, 72, 11)
    assert any(text.startswith("31 of the 238 rows") for text in record["info"])


def test_genes_repeated_on_alternate_contigs(downloads):
    record, found = markers_of(downloads / "one_gene_id_on_an_alt_contig")
    assert (numbers(found), warned(record, "33 genes.*chr1_ZZ999001v1_alt")) == ((222, 87, 8), True)


def test_genes_predicted_twice(downloads):
    record, order = read_folder(downloads / "genes_predicted_twice", {}, outgroup=False)
    assert (len(order.genes), warned(record, "36 .*predicted twice")) == (222, True)
    [gene] = {match.gene for match in Resolver(order.genes).resolve(["g14", "g1014", "g14.t1", "g1014.t1"]).values()}
    assert order.genes[gene].start == 5279


def test_a_rare_shared_place_is_kept_and_near_repeats_are_warned_of(tmp_path):
    rows = [f"chr1 gene {i}000 {i}900 {'+-'[i % 2]} ID=g{i}" for i in range(1, 301)]
    record, order = order_of(tmp_path / "a", gff(*rows, "chr1 gene 2000 2900 + ID=second"))
    assert (len(order.genes), record["warnings"]) == (301, [])
    shifted = [f"chr1 gene {i}030 {i}900 + ID=h{i}" for i in range(2, 60, 2)]
    assert warned(order_of(tmp_path / "b", gff(*rows, *shifted))[0], "29 of the 329 genes")


@pytest.mark.parametrize("strand", "+-")
def test_placeholder_strands_give_blocks_and_no_signed_genes(strand, downloads, tmp_path):
    case = downloads / "all_strands_plus"
    write(tmp_path, {"genes.bed": (case / "genes.bed").read_text().replace("+", strand), "p": case / "pairs.tsv"})
    record, found = markers_of(tmp_path)
    assert (found.unit, warned(record, "placeholders.*markers: blocks")) == ("blocks", True)
    assert halving_distance(found.genome, "dcj") <= 8
    assert not markers_of(tmp_path, markers="genes")[1].genome.signed


def test_placeholder_strands_guide_no_ancestor(tmp_path):
    [folder] = simulate(Simulation(genes=300, steps=10, outgroups=1), tmp_path / "in", tmp_path / "out")
    genes = tmp_path / "out/simulated_outgroup_1/genes.bed"
    genes.write_text(genes.read_text().replace("\t-\n", "\t+\n"))
    assert not any(gene.strand for gene in read_folder(genes.parent, {}, outgroup=True).order.genes)
    record, found = markers_of(folder, [genes.parent], [tmp_path / "out/orthologs.tsv"])
    assert (found.outgroups[0].signed, warned(record, "Outgroup .* placeholders")) == (False, True)


def test_strands_that_are_all_alike_stand_if_no_run_is_reversed(tmp_path):
    copies = (" ".join(f"{copy}{i}" for i in range(60)) for copy in "ab")
    write(tmp_path, {"genes.bed": bed(*copies), "pairs.tsv": "".join(f"a{i}\tb{i}\n" for i in range(60))})
    record, found = markers_of(tmp_path)
    assert (numbers(found), warned(record, "placeholders")) == ((120, 60, 0), True)


def test_strands_against_the_order_make_a_signed_distance_doubtful(tmp_path):
    [folder] = simulate(Simulation(genes=300, steps=10), tmp_path)
    rng, genes = random.Random(1), folder / "genes.bed"
    genes.write_text(re.sub(r"\t[+-]\n", lambda _: f"\t{rng.choice('+-')}\n", genes.read_text()))
    assert "the strands contradict" in verdict(markers_of(folder)[1])


def test_gff_of_seven_columns(downloads):
    genes = read_folder(downloads / "gff_without_score_and_phase", {}, outgroup=False).order.genes
    assert (len(genes), len({gene.chromosome for gene in genes})) == (222, 6)
    assert genes[0] == Gene("Hin01g00010", "1", 151, 505, -1)


@pytest.mark.parametrize("lacking", [(5,), (7,), (5, 7), (1,), (1, 5, 7)])
def test_gff_that_lacks_columns_gives_the_same_genes(lacking, downloads, tmp_path):
    text = gzip.decompress((downloads / BINS / "genes.gff3.gz").read_bytes()).decode()
    rows = (line.split("\t") for line in text.splitlines())
    short = "".join("\t".join(cell for i, cell in enumerate(cells) if i not in lacking) + "\n" for cells in rows)
    assert order_of(tmp_path / "short", short)[1] == order_of(tmp_path / "whole", text)[1]
