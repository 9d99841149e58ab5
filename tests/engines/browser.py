"""Runs a page in headless Chromium, served from this machine, and returns what it posts back."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from queue import Queue
from threading import Thread

FLAGS = (
    "--headless --use-angle=swiftshader --enable-unsafe-swiftshader --no-first-run --disable-quic "
    "--disable-background-networking --disable-component-update --disable-sync "
    "--remote-debugging-port=0"
)


def answer_of(folder, page):
    answers = Queue()

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

        def do_POST(self):
            answers.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
    Thread(target=server.serve_forever, daemon=True).start()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [shutil.which("chromium"), *FLAGS.split(), f"--user-data-dir={profile}"]
        command += ["--no-sandbox"] if os.geteuid() == 0 else []  # It will not start otherwise.
        address = f"http://127.0.0.1:{server.server_port}/{page}"
        chromium = subprocess.Popen([*command, address], start_new_session=True)
        try:
            return answers.get(timeout=120)
        finally:
            os.killpg(chromium.pid, signal.SIGKILL)
            chromium.wait()
            server.shutdown()
