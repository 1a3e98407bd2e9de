"""markers.json: all that the later stages need of a species' markers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Self

from bihalving.genome import Genome
from bihalving.markers.fates import FATES
from bihalving.markers.quality import Depths, LargeBlocks, Layer, Quality
from bihalving.settings import Settings
from bihalving.storage.account import Account, account_fields, account_from
from bihalving.storage.chromosomes import chromosome_records, genome_from_input, genome_from_records, input_records
from bihalving.storage.settings import marker_defaults
from bihalving.storage.versions import Raw, load, save

if TYPE_CHECKING:  # It would bring every reader into the jobs that only load markers.
    from bihalving.markers.marker_set import MarkerSet

_FILE = "markers.json"
#: For each marker label, its pairs in its own direction: gene of copy 1, gene of copy 2, relative strand.
Pairs = Mapping[str, Sequence[tuple[str, str, int]]]


@dataclass(frozen=True)
class Markers:
    """A duplicated genome, and how it relates to the genes."""

    #: ``genes`` or ``blocks``.
    unit: str
    genome: Genome
    pairs: Pairs
    outgroups: Sequence[Genome]
    #: The number of genes on each sequence.
    genes_on: Mapping[str, int]
    quality: Quality | None
    #: The number of input pairs with each of `FATES`.
    fates: Mapping[str, int]
    #: The names of the chromosomes that have one besides their accession, by accession.
    names: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, marker_set: "MarkerSet", unit: str) -> Self:
        """The part of a marker set that is stored."""
        genome, genes = marker_set.genome, marker_set.order.genes
        fates = Counter(entry.fate for entry in marker_set.entries)
        return cls(
            unit=unit,
            genome=genome,
            pairs={
                label: [(genes[x].id, genes[y].id, strand) for x, y, strand in marker.pairs]
                for label, marker in zip(genome.labels, marker_set.markers)
            },
            outgroups=marker_set.outgroups,
            genes_on=Counter(gene.chromosome for gene in genes),
            quality=marker_set.quality,
            fates={fate: fates[fate] for fate in FATES},
            names={gene.sequence.accession: gene.chromosome for gene in genes if gene.sequence.accession},
        )

    def by_name(self, concatenation: str | Sequence[str]) -> str | Sequence[str]:
        """The setting, with each chromosome's name in place of its accession."""
        if isinstance(concatenation, str):
            return concatenation
        spellings = {sign + old: sign + new for old, new in self.names.items() for sign in ("", "+", "-")}
        return [spellings.get(word, word) for word in concatenation]


@dataclass(frozen=True)
class StoredMarkers:
    """There are markers only if the account's status is ``ok``."""

    account: Account
    settings: Settings
    markers: Markers | None


def save_markers(folder: Path, stored: StoredMarkers) -> None:
    """Store the markers in a species' ``markers`` folder."""
    if not (markers := stored.markers):
        save(folder / _FILE, account_fields(stored.account, settings=stored.settings))
        return
    genome, quality = markers.genome, markers.quality
    fields = {
        **account_fields(stored.account, settings=stored.settings, unit=markers.unit),
        "signed": genome.signed,
        "input": input_records(genome, genome.gene_names()),
        "pairs": markers.pairs,
        "outgroups": [{"name": outgroup.name, **_genome_fields(outgroup)} for outgroup in markers.outgroups],
        "genes_on": list(markers.genes_on.items()),
        "quality": quality and _quality_fields(quality),
        "fates": markers.fates,
        "names": markers.names,
    }
    save(folder / _FILE, fields)


def _quality_fields(quality: Quality) -> dict[str, object]:
    large = quality.large_blocks
    return {
        **vars(quality),
        "variants": list(map(_genome_fields, quality.variants)),
        "gene_scale": quality.gene_scale and _genome_fields(quality.gene_scale),
        "large_blocks": large and {**_genome_fields(large.genome), "share": large.share},
    }


def _genome_fields(genome: Genome) -> dict[str, object]:
    return {"signed": genome.signed, "input": chromosome_records(genome)}


def load_markers(folder: Path) -> StoredMarkers:
    """Invert `save_markers`. Markers are numbered in order of appearance."""
    raw = load(folder / _FILE)
    markers = _markers(raw) if raw["status"] == "ok" else None
    return StoredMarkers(account_from(raw), marker_defaults() | raw["settings"], markers)


def _markers(raw: Raw) -> Markers:
    return Markers(
        unit=raw["unit"],
        genome=genome_from_input(raw["name"], raw["input"], raw["signed"]),
        pairs={label: list(map(tuple, own)) for label, own in raw["pairs"].items()},
        outgroups=[genome_from_records(each["name"], each["input"], each["signed"]) for each in raw["outgroups"]],
        genes_on=dict(raw["genes_on"]),
        quality=_quality(raw["name"], raw["quality"]) if raw.get("quality") else None,
        fates=dict.fromkeys(FATES, 0) | raw["fates"],
        names=raw.get("names", {}),
    )


def _quality(name: str, raw: Raw) -> Quality:
    """Markers of earlier releases have neither the other scales nor the depths."""

    def genome(fields: Raw) -> Genome:
        return genome_from_records(name, fields["input"], fields["signed"])

    genes, large, depths = (raw.get(key) for key in ("gene_scale", "large_blocks", "depths"))
    decoded: Raw = {
        "variants": list(map(genome, raw["variants"])),
        "layers": [Layer(*layer) for layer in raw["layers"]],
        "gene_scale": genes and genome(genes),
        "large_blocks": large and LargeBlocks(genome(large), large["share"]),
        "depths": depths and Depths(*depths),
    }
    return Quality(**raw | decoded)
