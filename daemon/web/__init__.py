"""The web page. Importing `server` is cheap: FastAPI and uvicorn are loaded by the server's own thread."""
