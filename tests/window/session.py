"""A real Blender window on a private X server, driven from a test and judged by its pixels."""

import json
import os
import signal
import subprocess
import textwrap
import time
from pathlib import Path

import numpy as np
from PIL import ImageGrab

PATIENCE = 120  # seconds: EEVEE compiles its shaders on the CPU here


class Window:
    def __init__(self, blender, folder, size=(1000, 700), arguments=()):
        self.folder, self.size = Path(folder), size
        self.log = self.folder / "blender.log"
        self._server = subprocess.Popen(
            [
                "Xvfb",
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-screen",
                "0",
                "{}x{}x24".format(*size),
            ],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.display = ":" + self._server.stdout.readline().decode().strip()
        self.environment = os.environ | {
            "DISPLAY": self.display,
            "CUBEMAP_TEST_MAILBOX": str(self.folder),
            "BLENDER_USER_RESOURCES": str(self.folder / "user"),
            "PYTHONUNBUFFERED": "1",
        }
        remote = Path(__file__).with_name("remote.py")
        geometry = ["--window-geometry", "0", "0", *map(str, size)]
        with self.log.open("w") as log:
            self._blender = subprocess.Popen(
                [*blender, *arguments, *geometry, "--python", str(remote)],
                env=self.environment,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    def close(self):
        if self._blender.poll() is None:
            os.killpg(self._blender.pid, signal.SIGKILL)
        self._blender.wait()
        self._server.terminate()
        self._server.wait()

    def run(self, source):
        """Execute `source` in Blender and return what it assigns to `result`."""
        (self.folder / "request.part").write_text(textwrap.dedent(source))
        (self.folder / "request.part").rename(self.folder / "request.py")
        reply = self.folder / "reply.json"
        deadline = time.monotonic() + PATIENCE
        while not reply.exists():
            if self._blender.poll() is not None or time.monotonic() > deadline:
                self.close()  # The tests that follow then fail at once.
                raise RuntimeError("Blender stopped answering:\n" + self.log.read_text()[-3000:])
            time.sleep(0.005)
        answer = json.loads(reply.read_text())
        reply.unlink()
        if "error" in answer:
            raise RuntimeError(answer["error"])
        return answer["result"]

    def install(self, extension_zip):
        self.run(f"""
            bpy.ops.extensions.package_install_files(
                filepath={str(extension_zip)!r}, repo="user_default", enable_on_install=True
            )
        """)

    def load_checkout(self):
        """Registers the add-on from here, without installing it."""
        self.run(f"""
            import importlib.util, sys
            path = {str(Path(__file__).resolve().parents[2] / "__init__.py")!r}
            spec = importlib.util.spec_from_file_location("cubemap_studio", path)
            sys.modules[spec.name] = addon = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(addon)
            addon.register()
        """)

    def refine_briefly(self, samples=3):
        """A software driver takes too long over the usual number of samples."""
        self.run(f"""
            import importlib, sys
            package = next(name for name in sys.modules if name.endswith("cubemap_studio"))
            importlib.import_module(package + ".drawing.accumulation").VIEWPORT_SAMPLES = {samples}
        """)

    def value(self, expression):
        return self.run("result = " + expression)

    def wait_until(self, expression):
        deadline = time.monotonic() + PATIENCE
        while not self.value(expression):
            assert time.monotonic() < deadline, f"still false: {expression}"
            time.sleep(0.05)

    def xdotool(self, *arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env=self.environment, check=True)

    def glimpse(self):
        """The whole screen as it is now, as integer RGB, top row first."""
        return np.asarray(ImageGrab.grab(xdisplay=self.display).convert("RGB")).astype(int)

    def screen(self):
        """The whole screen once it has stopped changing."""
        picture, unchanged = None, 0
        deadline = time.monotonic() + PATIENCE
        while unchanged < 3:
            assert time.monotonic() < deadline, "the window never stops redrawing"
            busy = self.value("is_busy()")  # Answered between redraws.
            time.sleep(0.03)
            latest = self.glimpse()
            unchanged = unchanged + 1 if not busy and np.array_equal(latest, picture) else 0
            picture = latest
        return picture

    def viewport(self, region="region", window="window"):
        """The part of `screen` that a region covers."""
        x, y, width, height = self.value(
            f"({window}.x + {region}.x, {window}.y + {region}.y, {region}.width, {region}.height)"
        )
        bottom = self.size[1] - y
        return self.screen()[bottom - height : bottom, x : x + width]

    def wait_for_pixel(self, place, is_right):
        """For render engines, which go on in the background."""
        deadline = time.monotonic() + PATIENCE
        while not is_right(found := self.viewport()[place]):
            assert time.monotonic() < deadline, f"still {found}"
