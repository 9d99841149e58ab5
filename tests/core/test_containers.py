import struct
import tracemalloc
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import handmade
from cubemap_studio.cubemap import CubemapError, containers
from cubemap_studio.cubemap.containers import picture_headers as headers
from cubemap_studio.cubemap.containers.metadata import metadata_of
from support import landscape

HALVES, FACES = handmade.floats("<f2"), landscape(4)
FILES = [
    handmade.dds(FACES, HALVES, 10, levels=3),
    handmade.dds(FACES, HALVES, b"q\0\0\0"),
    handmade.ktx1(FACES, HALVES, 0x140B, 0x1908, 0x881A, word=2),
    *(handmade.ktx2(FACES, HALVES, 97, scheme) for scheme in (0, 3)),
]
with suppress(ImportError):
    FILES.append(handmade.ktx2(FACES, HALVES, 97, 2))

NUMBERS = st.sampled_from([0, 1, 2, 3, 6, 7, 255, 9000, 2**31, 2**32 - 1]) | st.integers(0, 200)


@settings(max_examples=1500)
@given(st.sampled_from(FILES), st.lists(st.tuples(st.integers(1, 37), NUMBERS), max_size=4))
def test_any_header_is_read_or_refused_in_little_memory(file, edits):
    data = bytearray(file)
    for word, value in edits:
        data[4 * word : 4 * word + 4] = value.to_bytes(4, "little")
    tracemalloc.start()
    with suppress(CubemapError):
        stored = containers.read(bytes(data))
        lengths = {len(picture) for picture in stored.pictures if picture is not None}
        assert lengths == {stored.encoding.length(stored.width, stored.height)}
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6


@given(st.sampled_from(FILES[1:]), st.floats(0, 0.9))
def test_a_truncated_file_is_refused(file, share):
    with pytest.raises(CubemapError, match=r"Truncated|Not a DDS"):
        containers.read(file[: int(share * len(file))])


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (handmade.ktx2(FACES, HALVES, 0, 1), "Basis"),
        (handmade.ktx2(FACES, HALVES, 158), "ASTC"),
        (handmade.ktx1(FACES, HALVES, 0, 0, 0x93B0), "ASTC"),
        (handmade.dds(FACES, HALVES, b"ATI2"), "ATI2"),
        (handmade.ktx2(FACES, HALVES, 97, 3, size=30000), "Over the limit"),
        (handmade.ktx2(FACES, HALVES, 97, 3, size=8192), "header is wrong"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(file, cause):
    with pytest.raises(CubemapError, match=cause):
        containers.read(file)


@settings(max_examples=500)
@given(
    st.sampled_from([b"\x89PNG", b"\xff\xd8", b"#?", b"v/1\x01", b"II*\0", b"BM", b""]), st.binary()
)
def test_any_picture_header_is_read_or_refused(magic, rest):
    with suppress(CubemapError):
        size = headers.stated_size(magic + rest, ".tga")
        assert size is None or len(size) == 2


def segment(marker, content):
    return struct.pack(">2BH", 0xFF, marker, len(content) + 2) + content


def jpeg_with(*segments):
    frame, scan = segment(0xC0, struct.pack(">B2H", 8, 4, 8)), segment(0xDA, b"") + b"pixels"
    return b"".join([b"\xff\xd8", *segments, frame, scan, b"\xff\xd9"])


@pytest.mark.parametrize("offset", ["1e-07", "1e-7", "2.5E-10", "1.5e+00", "0.25"])
def test_a_gain_maps_numbers_may_have_exponents(offset):
    gain = handmade.with_xmp(jpeg_with(), f'hdrgm:GainMapMax="3" hdrgm:OffsetSDR="{offset}"')
    curve = metadata_of(jpeg_with() + gain).gain_map.curve
    assert curve.offset_sdr == pytest.approx([float(offset)])


def test_a_thumbnail_is_not_taken_for_a_lost_gain_map():
    thumbnail = segment(0xE1, b"Exif\0\0" + jpeg_with())
    promise = segment(0xE2, b"urn:iso:std:iso:ts:21496:-1\0" + bytes(4))
    metadata = metadata_of(jpeg_with(thumbnail, promise))
    assert metadata.gain_map is None
    assert "gain map is missing" in metadata.warnings[0]


@pytest.mark.parametrize("padding", [b"", b"\xff", b"\xff\xff\xff"])
def test_padding_before_a_jpegs_marker_hides_nothing(padding):
    upside_down = b"Exif\0\0MM\0*" + struct.pack(">IH2HIH2x", 8, 1, 274, 3, 1, 4)
    jpeg = jpeg_with(padding, segment(0xE1, upside_down))
    assert headers.stated_size(jpeg, ".jpg") == (8, 4)
    assert metadata_of(jpeg).orientation.flips_rows
