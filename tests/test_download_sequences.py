"""Sequences as downloads have them: each gene must get its own protein, or the user must be told."""

import gzip
import random
import shutil

import pytest
from Bio.Seq import Seq, reverse_complement, translate
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord
from helpers import write
from test_search import RESIDUES, coding

from bihalving import InputError
from bihalving.notes import Notes
from bihalving.reading import fasta
from bihalving.reading.folder import Folder
from bihalving.reading.genes import Gene
from bihalving.reading.ids import AMBIGUOUS, Resolver, number_namesakes
from bihalving.reading.proteins import read_proteins
from bihalving.reading.text import Source
from bihalving.settings import FileSettings


def gathered(folder, code=1, **settings):
    """The proteins by gene, the names of the files that they came from, and the warnings as one text."""
    notes = Notes()
    own = Folder(folder, FileSettings(**settings), notes)
    proteome = read_proteins(own, own.genes(), code)
    return proteome.proteins, [source.name for source, _ in proteome.files], " ".join(notes.warnings)


def entries(folder, pattern):
    [path] = folder.glob(pattern)
    return [(entry.id, entry.sequence) for entry in fasta.entries(Source(path))]


def as_fasta(sequences, header="{}"):
    pairs = sequences.items() if isinstance(sequences, dict) else sequences
    return "".join(f">{header.format(name)}\n{sequence}\n" for name, sequence in pairs)


def row(kind, start, end, says, strand="+", phase=0, sequence="c"):
    return f"{sequence}\ts\t{kind}\t{start}\t{end}\t.\t{strand}\t{phase if kind == 'CDS' else '.'}\t{says}\n"


def random_proteins(seed, count=60):
    rng = random.Random(seed)
    return {f"g{i}": "M" + "".join(rng.choices(RESIDUES, k=rng.randrange(60, 400))) for i in range(count)}


def annotated(proteins, says=""):
    """A GFF3 and its genome, with every other gene on the reverse strand."""
    rows, genome = [], ""
    for index, (name, protein) in enumerate(proteins.items()):
        bases, strand = coding(protein), "+-"[index % 2]
        span = len(genome) + 11, len(genome) + 10 + len(bases)
        genome += "C" * 10 + (bases if strand == "+" else reverse_complement(bases))
        rows += [row("gene", *span, f"ID={name}", strand), row("mRNA", *span, f"ID={name}.t1;Parent={name}", strand)]
        rows.append(row("CDS", *span, f"ID={name}.cds;Parent={name}.t1{says}", strand))
    return "".join(rows), genome


TRUE, OTHER = random_proteins(1), random_proteins(2)
GFF, GENOME = annotated(TRUE)
BED = "".join(f"c\t{2000 * i}\t{2000 * i + 1500}\t{name}\t0\t+\n" for i, name in enumerate(TRUE))
CDS = {name: coding(protein) for name, protein in TRUE.items()}
TRANSCRIPTS = {name: "TAACTAACTAAC" + bases + "TAACTAACTAAC" for name, bases in CDS.items()}
MASKED = GENOME[:3000] + "N" * 6000 + GENOME[9000:]
LEUCINES = "ATG" + 8 * "CTG" + "TAA"
#: Another run of the gene finder missed one gene, so that the last twelve have their neighbours' numbers.
SHIFTED = dict(zip(TRUE, [protein for name, protein in TRUE.items() if name != "g47"]))
#: Another species, with the same ids and lengths.
RELATIVE = {name: protein[:-2] + "WW" for name, protein in TRUE.items()}


@pytest.mark.parametrize(
    "case",
    [
        "two_cds_under_one_mrna",
        "gff3_with_fasta_section",
        "cds_fasta_in_place_of_proteins",
        "coge_download",
        "three_species_in_one_fasta",
        "dots_for_stops",
    ],
)
def test_one_genome_in_many_forms(case, downloads):
    listed = entries(downloads / "three_species_in_one_fasta", "good*")
    true = {name[5:-2]: sequence for name, sequence in listed if name.startswith("hinx|")}
    proteins, _, warned = gathered(downloads / case)
    assert list(proteins) == list(true)
    assert not warned
    for name, protein in proteins.items():
        assert all(ours in (theirs, "X") for ours, theirs in zip(protein, true[name], strict=True))
    assert proteins == true or case == "dots_for_stops"


def test_identical_proteins_go_to_both_genes(downloads):
    proteins, _, warned = gathered(downloads / "identical_proteins_share_an_id")
    assert (len(proteins), len(set(proteins.values())), warned) == (221, 221 - 29, "")
    assert proteins["FEX_20010"] == proteins["FEX_60010"]


def test_extra_copies_keep_their_own_proteins(downloads):
    folder = downloads / "liftoff_extra_copies"
    assert gathered(folder)[0] == {name.replace(".1", ""): protein for name, protein in entries(folder, "*.fa.gz")}


def test_the_final_proteins_are_told_from_the_ab_initio_ones(downloads, tmp_path):
    folder = downloads / "ab_initio_and_final_proteins_share_ids"
    true = {name.removesuffix(".t1"): protein for name, protein in entries(folder, "braker.aa*")}
    assert gathered(folder) == (true, ["braker.aa.gz"], "")
    shutil.copytree(folder, tmp_path / "s", ignore=shutil.ignore_patterns("braker.aa*"))
    with pytest.raises(InputError, match=r"not as long as their CDSs.*proteins_file"):
        gathered(tmp_path / "s")
    assert "not as long as" in gathered(tmp_path / "s", proteins_file="augustus.hints.aa.gz")[2]


def test_the_stated_code_is_used(downloads, tmp_path):
    folder = downloads / "transl_table_12"
    for path in folder.iterdir():
        write(tmp_path, {path.stem: gzip.decompress(path.read_bytes()).replace(b";transl_table=12", b"")})
    assert gathered(folder)[0] == gathered(tmp_path, code=12)[0] != gathered(tmp_path)[0]


def test_masked_genes_are_counted(downloads):
    proteins, _, warned = gathered(downloads / "hard_masked_genome")
    assert len(proteins) == 222 - 68
    assert "68 of 222 genes are masked" in warned
    assert "unmasked" in warned


def test_a_download_with_a_gene_across_the_origin(downloads):
    [(_, circle)] = entries(downloads / "cds_across_the_origin", "genome*")
    assert gathered(downloads / "cds_across_the_origin")[0]["Cir01g00070"] + "*" == translate((2 * circle)[53082:53436])


#: Files that give the true proteins without a warning, and those that must be used.
FOLDERS = {
    "CDSs beside a bare gene order": ({"g": BED, "cds": as_fasta(CDS)}, "cds"),
    "CDSs that begin within a codon": (
        {"g": GFF, "cds": as_fasta({name: "GC"[: len(bases) % 2 + 1] + bases for name, bases in CDS.items()})},
        "cds",
    ),
    "transcripts": ({"g": GFF, "rna": as_fasta(TRANSCRIPTS, "{}.t1")}, "rna"),
    "transcripts and CDSs": ({"g": BED, "a": as_fasta(TRANSCRIPTS), "cds": as_fasta(CDS)}, "cds"),
    "all three": ({"g": GFF, "a": as_fasta(TRANSCRIPTS), "b": as_fasta(CDS), "dna": f">c\n{GENOME}"}, "dna"),
    "a genome that a BED cannot translate": ({"g": BED, "a": f">c\n{GENOME}", "cds": as_fasta(CDS)}, "cds"),
    "a genome with other names": ({"g": GFF, "a": f">chr\n{GENOME}", "cds": as_fasta(CDS)}, "cds"),
    "NCBI's CDSs": ({"g": GFF, "cds": as_fasta(CDS, "lcl|c_cds_1 [locus_tag={}] [gbkey=CDS]")}, "cds"),
    "masked and unmasked": ({"g": GFF, "a": f">c\n{MASKED}", "b": f">c\n{GENOME.lower()}"}, "b"),
    "masked, and CDSs": ({"g": GFF, "a": f">c\n{MASKED}", "cds": as_fasta(CDS)}, "cds"),
    "another assembly too": ({"g": GFF, "a": f">c\n{GENOME[:500]}", "b": f">c\nA{GENOME}", "d": f">c\n{GENOME}"}, "d"),
    "a few proteins and the genome": ({"g": GFF, "a": f">g1\n{TRUE['g1']}", "dna": f">c\n{GENOME}"}, "dna"),
    "the genome below the GFF": ({"g": f"{GFF}##FASTA\n>c\n{GENOME}"}, "g"),
    "proteins below the GFF": ({"g": f"{GFF}##FASTA\n{as_fasta(TRUE, '{}.t1')}"}, "g"),
    "CDSs below the GFF": ({"g": f"{GFF}##FASTA\n{as_fasta(CDS, '{}.t1')}"}, "g"),
    "another run's proteins first": ({"g": GFF, "a": as_fasta(SHIFTED), "b": as_fasta(TRUE, "{}.t1")}, "b"),
    "another run's in the same file": ({"g": GFF, "p": as_fasta(SHIFTED) + as_fasta(TRUE)}, "p"),
    "shorter isoforms in another file": (
        {"g": BED, "a": as_fasta({name: protein[9:] for name, protein in TRUE.items()}), "b": as_fasta(TRUE)},
        "a b",
    ),
    "species in front": ({"g": GFF, "p": as_fasta(OTHER, "Aus_bus|{}") + as_fasta(TRUE, "Aus_cus|{}")}, "p"),
    "species behind": ({"g": GFF, "p": as_fasta(OTHER, "{}@Abus") + as_fasta(TRUE, "{}@Acus")}, "p"),
    "species described": ({"g": GFF, "p": as_fasta(OTHER, "{} [Aus bus]") + as_fasta(TRUE, "{} [Aus cus]")}, "p"),
    "species named as the folder": ({"g": BED, "p": as_fasta(RELATIVE, "Abus_{}") + as_fasta(TRUE, "Acus_{}")}, "p"),
    "CoGe's CDSs": ({"g": GFF, "cds": as_fasta(CDS, "Aus cus (L.)||c||1||9||{}.t1||1||CDS||77||1")}, "cds"),
    "TOGA's alignments": (
        {
            "g": BED,
            "p": "".join(f">{n} | PROT | REFERENCE\n{p}W\n>{n} | PROT | QUERY\n-{p}\n" for n, p in TRUE.items()),
        },
        "p",
    ),
    "blocks of ten": (
        {"g": GFF, "p": as_fasta({n: " ".join(p[i : i + 10] for i in range(0, len(p), 10)) for n, p in TRUE.items()})},
        "p",
    ),
}


@pytest.mark.parametrize("name", FOLDERS)
def test_the_true_proteins_are_found(name, tmp_path):
    files, used = FOLDERS[name]
    assert gathered(write(tmp_path / "Acus", files)) == (TRUE, used.split(), "")


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        (
            {"g": BED, "a": as_fasta(SHIFTED), "b": as_fasta(TRUE)},
            "a and b give different proteins to 12.*proteins_file",
        ),
        ({"g": BED, "p": as_fasta(OTHER) + as_fasta(TRUE)}, r"p and p \(from line 121\) give different"),
        ({"g": GFF, "p": as_fasta(RELATIVE, "one|{}") + as_fasta(TRUE, "two|{}")}, r"p \(one\) and p \(two\)"),
        ({"g": GFF, "p": as_fasta(SHIFTED)}, "12 of 59 genes are not as long"),
        ({"g": GFF, "p": as_fasta(zip(TRUE, sorted(TRUE.values())))}, "not as long"),
        ({"g": BED, "rna": as_fasta(TRANSCRIPTS)}, "a stop inside.*not whole transcripts"),
        ({"g": GFF, "dna": ">c\n" + "X" * len(GENOME)}, "60 of 60 genes are masked"),
        ({"g": annotated(TRUE, ";transl_table=99")[0], "dna": f">c\n{GENOME}"}, "line 3: transl_table 99"),
    ],
)
def test_what_cannot_be_settled_is_refused(files, complaint, tmp_path):
    with pytest.raises(InputError, match=complaint):
        gathered(write(tmp_path, files))


def test_another_runs_proteins_give_way_to_the_genome(tmp_path):
    proteins, used, warned = gathered(write(tmp_path, {"g": GFF, "p": as_fasta(SHIFTED), "dna": f">c\n{GENOME}"}))
    assert (proteins, used) == (TRUE, ["dna"])
    assert "not as long as their CDSs" in warned


def test_proteins_from_a_masked_genome_are_warned_of(tmp_path):
    masked = {name: p[:20] + "X" * (len(p) - 20) if name < "g2" else p for name, p in TRUE.items()}
    assert "12 of 60 genes are masked" in gathered(write(tmp_path, {"g": GFF, "p": as_fasta(masked)}))[2]


@pytest.mark.parametrize("sequences", [f">c\n{2 * LEUCINES}", f">a\n{LEUCINES}\n>b\n{LEUCINES}"])
def test_each_cds_has_its_own_code(sequences, tmp_path):
    rows = row("CDS", 1, 30, 'gene_id "a"; transl_table "12";') + row("CDS", 31, 60, 'gene_id "b";')
    assert gathered(write(tmp_path, {"g": rows, "s": sequences}))[0] == {"a": "M" + 8 * "S", "b": "M" + 8 * "L"}


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("split", [False, True])
def test_a_cds_across_the_origin(strand, circular, split, tmp_path):
    bases = coding("MKVLEFWQHH")
    bases = bases if strand == "+" else reverse_complement(bases)
    spans = (
        [(101 + 20, 133, 0 if strand == "+" else 1), (1, 20, 2 if strand == "+" else 0)] if split else [(121, 153, 0)]
    )
    rows = row("region", 1, 133, "ID=c;Is_circular=true") * circular + row("gene", 121, 153, "ID=a", strand)
    rows += "".join(row("CDS", start, end, "ID=p;Parent=a", strand, phase) for start, end, phase in spans)
    assert gathered(write(tmp_path, {"g": rows, "s": f">c\n{bases[13:]}{'C' * 100}{bases[:13]}"}))[0] == {
        "a": "MKVLEFWQHH"
    }


@pytest.mark.parametrize(
    ("pieces", "protein"),
    [
        ([("x", 1, 12), ("y", 13, 33)], "MEFWQH"),  # One after the other.
        ([("x", 13, 33), ("y", 16, 33)], "MEFWQH"),  # Two starts.
        ([("x", 1, 9), ("y", 13, 33)], "MKVMEFWQH"),  # One CDS, whose pieces have ids of their own.
        ([("x", 1, 6), ("x", 10, 12), ("y", 13, 18), ("y", 22, 33)], "MEWQH"),
    ],
)
def test_the_cdss_of_one_transcript(pieces, protein, tmp_path):
    rows = row("gene", 1, 33, "ID=a") + "".join(row("CDS", a, b, f"ID={name};Parent=a") for name, a, b in pieces)
    assert gathered(write(tmp_path, {"g": rows, "s": f">c\n{coding('MKV')}{coding('MEFWQH')}"}))[0] == {"a": protein}


def test_bed12_translates_a_genome(tmp_path):
    bases = coding("MKVLEF")
    files = {"g": "c\t0\t32\ta\t0\t+\t3\t29\t0\t2\t10,17,\t0,15,\n", "s": f">c\nCCC{bases[:7]}GTAAG{bases[7:]}CCC"}
    assert gathered(write(tmp_path, files))[0] == {"a": "MKVLEF"}


def test_a_shared_accession_goes_only_to_genes_of_its_length(tmp_path):
    rows = GFF.replace("Parent=g3.t1", "Parent=g3.t1;protein_id=WP_1").replace(
        "Parent=g9.t1", "Parent=g9.t1;protein_id=WP_1"
    )
    listed = {"WP_1" if name == "g9" else name: protein for name, protein in TRUE.items() if name != "g3"}
    proteins = gathered(write(tmp_path, {"g": rows, "p": as_fasta(listed)}))[0]
    assert proteins == {name: protein for name, protein in TRUE.items() if name != "g3"}


def test_the_genes_that_share_an_id():
    genes = [Gene(name, "c", i, i, 1, [f"pXP_{i // 2}.1"]) for i, name in enumerate("abac")]
    number_namesakes(genes)
    resolver = Resolver(genes)
    assert [match.gene for match in resolver.resolve(["a", "a#2", "b"]).values()] == [AMBIGUOUS, 2, 1]
    assert resolver.bearers(["a", "b", "xp_1.1"]) == {"a": ([0, 2], "g"), "xp_1.1": ([2, 3], "p")}


@pytest.mark.parametrize("file_format", ["genbank", "embl"])
def test_a_flat_file_without_translations_is_translated(file_format, tmp_path):
    record = SeqRecord(
        Seq(reverse_complement("G" + LEUCINES) + LEUCINES), "c", "c", annotations={"molecule_type": "DNA"}
    )
    record.features = [
        SeqFeature(
            SimpleLocation(0, 31, -1), "CDS", qualifiers={"locus_tag": "a", "codon_start": 2, "transl_table": 12}
        ),
        SeqFeature(SimpleLocation(31, 61, 1), "CDS", qualifiers={"locus_tag": "b"}),
    ]
    assert gathered(write(tmp_path, {"g": record.format(file_format)}))[0] == {"a": "M" + 8 * "S", "b": "M" + 8 * "L"}


def test_a_cds_with_a_stop_inside_is_kept(tmp_path):
    listed = CDS | {"g5": CDS["g5"][:30] + "TGA" + CDS["g5"][33:]}
    proteins = gathered(write(tmp_path, {"g": GFF, "cds": as_fasta(listed)}))[0]
    assert proteins == TRUE | {"g5": TRUE["g5"][:10] + "X" + TRUE["g5"][11:]}


def test_projections_with_one_id_keep_their_own_proteins(downloads):
    folder = downloads / "toga_projection_ids"
    proteins, _, warned = gathered(folder)
    assert (list(proteins.values()), warned) == ([protein for _, protein in entries(folder, "prot*")], "")


def test_namesakes_in_no_order_are_told_apart_by_length_or_left_out(tmp_path):
    listed = [("g9" if name == "g30" else name, protein) for name, protein in TRUE.items()]
    random.Random(3).shuffle(listed)
    files = {"g": GFF.replace("=g30", "=g9"), "p": as_fasta(listed)}
    proteins = gathered(write(tmp_path, files))[0]
    assert (proteins["g9#1"], proteins["g9#2"]) == (TRUE["g9"], TRUE["g30"])
    proteins, _, warned = gathered(write(tmp_path, {"g": BED.replace("g30", "g9")}))
    assert len(proteins) == 58
    assert "2 proteins of p were left out, since several genes have their id" in warned
