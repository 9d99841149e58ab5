"""A Rust function for Bevy."""

from .kit import KitFiles


def snippet(files: KitFiles) -> dict[str, str]:
    sky, specular, diffuse = map(_literal, (files.sky[0], files.specular, files.diffuse))
    text = f"""\
use bevy::{{core_pipeline::Skybox, prelude::*}};

/// With a camera's default exposure, this gives the files' own values.
const BRIGHTNESS: f32 = 1000.0;

/// Add this to a `Camera3d`. The files belong in `assets`.
pub fn sky(assets: &AssetServer) -> impl Bundle {{
    (
        Skybox {{
            // From Bevy 0.19 on this is an Option.
            image: assets.load::<Image>({sky}).into(),
            brightness: BRIGHTNESS,
            ..default()
        }},
        EnvironmentMapLight {{
            diffuse_map: assets.load({diffuse}),
            specular_map: assets.load({specular}),
            intensity: BRIGHTNESS,
            ..default()
        }},
    )
}}
"""
    return {f"{files.stem}.rs": text}


def _literal(text: str) -> str:
    plain = (c if c.isprintable() and c not in '"\\' else f"\\u{{{ord(c):x}}}" for c in text)
    return f'"{"".join(plain)}"'
