import json
import os
import sys
import time

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

from bihalving import InputError, __version__
from bihalving.pipeline import job_command, overlap, reruns, terminal, wakeups
from bihalving.pipeline.config_sources import as_written
from bihalving.pipeline.duplications import clade_files, paths_of
from bihalving.pipeline.plan import Plan
from bihalving.pipeline.species_job import command

try:
    PLAN = Plan(as_written(config, workflow))
    overlap.refuse_overlap(PLAN)
except InputError as error:
    raise WorkflowError(str(error)) from None

job_command.protect()
reruns.follow_receipts(PLAN, logger.warning)

# In a conda environment, its own Python comes first on the path.
PYTHON = "python" if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method else sys.executable
STARTED = time.time()
RESULTS = PLAN.results
SPECIES = f"{RESULTS}/species/{{name}}"
BRIEF = terminal.Brief(logger, lambda: answer())


wildcard_constraints:
    name="[^/]+",
    other="[^/]+",
    kind="species|outgroups|published",


def summary_is_current():
    return reruns.is_done(workflow, os.path.normpath(f"{RESULTS}/summary.tsv"))


def answer(logs=()):
    return terminal.answer(Path(RESULTS), logs, summary_is_current())


def for_each_species(*parts):
    return lambda wildcards: [f"{RESULTS}/species/{name}/{part}" for name in PLAN.species for part in parts]


# Without a kind, these take it from the wildcards.
def files(kind):
    return lambda wildcards: PLAN.files(kind or wildcards.kind, wildcards.name)


def other_files(kind):
    return lambda wildcards: PLAN.other_files(kind or wildcards.kind, wildcards.name)


def folder(kind):
    return lambda wildcards: str(PLAN.folder(kind or wildcards.kind, wildcards.name))


def json_settings(kind, stage):
    return lambda wildcards: json.dumps(PLAN.settings(kind or wildcards.kind, wildcards.name, stage))


# As a function, since Snakemake would take the braces of a plain text for wildcards.
def as_json(**settings):
    return lambda wildcards: json.dumps(settings)


def ancestor_settings(wildcards):
    return json.dumps({"files": clade_files(PLAN, wildcards.name), "skip_failed": PLAN.config["skip_failed"]})


# Snakemake reruns nothing for a param that is made from input and output, so Python may move.
# A change of folder must rerun the job, so the rules that read one name it in a param of its own too.
def species_job(rule, kind):
    return lambda wildcards, input, output: command(
        PYTHON, rule, folder(kind)(wildcards), input.items(), output.items()
    )


def job(rule):
    return lambda wildcards, input, output: command(PYTHON, rule, "", input.items(), output.items())


def memory(kind, stage):
    return lambda wildcards, attempt: PLAN.memory(kind or wildcards.kind, wildcards.name, stage, attempt)


def minutes(kind, stage):
    return lambda wildcards, attempt: PLAN.minutes(kind or wildcards.kind, wildcards.name, stage, attempt)


def outgroup_genes(wildcards):
    return [f"{RESULTS}/outgroups/{name}/genes.json" for name in PLAN.outgroups]


def orthologs(wildcards):
    return PLAN.orthologs


def searched(wildcards):
    return PLAN.searched(wildcards.name)


def clade_paths(wildcards):
    return paths_of(clade_files(PLAN, wildcards.name))


def for_each_result(parts, places):
    shared = [f"{RESULTS}/{place}/{name}" for place in places for name in PLAN.duplications]
    return lambda wildcards: for_each_species(*parts)(wildcards) + shared
