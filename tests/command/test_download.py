"""What `railcst download` says when Eurostat refuses."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from railcst_cli.download import fetch_data_sets
from railcst_cli.errors import CommandError

FAULT = """<S:Fault xmlns:S="http://schemas.xmlsoap.org/soap/envelope/"><faultcode>413</faultcode>
<faultstring>EXTRACTION_TOO_BIG: rows &gt;
  5000000</faultstring></S:Fault>"""
LABEL = '{"error": [{"status": 413, "id": 413, "label": "EXTRACTION_TOO_BIG: \\"geo\\" is open"}]}'


@pytest.mark.parametrize(
    ("status", "body", "ending"),
    [
        (413, FAULT, "answered 413: EXTRACTION_TOO_BIG: rows > 5000000"),
        (413, LABEL, 'answered 413: EXTRACTION_TOO_BIG: "geo" is open'),
        (200, FAULT, "in place of the data: EXTRACTION_TOO_BIG: rows > 5000000"),
        (502, "<html><body>A proxy's page</body></html>", "answered 502"),
        (413, "", "answered 413"),
    ],
)
def test_eurostat_s_own_reason_is_kept(tmp_path, status, body, ending):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body.encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        with pytest.raises(CommandError) as raised:
            fetch_data_sets(tmp_path / "out", False, f"http://127.0.0.1:{server.server_port}")
    assert str(raised.value).endswith(ending)
    assert not (tmp_path / "out").exists()
