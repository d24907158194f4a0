## The ground is drawn by a shader that moves vertices, so only its heights can hide.
extends RefCounted

const Stage := preload("res://stage.gd")
const Terrain3DStandIn := preload("res://terrain3d_stand_in.gd")
const BEHIND_THE_RIDGE := Vector3(0, 1, -28)


## 8 m high, at z = -16.
func _ridge(_x: int, z: int) -> float:
	return maxf(0, 8 - absi(z + 16))


func _ridge_with_pass(x: int, z: int) -> float:
	return 0.0 if absi(x) < 3 else _ridge(x, z)


func _ground(s: Stage) -> MeshInstance3D:
	var node := s.mesh(ArrayMesh.new())
	node.material_override = s.shader("render_mode unshaded; void vertex() { VERTEX.y = UV.x; }"
			+ " void fragment() { ALBEDO = vec3(0.1, UV.x / 9.0, 0.2); }")
	node.extra_cull_margin = 10
	return node


## Draws the heights from -32 to 32, or every `step`th of them.
func _draw(ground: MeshInstance3D, height_at: Callable, step := 1) -> void:
	var vertices := PackedVector3Array()
	var heights := PackedVector2Array()
	for z in range(-32, 32, step):
		for x in range(-32, 32, step):
			var corners: Array[Vector3] = []
			for corner: Vector2i in [Vector2i(0, 0), Vector2i(1, 0), Vector2i(1, 1), Vector2i(0, 1)]:
				corner = Vector2i(x, z) + corner * step
				corners.append(Vector3(corner.x, height_at.call(corner.x, corner.y), corner.y))
			if corners.all(func(corner: Vector3) -> bool: return corner.is_finite()):
				for i: int in [0, 1, 2, 0, 2, 3]:
					vertices.append(corners[i] * Vector3(1, 0, 1))
					heights.append(Vector2(corners[i].y, 0))
	var arrays := []
	arrays.resize(Mesh.ARRAY_MAX)
	arrays[Mesh.ARRAY_VERTEX] = vertices
	arrays[Mesh.ARRAY_TEX_UV] = heights
	ground.mesh.clear_surfaces()
	ground.mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)


func _samples(height_at: Callable, scale := 1.0) -> PackedFloat32Array:
	var samples := PackedFloat32Array()
	for z in range(-32, 33):
		for x in range(-32, 33):
			samples.append(height_at.call(x, z) * scale)
	return samples


func _collider(s: Stage, height_at: Callable) -> CollisionShape3D:
	var shape := HeightMapShape3D.new()
	shape.map_width = 65
	shape.map_depth = 65
	shape.map_data = _samples(height_at)
	var collider := CollisionShape3D.new()
	collider.shape = shape
	s.add(collider)
	s.culler.terrain = s.culler.get_path_to(collider)
	return collider


func test_a_height_map_shape(s: Stage) -> void:
	var ground := _ground(s)
	_draw(ground, _ridge)
	var collider := _collider(s, _ridge)
	var crate := s.crate(BEHIND_THE_RIDGE)
	s.crate(Vector3(6, 13, -28))
	await s.settle()
	s.expect_hidden(crate)
	s.world.position = Vector3(512, -20, 100)
	await s.frame()
	s.expect_hidden(crate, "once the origin has moved")
	s.camera.cull_mask = 2
	crate.layers = 3
	await s.show_change("A camera that does not see the ground")
	s.camera.cull_mask = 1
	await s.frame(2)
	s.expect_hidden(crate)
	_draw(ground, _ridge_with_pass)
	collider.shape.map_data = _samples(_ridge_with_pass)
	await s.show_change("Digging a pass")
	s.expect_drawn(crate)
	crate.position.x = 14
	await s.frame(2)
	s.expect_hidden(crate, "beside the pass")
	ground.scale.y = 0.1
	collider.scale.y = 0.1
	await s.show_change("Flattening the ground")


func test_an_image(s: Stage) -> void:
	var ground := _ground(s)
	_draw(ground, _ridge)
	var crate := s.crate(BEHIND_THE_RIDGE)
	s.culler.terrain_bounds = AABB(Vector3(-32, 0, -32), Vector3(64, 16, 64))
	s.culler.terrain = s.culler.get_path_to(ground)
	var image: Image
	for format: Image.Format in [Image.FORMAT_RF, Image.FORMAT_RGBAH]:
		image = Image.create_from_data(65, 65, false, Image.FORMAT_RF, _samples(_ridge, 1.0 / 16).to_byte_array())
		image.convert(format)
		s.culler.terrain_image = image
		await s.settle()
		s.expect_hidden(crate, "for format %d" % format)
	s.expect(s.culler.terrain_image == image, "The image is not given back.")
	ground.hide()
	await s.show_change("Hiding the ground")
	ground.show()
	await s.frame(2)
	s.expect_hidden(crate)
	image.fill_rect(Rect2i(30, 0, 5, 65), Color.BLACK)
	_draw(ground, _ridge_with_pass)
	await s.show_change("Digging a pass")
	s.expect_drawn(crate)


func test_a_clipmap_that_loses_a_sharp_ridge(s: Stage) -> void:
	var heights := func(x: int, z: int) -> float: return 9.0 if z == -17 and x < 0 else _ridge(x, z) * int(x >= 0)
	_draw(_ground(s), heights, 2)
	_collider(s, heights)
	s.culler.terrain_lod_distance = 12
	var uncovered := s.crate(Vector3(-12, 1, -28))
	var hidden := s.crate(Vector3(16, 1, -28))
	await s.settle()
	s.expect_drawn(uncovered)
	s.expect_hidden(hidden)


func test_terrain3d(s: Stage) -> void:
	var terrain := Terrain3DStandIn.new()
	terrain.target = s.camera
	for location: Vector2i in [Vector2i(-1, -1), Vector2i(0, -1), Vector2i(-1, 0), Vector2i(0, 0)]:
		terrain.add_region(location)
	for z in range(-24, -8):
		for x in range(-32, 33):
			terrain.set_height(x, z, _ridge(x, z))
	s.add(terrain)
	var ground := _ground(s)
	_draw(ground, terrain.height_at)
	var crates := [s.crate(BEHIND_THE_RIDGE), s.crate(Vector3(-16, 1, -28)), s.crate(Vector3(16, 1, -28))]
	await s.settle()
	for crate: MeshInstance3D in crates:
		s.expect_hidden(crate)

	for z in range(-24, -8):
		for x in range(-2, 3):
			terrain.set_height(x, z, 0)
	terrain.data.maps_edited.emit(AABB(Vector3(-2, 0, -24), Vector3(4, 8, 16)))
	_draw(ground, terrain.height_at)
	await s.show_change("An edit")
	s.expect_drawn(crates[0])

	for x in range(-8, -3):
		terrain.set_hole(x, -10)
	terrain.data.control_maps_changed.emit()
	_draw(ground, terrain.height_at)
	await s.show_change("A hole")
	s.expect_drawn(crates[1])
	s.expect_hidden(crates[2], "away from the edits")

	terrain.target = s.add(Node3D.new(), Vector3(300, 0, 0))
	await s.frame()
	s.expect_drawn(crates[2], "although the rings are elsewhere")
	terrain.target = s.camera
	await s.frame(8)
	s.expect_hidden(crates[2], "once the rings are back")

	terrain.data.regions.erase(Vector2i(0, -1))
	terrain.data.region_map_changed.emit()
	_draw(ground, terrain.height_at)
	await s.show_change("Removing a region")


func test_a_wrong_setting_is_explained(s: Stage) -> void:
	s.wall()
	var crate := s.crate()
	var collider := _collider(s, _ridge)
	collider.rotation.y = 0.3
	await s.settle()
	s.expect("turned" in s.culler.get_status(), "The status is: " + s.culler.get_status())
	s.expect_hidden(crate, "although the wall is sound")
	collider.shape = BoxShape3D.new()
	await s.frame()
	s.expect("HeightMapShape3D" in s.culler.get_status(), "The status is: " + s.culler.get_status())
	s.culler.terrain_image = Image.create_empty(4, 4, false, Image.FORMAT_L8)
	await s.frame()
	s.expect("terrain_bounds" in s.culler.get_status(), "The status is: " + s.culler.get_status())
	collider.free()
	await s.frame()
	s.expect("does not lead" in s.culler.get_status(), "The status is: " + s.culler.get_status())
