import hashlib
import io
import random
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import shockable
from shockable.cli.main import main
from shockable.databases import folders

FILES = {"r1.hea": b"r1 1 250 50000\n", "r1.dat": random.Random(0).randbytes(100_000)}


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, self.path.partition("/1.0.0/")[2]
        asked = self.headers.get("Range")
        server.requests.append((name, asked))
        body = server.listing.encode() if name == "SHA256SUMS.txt" else server.files.get(name)
        start = int(asked[len("bytes=") : -1]) if asked and server.ranges else 0
        if body is None or start >= len(body):
            self.send_error(404 if body is None else 416)
            return
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(body) - start))
        self.end_headers()
        self.wfile.write(body[start:][: server.hang_up_after])

    def log_message(self, *_):
        pass


def publish(server, files):
    server.files = dict(files)
    server.listing = "".join(
        f"{hashlib.sha256(body).hexdigest()} {name}\n" for name, body in files.items()
    )


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.delenv("SHOCKABLE_DATA", raising=False)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "shockable"


@pytest.fixture
def mirror(cache, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.requests, server.ranges, server.hang_up_after = [], True, None
        server.url = f"http://127.0.0.1:{server.server_port}"
        publish(server, FILES)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def fetch(mirror, name="cudb"):
    return main(["fetch", name, "--mirror", mirror.url])


def contents(folder):
    return {p.name: p.read_bytes() for p in folder.iterdir() if p.name != "SHA256SUMS.txt"}


def test_a_fetched_database_is_known_by_name(mirror, cache, capsys):
    assert fetch(mirror) == 0
    assert capsys.readouterr().out == f"{cache / 'cudb'}\n"
    assert contents(folders.resolve("cudb")) == FILES


def test_a_second_fetch_takes_only_what_is_damaged(mirror):
    folder = shockable.fetch("cudb", mirror=mirror.url)
    (folder / "r1.hea").write_text("damaged")
    mirror.requests.clear()
    assert fetch(mirror) == 0
    assert [name for name, _ in mirror.requests] == ["SHA256SUMS.txt", "r1.hea"]
    assert contents(folder) == FILES


@pytest.mark.parametrize("ranges", [True, False])
def test_a_broken_download_is_hidden_and_then_resumed(mirror, cache, capsys, ranges):
    mirror.hang_up_after, mirror.ranges = 20_000, ranges
    assert fetch(mirror) == 2
    assert "run fetch again" in capsys.readouterr().err
    with pytest.raises(shockable.ShockableError, match="shockable fetch cudb"):
        folders.resolve("cudb")
    kept = (cache / "cudb.partial" / "r1.dat.partial").stat().st_size

    mirror.hang_up_after = None
    mirror.requests.clear()
    assert fetch(mirror) == 0
    assert kept > 0
    assert mirror.requests == [("SHA256SUMS.txt", None), ("r1.dat", f"bytes={kept}-")]
    assert contents(cache / "cudb") == FILES


@pytest.mark.parametrize("left", [b"junk", FILES["r1.dat"], bytes(200_000)], ids=len)
def test_whatever_was_left_behind_ends_as_the_right_file(mirror, cache, left):
    (cache / "cudb.partial").mkdir(parents=True)
    (cache / "cudb.partial" / "r1.dat.partial").write_bytes(left)
    assert fetch(mirror) == 0
    assert contents(cache / "cudb") == FILES


@pytest.mark.parametrize(("body", "cause"), [(b"other", "SHA-256"), (None, "answered 404")])
def test_a_wrong_or_missing_file_is_named_and_not_kept(mirror, cache, capsys, body, cause):
    mirror.files["r1.dat"] = body
    assert fetch(mirror) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "r1.dat" in line and cause in line
    assert not list(cache.rglob("r1.dat*")) and not (cache / "cudb").exists()


def test_only_top_level_records_are_taken(mirror, cache):
    publish(mirror, FILES | {"../out.dat": b"x", "old/r1.dat": b"x", "notes.html": b"x"})
    assert fetch(mirror) == 0
    assert {name for name, _ in mirror.requests} == {"SHA256SUMS.txt", *FILES}


def test_of_nstdb_only_the_noise_is_taken(mirror, cache):
    publish(mirror, {"em.dat": b"noise", "118e06.dat": b"a patient"})
    assert fetch(mirror, "nstdb") == 0
    assert contents(cache / "nstdb") == {"em.dat": b"noise"}


def test_a_login_page_is_not_an_empty_database(mirror, cache, capsys):
    mirror.listing = "<html>Please sign in</html>"
    assert fetch(mirror) == 2
    assert "lists no records" in capsys.readouterr().err
    assert not (cache / "cudb").exists()


def test_chapman_keeps_its_folders(mirror, cache):
    record = "WFDBRecords/01/010/JS00001.hea"
    publish(mirror, {record: b"header", "WFDBRecords/../../JS00002.hea": b"no", "RECORDS": b"no"})
    assert fetch(mirror, "chapman") == 0
    assert (cache / "chapman" / record).read_bytes() == b"header"
    assert [name for name, _ in mirror.requests] == ["SHA256SUMS.txt", record]


CINC = {"A00001.hea": b"header", "A00001.mat": b"samples", "REFERENCE.csv": b"A00001,N\n"}


def test_cinc2017_comes_from_its_archive_which_mends_it_too(mirror, cache):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, body in (CINC | {"../A00002.hea": b"no"}).items():
            archive.writestr(f"training2017/{name}", body)
    publish(mirror, {"training/A00/A00001.hea": b"no", "training2017.zip": packed.getvalue()})
    assert fetch(mirror, "cinc2017") == 0
    (cache / "cinc2017/A00001.mat").write_bytes(b"damaged")
    assert fetch(mirror, "cinc2017") == 0
    assert contents(cache / "cinc2017") == CINC | {"training2017.zip": packed.getvalue()}
    assert [name for name, _ in mirror.requests].count("training2017.zip") == 1


def test_cinc2017_comes_file_by_file_from_a_mirror_without_the_archive(mirror, cache):
    files = {f"training/{'A00/' * name.startswith('A')}{name}": CINC[name] for name in CINC}
    publish(
        mirror, files | {"validation/REFERENCE.csv": b"no", "training/A00/REFERENCE.csv": b"no"}
    )
    assert fetch(mirror, "cinc2017") == 0
    assert contents(cache / "cinc2017") == CINC


def test_of_cardially_it_says_where_to_get_it_after_fetching_the_rest(mirror, cache, capsys):
    assert main(["fetch", "cardially", "cudb", "--mirror", mirror.url]) == 2
    assert "10.17632/wpr5nzyn2z.1" in capsys.readouterr().err
    assert contents(cache / "cudb") == FILES
