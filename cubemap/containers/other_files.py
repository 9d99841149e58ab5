"""Naming the files that people take for skies, and that are sound but cannot be read as one."""

import re

_SAVE_AS = "save it as EXR, HDR or PNG"
_NO_DECODER = f"which this Blender cannot read; {_SAVE_AS}"
# By how the file starts. Some Blenders read a few of these, so ask once decoding has failed.
_KINDS = {
    rb"glTF|Kaydara FBX": "A 3D model, and no sky",
    rb"BLENDER": "A .blend file, and no sky; open it and use Sky from World",
    rb"\x28\xb5\x2f\xfd": "A compressed .blend file or archive, and no sky",
    rb"PK\x03\x04": "A zip inside a zip; unpack it first",
    rb"Rar!": "A RAR archive; unpack it first",
    rb"7z\xbc\xaf": "A 7z archive; unpack it first",
    rb"\x1f\x8b": "A gzip archive; unpack it first",
    rb"\x34\x12\xaa\x55": "A Valve package (VPK); unpack it first",
    rb"version https://git-lfs": "A pointer of Git LFS, and not the file itself; fetch that first",
    rb"(?i:\s*<(!doctype html|html))": "A web page, and not the picture in it; download that",
    rb"%PDF": "A PDF document, and no sky",
    rb".{4}\x0c\0..\x08\0\0\0": f"A compiled Source 2 resource, which cannot be read; {_SAVE_AS}",
    rb"\xc1\x83\x2a\x9e": "An Unreal asset, which cannot be read; export it from Unreal as HDR",
    rb"%YAML|UnityFS": "A Unity asset, which cannot be read; open its picture",
    rb"GST[2L]|GDST|RS[RC]C|\[gd_": "A Godot resource, which cannot be read; open its picture",
    rb"\xff\x0a|\0\0\0\x0cJXL ": f"A JPEG XL picture, {_NO_DECODER}",
    rb".{4}ftyp(avi[fs]|mif1.{4,20}avif)": f"An AVIF picture, {_NO_DECODER}",
    rb".{4}ftyp(hei|hev|mif1|msf1)": f"A HEIF picture, {_NO_DECODER}",
    rb".{4}ftyp|\x1a\x45\xdf\xa3|RIFF.{4}AVI": "A video, and no sky; save one frame as a picture",
    rb"II\xbc": f"A JPEG XR picture, which cannot be read; {_SAVE_AS}",
    rb"GIF8[79]a": f"A GIF picture, which cannot be read; {_SAVE_AS}",
    rb"qoif": f"A QOI picture, which cannot be read; {_SAVE_AS}",
    rb"gimp xcf": f"A GIMP document, which cannot be read; {_SAVE_AS}",
    rb"Hx\0": "A Crunch texture, which cannot be read; save it as DDS",
    rb"sB": "The encoding Basis Universal cannot be read; save it uncompressed or as BC",
    rb"\x13\xab\xa1\x5c": "The encoding ASTC cannot be read; save it uncompressed or as BC",
    rb"PKM ": "The encoding ETC cannot be read; save it uncompressed or as BC",
}


def what_it_is(start: bytes) -> str | None:
    """Returns a message that names the kind of file, from its first bytes."""
    return next((text for magic, text in _KINDS.items() if re.match(magic, start, re.DOTALL)), None)
