"""Reads the settings and tables: as the folder has them now, or as a revision in the database had them."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Self

from planner.domain import Refusal
from replanner.record.revisions import with_leavers
from store.config import inputs
from store.config.inputs import Inputs
from store.database import Database, configurations
from store.database.configurations import ConfigRevision


class Configuration(NamedTuple):
    """A revision of the settings and tables, and what they say."""

    revision: ConfigRevision
    inputs: Inputs

    @classmethod
    def of(cls, revision: ConfigRevision, loaded: Inputs) -> Self:
        return cls(revision, replace(loaded, department=with_leavers(loaded.department, revision.leavers)))


def stored_configuration(database: Database, revision: ConfigRevision) -> Configuration:
    return Configuration.of(revision, inputs.load(configurations.files_of(database, revision)))


def read_folder(folder: Path) -> tuple[dict[str, bytes], Inputs] | Refusal:
    try:
        files = inputs.snapshot(folder)
        return files, inputs.load(files)
    except Refusal as refusal:
        return refusal
