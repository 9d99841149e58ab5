# Opens a level's scene in the editor, and saves it again.
@tool
extends EditorPlugin


func _enter_tree():
	await get_tree().create_timer(3).timeout
	while EditorInterface.get_resource_filesystem().is_scanning():
		await get_tree().process_frame
	EditorInterface.open_scene_from_path("res://a_level.tscn")
	for wait in 10:
		await get_tree().process_frame
	EditorInterface.save_scene_as("res://a_level.tscn", false)
	get_tree().quit()
