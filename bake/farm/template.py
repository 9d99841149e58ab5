"""The job as an Open Job Description template, which Deadline Cloud and others take."""

import json

import bpy

from ...files.exporting.options import ExportOptions
from ...files.formats import TICKET_SUFFIX
from .ticket import frames_folder

TEMPLATE_SUFFIX = ".openjd.json"
# Deadline Cloud submits a folder, whose template must have this name.
BUNDLE_TEMPLATE = "template.json"


def job_template(name: str, frame_count: int, export: ExportOptions) -> str:
    """The user's `name` stands only in defaults, where the format takes text as it is."""
    # From an installed add-on Blender itself assembles. Beside the bpy wheel the command does.
    is_extension = bool(bpy.app.binary_path)
    assembler = "blender" if is_extension else "cubemap-studio"
    parameters = [
        _path("BlendFile", f"{name}.farm.blend", "FILE", "IN"),
        _path("Ticket", f"{name}{TICKET_SUFFIX}", "FILE", "IN"),
        _path("Frames", frames_folder(name), "DIRECTORY", "INOUT"),
        _path("Output", ".", "DIRECTORY", "OUT"),
        {"name": "Blender", "type": "STRING", "default": "blender"},
        {"name": "Assembler", "type": "STRING", "default": assembler},
    ]
    render = ["-b", "{{Param.BlendFile}}"]
    render += ["-o", "{{Param.Frames}}/face_", "-f", "{{Task.Param.Face}}"]
    choices = {key: getattr(export, key) for key in ("target", "layout", "format", "encoding")}
    switches = "zstandard", "dither", "prefilter", "kit", "compact", "sun"
    assemble = [
        *(["--command", "cubemap"] if is_extension else []),
        *["assemble", "{{Param.Ticket}}", "--returned", "{{Param.Frames}}"],
        *["-o", "{{Param.Output}}", "--overwrite"],
        *(f"--{key}={value}" for key, value in choices.items() if value),
        *(f"--{key}" for key in switches if getattr(export, key)),
    ]
    faces = {"name": "Face", "type": "INT", "range": f"1-{frame_count}"}
    for_each_face = {"parameterSpace": {"taskParameterDefinitions": [faces]}}
    afterwards = {"dependencies": [{"dependsOn": "Render"}]}
    template = {
        "specificationVersion": "jobtemplate-2023-09",
        "name": "Cubemap bake",
        "parameterDefinitions": parameters,
        "steps": [
            {"name": "Render", **for_each_face, "script": _script("{{Param.Blender}}", render)},
            {"name": "Assemble", **afterwards, "script": _script("{{Param.Assembler}}", assemble)},
        ],
    }
    return json.dumps(template, indent=2) + "\n"


def _path(name: str, default: str, kind: str, flow: str) -> dict[str, str]:
    return {"name": name, "type": "PATH", "objectType": kind, "dataFlow": flow, "default": default}


def _script(command: str, arguments: list[str]) -> dict[str, object]:
    return {"actions": {"onRun": {"command": command, "args": arguments}}}
