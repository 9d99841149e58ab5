//! A level for Bevy 0.19, from Cubemap Studio. The textures and the model belong in `assets`.
use bevy::{pbr::Lightmap, prelude::*, world_serialization::WorldInstanceReady};

#[path = "sky.rs"]
mod sky;

/// Each probe's specular map, its diffuse map, and the matrix of its box.
const PROBES: &[(&str, &str, [f32; 16])] = &[];
/// Empty for a level without its scene.
const MODEL: &str = "";
/// The lightmap, and what its values are multiplied by.
const LIGHTMAP: (&str, f32) = ("", 1.0);
/// The nodes that take it, each with its left, top, width and height in it.
const LIT: &[(&str, [f32; 4])] = &[];

/// Adds the sky, the sun, every probe and the model.
pub fn spawn_level(commands: &mut Commands, assets: &AssetServer, camera: Entity) {
    commands.entity(camera).insert(sky::sky(assets));
    if sky::SUN.2 > 0.0 {
        commands.spawn(sky::sun());
    }
    for (specular, diffuse, matrix) in PROBES {
        let place = Transform::from_matrix(Mat4::from_cols_array(matrix));
        let light = sky::light(assets, specular, diffuse);
        commands.spawn((LightProbe::default(), light, place));
    }
    if !MODEL.is_empty() {
        let model = assets.load(GltfAssetLabel::Scene(0).from_asset(MODEL));
        commands.spawn(WorldAssetRoot(model)).observe(add_lightmap);
    }
}

fn add_lightmap(
    ready: On<WorldInstanceReady>,
    children: Query<&Children>,
    names: Query<&Name>,
    meshes: Query<(&ChildOf, &MeshMaterial3d<StandardMaterial>)>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    assets: Res<AssetServer>,
    mut commands: Commands,
) {
    for mesh in children.iter_descendants(ready.entity) {
        let Ok((node, material)) = meshes.get(mesh) else {
            continue;
        };
        let name = names.get(node.parent()).map_or("", Name::as_str);
        let Some(&(_, [left, top, width, height])) = LIT.iter().find(|lit| lit.0 == name) else {
            continue;
        };
        if let Some(mut material) = materials.get_mut(material) {
            material.lightmap_exposure = LIGHTMAP.1 * sky::BRIGHTNESS;
        }
        commands.entity(mesh).insert(Lightmap {
            image: assets.load(LIGHTMAP.0),
            uv_rect: Rect::new(left, top, left + width, top + height),
            ..default()
        });
    }
}
