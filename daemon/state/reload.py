"""Reads the settings and tables: as the folder has them now, or as a revision in the database had them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Self

from planner.domain import Refusal
from planner.domain.edits import Renaming
from replanner.record.revisions import with_leavers
from store.config import earlier_files, inputs
from store.config.inputs import Inputs
from store.database import Database, configurations
from store.database.configurations import ConfigRevision


class Configuration(NamedTuple):
    """A revision of the settings and tables, and what they say."""

    revision: ConfigRevision
    inputs: Inputs

    @classmethod
    def of(cls, revision: ConfigRevision, loaded: Inputs) -> Self:
        department = replace(with_leavers(loaded.department, revision.leavers), lineage=revision.lineage)
        return cls(revision, replace(loaded, department=department))


def stored_configuration(database: Database, revision: ConfigRevision) -> Configuration:
    return Configuration.of(revision, inputs.load(stored_files(database, revision), revision.lineage.renamings))


def stored_files(database: Database, revision: ConfigRevision) -> dict[str, bytes]:
    """With the list of those that are read as an earlier release read them."""
    return earlier_files.listing(revision.digests) | configurations.files_of(database, revision)


def earlier_list(database: Database, revision: ConfigRevision) -> dict[str, bytes]:
    """That list alone, which goes on to the next revision."""
    if digest := revision.digests.get(earlier_files.LIST):
        return configurations.files_of(database, replace(revision, digests={earlier_files.LIST: digest}))
    return earlier_files.listing(revision.digests)


def read_folder(
    folder: Path, renamings: Sequence[Renaming] = (), earlier: Mapping[str, bytes] = earlier_files.NONE
) -> tuple[Mapping[str, bytes], Inputs] | Refusal:
    try:
        files = {**inputs.snapshot(folder), **earlier}
        return files, inputs.load(files, renamings)
    except Refusal as refusal:
        return refusal
