"""The built book on this machine alone, since a browser runs Python only for served pages."""

import errno
import os
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from koon.errors import InputError


class _Handler(SimpleHTTPRequestHandler):
    # Windows takes these types from its registry, and often has them wrong.
    extensions_map = dict.fromkeys((".js", ".mjs"), "text/javascript") | {
        ".wasm": "application/wasm"
    }

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # a new build's pages show at the next reload
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    allow_reuse_address = os.name != "nt"  # Windows would let two servers share the port
    request_queue_size = 64  # a notebook asks for dozens of files at once

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser hangs up whenever its reader moves on."""


def book_server(folder: Path, port: int) -> ThreadingHTTPServer:
    if not (folder / "index.html").is_file():
        raise InputError(
            f"{folder} holds no book; run `koon build` first, or name the book's folder"
        )
    try:
        return _Server(("127.0.0.1", port), partial(_Handler, directory=str(folder.absolute())))
    except OSError as error:
        if error.errno not in (errno.EADDRINUSE, errno.EACCES):
            raise
        raise InputError(f"port {port} is taken or barred; choose another with --port") from None
