"""What `blender -b FILE [-o OUT] -f N` does, in a Python that has never heard of the add-on.

SUBMITTER holds the Python that a farm's submitter runs first.
"""

import argparse
import os

import bpy

parser = argparse.ArgumentParser()
for flag in ("-b", "-o", "-f"):
    parser.add_argument(flag)
flags = parser.parse_args()
bpy.ops.wm.open_mainfile(filepath=flags.b, use_scripts=False)
scene = bpy.context.scene
scene.render.filepath = flags.o or scene.render.filepath
if flags.f:
    first, *last = map(int, flags.f.split(".."))
    scene.frame_start, scene.frame_end = first, max([first, *last])
exec(os.environ.get("SUBMITTER", ""))
bpy.ops.render.render(animation=True)
os._exit(0)
