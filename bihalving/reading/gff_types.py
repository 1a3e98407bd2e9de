"""The part that a GFF feature's type plays in a gene. A type is a Sequence Ontology term or its accession."""

import re
from functools import cache

#: Levels of feature. The first three are also the tags of their ids in `genes.ALIAS_KINDS`.
GENE, TRANSCRIPT, CDS, EXON, POLYPEPTIDE = "g", "t", "p", "e", "q"

#: The first that fits counts. Names go by their form, since files also use terms that the ontology lacks.
_NAMES = {
    EXON: r"(?:(?:five_prime|three_prime|interior)_)?(?:(?:non)?coding_)?exon|exon_of_single_exon_gene",
    GENE: r".*gene|(?:gene|.*pseudogene)_(?:with|silenced|rearranged|by_unequal)_.*",
    CDS: r"(?:edited_|orphan_|transposable_element_)?cds|cds_(?:fragment|predicted|independently_known|supported_.*)",
    TRANSCRIPT: (
        r".*(?:rna|transcript|gene_segment)|.*(?:rna|transcript)_(?:with|recoded|bound|by_a_to)_.*|r?rna_[\d_]+s"
        r"|ribozyme|lor|mor|terra|aria|(?:anti_)?arret|nmd_transcript_variant"
    ),
    POLYPEPTIDE: r"polypeptide|protein",
}
#: The numbers of gene, pseudogene, transcript, gene segment, CDS, exon and polypeptide, and of their is_a children.
_ACCESSIONS = {
    GENE: (
        "43-44 87-100 111 127-129 138 280-281 283 285 287-288 336 363 373 451 455-456 459 548 654 690 692-693 697-698 "
        "704 710-712 721-722 816 818 888-892 896-898 902 941 975 996 1044 1217 1219 1224-1227 1263-1269 1271-1272 "
        "1431 1434 1637-1641 1643 1739-1740 1758-1760 1841 1867-1869 1897 2097-2110 2121-2127 2133-2137 1001196"
    ),
    TRANSCRIPT: (
        "12-13 78-79 108 118 120 185 209-234 252-276 278-279 282 321 325 329 335 370 372 374-379 383-399 403-405 407 "
        "454 458 466 470 478-479 483 510 516 572 574 576 580 582 584 586 589-590 593-596 602 631-635 644-647 650-653 "
        "655 665 673 681 716 734 766 777-778 861-862 871-874 929 932 989-990 995 1000-1002 1035-1036 1171 1178-1179 "
        "1187 1463 1503 1741 1800-1801 1870 1877 1903-1905 1923-1927 2022 2031-2043 2095 2111-2116 2118 2120 "
        "2128-2132 2138-2139 5837 5841 5843 5856-5857 1001187 1001197 1001261 1001264-1001265 3000000"
    ),
    CDS: "316 935 1384 1896 2071 1001246-1001247 1001249 1001251 1001254 1001259",
    EXON: "4 147 195 198 200-202 444-445 5845",
    POLYPEPTIDE: "104",
}


@cache
def is_transposon(feature_type: str) -> bool:
    """Whether a gene, transcript or CDS of this type belongs to a transposable element."""
    return bool(
        re.match(r"(?:\w+_)?(?:transposable_element|(?:retro)?transposon|te)_|so:0000111$", feature_type.lower())
    )


@cache
def level_of(feature_type: str) -> str | None:
    """The level of a type, or None if it is no gene and gives none a name.

    >>> [level_of(name) for name in ("tRNA_gene", "SO:0000234", "rRNA_18S", "intron")]
    ['g', 't', 't', None]
    """
    name = feature_type.strip().lower()
    if accession := re.fullmatch(r"so:(\d{1,7})", name):
        spans = ((level, span.split("-")) for level, text in _ACCESSIONS.items() for span in text.split())
        return next((level for level, ends in spans if int(ends[0]) <= int(accession[1]) <= int(ends[-1])), None)
    if len(name) > 100:
        return None
    return next((level for level, form in _NAMES.items() if re.fullmatch(form, name)), None)
