"""Starts the workbench, on this machine alone."""

import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from hazmap.errors import InputError
from hazmap.text import Language, Text
from hazmap.workbench.app import application
from hazmap.workbench.guards import Guards
from hazmap.workbench.home import Home


def run(study: Path, port: int, language: Language, announce: Callable[[str], None], *, browser: bool) -> None:
    """Until it is interrupted."""
    home, token = Home(study, language), secrets.token_urlsafe(24)
    with socket.socket() as listener:
        # On Windows, reusing an address would let another program take the port over.
        listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        try:
            listener.bind(("127.0.0.1", port))
        except OSError as error:
            cause = Text("port {port} cannot be used ({strerror})", port=port, strerror=os.strerror(error.errno or 0))
            raise InputError(cause, "Choose another with --port, or leave it out.") from None
        listener.listen()
        port = listener.getsockname()[1]
        announce(address := f"http://127.0.0.1:{port}/?token={token}")
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        app = Guards(application(home, token), token, port)
        quiet = {"log_level": "warning", "access_log": False, "server_header": False, "proxy_headers": False}
        config = uvicorn.Config(app, ws="none", lifespan="off", timeout_graceful_shutdown=2, **quiet)  # type: ignore[arg-type]
        try:
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])
        finally:
            home.close()
