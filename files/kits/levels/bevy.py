"""A level for Bevy: one Rust function."""

from ..bevy import literal
from ..probes import in_axes
from ..sun import numbers
from .level import BakedProbe, Level, LevelTexts


def texts(level: Level) -> LevelTexts:
    body = "    commands.entity(camera).insert(sky::sky(assets));\n"
    body += "    commands.spawn(sky::sun());\n" if level.has_sun else ""
    body += "".join(_probe(probe, level) for probe in level.probes)
    limits = ["Bevy takes only the probes' lighting maps"] if level.probes else []
    if level.scene:
        model = f"GltfAssetLabel::Scene(0).from_asset({literal(level.scene.model)})"
        body += f"    commands.spawn(SceneRoot(assets.load({model})));\n"
        limits.append("Bevy gets the model without its lamps, its camera or the tone mapping")
    text = f"""\
use bevy::prelude::*;

#[path = {literal(f"{level.sky}.rs")}]
mod sky;

/// Adds the sky, the sun and every probe. The textures belong in `assets`.
pub fn spawn_level(commands: &mut Commands, assets: &AssetServer, camera: Entity) {{
{body}}}
"""
    return LevelTexts({f"{level.stem}_level.rs": text}, limits)


def _probe(probe: BakedProbe, level: Level) -> str:
    place = in_axes(probe.place, level.world)
    columns = [[each * place.size[n] for each in axis] for n, axis in enumerate(place.axes)]
    columns.append(list(place.position))
    rows = "".join(f"            {numbers([*each, n == 3])},\n" for n, each in enumerate(columns))
    return f"""\
    commands.spawn((
        LightProbe::default(),
        EnvironmentMapLight {{
            diffuse_map: assets.load({literal(probe.diffuse)}),
            specular_map: assets.load({literal(probe.specular)}),
            intensity: 1000.0,
            ..default()
        }},
        Transform::from_matrix(Mat4::from_cols_array(&[
{rows}        ])),
    ));
"""
