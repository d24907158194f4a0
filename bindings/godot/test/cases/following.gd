extends RefCounted

const Stage := preload("res://stage.gd")
const IN_THE_OPEN := Vector3(12, 2, -20)


func test_hidden_nodes_that_change(s: Stage) -> void:
	s.crowd()
	s.wall()
	var parent := s.add(Node3D.new())
	var tall := s.box_mesh(Vector3(2, 40, 2))
	var through_walls := s.paint()
	through_walls.no_depth_test = true
	var changes := {
		"moving": func(n: MeshInstance3D) -> void: n.position = IN_THE_OPEN,
		"moving its parent": func(_n: MeshInstance3D) -> void: parent.position.x = -12,
		"scaling": func(n: MeshInstance3D) -> void: n.scale.x = 30,
		"another mesh": func(n: MeshInstance3D) -> void: n.mesh = tall,
		"a larger mesh": func(n: MeshInstance3D) -> void: n.mesh.size.x = 36,
		"an overlay": func(n: MeshInstance3D) -> void: n.material_overlay = through_walls,
		"an override": func(n: MeshInstance3D) -> void: n.material_override = through_walls,
		"a surface override": func(n: MeshInstance3D) -> void: n.set_surface_override_material(0, through_walls),
		"editing its material": func(n: MeshInstance3D) -> void: n.mesh.material.no_depth_test = true,
	}
	through_walls.transparency = BaseMaterial3D.TRANSPARENCY_ALPHA
	for what: String in changes:
		var crate := s.crate()
		parent.position.x = 0
		crate.reparent(parent)
		await s.settle()
		s.expect_hidden(crate, "before " + what)
		changes[what].call(crate)
		await s.show_change(what)
		crate.free()


func test_a_hidden_nodes_own_materials_are_edited(s: Stage) -> void:
	s.crowd()
	s.wall()
	for property: String in ["material_override", "material_overlay", "surface_material_override/0"]:
		var crate := s.crate()
		var material := s.paint()
		crate.set(property, material)
		await s.settle()
		s.expect_hidden(crate, "with its " + property)
		material.no_depth_test = true
		await s.show_change("Editing its " + property)
		crate.free()


func test_nodes_leave_a_hidden_crowd(s: Stage) -> void:
	s.wall()
	var mesh := s.box_mesh(Vector3.ONE * 0.5)
	var crates: Array[Node3D] = []
	for i in 200:
		crates.append(s.mesh(mesh, Vector3(i % 10 - 5, i / 40.0, -30)))
	await s.settle()
	s.expect(s.culler.get_counts().hidden == 200, "Some of the crowd are drawn.")
	# So many go that the clusters are sorted anew on the way.
	for step in 8:
		for i in range(step, 200, 16):
			crates[i].position.x += 20
		await s.show_change("Leaving")
		await s.frame()
	s.expect(s.culler.get_counts().hidden == 200 - 104, "Some that stayed are drawn.")


func test_occluders_that_change(s: Stage) -> void:
	s.crowd()
	var crate := s.crate()
	var small := s.box_mesh(Vector3.ONE * 0.2)
	var glass := s.paint()
	glass.transparency = BaseMaterial3D.TRANSPARENCY_ALPHA
	glass.albedo_color.a = 0.3
	var changes := {
		"moving": func(n: MeshInstance3D) -> void: n.position.x = 7,
		"turning": func(n: MeshInstance3D) -> void: n.rotation.y = PI / 2,
		"hiding": func(n: MeshInstance3D) -> void: n.hide(),
		"freeing": func(n: MeshInstance3D) -> void: n.free(),
		"another mesh": func(n: MeshInstance3D) -> void: n.mesh = small,
		"no mesh": func(n: MeshInstance3D) -> void: n.mesh = null,
		"a smaller mesh": func(n: MeshInstance3D) -> void: n.mesh.size.x = 0.1,
		"an override": func(n: MeshInstance3D) -> void: n.material_override = glass,
		"a surface override": func(n: MeshInstance3D) -> void: n.set_surface_override_material(0, glass),
		"blending": func(n: MeshInstance3D) -> void: n.mesh.material.blend_mode = BaseMaterial3D.BLEND_MODE_ADD,
		"another layer": func(n: MeshInstance3D) -> void: n.layers = 2,
		"shadows only": func(n: MeshInstance3D) -> void: n.cast_shadow = n.SHADOW_CASTING_SETTING_SHADOWS_ONLY,
		"a range": func(n: MeshInstance3D) -> void: n.visibility_range_end = 5,
	}
	s.camera.cull_mask = 1
	for what: String in changes:
		var wall := s.wall()
		await s.settle()
		s.expect_hidden(crate, "before " + what)
		changes[what].call(wall)
		await s.show_change(what)
		s.expect_drawn(crate, "after " + what)
		if is_instance_valid(wall):
			wall.free()


func test_a_mesh_that_is_edited_in_place(s: Stage) -> void:
	var arrays := s.box_mesh(Vector3(8, 8, 0.5)).get_mesh_arrays()
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	s.mesh(mesh, Vector3(0, 2, -10)).material_override = s.paint()
	var crate := s.crate()
	await s.settle()
	s.expect_hidden(crate)
	var vertices: PackedVector3Array = arrays[Mesh.ARRAY_VERTEX]
	mesh.surface_update_vertex_region(0, 0, (Transform3D().scaled(Vector3(0.02, 1, 1)) * vertices).to_byte_array())
	await s.show_change("Moving its vertices")
	mesh.surface_update_vertex_region(0, 0, vertices.to_byte_array())
	await s.settle()
	s.expect_hidden(crate, "once the wall is whole again")
	mesh.clear_surfaces()
	await s.show_change("Clearing it")


func test_static_nodes_are_followed_in_turn(s: Stage) -> void:
	s.crowd()
	s.world.add_to_group("hulldown_static")
	var wall := s.wall()
	var crate := s.crate()
	await s.settle()
	s.expect_hidden(crate)
	wall.hide()
	await s.show_change("Hiding the wall")
	wall.show()
	await s.frame(14)
	s.expect_hidden(crate, "once the wall is back")
	s.may_differ = true
	crate.position = IN_THE_OPEN
	await s.frame(12)
	s.may_differ = false
	await s.frame()


func test_static_nodes_out_of_view_come_back_when_needed(s: Stage) -> void:
	s.world.add_to_group("hulldown_static")
	s.wall()
	for x in 6:
		s.crate(Vector3(x - 3, 2, -20))
	s.mesh(s.box_mesh(Vector3(80, 20, 1)), Vector3(0, 2, -30)).material_override = StandardMaterial3D.new()
	var aside := s.crate(Vector3(24, 2, -15))
	var behind := s.crate(Vector3(0, 2, 20))
	await s.settle()
	s.expect_hidden(aside, "out of view")
	s.expect_hidden(behind, "out of view")
	var lamp := OmniLight3D.new()
	lamp.shadow_enabled = true
	lamp.omni_attenuation = 0
	lamp.omni_range = 30
	s.add(lamp, Vector3(26, 2, -11))
	await s.show_change("A lamp")
	s.camera.rotation.y = PI
	await s.show_change("Turning round")


func test_a_static_node_in_sight_brings_its_shadow_along(s: Stage) -> void:
	s.crowd()
	s.world.add_to_group("hulldown_static")
	s.ground()
	s.sun(Vector3(1, -0.7, -1))
	var pillar := s.mesh(s.box_mesh(Vector3(3, 6, 3)), Vector3(0, 3, -56))
	# It hides nothing, and so is not checked as an occluder.
	pillar.mesh.material.transparency = BaseMaterial3D.TRANSPARENCY_ALPHA_SCISSOR
	await s.settle()
	pillar.position.z = -10
	await s.show_change("Coming within the sun's reach")


func test_a_moving_door_keeps_hiding(s: Stage) -> void:
	s.wall(Vector3(30, 2, -40))
	s.wall(Vector3(-30, 2, -40))
	var door := s.wall()
	var crate := s.crate()
	await s.settle()
	for step in 16:
		door.position.x += 0.4
		crate.position.y += 0.01
		await s.frame()
		if step in range(1, 5):
			s.expect_hidden(crate, "behind a moving door")
	s.expect_drawn(crate)


func test_the_games_own_hiding_is_kept(s: Stage) -> void:
	s.wall()
	var crate := s.crate()
	await s.settle()
	crate.hide()
	crate.position = IN_THE_OPEN
	await s.frame(2)
	crate.position.x = 0
	crate.show()
	await s.settle()
	s.expect_hidden(crate)
	crate.hide()
	crate.show()
	await s.frame(2)
	s.expect_hidden(crate, "after the game has shown it")
	s.world.remove_child(crate)
	await s.frame()
	s.add(crate, IN_THE_OPEN)
	await s.show_change("Putting it back in the tree")


func test_bounds_and_the_flag_are_honoured(s: Stage) -> void:
	s.crowd()
	s.wall()
	var crates := [s.crate(), s.crate(), s.crate()]
	await s.settle()
	for crate: MeshInstance3D in crates:
		s.expect_hidden(crate)
	crates[0].ignore_occlusion_culling = true
	crates[1].custom_aabb = AABB(Vector3(-1, -1, -1), Vector3(14, 2, 2))
	crates[2].extra_cull_margin = 9
	await s.frame()
	for crate: MeshInstance3D in crates:
		s.expect_drawn(crate)
	s.expect_reason(crates[0], "never_hidden", "ignore_occlusion_culling")


func test_an_occluder_hides_only_within_its_range(s: Stage) -> void:
	var wall := s.wall()
	wall.visibility_range_begin = 6
	wall.visibility_range_end = 14
	wall.visibility_range_end_margin = 1
	var crate := s.crate()
	await s.settle()
	s.expect_hidden(crate)
	for z: float in [2, 4.5, 5.5, 4.5, 3.5, 2, -3.9, -4.1, -6, 0]:
		s.camera.position.z = z
		await s.frame()
	s.expect_hidden(crate)


func test_hidden_nodes_keep_their_ranges(s: Stage) -> void:
	var wall := s.wall()
	var proxy := s.crate()
	proxy.visibility_range_begin = 15
	var detail := s.mesh(s.box_mesh(Vector3(30, 1, 1)), Vector3(0, 2, -20))
	detail.visibility_parent = detail.get_path_to(proxy)
	var lingering := s.crate(Vector3(3, 2, -20))
	lingering.visibility_range_end = 24
	lingering.visibility_range_end_margin = 3
	await s.settle()
	s.expect_hidden(proxy)
	s.expect_hidden(lingering)
	s.expect_reason(detail, "hides_nothing", "visibility_parent")
	s.camera.position.z = 5
	await s.frame()
	wall.hide()
	await s.show_change("Hiding the wall")
	s.camera.position.z = -7
	await s.show_change("Coming close")


## A wall whose coarser level of detail lacks its right half.
func _wall_with_levels(s: Stage) -> MeshInstance3D:
	var arrays := []
	arrays.resize(Mesh.ARRAY_MAX)
	var vertices := PackedVector3Array()
	for x: int in [-8, 0, 8]:
		vertices.append_array([Vector3(x, -8, 0), Vector3(x, 8, 0)])
	arrays[Mesh.ARRAY_VERTEX] = vertices
	var left := PackedInt32Array([0, 1, 3, 0, 3, 2])
	arrays[Mesh.ARRAY_INDEX] = left + PackedInt32Array([2, 3, 5, 2, 5, 4])
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays, [], {0.3: left})
	mesh.surface_set_material(0, s.paint())
	return s.mesh(mesh, Vector3(0, 2, -10))


func test_levels_of_detail_uncover_nothing(s: Stage) -> void:
	var wall := _wall_with_levels(s)
	var left := s.crate(Vector3(-4, 2, -14))
	var right := s.crate(Vector3(4, 2, -14))
	await s.settle()
	s.expect_hidden(right, "behind the finer level")
	# Godot changes level at 18.7 m.
	for step in 12:
		s.camera.position.z = 8.2 + 0.1 * step
		await s.frame()
	s.expect_drawn(right, "behind the coarser level")
	s.expect_hidden(left, "behind the coarser level")
	var changes := [[wall, "lod_bias", 2], [s, "mesh_lod_threshold", 3], [s.camera, "fov", 35],
			[wall, "scale", Vector3.ONE * 0.7], [s, "size", Vector2i(256, 72)], [s, "size", Vector2i(256, 200)]]
	for change: Array in changes:
		change[0].set(change[1], change[2])
		await s.frame(2)
	s.expect_hidden(right, "behind the finer level again")


func test_a_floating_origin(s: Stage) -> void:
	s.crowd()
	s.wall()
	var crate := s.crate()
	s.crate(IN_THE_OPEN)
	s.world.position = Vector3(2000, 0, -1000)
	await s.settle()
	for shift: Vector3 in [Vector3(-1000.25, 0, 500), Vector3(-999.75, 30, 500)]:
		s.world.position += shift
		await s.frame()
		s.expect_hidden(crate, "in the frame of a shift")
	crate.position.x = -12
	await s.show_change("Moving the crate")
	crate.position.x = 0
	await s.settle()
	s.expect_hidden(crate, "after the build that follows")


func test_several_viewports(s: Stage) -> void:
	s.wall()
	var crate := s.crate()
	await s.settle()
	var other := s.second_camera(Vector3(10, 2, -20), crate.position)
	await s.frame()
	s.expect_drawn(crate, "although a new viewport sees it")
	other.position = Vector3(1, 2, 0)
	other.rotation = Vector3.ZERO
	await s.frame(2)
	s.expect_hidden(crate, "from both cameras")
	other.cull_mask = 2
	await s.frame(2)
	s.expect_hidden(crate, "from a camera with other layers")
	crate.layers = 3
	await s.show_change("Sharing a layer that the wall lacks")


func test_another_world_is_left_alone(s: Stage) -> void:
	var wall := s.wall()
	var crate := s.crate()
	var viewport := s.second_camera(Vector3(0, 2, 0), crate.position).get_parent() as SubViewport
	wall.reparent(viewport)
	await s.settle()
	s.expect_hidden(crate)
	viewport.own_world_3d = true
	await s.show_change("Taking the wall to another world")
	await s.settle()
	s.expect_drawn(crate)


func test_physics_interpolation(s: Stage) -> void:
	await s.frame()
	s.get_tree().physics_interpolation = true
	s.wall(Vector3(30, 2, -40))
	s.wall(Vector3(-30, 2, -40))
	var door := s.wall()
	var crate := s.crate()
	var runner := s.crate(Vector3(0, 5, -30))
	await s.settle()
	s.expect_hidden(crate)
	for moved: Node3D in [runner, door, s.camera]:
		for x: float in [25, 0, 0]:
			await s.get_tree().physics_frame
			moved.position.x = x * (0.6 if moved == s.camera else 1.0)
	await s.frame(3)
	s.expect_hidden(crate, "once all is still")
	for fov: float in [5, 90, 5, 5]:
		await s.get_tree().physics_frame
		s.camera.fov = fov
	await s.frame(3)
