"""Packed and piped input becomes ordinary files in a temporary folder, for any reader to open."""

import bz2
import gzip
import lzma
import re
import shutil
import sys
import tarfile
import tempfile
import weakref
import zipfile
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path, PurePosixPath
from typing import IO, Any

from shockable.errors import ShockableError
from shockable.records import limits
from shockable.records.formats import LIFEPAK_LOG, TABLE, WFDB, recognise
from shockable.records.head import Head
from shockable.records.library import reading
from shockable.records.spool import needing_room
from shockable.records.wfdb_folder import record_headers

SUFFIXES = (".gz", ".bz2", ".xz", ".lzma", ".zip", ".tar", ".tgz")
_COMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(?:1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
    rb"(?s)]\0\0..\xff{8}": lzma.open,  # its forerunner
}
_ZIP = rb"PK(?:\x03\x04|\x05\x06)"
_TAR = rb"(?s).{257}ustar[\0 ]"
_CLUTTER = re.compile(
    r"\..*|thumbs\.db|desktop\.ini|(?:readme|licen[cs]e|sha\d+sums|records)(?:\..*)?|.*\.md", re.I
)
# What the names of the files of one recording have in common: WFDB, then LIFEPAK.
_SHARED_NAME = re.compile(r"(.+\.)hea|(.+_)(?:Continuous|CprEventLog).*\.xml")
_CHUNK_BYTES = 1 << 20


def is_packed(path: Path) -> bool:
    start = Head.of(path).data
    if re.match(_ZIP, start):
        return recognise(path) in (TABLE, WFDB)  # spreadsheets and .npz are zip archives too
    return any(re.match(magic, start) for magic in (*_COMPRESSORS, _TAR))


def without_packing_suffixes(path: Path) -> Path:
    while path.suffix.lower() in SUFFIXES:
        path = path.with_suffix("")
    return path


class Unpacked:
    """A temporary folder that lasts as long as this object."""

    def __init__(self, name: Path) -> None:
        class Named(type(Path())):  # type: ignore[misc]
            """Messages name what the user gave. A member's own name may be a patient's."""

            def __format__(self, spec: str) -> str:
                return format(str(name), spec)

        with needing_room():
            self._root: Path = Named(tempfile.mkdtemp(prefix="shockable-"))
        weakref.finalize(self, shutil.rmtree, str(self._root), ignore_errors=True)
        self._name = name
        self._packed_bytes = self._unpacked_bytes = self._files = self._folders = 0

    def copy_pipe(self, pipe: Path | None) -> Path:
        """All of a pipe, or of standard input."""
        if pipe is None and (sys.stdin is None or sys.stdin.isatty()):
            raise ShockableError(f"{self._name}: nothing is piped in; pipe a CSV, or name a file")
        target = self._root / "piped"
        with pipe.open("rb") if pipe else nullcontext(sys.stdin.buffer) as stream:
            for chunk in _copy(stream, target):
                limits.check_text_size(self._name, target.stat().st_size)
                has_lines = b"\n" in chunk or b"\r" in chunk
                if not has_lines and not is_packed(target) and recognise(target) is TABLE:
                    break  # no table at all, which the reader will say
        return target

    def recording_in(self, path: Path) -> Path:
        """The file to read, once `path` is unpacked."""
        files = self.unpack(path)
        if len(files) == 1 and files[0] != path and path.parent != self._root:
            for companion in _companions(path):
                for file in self.unpack(companion)[:1]:
                    shutil.copyfile(file, files[0].with_name(without_packing_suffixes(file).name))
        return files[0] if len(files) == 1 else self._only_recording(files)

    def unpack(self, path: Path, depth: int = 0) -> list[Path]:
        if not is_packed(path):
            return [path]
        if depth == limits.DEEPEST_PACKING:
            raise ShockableError(
                f"{self._name}: it is packed more than {depth} times over; unpack it first"
            )
        if not depth:
            self._packed_bytes += path.stat().st_size
        folders: dict[PurePosixPath, Path] = {}
        files = []
        before = self._unpacked_bytes
        with (
            reading(self._name, "a compressed file, zip archive or spreadsheet"),
            path.open("rb") as packed,
        ):
            for name, stream in self._members(path, packed):
                if name.name in ("", "..") or "__MACOSX" in name.parts:
                    continue
                # The archive's own folder names are never used, so nothing lands outside.
                if name.parent not in folders:
                    folders[name.parent] = self._new_folder()
                files.append(folders[name.parent] / name.name)
                for chunk in _copy(stream, files[-1]):
                    self._unpacked_bytes += len(chunk)
                    self._check_size(self._unpacked_bytes)
                    # By what is read so far too, or a large bomb would fill the disk first.
                    limits.check_unpacked_size(
                        self._name, self._unpacked_bytes - before, packed.tell()
                    )
        found = []
        for file in dict.fromkeys(files):
            inner = self.unpack(file, depth + 1)
            if len(inner) == 1 and inner[0] != file:  # keeps the files of a record together
                inner = [inner[0].replace(file.with_name(inner[0].name))]
            found += inner
        return found

    def _members(self, path: Path, packed: IO[bytes]) -> Iterator[tuple[PurePosixPath, IO[bytes]]]:
        start = Head.of(path).data
        for magic, open_compressed in _COMPRESSORS.items():
            if re.match(magic, start):
                with open_compressed(packed) as stream:
                    yield PurePosixPath(without_packing_suffixes(path).name), stream
                return
        if re.match(_ZIP, start):
            with zipfile.ZipFile(packed) as archive:
                for entry in archive.infolist():
                    self._count_file()
                    limits.check_zip_entry(self._name, entry)
                    self._check_size(self._unpacked_bytes + entry.file_size)
                    if not entry.is_dir():
                        with archive.open(entry) as stream:
                            yield PurePosixPath(entry.filename.replace("\\", "/")), stream
            return
        with tarfile.open(fileobj=packed, mode="r:") as tar:
            for member in tar:
                self._count_file()
                if member.isfile() and (content := tar.extractfile(member)):
                    yield PurePosixPath(member.name), content

    def _only_recording(self, files: list[Path]) -> Path:
        formats = {file: recognise(file) for file in files if not _CLUTTER.fullmatch(file.name)}
        readable = [file for file, format in formats.items() if format.reader]
        # Beside a recording in a format of its own, text is notes or annotations.
        recordings = [file for file in readable if formats[file] not in (TABLE, LIFEPAK_LOG)]
        recordings = recordings or [file for file in readable if formats[file] is TABLE]
        headers = [file for file in recordings if formats[file] is WFDB]
        if headers:
            folders = dict.fromkeys(header.parent for header in headers)
            records = [header for folder in folders for header in record_headers(folder)]
            recordings = [file for file in headers if file.with_suffix(".hea") in records]
        if len(recordings) > 1:
            raise ShockableError(
                f"{self._name}: it holds {len(recordings)} recordings; unpack it and name them"
            )
        if not formats:
            raise ShockableError(f"{self._name}: it holds no recording; pack one, or name it")
        return next(iter(recordings or formats))

    def _new_folder(self) -> Path:
        self._folders += 1
        folder = self._root / str(self._folders)
        with needing_room():
            folder.mkdir()
        return folder

    def _count_file(self) -> None:
        self._files += 1
        if self._files > limits.MOST_PACKED_FILES:
            raise ShockableError(
                f"{self._name}: it holds over {limits.MOST_PACKED_FILES} files; unpack it first"
            )

    def _check_size(self, size: int) -> None:
        limits.check_unpacked_size(self._name, size, self._packed_bytes)


def _companions(path: Path) -> list[Path]:
    shared = _SHARED_NAME.fullmatch(without_packing_suffixes(path).name)
    if not shared:
        return []
    own = without_packing_suffixes(path)
    return [
        file
        for file in sorted(path.parent.iterdir())
        if file.name.startswith(shared[1] or shared[2])
        and file.is_file()
        and without_packing_suffixes(file) != own
    ]


def _copy(stream: IO[bytes], target: Path) -> Iterator[bytes]:
    """Yields each chunk once it is written."""
    with target.open("wb") as file:
        while chunk := stream.read(_CHUNK_BYTES):
            with needing_room():
                file.write(chunk)
                file.flush()
            yield chunk
