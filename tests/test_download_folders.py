"""Folders as databases deliver them: subfolders, archives, and side files that play no role."""

import gzip
import random

import pytest
from helpers import write

from bihalving.pipeline.sequences import sequences_in
from bihalving.reading.listing import input_files
from bihalving.settings import FileSettings


def planned(folder, **settings):
    settings = FileSettings(**settings)
    return sequences_in(folder, input_files(folder, settings), settings)


@pytest.mark.parametrize("case", ["gff3_with_fasta_section", "cds_fasta_in_place_of_proteins", "dots_for_stops"])
def test_any_sequences_stand_in_for_pairs(case, downloads):
    assert planned(downloads / case) == (True, True)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("bases", [0, 100, 2_000_000])
def test_a_fasta_section_is_seen_in_files_of_any_size(pack, bases, tmp_path):
    genome = "".join(random.Random(1).choices("ACGT", k=bases))
    text = "c\t.\tgene\t1\t9\t.\t+\t.\tID=g\n##FASTA\n" + f">c\n{genome}\n" * bool(bases)
    write(tmp_path, {"g.gff3": pack(text.encode())})
    assert planned(tmp_path) == planned(tmp_path, genes_file="g.gff3") == (bases > 0, bases > 0)
