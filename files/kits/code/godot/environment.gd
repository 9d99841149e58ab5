extends Environment

# The Compatibility renderer cuts the sky's light off at 1, so it is stored dimmer than it is used.
const HEADROOM = 1.0
# What it loses even so is given back as ambient light.
const LOST_LIGHT = Color(0, 0, 0)


# The sky's shader relies on Godot multiplying the sky before it decodes it, as 4.4 to 4.6 do.
func _init():
	var is_cut_off = RenderingServer.get_rendering_device() == null
	if sky and is_cut_off and (Engine.get_version_info().hex >> 8) in [0x0404, 0x0405, 0x0406]:
		background_energy_multiplier *= HEADROOM
		sky.sky_material.set_shader_parameter("headroom", HEADROOM)
		ambient_light_sky_contribution = 0.99
		ambient_light_energy = 100.0
		ambient_light_color = LOST_LIGHT.linear_to_srgb()
