"""Run by a second Blender, so that the user's open file stays as it is: -- SOURCE RESULT SCENE

It makes the job's scene the active one and all paths absolute. A file written from single
datablocks could do without this, but would have no active scene and lose its baked simulations.
"""

import sys

import bpy

if __name__ == "__main__":
    source, result, name = sys.argv[-3:]
    bpy.ops.wm.open_mainfile(filepath=source, use_scripts=False)
    bpy.ops.file.make_paths_absolute()
    for window in bpy.data.window_managers[0].windows:
        window.scene = bpy.data.scenes[name]
    bpy.ops.wm.save_as_mainfile(filepath=result, copy=True, compress=True, relative_remap=False)
