"""The web page. Importing this is cheap: FastAPI and uvicorn are loaded by the server's own thread."""

from daemon.web.server import WebServer, serve

__all__ = ["WebServer", "serve"]
