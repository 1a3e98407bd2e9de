"""A clade's ancestor: loci → contigs → chromosomes, or else a published one with the members laid on it."""

from dataclasses import dataclass

import numpy as np

from bihalving.ancestry import chromosomes, contigs
from bihalving.ancestry.clade import Clade, Homology
from bihalving.ancestry.layout import Layout
from bihalving.ancestry.loci import Loci, find_loci
from bihalving.ancestry.strands import oriented
from bihalving.ancestry.witnesses import Witnesses
from bihalving.errors import InputError
from bihalving.synteny.neighbourhood import Floats, Ints


@dataclass
class Ancestor:
    """The layout has its contigs by chromosome, and within one from the longest down; unassigned ones come last."""

    clade: Clade
    loci: Loci
    witnesses: Witnesses
    layout: Layout
    #: By contig: its chromosome, from 0, or -1; and the support for that.
    chromosome: Ints
    assignment: Floats
    #: By place: the support for the adjacency to the next.
    support: contigs.Support
    #: By place, chromosome and contig.
    locus_names: list[str]
    chromosome_names: list[str]
    contig_names: list[str]
    #: The genes whose votes make the support.
    voters: Ints
    published: bool = False


def _witnesses(clade: Clade, loci: Loci) -> Witnesses:
    placed = np.bincount(clade.taxon[loci.locus >= 0], minlength=len(clade.taxa))
    shared = np.unique(loci.locus[(loci.locus >= 0) & np.isin(clade.taxon, clade.members)])
    if len(shared) < 2:
        raise InputError("no two loci were found", "Check that the orthologs have the ids of these genomes.")
    for member in clade.members:
        own = loci.locus[clade.span(member)]
        if (
            len(clade.taxa) > 1
            and placed[member]
            and not np.isin(own[own >= 0], np.delete(loci.locus, clade.span(member))).any()
        ):
            raise InputError(
                f"no gene of {clade.taxa[member].name} has a homolog in the other genomes",
                "Give orthologs that have its ids, or give every genome its proteins.",
            )
    return Witnesses(clade, loci, oriented(clade, loci))


def reconstruct(name: str, clade: Clade, homology: Homology) -> Ancestor:
    """Loci are named after the duplication, and numbered in order."""
    loci = find_loci(clade, homology)
    witnesses = _witnesses(clade, loci)
    layout, voters = contigs.order_loci(witnesses)
    chromosome, assignment = chromosomes.assign(witnesses, layout)
    order = np.lexsort((-layout.sizes, chromosome, chromosome < 0))
    layout = Layout(layout.contigs[index] for index in order.tolist())
    support = contigs.support(layout, witnesses.links(voters))
    prefix = "".join(character if character.isalnum() else "_" for character in name)
    return Ancestor(
        *(clade, loci, witnesses, layout, chromosome[order], assignment[order], support),
        locus_names=[f"{prefix}_{place:05}" for place in range(1, loci.count + 1)],
        chromosome_names=[str(number) for number in range(1, chromosome.max() + 2)],
        contig_names=[f"contig_{number}" for number in range(1, len(order) + 1)],
        voters=voters,
    )


def adopt(clade: Clade, homology: Homology, chromosome_of: dict[str, str]) -> Ancestor:
    """The last taxon is the ancestor, and its sequences are contigs. ``chromosome_of`` may group them."""
    reference = len(clade.taxa) - 1
    loci = find_loci(clade, homology, reference)
    witnesses = _witnesses(clade, loci)
    own = witnesses.genes[clade.taxon[witnesses.genes] == reference]
    parts = np.split(own, np.flatnonzero(np.diff(clade.sequence[own])) + 1)
    layout = Layout(witnesses.entered[part].tolist() for part in parts)
    contig_names = [clade.genes[part[0]].chromosome for part in parts]
    homes = [chromosome_of.get(contig, contig) for contig in contig_names]
    number = {name: index for index, name in enumerate(dict.fromkeys(filter(None, homes)))}
    voters = witnesses.genes[clade.taxon[witnesses.genes] != reference]
    support = contigs.support(layout, witnesses.links(voters))
    return Ancestor(
        *(
            clade,
            loci,
            witnesses,
            layout,
            np.array([number.get(home, -1) for home in homes]),
            np.ones(len(parts)),
            support,
        ),
        locus_names=[clade.genes[gene].id for gene in own.tolist()],
        chromosome_names=list(number),
        contig_names=contig_names,
        voters=voters,
        published=True,
    )
