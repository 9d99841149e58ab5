"""A Rust function for Bevy."""

from .kit import KitFiles
from .sun import numbers, sun_of


def snippet(files: KitFiles) -> dict[str, str]:
    sky, specular, diffuse = map(literal, (files.sky[0], files.specular, files.diffuse))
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
    if sun := sun_of(files):
        up = "Vec3::X" if abs(sun.direction[1]) > 0.99 else "Vec3::Y"
        text += f"""
/// Spawn this once. The sky's lighting leaves the sun to it.
pub fn sun() -> impl Bundle {{
    (
        DirectionalLight {{
            color: Color::linear_rgb({numbers(sun.color)}),
            illuminance: {sun.strength:.5f} * BRIGHTNESS,
            shadows_enabled: true,
            ..default()
        }},
        Transform::default().looking_to(Vec3::new({numbers(sun.shines_along)}), {up}),
    )
}}
"""
    return {f"{files.stem}.rs": text}


def literal(text: str) -> str:
    plain = (c if c.isprintable() and c not in '"\\' else f"\\u{{{ord(c):x}}}" for c in text)
    return f'"{"".join(plain)}"'
