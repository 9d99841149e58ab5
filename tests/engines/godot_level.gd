# Runs a level's scene as it is, and saves what its own camera sees.
extends SceneTree


func _initialize():
	var viewport = SubViewport.new()
	viewport.size = Vector2i(240, 160)
	viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	viewport.msaa_3d = Viewport.MSAA_4X
	viewport.positional_shadow_atlas_size = 2048
	viewport.add_child(load("res://a_level.tscn").instantiate())
	root.add_child(viewport)
	for wait in 48:  # It draws its probes and filters the sky over several frames.
		await RenderingServer.frame_post_draw
	viewport.get_texture().get_image().save_png("res://seen.png")
	quit()
