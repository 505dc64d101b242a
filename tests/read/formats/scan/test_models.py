"""Where the model comes from. The hub is a stand-in on loopback, which serves it in the publisher's two files."""

import hashlib
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import onnxruntime
import pytest
import yaml

from pdf_maker import PAGE_BREAK, make_pdf, table
from rollbook.model.content import Grid
from rollbook.read.formats import scan
from rollbook.read.formats.scan.engine import models
from scan_maker import Style, drawn, model_folder, printed, scan_of, series_rows

SCAN = scan_of(series_rows(2))
READ = "import sys; from rollbook.read.formats import scan; print(scan.read_paged(sys.stdin.buffer.read(), 'a.png'))"


@pytest.fixture(scope="module")
def published_files():
    network = models.model_in(model_folder()).network
    characters = onnxruntime.InferenceSession(str(network)).get_modelmeta().custom_metadata_map["character"]
    settings = yaml.safe_dump({"PostProcess": {"character_dict": characters.splitlines()}}, allow_unicode=True)
    return {models.NETWORK: network.read_bytes(), models.SETTINGS: settings.encode()}


@pytest.fixture
def hub(published_files):
    files = {f"/{models.REPOSITORY}/resolve/{models.REVISION}/{name}": data for name, data in published_files.items()}

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            server.asked.append((self.command, self.path))
            data = files.get(self.path, b"")
            self.send_response(200 if data else 404)
            self.send_header("X-Repo-Commit", models.REVISION)
            self.send_header("ETag", f'"{hashlib.sha256(data).hexdigest()}"')
            self.send_header("Content-Length", str(len(data)))
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            self.wfile.write(files.get(self.path, b""))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def read_as_a_user(hub, home, **variables):
    """The hub's client takes its address from the environment when it is imported."""
    own = {name: value for name, value in os.environ.items() if not name.startswith(("HF_", "ROLLBOOK_OCR"))}
    own |= {"HF_ENDPOINT": f"http://127.0.0.1:{hub.server_port}", "HF_HOME": str(home), "no_proxy": "127.0.0.1"}
    return subprocess.run(
        [sys.executable, "-c", READ], input=SCAN, capture_output=True, env=own | variables, timeout=300
    )


def test_the_model_is_fetched_once_and_then_needs_no_network(hub, tmp_path):
    assert b"text='XR " in read_as_a_user(hub, tmp_path).stdout
    fetched = [path.rpartition("/")[2] for method, path in hub.asked if method == "GET" and "/resolve/" in path]
    assert fetched == [models.NETWORK, models.SETTINGS]
    hub.asked.clear()
    assert b"text='XR " in read_as_a_user(hub, tmp_path).stdout
    assert hub.asked == []


def test_offline_the_message_says_how_to_supply_the_folder(hub, tmp_path):
    message = read_as_a_user(hub, tmp_path, HF_HUB_OFFLINE="1").stderr.decode().splitlines()[-1]
    assert "a.png: reading it takes OCR, and the model could not be downloaded" in message
    assert models.REPOSITORY in message and "ROLLBOOK_OCR_MODELS" in message


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "holds no model"),
        ({"inference.onnx": b"<html>Sign in</html>"}, "cannot be loaded"),
        ({"inference.onnx": None, "inference.yml": b"PostProcess: {character_dict: [a, b]}"}, "list of characters"),
    ],
)
def test_a_wrong_folder_is_named(tmp_path, monkeypatch, published_files, files, cause):
    for name, data in files.items():
        (tmp_path / name).write_bytes(data or published_files[name])
    monkeypatch.setenv("ROLLBOOK_OCR_MODELS", str(tmp_path))
    with pytest.raises(scan.OcrUnavailable, match=cause) as raised:
        scan.read_paged(SCAN, "a.png")
    assert str(tmp_path) in str(raised.value)


def test_without_the_extra_a_scan_is_refused_with_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(scan.OcrUnavailable, match=r'-m pip install "rollbook\[ocr\]"$'):
        scan.read_paged(SCAN, "a.png")


def test_without_the_extra_the_text_pages_of_a_pdf_are_still_read(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    rows = [list(Style().header), *series_rows(4)]
    content = scan.read_paged(make_pdf(table(rows), PAGE_BREAK, drawn(printed(rows[1:], Style()), 600)), "a.pdf")
    assert [block.height for block in content.blocks if isinstance(block, Grid)] == [5]
    assert [n.page for n in content.notices if n.check_name == "ocr_unavailable" and "pip install" in n.message] == [2]
