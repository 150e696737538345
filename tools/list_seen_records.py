"""Rewrites the list of the records of cardially, chapman and cinc2017 that the shipped models see.

It takes the training half of what this machine has. Retrain the shipped models afterwards.
"""

import argparse
from pathlib import Path

from running import run
from shockable.databases import folds
from shockable.databases.catalogue import SHORT_STRIP_SETS
from shockable.databases.folders import find_recordings
from shockable.files import atomic_write


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    lines = ["database,record,crc32"]
    for database in SHORT_STRIP_SETS:
        for file in map(folds.main_file, find_recordings(database)):
            if not folds.split(database, file.stem).reserved:
                lines.append(f"{database},{file.stem},{folds.samples_checksum(file)}")
    with atomic_write(Path(folds.__file__).with_name(folds.SEEN_TABLE)) as temporary:
        temporary.write_text("\n".join(lines) + "\n", "ascii")


if __name__ == "__main__":
    run(main)
