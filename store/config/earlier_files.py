"""The files that a department had before reading became strict. Until one is changed, it is read as it was then.

Every stored revision carries their list among its files, so that it always opens the same way. One that has no list
is from before, and so are all of its files.
"""

import hashlib
import json
from collections.abc import Mapping

LIST = ".earlier-files.json"  # digests by name; never a file in the folder
NONE = {LIST: b"{}"}


def listing(digests: Mapping[str, str]) -> dict[str, bytes]:
    """The list for a revision that has none."""
    return {LIST: json.dumps(digests, sort_keys=True).encode()}


def unchanged(files: Mapping[str, bytes]) -> set[str]:
    """Those of the files that are still as their list has them."""
    listed = json.loads(files.get(LIST, b"{}")).items()
    return {name for name, digest in listed if name in files and hashlib.sha256(files[name]).hexdigest() == digest}
