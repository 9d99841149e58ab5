import pytest
from hypothesis import given
from hypothesis import strategies as st

from cubemap_studio.cubemap.layouts.naming import MINECRAFT, FaceFinder

# In the order +X -X +Y -Y +Z -Z.
WORDS = [
    "px nx py ny pz nz",
    "posx negx posy negy posz negz",
    "pos_x neg_x pos_y neg_y pos_z neg_z",
    "+x -x +y -y +z -z",
    "xp xn yp yn zp zn",
    "xpos xneg ypos yneg zpos zneg",
    "right left top bottom front back",
    "right left top bot front back",
    "left right up down front back",
    "ft bk up dn rt lf",
    "east west up down north south",
    "0 1 2 3 4 5",
    "1 2 3 4 5 6",
]


@given(
    st.sampled_from(WORDS),
    st.sampled_from(
        ["{}", "sky_{}", "sky{}", "{}-night", "Upfront 2 {}", "ciel_été.{}", "a_{}_4k"]
    ),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.lists(st.sampled_from([".png", ".JPG", ".tga"]), min_size=6, max_size=6),
    st.integers(0, 5),
)
def test_any_face_finds_the_other_five(words, pattern, case, suffixes, picked):
    pairs = list(zip(words.split(), suffixes, strict=True))
    names = [pattern.format(case(word)) + suffix for word, suffix in pairs]
    others = ["preview.png", *(f"other_{word}{suffix}" for word, suffix in pairs)]
    assert FaceFinder(names + others).find(names[picked]).names == tuple(names)


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("panorama_{}.png", "1 3 4 5 0 2"),
        ("Cam_{}.png", "2_Left+X 3_Right-X 4_Up+Y 5_Down-Y 0_Front+Z 1_Back-Z"),
        ("sky_0{}.png", "0 1 2 3 4 5"),
    ],
)
def test_names_that_programs_write(pattern, words):
    names = [pattern.format(word) for word in words.split()]
    assert FaceFinder(names).find(names[3]).names == tuple(names)


def test_the_frames_of_an_animation_are_not_faces():
    names = [f"panorama_{frame:04d}_{face}.png" for frame in range(1, 16) for face in range(6)]
    assert {name[:13] for name in FaceFinder(names).find("panorama_0015_0.png").names} == {
        "panorama_0015"
    }


@pytest.mark.parametrize("others", [["ft bk up dn rt lf"], 5 * ["ft bk up rt lf"]])
def test_a_sky_without_a_bottom_is_not_filled_up_from_its_neighbours(others):
    skies = enumerate(["ft bk up rt lf", *others], start=1)
    names = [f"sky{number}_{word}.tga" for number, words in skies for word in words.split()]
    assert FaceFinder(names).find(names[0]).names == (*names[:3], None, *names[3:5])


def test_a_sky_that_is_known_to_be_minecrafts_needs_no_special_name():
    names = [f"menu_{number}.png" for number in "134502"]
    assert FaceFinder(names).find(names[0], MINECRAFT).names == tuple(names)
