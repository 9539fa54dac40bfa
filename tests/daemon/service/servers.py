"""A mail server and a webhook on this machine, for notices to go to."""

import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from aiosmtpd.controller import Controller


class Webhook:
    """Answers with `status`, and keeps what it accepted as (path, title, message)."""

    def __init__(self):
        self.status, self.received, hook = 200, [], self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                if hook.status == 200:
                    hook.received.append((self.path, sent["title"], sent["message"]))
                self.send_response(hook.status)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"json://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def titles(self):
        return [title for _, title, _ in self.received]

    def close(self):
        self._server.shutdown()
        self._server.server_close()


class MailServer:
    """It is down until it is started. Keeps each mail as (recipients, message)."""

    def __init__(self):
        self._reserved = socket.socket()  # bound and not listening, so that nobody else takes the port meanwhile
        self._reserved.bind(("127.0.0.1", 0))
        self._port, self._controller, self.received = self._reserved.getsockname()[1], None, []
        self.url = f"mailto://127.0.0.1:{self._port}?from=roster@example.org"

    def start(self):
        self._reserved.close()
        self._controller = Controller(self, hostname="127.0.0.1", port=self._port, ready_timeout=60)
        self._controller.start()

    async def handle_DATA(self, _server, _session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append((envelope.rcpt_tos, message))
        return "250 OK"

    def close(self):
        self._reserved.close()
        if self._controller:
            self._controller.stop()
