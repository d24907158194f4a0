## .ci/godot.sh puts a level in res://level/, with its cameras and what `hulldown cull` lists for them.
extends RefCounted

const Stage := preload("res://stage.gd")
const CAMERAS := 12


func test_an_imported_level_culls_as_the_command_does(s: Stage) -> void:
	if not ResourceLoader.exists("res://level/level.glb"):
		s.skipped = true
		return
	var level: Node3D = s.add(load("res://level/level.glb").instantiate())
	# Unlit colours tell the surfaces apart, and are quick to compile.
	for node: MeshInstance3D in level.find_children("*", "MeshInstance3D"):
		for i in node.mesh.get_surface_count():
			var material := node.get_active_material(i) as BaseMaterial3D
			if material and not material.has_meta("painted"):
				material.set_meta("painted", true)
				material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
				material.albedo_color = Color(s.paint().albedo_color, material.albedo_color.a)
	s.size = Vector2i(256, 144)
	# The levels of detail of a screen 1,920 pixels wide.
	s.mesh_lod_threshold = s.size.x / 1920.0
	s.camera.near = 0.25
	await s.settle()

	var cameras := FileAccess.get_file_as_string("res://level/cameras.txt").split("\n", false).slice(1)
	var lists := FileAccess.get_file_as_string("res://level/lists.json").split("\n", false)
	var drawn := 0
	var in_view := 0
	var listed := 0
	for i in CAMERAS:
		var row := i * cameras.size() / CAMERAS
		var pose := cameras[row].split_floats(",")
		s.camera.position = Vector3(pose[0], pose[2], -pose[1])
		s.camera.rotation_degrees = Vector3(pose[4], -pose[3], 0)
		await s.frame(3)
		var counts := s.culler.get_counts()
		drawn += counts.in_view - counts.hidden
		in_view += counts.in_view
		listed += int(JSON.parse_string(lists[row]).visible)
	if s.culls:
		print("level: Godot draws %d of the %d nodes in view, and the command lists %d." % [drawn, in_view, listed])
	s.expect(drawn - listed <= 0.1 * (in_view - listed), "It hides under 90% of what the command does.")
