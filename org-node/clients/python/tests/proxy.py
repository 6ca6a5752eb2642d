"""A proxy on loopback that breaks requests in the ways that a network or a load balancer does."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx

PASSED = ("Authorization", "Content-Type", "Idempotency-Key", "Last-Event-ID", "Idempotency-Replayed")


def passed(headers):
    return {name: headers[name] for name in PASSED if name in headers}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        proxy = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = proxy.http.build_request(
            self.command, self.path, headers=passed(self.headers), content=body
        )
        proxy.requests.append(request)
        fault = proxy.faults.pop(0) if proxy.faults else None
        if fault == "hold the request":
            proxy.held = request
        elif isinstance(fault, int):
            self.send_error(fault)
        else:
            response = proxy.http.send(request, stream=True)
            with suppress(OSError, httpx.HTTPError):
                self.answer(response, fault)
            response.close()

    do_POST = do_GET

    def answer(self, response, fault):
        if fault == "lose the answer":
            response.read()
            return
        self.send_response(response.status_code)
        for name, value in passed(response.headers).items():
            self.send_header(name, value)
        self.end_headers()
        sent = b""
        for byte in (bytes([byte]) for chunk in response.iter_bytes() for byte in chunk):
            self.wfile.write(byte)
            sent += byte
            if fault == "cut after the greeting" and sent.endswith(b"\n\n"):
                return
            if fault == "cut in the second event" and sent.count(b"\ndata: ") == 2 and byte == b"\n":
                return

    def log_message(self, *_):
        pass


class Proxy(ThreadingHTTPServer):
    """Each request meets the next of `faults`: a status to answer with, or one of those in `Handler`."""

    def __init__(self, gateway):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.http = httpx.Client(base_url=gateway, timeout=120)
        self.faults = []
        self.requests = []
        self.held = None
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()
        self.http.close()
