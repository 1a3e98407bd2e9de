"""The receipts in a results folder: for each output of a job, what it was made from and which files it has.

They lie apart from the outputs, under the output's own path, so a copy of an output has none. They name no path
outside the results folder, so they stay true when that is moved or the project is copied.
"""

import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TypedDict

from bihalving.errors import InputError
from bihalving.storage.versions import load, save, stamp

FOLDER = ".receipts"
_ENDING = ".receipt"
_INPUTS = "inputs.list"


class Recipe(TypedDict):
    """All that decides a job's result: its parameters, the release among them, and each input's name and digest."""

    parameters: dict[str, object]
    inputs: list[list[str]]


class Receipt(NamedTuple):
    """``files`` has the digest of each file by its path within the output; an output that is a file is ``.``."""

    made_from: Recipe | None
    files: Mapping[str, str] | None


#: For an output that we write, but whose files are not listed: its job did not end, or its release kept no receipts.
UNLISTED = Receipt(None, None)


def has_receipts(results: Path) -> bool:
    """Whether a release that keeps receipts has run in this folder."""
    return (results / FOLDER).is_dir()


def start_receipts(results: Path, outputs: Iterable[str]) -> None:
    """Begin to keep receipts, with one for each output that an earlier release left. They appear all at once."""
    results.mkdir(parents=True, exist_ok=True)
    staging = Path(tempfile.mkdtemp(prefix=FOLDER, suffix=".partial", dir=results))
    try:
        (staging / FOLDER).mkdir()
        for output in outputs:
            save_receipt(staging, output, UNLISTED)
        (staging / FOLDER).rename(results / FOLDER)
    finally:
        shutil.rmtree(staging)


def _path(results: Path, output: str) -> Path:
    return results / FOLDER / (output + _ENDING)


def save_receipt(results: Path, output: str, receipt: Receipt) -> None:
    """Store the receipt of an output, which is named by its path within the results."""
    save(_path(results, output), {**stamp(), **receipt._asdict()})


def load_receipt(results: Path, output: str) -> Receipt | None:
    """Invert `save_receipt`. A damaged receipt still shows that the output is one of ours."""
    try:
        raw = load(_path(results, output))
        return Receipt(raw["made_from"], raw["files"])
    except (InputError, KeyError):
        return UNLISTED
    except OSError:
        return None


def forget(results: Path, output: str) -> None:
    """Remove the receipt of an output that is gone."""
    _path(results, output).unlink(missing_ok=True)


def outputs_with_receipts(results: Path) -> list[str]:
    """Every output that has one."""
    top = results / FOLDER
    return sorted(
        os.path.relpath(os.path.join(folder, name.removesuffix(_ENDING)), top)
        for folder, _, names in os.walk(top)
        for name in names
        if name.endswith(_ENDING)
    )


def save_inputs_within(results: Path, inputs: list[str]) -> None:
    """Store which paths within the results are inputs of the latest run."""
    if inputs != load_inputs_within(results):
        save(results / FOLDER / _INPUTS, {**stamp(), "inputs": inputs})


def load_inputs_within(results: Path) -> list[str]:
    """Invert `save_inputs_within`."""
    path = results / FOLDER / _INPUTS
    return list(load(path)["inputs"]) if path.exists() else []
