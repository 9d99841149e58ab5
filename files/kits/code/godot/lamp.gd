extends Light3D


# The Compatibility renderer adds a lamp that has shadows in sRGB, which makes it far too bright.
func _ready():
	if shadow_enabled and RenderingServer.get_rendering_device() == null:
		var share: Color = get_meta("compatibility_share", Color.WHITE)
		light_color = (light_color.srgb_to_linear() * share).linear_to_srgb()
