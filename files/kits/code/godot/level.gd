@tool
extends Node3D
## Gives a level from Cubemap Studio what glTF cannot hold. It adds nothing that would be saved.

# The layers of the objects that have a probe of their own, which must not see them.
const OWN_PROBE_LAYER = 2
const MIRROR_LAYER = 4
# Godot draws one probe at a time: a face in each frame, and then its blurred copies.
const FRAMES_FOR_A_PROBE = 14

@export var lightmap: TextureLayered
## Blender's view transform: one strip of squares for each renderer.
@export var look: Texture2D
@export var exposure := 1.0
@export var glass: Shader
@export var outline: Shader


func _ready():
	var baked := LightmapGI.new()
	var data := LightmapGIData.new()
	add_child(baked)
	for mesh: MeshInstance3D in $Model.find_children("*", "MeshInstance3D"):
		var notes := _notes_of(mesh)
		if notes.has("lightmap"):
			var place: Array = notes.lightmap
			data.add_user(baked.get_path_to(mesh), Rect2(place[0], place[1], place[2], place[3]), 0, -1)
		_dress(mesh, notes)
	var probes := find_children("*", "ReflectionProbe", false, false)
	if not Engine.is_editor_hint():
		_show_as_in_blender($Sky.environment)
	if lightmap:
		data.lightmap_textures = [lightmap]
		await _switch_on(baked, data, probes.filter(func(probe): return probe.visible))
	if not Engine.is_editor_hint():
		_keep_sky_out_of_rooms($Sky.environment, probes)


## Godot can freeze if it meets its first lightmap while it compiles. The probes wait for it.
func _switch_on(baked: LightmapGI, data: LightmapGIData, probes: Array):
	for probe in probes:
		probe.hide()
	for frame in 3:
		baked.light_data = data if frame == 2 else null
		await RenderingServer.frame_post_draw
	for probe in probes:
		probe.show()


## While a probe takes its picture, the glossy walls round it would mirror the sky.
func _keep_sky_out_of_rooms(environment: Environment, probes: Array):
	if not probes.any(func(probe): return probe.box_projection and probe.reflection_mask & 1):
		return
	environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	for frame in FRAMES_FOR_A_PROBE * probes.size():
		await RenderingServer.frame_post_draw
	environment.reflected_light_source = Environment.REFLECTION_SOURCE_BG


func _notes_of(owner_of_notes: Object) -> Dictionary:
	return owner_of_notes.get_meta("extras", {}).get("cubemap_studio", {})


func _dress(mesh: MeshInstance3D, notes: Dictionary):
	var casts_shadow := false
	for surface in mesh.mesh.get_surface_count():
		var material := mesh.mesh.surface_get_material(surface) as BaseMaterial3D
		if material == null:
			continue
		var own := _notes_of(material)
		casts_shadow = casts_shadow or own.get("shadow", true)
		# Blender's matte surfaces follow Lambert's law, which is not Godot's default.
		material.diffuse_mode = BaseMaterial3D.DIFFUSE_LAMBERT
		material.metallic_specular = sqrt(own.get("specular", 0.5) / 2)
		if material.emission_energy_multiplier > 1 and not material.has_meta("is_encoded"):
			# The Compatibility renderer multiplies a glow before it decodes it from sRGB.
			if RenderingServer.get_rendering_device() == null:
				material.emission_energy_multiplier **= 1 / 2.35
			material.set_meta("is_encoded", true)
		if own.get("additive", false):
			material.blend_mode = BaseMaterial3D.BLEND_MODE_ADD
		if own.has("mirror") and material.metallic >= 0.5 and own.get("probe", notes.probe) < 0:
			_add_probe_for(mesh)
		if own.has("glass"):
			mesh.set_surface_override_material(surface, _glass_like(material, own.glass))
	if not (casts_shadow and notes.get("shadow", true)):
		mesh.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	elif range(mesh.mesh.get_surface_count()).any(mesh.get_surface_override_material):
		var caster := MeshInstance3D.new()  # What looks into the screen casts no shadow itself.
		caster.mesh = mesh.mesh
		caster.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_SHADOWS_ONLY
		mesh.add_child(caster)
	if notes.get("is_probe", false):
		mesh.layers = OWN_PROBE_LAYER
	if notes.has("outline"):
		mesh.material_overlay = _outline_of(mesh, notes.outline.color, notes.outline.width)


## Godot has no flat mirrors. The nearest thing is a box that stands round one.
func _add_probe_for(mirror: MeshInstance3D):
	var bounds := mirror.global_transform * mirror.get_aabb()
	var probe := ReflectionProbe.new()
	probe.size = 2 * bounds.get_longest_axis_size() * Vector3.ONE
	probe.box_projection = true
	probe.max_distance = 4096
	probe.reflection_mask = MIRROR_LAYER
	probe.cull_mask -= MIRROR_LAYER + OWN_PROBE_LAYER  # In a probe, metal is black from below.
	mirror.layers = MIRROR_LAYER
	add_child(probe)
	probe.global_position = bounds.get_center()


func _material(shader: Shader, parameters: Dictionary) -> ShaderMaterial:
	var material := ShaderMaterial.new()
	material.shader = shader
	for key in parameters:
		material.set_shader_parameter(key, parameters[key])
	return material


func _glass_like(material: BaseMaterial3D, figures: Dictionary) -> Material:
	var own := {"tint": material.albedo_color, "picture": material.albedo_texture}
	return _material(glass, figures.merged(own).merged({"roughness": material.roughness}))


func _outline_of(mesh: MeshInstance3D, color: Array, width: float) -> Material:
	var setback := (mesh.global_transform * mesh.get_aabb()).get_shortest_axis_size() / 4
	var style := {"color": Vector3(color[0], color[1], color[2]), "setback": setback}
	var first: Material
	for number in 8:
		var shift := width * Vector2.from_angle(number * TAU / 8)
		var next := first
		first = _material(outline, style.merged({"shift": shift}))
		first.next_pass = next
	return first


func _show_as_in_blender(environment: Environment):
	environment.tonemap_exposure = exposure
	if look == null:
		return
	# The table undoes this curve.
	environment.tonemap_mode = Environment.TONE_MAPPER_REINHARDT
	environment.tonemap_white = 16
	var is_clipped := RenderingServer.get_rendering_device() == null
	if is_clipped:
		# The Compatibility renderer keeps light above 1 only for a glow. Its table has the exposure.
		environment.glow_enabled = true
		environment.glow_intensity = 0
		environment.tonemap_exposure = 1
	var strips := look.get_image()
	var nodes := strips.get_height() >> 1
	var squares: Array[Image] = []
	for blue in nodes:
		squares.append(strips.get_region(Rect2i(blue * nodes, int(is_clipped) * nodes, nodes, nodes)))
	var table := ImageTexture3D.new()
	table.create(strips.get_format(), nodes, nodes, nodes, false, squares)
	environment.adjustment_enabled = true
	environment.adjustment_color_correction = table
