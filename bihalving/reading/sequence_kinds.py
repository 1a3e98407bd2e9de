"""Which of an assembly's sequences are no nuclear chromosomes: by the annotation's word, or else by their names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from bihalving.reading.genes import Gene, SequenceFacts
from bihalving.reading.table import missing

#: An alternate sequence is another version of a stretch of a chromosome. A bin is scaffolds strung together.
ORGANELLE, ALTERNATE, BIN, UNPLACED = "organelle", "alternate", "bin", "unplaced"

_PREFIX = r"(?:.*?(?:chromosome|chrom|chr|ch|lg)[_.-]?)?"
_COMPARTMENTS = r"mitochondri|mitogenome|chloroplast|plastid|plastome|apicoplast|kinetoplast|chromoplast|cyanelle"
_BY_NAME = {
    ORGANELLE: re.compile(rf"{_PREFIX}(?:mt|mit|mito|pt|pltd|cp|chl|(?:mt|cp|pt)_?dna)|.*(?:{_COMPARTMENTS}).*", re.I),
    # UCSC's chr1_KI270762v1_alt and chr6_cox_hap2, and Ensembl's CHR_HSCHR1_1_CTG3 and CHR_ALT_CTG1_1_1.
    ALTERNATE: re.compile(r".+[_.-](?:alt\d*|fix|patch)|chr\w+_[a-z]+\d*_hap\d|(?:chr_)?(?:hschr\w+|alt_ctg\w+)", re.I),
    BIN: re.compile(
        rf"{_PREFIX}(?:0+|u[nk]|unk|ukn|unknown|unplaced|unanchored)|[a-z]{{1,4}}(?<!ctg)(?<!scaf)00|chr_?sy|[^_]+_random",
        re.I,
    ),
    UNPLACED: re.compile(
        r".*(?:scaf|contig|ctg|utg|tig\d|random|unplaced|unloc|unanchored|unknown).*|(?:chr_?)?un(?![a-z]).*|N[WT]_.*",
        re.I,
    ),
}
_LETTERED = re.compile(rf"({_PREFIX})([CMU])", re.I)
#: What ChrC, chrM and chrU mean, unless the chromosomes go by letters and have the letter before it too.
_LETTERS = {"C": ORGANELLE, "M": ORGANELLE, "U": BIN}
_ACCESSION = re.compile(r"[A-Z]{1,8}_?[A-Z]{0,6}\d{5,}(?:\.\d+)?")
_GENE_ID = "gGeneID:"


def stated_kind(compartment: str) -> str:
    """The kind that NCBI's ``genome=`` states, if any."""
    return ORGANELLE if re.search(_COMPARTMENTS, compartment, re.I) else ""


def names_and_kinds(rows: Iterable[tuple[str, str]]) -> tuple[dict[str, str], dict[str, str]]:
    """From each gene's accession and chromosome. Of a chromosome's accessions, all but the largest are scaffolds."""
    sizes = Counter(rows)
    largest = {name: accession for (accession, name), _ in reversed(sizes.most_common())}
    names = {accession: name for name, accession in largest.items() if not missing(name) and name[:2] != "Un"}
    kinds = {accession: UNPLACED for accession, _ in sizes if names and accession not in names}
    return names, kinds | {own: ORGANELLE for own, name in names.items() if _BY_NAME[ORGANELLE].fullmatch(name)}


def kinds_of(genes: Sequence[Gene]) -> dict[str, str]:
    """The kind of each sequence that is no nuclear chromosome."""
    stated = {gene.chromosome: gene.sequence for gene in genes}
    folded = {name.casefold() for name in stated}
    kinds = {}
    for name, facts in stated.items():
        kind = next((kind for kind, form in _BY_NAME.items() if form.fullmatch(name)), "")
        if lettered := _LETTERED.fullmatch(name):
            before = lettered[1] + chr(ord(lettered[2]) - 1)
            kind = "" if before.casefold() in folded else _LETTERS[lettered[2].upper()]
        if facts.accession and not facts.kind and kind != BIN:
            continue  # The annotation calls it a chromosome.
        if kind := facts.kind if facts.kind in (ORGANELLE, ALTERNATE) else kind or facts.kind:
            kinds[name] = kind
    return kinds


def describe(genes: Sequence[Gene], names: Mapping[str, str], kinds: Mapping[str, str]) -> dict[str, str]:
    """Record what a file says of its sequences, by their ids, and return the new name of each that got one.

    Only accessions give way to names. A name that two sequences claim, or that is another's id, goes to none.
    """
    present = {gene.chromosome for gene in genes}
    claims = Counter(name for accession, name in names.items() if accession in present)
    free = {name for name, count in claims.items() if count == 1} - present
    renamed = {old: new for old, new in names.items() if old in present and new in free and _ACCESSION.fullmatch(old)}
    facts = {old: SequenceFacts(old if old in renamed else "", kinds.get(old, "")) for old in {*renamed, *kinds}}
    for gene in genes if facts else ():
        gene.sequence = facts.get(gene.chromosome, gene.sequence)
        gene.chromosome = renamed.get(gene.chromosome, gene.chromosome)
    return renamed


def alternates_by_gene_id(genes: Sequence[Gene]) -> list[str]:
    """The sequences most of whose genes stand on a larger one too, by NCBI's GeneID, which is one for each locus."""
    holders = defaultdict(list)
    for gene in genes:
        for alias in gene.aliases:
            if alias.startswith(_GENE_ID):
                holders[alias].append(gene.chromosome)
    sizes = Counter(gene.chromosome for gene in genes)
    repeats = Counter(
        name for own in holders.values() for name in own if sizes[name] < max(map(sizes.__getitem__, own))
    )
    return [name for name, count in repeats.items() if 2 * count > sizes[name]]
