# Saves six views of each case, for which the files have been imported as the manual says.
extends SceneTree

const CUBE_SKY = """
shader_type sky;
uniform samplerCube cube : source_color, filter_linear;
void sky() { COLOR = texture(cube, EYEDIR).rgb; }
"""


func _initialize():
	var viewport = SubViewport.new()
	viewport.size = Vector2i(128, 128)
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	viewport.msaa_3d = Viewport.MSAA_4X
	var markers = load("res://scene.glb").instantiate()
	var camera = Camera3D.new()
	camera.fov = 90
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_SKY
	camera.environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	camera.environment.sky = Sky.new()
	camera.environment.sky.radiance_size = Sky.RADIANCE_SIZE_32
	viewport.add_child(markers)
	viewport.add_child(camera)
	root.add_child(viewport)
	await process_frame

	for each in JSON.parse_string(FileAccess.get_file_as_string("res://cases.json")):
		if each.kind == "kit":
			camera.environment = load("res://%s.tres" % each.name)
			if ResourceLoader.exists("res://%s.tscn" % each.name):
				viewport.add_child(load("res://%s.tscn" % each.name).instantiate())
				make_matte(markers)
			for wait in 30:  # It filters the sky over several frames.
				await RenderingServer.frame_post_draw
		else:
			camera.environment.sky.sky_material = material_of(each)
		for marker in 6:
			var ahead = markers.get_node("ahead%d" % marker).global_position
			var up = markers.get_node("above%d" % marker).global_position - ahead
			camera.look_at_from_position(Vector3.ZERO, ahead, up)
			camera.position.y = each.get("height", 0)
			await RenderingServer.frame_post_draw
			await RenderingServer.frame_post_draw
			viewport.get_texture().get_image().save_png("res://seen/%s-%d.png" % [each.name, marker])
	quit()


func material_of(each):
	var texture = load("res://%s.%s" % [each.name, "dds" if each.kind == "dds" else each.way])
	if each.kind == "equirect":
		var panorama = PanoramaSkyMaterial.new()
		panorama.panorama = texture
		return panorama
	var material = ShaderMaterial.new()
	material.shader = Shader.new()
	material.shader.code = CUBE_SKY
	material.set_shader_parameter("cube", texture)
	return material


# Godot imports neither a specular level of 0 nor Lambert's law, which the glTF file asks for.
func make_matte(scene):
	for mesh in scene.find_children("*", "MeshInstance3D"):
		mesh.get_active_material(0).diffuse_mode = BaseMaterial3D.DIFFUSE_LAMBERT
		mesh.get_active_material(0).metallic_specular = 0
