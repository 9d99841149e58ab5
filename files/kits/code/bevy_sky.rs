//! A sky for Bevy 0.19, from Cubemap Studio. The files belong in `assets`.
use bevy::{light::Skybox, prelude::*};

const SKY: &str = "";
const SPECULAR: &str = "";
const DIFFUSE: &str = "";
/// Towards the sun, its colour, and its irradiance, which is 0 for a sky without one.
pub const SUN: ([f32; 3], [f32; 3], f32) = ([0.0, 1.0, 0.0], [1.0, 1.0, 1.0], 0.0);
/// With a camera's default exposure, this gives the files' own values.
pub const BRIGHTNESS: f32 = 1000.0;

/// Add this to a `Camera3d`.
pub fn sky(assets: &AssetServer) -> impl Bundle {
    (
        Skybox {
            image: Some(assets.load(SKY)),
            brightness: BRIGHTNESS,
            ..default()
        },
        light(assets, SPECULAR, DIFFUSE),
    )
}

/// The light of a sky or a probe. What has a lightmap takes only its reflections.
pub fn light(assets: &AssetServer, specular: &'static str, diffuse: &'static str) -> impl Bundle {
    EnvironmentMapLight {
        diffuse_map: assets.load(diffuse),
        specular_map: assets.load(specular),
        intensity: BRIGHTNESS,
        affects_lightmapped_mesh_diffuse: false,
        ..default()
    }
}

/// Spawn this once. The sky's lighting leaves the sun to it.
pub fn sun() -> impl Bundle {
    let (towards, [red, green, blue], irradiance) = SUN;
    let towards = Vec3::from(towards);
    (
        DirectionalLight {
            color: Color::linear_rgb(red, green, blue),
            illuminance: irradiance * BRIGHTNESS,
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::default().looking_to(-towards, towards.any_orthonormal_vector()),
    )
}
