"""Builds and validates the extension's zip with Blender's own tool, which the bpy wheel holds."""

import subprocess
import sys
from pathlib import Path

import bpy

CHECKOUT = Path(__file__).resolve().parent.parent


def build(folder):
    scripts = Path(bpy.utils.system_resource("SCRIPTS"))
    tool = [sys.executable, scripts / "addons_core/bl_pkg/cli/blender_ext.py"]
    archive = Path(folder).absolute() / "cubemap_studio.zip"
    archive.parent.mkdir(parents=True, exist_ok=True)
    build_options = ["--source-dir", CHECKOUT, "--output-filepath", archive]
    subprocess.run([*tool, "build", *build_options], check=True)
    subprocess.run([*tool, "validate", archive], check=True)
    return archive


if __name__ == "__main__":
    build(sys.argv[1] if len(sys.argv) > 1 else CHECKOUT / "dist")
