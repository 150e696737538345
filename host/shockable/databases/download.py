"""Downloads a PhysioNet database to the user's cache, checking hashes and resuming."""

import hashlib
import re
from http import HTTPStatus
from pathlib import Path

import requests
from tqdm import tqdm

from shockable.databases.catalogue import NAMES
from shockable.errors import ShockableError
from shockable.files import atomic_write, cache_dir

PHYSIONET = "https://physionet.org/files"

_RELEASE = "1.0.0"
_HASH_LIST = "SHA256SUMS.txt"
_TIMEOUT_S = 30
_ATTEMPTS = 3
# Only the records at the top level. No name that fits can lead out of the folder.
_RECORD_FILE = re.compile(r"[\w-]+\.(hea|dat|atr)", re.ASCII)
# The rest of NSTDB is MITDB with this noise added, which would bring those patients in twice.
_NOISE_FILE = re.compile(r"(bw|em|ma)\.(hea|dat)")


def fetch(name: str, *, mirror: str = PHYSIONET) -> Path:
    """Download `cudb`, `vfdb`, `mitdb` or `nstdb`, or mend the copy there is. Gives its folder."""
    if name not in NAMES:
        raise ShockableError(f"{name}: unknown database; choose from {', '.join(NAMES)}")
    folder = cache_dir() / name
    # Under another name until it is whole, so that nothing is ever scored on half a database.
    staging = folder if folder.is_dir() else folder.with_name(f"{name}.partial")
    address = f"{mirror.rstrip('/')}/{name}/{_RELEASE}"
    with requests.Session() as session:
        session.headers["Accept-Encoding"] = "identity"  # byte ranges must be those of the file
        hashes = _list_files(session, f"{address}/{_HASH_LIST}", name)
        staging.mkdir(parents=True, exist_ok=True)
        for file, digest in tqdm(hashes.items(), name, unit="file", leave=False, disable=None):
            if _sha256(staging / file) != digest:
                _download(session, f"{address}/{file}", staging / file, digest)
    with atomic_write(staging / _HASH_LIST) as temporary:
        temporary.write_text("".join(f"{digest}  {file}\n" for file, digest in hashes.items()))
    return staging.rename(folder) if staging != folder else folder


def _list_files(session: requests.Session, url: str, name: str) -> dict[str, str]:
    try:
        response = session.get(url, timeout=_TIMEOUT_S)
        response.raise_for_status()
    except requests.RequestException as error:
        raise _failure(url, error) from error
    wanted = _NOISE_FILE if name == "nstdb" else _RECORD_FILE
    entries = re.findall(r"^([0-9a-f]{64}) [ *]?(\S+)\s*$", response.text, re.MULTILINE)
    hashes = {file: digest for digest, file in entries if wanted.fullmatch(file)}
    if not hashes:
        raise ShockableError(f"{url}: lists no records; check --mirror and any proxy")
    return hashes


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
