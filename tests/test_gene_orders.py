"""Every gene-order format, from small files that hold the same three genes."""

import io
import zipfile

import openpyxl
import pytest
from helpers import write

from bihalving import InputError
from bihalving.reading.chromosome_names import natural_order
from bihalving.reading.recognition import read_gene_order, recognise
from bihalving.reading.text import Source

THREE = [("g1", "chr2", 101, 200, 1), ("g2", "chr2", 301, 400, -1), ("g3", "chr10", 11, 90, 1)]


def tabs(text):
    return text.replace(" | ", "\t")


def gff(*rows):
    """Rows of chromosome, type, start, end, strand and attributes."""
    return "".join("{}\tsrc\t{}\t{}\t{}\t.\t{}\t.\t{}\n".format(*row.split(" ", 5)) for row in rows)


def genbank(name, topology, features):
    return (
        f"LOCUS       {name:<16}         500 bp    DNA     {topology:<8} PLN 01-JAN-2020\n"
        f"ACCESSION   {name}\nFEATURES             Location/Qualifiers\n"
        + "".join(
            f"     {kind:<16}{place}\n" + "".join(f"{'':21}/{q}\n" for q in more) for kind, place, *more in features
        )
        + "ORIGIN\n        1 acgt\n//\n"
    )


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


FORMATS = {
    "ensembl": (
        "gff",
        "##gff-version 3\n"
        + gff(
            "chr10 gene 11 90 + ID=gene:g3",
            "chr2 gene 101 200 + ID=gene:g1",
            "chr2 mRNA 101 200 + ID=transcript:t1;Parent=gene:g1",
            "chr2 mRNA 120 200 + ID=transcript:t2;Parent=gene:g1",
            "chr2 repeat_region 210 250 + ID=r",
            "chr2 gene 301 400 - ID=gene:g2",
        ),
    ),
    "children first, parent missing": (
        "gff",
        gff(
            "chr2 CDS 120 180 + ID=c1;Parent=t1",
            "chr2 mRNA 101 200 + ID=t1;Parent=g1",
            "chr2 gene 101 200 + ID=g1",
            "chr2 gene 301 400 - ID=gene-g2;gene=g2",
            "chr2 CDS 310 390 - ID=cds-p2;Parent=rna-lost;gene=g2",
            "chr10 gene 11 90 + ID=g3",
        ),
    ),
    "prokka": (
        "gff",
        gff("chr2 CDS 101 200 + ID=g1", "chr2 tRNA 301 400 - ID=g2", "chr10 CDS 11 90 + ID=g3")
        + "##FASTA\n>chr2\nACGT\n",
    ),
    "augustus": (
        "gff",
        gff(
            "chr2 gene 101 200 + g1",
            "chr2 transcript 101 200 + g1.t1",
            'chr2 CDS 101 200 + transcript_id "g1.t1"; gene_id "g1";',
            "chr2 gene 301 400 - g2",
            "chr10 gene 11 90 + g3",
        ),
    ),
    "gtf of exons": (
        "gff",
        gff(
            'chr2 exon 101 160 + gene_id "g1"; transcript_id "t1";',
            'chr2 exon 150 200 + gene_id "g1"; transcript_id "t2";',
            'chr2 exon 301 400 - gene_id "g2"; transcript_id "t3";',
            'chr10 exon 11 90 + gene_id "g3"; transcript_id "t4";',
        ),
    ),
    "genbank": (
        "genbank",
        genbank("chr10", "linear", [("CDS", "11..90", 'locus_tag="g3"')])
        + genbank(
            "chr2",
            "linear",
            [
                ("gene", "101..200", 'gene="g1"'),
                ("CDS", "join(101..120,150..200)", 'gene="g1"'),
                ("gene", "complement(301..400)", 'locus_tag="g2"'),
            ],
        ),
    ),
    "bed": (
        "bed",
        tabs(
            "track name=x\nchr10 | 10 | 90 | g3 | 0 | +\nchr2 | 300 | 400 | g2 | 0 | -\nchr2 | 100 | 200 | g1 | 0 | +\n"
        ),
    ),
    "bed, strand fifth": (
        "bed",
        tabs("chr2 | 100 | 200 | g1 | + | 1\nchr2 | 300 | 400 | g2 | - | 2\nchr10 | 10 | 90 | g3 | + | 1\n"),
    ),
    "wgdi": (
        "wgdi",
        tabs(
            "chr2 | g1 | 101 | 200 | + | 1 | x\nchr2 | g2 | 301 | 400 | - | 2 | y\nchr10 | g3 | 11 | 90 | + | 1 | z\n"
        ),
    ),
    "ygob": (
        "ygob",
        tabs(
            "g1 | 1 | 101 | 200 | ON | chr2 | A\ng2 | 0 | 301 | 400 | OFF | chr2 | B\n"
            "g3 | 1 | 11 | 90 | ON | chr10 | C\n"
        ),
    ),
    "sgd": (
        "sgd",
        "".join(
            f"S00000000{i}\t{kind}\t\t{name}\t\t\t\t\t{place}\n".replace(" ", "\t")
            for i, (kind, name, place) in enumerate(
                [
                    ("ORF", "g1", "chr2 101 200 W"),
                    ("CDS", "", "chr2 101 200 W"),
                    ("ORF", "g2", "chr2 400 301 C"),
                    ("tRNA_gene", "g3", "chr10 11 90 W"),
                ]
            )
        ),
    ),
    "biomart": (
        "table",
        "Gene stable ID,Transcript stable ID,Chromosome/scaffold name,Gene start (bp),Gene end (bp),Strand\n"
        "g1,t1,chr2,101,200,1\ng1,t2,chr2,101,200,1\ng2,t3,chr2,301,400,-1\ng3,t4,chr10,11,90,1\n",
    ),
    "biomart with descriptions": (
        "table",
        "Gene stable ID,Chromosome/scaffold name,Transcript start (bp),Transcript end (bp),Strand,Gene description\n"
        'g2,chr2,301,400,-1,b [Source:X;Acc:2]\ng1,chr2,101,200,1,"a, b [Source:X;Acc:1]"\ng3,chr10,11,90,1,c [S;A]\n',
    ),
    "R with row names": (
        "table",
        '"gene" "chr" "start" "end" "strand"\n"1" "g1" "chr2" 101 2e+02 "+"\n'
        '"2" "g2" "chr2" 301 400 "-"\n"3" "g3" "chr10" 11 90 "+"\n',
    ),
    "NCBI, scaffolds under a chromosome's name": (
        "table",
        "Accession,Begin,End,Chromosome,Orientation,Gene ID\nchr2,101,200,2,plus,g1\nchr2,301,400,2,minus,g2\n"
        "chr10,11,90,2,plus,g3\n",
    ),
    "xlsx": ("table", xlsx([["My genes"], [], ["gene", "chr", "start", "end", "strand"], *THREE])),
}


def read(folder, content, name="any.txt"):
    source = Source(write(folder, {name: content}) / name)
    kind = recognise(source)
    assert kind.role == "genes"
    return kind.format, read_gene_order([(source, kind.format)])


def fields(order):
    return [(gene.id, gene.chromosome, gene.start, gene.end, gene.strand) for gene in order.genes]


@pytest.mark.parametrize("name", FORMATS)
def test_formats_agree(name, tmp_path):
    file_format, order = read(tmp_path, FORMATS[name][1])
    assert (file_format, fields(order)) == (FORMATS[name][0], THREE)


@pytest.mark.parametrize(
    "text",
    [
        "chr2\tg1\t101\t200\nchr2\tg2\t301\t400\nchr10\tg3\t11\t90\n",
        "chr2 100 200 g1\nchr2 300 400 g2\nchr10 10 90 g3\n",
    ],
)
def test_a_missing_strand_is_never_assumed(text, tmp_path):
    assert fields(read(tmp_path, text)[1]) == [(*gene[:4], 0) for gene in THREE]


def test_an_iadhore_list_is_named_after_its_file(tmp_path):
    file_format, order = read(tmp_path, "b+\na-\n", "chr7.lst")
    assert (file_format, order.has_coordinates) == ("iadhore", False)
    assert [(g.id, g.chromosome, g.strand) for g in order.genes] == [("b", "chr7", 1), ("a", "chr7", -1)]


@pytest.mark.parametrize(
    ("content", "loci"),
    [
        ("c 0 100 x.1 0 +\nc 10 120 x.2 0 +\nc 115 300 y.1 0 +\n", [("x.1", 1, 120), ("y.1", 116, 300)]),
        (
            "c 0 100 s.1 0 +\nc 10 90 s.2 0 +\nc 200 300 s.3 0 +\n",
            [("s.1", 1, 100), ("s.2", 11, 90), ("s.3", 201, 300)],
        ),
        (
            "c 0 100 T1 0 + 0 0 0 2 20,20, 0,80,\nc 5 120 T2 0 + 0 0 0 2 15,9, 0,106,\n".replace(" ", "\t")
            + "c 30 50 N 0 + 0 0 0 1 20, 0,\n".replace(" ", "\t"),
            [("T1", 1, 120), ("N", 31, 50)],
        ),
        (gff("c gene 900 990 - ID=a", "c gene 1 90 + ID=a"), [("a", 1, 90), ("a", 900, 990)]),
        (gff('c gene 900 990 - gene_id "a";', 'c gene 1 90 + gene_id "a";'), [("a", 1, 90), ("a", 900, 990)]),
        (gff("c gene 1 9 + ID=a;part=1", "c gene 900 990 - ID=a;part=2"), [("a", 900, 990)]),
        (
            gff(
                'c exon 1 90 - gene_id "a"; transcript_id "t";', 'c exon 400 450 + gene_id "a"; transcript_id "t_dup1";'
            ),
            [("a", 1, 90), ("a", 400, 450)],
        ),
        (gff("c pseudogene 1 90 + ID=gene:a", "c processed_pseudogene 1 90 + ID=t;Parent=gene:a"), [("a", 1, 90)]),
    ],
    ids=[
        "isoforms",
        "numbered genes",
        "BED12",
        "id twice",
        "GTF gene twice",
        "gene in parts",
        "GTF id twice",
        "pseudogene",
    ],
)
def test_what_is_one_locus(content, loci, tmp_path):
    genes = read(tmp_path, content)[1].genes
    assert [(gene.id.partition("#")[0], gene.start, gene.end) for gene in genes] == loci
    assert len({gene.id for gene in genes}) == len(genes)


def test_a_workbook_that_understates_its_size_is_read_whole(tmp_path):
    with zipfile.ZipFile(io.BytesIO(FORMATS["xlsx"][1])) as book, zipfile.ZipFile(stale := io.BytesIO(), "w") as copy:
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(b'"A1:E6"', b'"A1:E4"'))
        assert any(b'"A1:E6"' in book.read(name) for name in book.namelist())
    assert fields(read(tmp_path, stale.getvalue())[1]) == THREE


@pytest.mark.parametrize(
    "text",
    [
        gff("c region 1 500 + ID=c;Is_circular=true", "c gene 1 90 + ID=g"),
        genbank("c", "circular", [("gene", "1..90", 'gene="g"')]),
        "ID   c; SV 1; circular; genomic DNA; STD; PRO; 500 BP.\nXX\nFH   Key             Location/Qualifiers\n"
        'FT   gene            1..90\nFT                   /gene="g"\nSQ   Sequence 500 BP;\n     acgt 4\n//\n',
    ],
)
def test_circular_topology(text, tmp_path):
    _, order = read(tmp_path, text)
    assert order.circular == {order.genes[0].chromosome}


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (FORMATS["bed"][1] + "chr2\t1.2E+06\t9\tg9\t0\t+\n", "line 5: the coordinate '1.2E\\+06'"),
        (FORMATS["bed"][1] + "chr2\t1\t9\tg9\t0\tup\n", "line 5: 'up' is not a strand"),
        (FORMATS["bed"][1] + "chr2\t1\n", "line 5: the row is too short"),
        (FORMATS["bed"][1] + "chr2\t1\t9\t1-Oct\t0\t+\n", "line 5: '1-Oct' is a date"),
        (FORMATS["ensembl"][1] + "chr2\tsrc\tgene\t5", "line 8: the line has 4"),
        (FORMATS["ensembl"][1] + gff("chr2 gene 1 9 + Note=x"), "line 8: the gene has no id"),
        (gff("c exon 1 9 + Note=x"), "no genes"),
        (FORMATS["genbank"][1][:-3], "cut short|not valid"),
        (FORMATS["genbank"][1][:250], "cut short|not valid"),
        (xlsx([["gene", "chr"], ["a", "1"]], [["other"]]), "several filled sheets"),
        (FORMATS["xlsx"][1][:500], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_bad_files_name_their_line(content, complaint, tmp_path):
    with pytest.raises(InputError, match=complaint):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "names",
    [
        "chr1 chr2 chr10 chrM chrX",
        "I II IV V IX X XI XVI Mito",
        "chrI chrIV chrV chrIX chrmt",
        "A B C D I J L M",
        "LGII LGV LGIX",
        "1A 1B 2A 10A",
    ],
)
def test_natural_order(names):
    assert natural_order(reversed(names.split())) == names.split()
