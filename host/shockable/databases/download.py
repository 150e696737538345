"""Downloads a PhysioNet database to the user's cache, checking hashes and resuming."""

import hashlib
import re
import zipfile
import zlib
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

import requests
from tqdm import tqdm

from shockable.databases.catalogue import DATABASES, NAMES, Download, how_to_get
from shockable.errors import ShockableError
from shockable.files import atomic_write, cache_dir

PHYSIONET = "https://physionet.org/files"

_RELEASE = "1.0.0"
_HASH_LIST = "SHA256SUMS.txt"
_TIMEOUT_S = 30
_ATTEMPTS = 3


def fetch(name: str, *, mirror: str = PHYSIONET) -> Path:
    """Download a database that PhysioNet holds, or mend the copy there is. Gives its folder."""
    if name not in NAMES:
        raise ShockableError(f"{name}: unknown database; choose from {', '.join(NAMES)}")
    source = DATABASES[name].source
    folder = cache_dir() / name
    if not isinstance(source, Download):
        raise ShockableError(
            f"{name}: not on PhysioNet; {how_to_get(name)}, in {folder.parent} or SHOCKABLE_DATA"
        )
    # Under another name until it is whole, so that nothing is ever scored on half a database.
    staging = folder if folder.is_dir() else folder.with_name(f"{name}.partial")
    address = f"{mirror.rstrip('/')}/{source.project}/{_RELEASE}"
    with requests.Session() as session:
        session.headers["Accept-Encoding"] = "identity"  # byte ranges must be those of the file
        files = _list_files(session, f"{address}/{_HASH_LIST}", source)
        for file in tqdm(files, name, unit="file", leave=False, disable=None):
            path = staging / file.local
            if _sha256(path) != file.digest:
                path.parent.mkdir(parents=True, exist_ok=True)
                _download(session, f"{address}/{file.remote}", path, file.digest)
    if files[0].local == source.archive:
        _unpack(staging / files[0].local, source)
    with atomic_write(staging / _HASH_LIST) as temporary:
        temporary.write_text("".join(f"{file.digest}  {file.local}\n" for file in files))
    return staging.rename(folder) if staging != folder else folder


class _File(NamedTuple):
    remote: str
    local: str
    digest: str


def _list_files(session: requests.Session, url: str, source: Download) -> list[_File]:
    try:
        response = session.get(url, timeout=_TIMEOUT_S)
        response.raise_for_status()
    except requests.RequestException as error:
        raise _failure(url, error) from error
    files: dict[str, _File] = {}
    for digest, remote in re.findall(r"^([0-9a-f]{64}) [ *]?(\S+)\s*$", response.text, re.M):
        if remote == source.archive:
            return [_File(remote, remote, digest)]
        if local := _local_name(remote, source):
            files[local] = _File(remote, local, digest)
    if not files:
        raise ShockableError(f"{url}: lists no records; check --mirror and any proxy")
    return list(files.values())


def _local_name(remote: str, source: Download) -> str | None:
    match = re.fullmatch(f"(?:{source.prefix})(?P<local>{source.files})", remote, re.ASCII)
    return match["local"] if match else None


def _unpack(archive: Path, source: Download) -> None:
    """Beside the archive, which stays so that a damaged copy can be mended without a download."""
    try:
        with zipfile.ZipFile(archive) as packed:
            wanted = {_local_name(name, source): name for name in packed.namelist()}
            wanted.pop(None, None)
            for local, name in wanted.items():
                (archive.parent / str(local)).write_bytes(packed.read(name))
    except (zipfile.BadZipFile, zlib.error) as error:
        raise ShockableError(f"{archive}: cannot be unpacked; try another --mirror") from error
    if not wanted:
        raise ShockableError(f"{archive}: holds no records; try another --mirror")


def _download(session: requests.Session, url: str, path: Path, digest: str) -> None:
    partial = path.with_name(f"{path.name}.partial")
    for attempts_left in reversed(range(_ATTEMPTS)):
        try:
            _receive_rest(session, url, partial)
        except requests.RequestException as error:
            if not attempts_left:
                raise _failure(url, error) from error
            continue
        if _sha256(partial) == digest:
            partial.replace(path)
            return
        partial.unlink(missing_ok=True)
    raise ShockableError(f"{url}: does not match its SHA-256; try later, or another --mirror")


def _receive_rest(session: requests.Session, url: str, partial: Path) -> None:
    have = partial.stat().st_size if partial.exists() else 0
    headers = {"Range": f"bytes={have}-"} if have else {}
    with session.get(url, headers=headers, stream=True, timeout=_TIMEOUT_S) as response:
        if response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            return  # nothing is missing; the hash tells whether it is right
        response.raise_for_status()
        resumed = response.status_code == HTTPStatus.PARTIAL_CONTENT
        with partial.open("ab" if resumed else "wb") as file:
            for chunk in response.iter_content(16384):
                file.write(chunk)


def _sha256(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _failure(url: str, error: requests.RequestException) -> ShockableError:
    if isinstance(error, ValueError):
        return ShockableError(f"{url}: not a web address; give --mirror as https://HOST/FOLDER")
    if isinstance(error, requests.HTTPError) and error.response is not None:
        cause = f"the server answered {error.response.status_code}; try later or another --mirror"
    elif isinstance(error, requests.exceptions.SSLError):
        cause = "no secure connection; behind a proxy, set REQUESTS_CA_BUNDLE to its certificate"
    else:
        cause = "the connection failed; check the network and run fetch again, which resumes"
    return ShockableError(f"{url}: {cause}")
