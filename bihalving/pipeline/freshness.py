"""Whether a job's outputs are up to date, judged by content and settings and never by dates."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bihalving.storage import digests, ownership, receipts, signs
from bihalving.storage.files import set_aside
from bihalving.storage.receipts import Receipt, Recipe

#: These parameters say where things lie, which does not bear on a result: the command, and the genome's folder.
_PLACES = ("job", "folder")


@dataclass
class Results:
    """A results folder while a run judges, replaces and records its outputs. Paths are as the rules give them."""

    root: Path
    warn: Callable[[str], None]
    #: For each output whose job is under way, the user's files in it. They go by inode, since a job may rename them.
    _left: dict[str, set[int]] = field(default_factory=dict)

    def name_of(self, path: str) -> str | None:
        """A path's name within the results, if it lies there."""
        name = os.path.relpath(path, self.root)
        return None if name.split(os.sep)[0] == os.pardir else name

    def open(self, inputs_within: list[str]) -> None:
        """Get ready for a run: take over an earlier release's outputs, and note the inputs that lie among ours."""
        if not receipts.has_receipts(self.root):
            receipts.start_receipts(self.root, signs.recognised_outputs(self.root))
        receipts.save_inputs_within(self.root, inputs_within)

    def _receipt(self, path: str) -> Receipt | None:
        name = self.name_of(path)
        return receipts.load_receipt(self.root, name) if name else None

    def recipe(self, parameters: Mapping[str, object], inputs: Sequence[str]) -> Recipe:
        """What a job would be made from now. It stays the same when the inputs or the results move."""
        folder = str(parameters.get("folder", ""))
        names = {path: self._portable(path, folder) for path in inputs}
        given = {**parameters, "settings": json.loads(str(parameters["settings"]))}
        kept = {key: _renamed(value, names) for key, value in given.items() if key not in _PLACES}
        return {"parameters": kept, "inputs": [[name, self._digest(path)] for path, name in names.items()]}

    def _portable(self, path: str, folder: str) -> str:
        if folder and path.startswith(folder + os.sep):
            return os.path.relpath(path, folder)
        return self.name_of(path) or os.path.basename(path)

    def _digest(self, path: str) -> str:
        """An earlier job's output is known by its receipt, so a note that the user puts in it changes nothing."""
        receipt = self._receipt(path)
        files = receipt.files if receipt else None
        if files is None:
            files = ownership.digests_of(real := Path(os.path.realpath(path)), ownership.files_of(real))
        return files["."] if "." in files else digests.of_text(json.dumps(files, sort_keys=True))

    def is_fresh(self, outputs: Sequence[str], recipe: Callable[[], Recipe]) -> bool:
        """Whether every output was made from what the job would get now, and is as it was written.

        An output that is wholly gone is left to Snakemake, which makes it again only if it is needed.
        """
        found = {path: self._receipt(path) for path in outputs}
        if not all(receipt and receipt.made_from for receipt in found.values()):
            return False
        wanted = recipe()
        for path, receipt in found.items():
            assert receipt is not None
            listed = receipt.files or {}
            intact = not os.path.lexists(path) or ownership.digests_of(Path(path), listed) == listed
            if receipt.made_from != wanted or not intact:
                return False
        return True

    def clear(self, path: str) -> None:
        """Remove what we wrote of an output. The user's files stay, under a new name if theirs is a result's."""
        output, left = Path(path), self._left.setdefault(path, set())
        ours, others = ownership.sort_files(self.root, os.path.relpath(path, self.root))
        ownership.remove_files(output, (file for file in ours if _inode(file) not in left))
        for other, reason in others.items():
            if _inode(other) not in left:
                left.add(_inode(other))
                in_the_way = other == output or reason == ownership.CHANGED
                self.warn(f"Kept {other}{f' as {set_aside(other).name}' if in_the_way else ''}: {reason}.")

    def begin(self, outputs: Sequence[str]) -> None:
        """Note that a job starts to write its outputs, which have been cleared."""
        for path in outputs:
            receipts.save_receipt(self.root, os.path.relpath(path, self.root), receipts.UNLISTED)

    def finish(self, outputs: Sequence[str], recipe: Recipe) -> None:
        """Store the receipts of a job that has ended well."""
        for path in outputs:
            output, left = Path(path), self._left.pop(path, set())
            names = [name for name in ownership.files_of(output) if _inode(output / name) not in left]
            receipt = Receipt(recipe, ownership.digests_of(output, names))
            receipts.save_receipt(self.root, os.path.relpath(path, self.root), receipt)


def _inode(path: Path) -> int:
    return path.lstat().st_ino


def _renamed(value: object, names: Mapping[str, str]) -> object:
    """A parameter as JSON would give it back, with each input's path replaced by its portable name."""
    if isinstance(value, Mapping):
        return {str(key): _renamed(item, names) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_renamed(item, names) for item in value]
    return names.get(value, value) if isinstance(value, str) else value
