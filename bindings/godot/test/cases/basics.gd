extends RefCounted

const Stage := preload("res://stage.gd")


func test_the_check_notices_one_node_that_is_wrongly_hidden(s: Stage) -> void:
	s.wall()
	var crate := s.crate(Vector3(60, 2, -100))
	await s.settle()
	s.expect(s.differing_frames == 0, "The pictures differed from the start.")
	s.may_differ = true
	RenderingServer.instance_set_visible(crate.get_instance(), not s.culls)
	await s.frame()
	s.expect(s.differing_frames == 1, "A missing node went unnoticed.")


func test_a_mesh_hides_with_nothing_set(s: Stage) -> void:
	var wall := s.wall()
	var behind := s.crate()
	var beside := s.crate(Vector3(12, 2, -20))
	await s.frame()
	s.expect_drawn(behind, "before the build")
	await s.settle()
	s.expect_hidden(behind)
	s.expect_drawn(beside)
	s.expect_drawn(wall)
	var counts := s.culler.get_counts()
	s.expect(counts.in_view == 3 and counts.hidden == 1, "The counts are %s." % counts)
	s.expect(Performance.get_custom_monitor("Hulldown/Nodes Hidden") == 1, "The monitor is wrong.")
	s.expect(s.culler.get_status() == "", s.culler.get_status())
	s.expect(s.culler.get_left_alone().is_empty(), "Something is left alone.")


func test_occluder_nodes_hide(s: Stage) -> void:
	# The wall's shader might cut it out, so only the occluder can hide.
	s.wall().material_override = s.shader("render_mode unshaded; void fragment() { if (UV.x > 9.0) discard; }")
	var crate := s.crate()
	var node: OccluderInstance3D = s.add(OccluderInstance3D.new(), Vector3(0, 2, -10))
	var box := BoxOccluder3D.new()
	box.size = Vector3(8, 8, 0.5)
	var quad := QuadOccluder3D.new()
	quad.size = Vector2(8, 8)
	var ball := SphereOccluder3D.new()
	ball.radius = 3
	var polygon := PolygonOccluder3D.new()
	polygon.polygon = [Vector2(-4, -4), Vector2(4, -4), Vector2(0, 4)]
	for occluder: Occluder3D in [box, quad, ball, polygon]:
		node.occluder = occluder
		await s.settle()
		s.expect_hidden(crate, "behind a " + occluder.get_class())
	node.hide()
	await s.frame()
	s.expect_drawn(crate, "behind an occluder that is hidden")


func test_switching_off_or_freeing_puts_everything_back(s: Stage) -> void:
	var wall := s.wall()
	var crate := s.crate()
	await s.settle()
	s.expect_hidden(crate)
	s.culler.enabled = false
	wall.hide()
	await s.show_change("Hiding the wall")
	s.expect(s.drawn_count() == 1, "The crate is not back.")
	s.culler.enabled = s.culls
	wall.show()
	await s.settle()
	s.expect_hidden(crate, "once it is on again")
	s.culler.free()
	wall.hide()
	await s.show_change("Hiding the wall")


func test_the_game_can_read_no_change(s: Stage) -> void:
	s.wall()
	s.ground()
	s.sun(Vector3(0, -1, 1))
	var nodes := [s.crate(), s.crate(Vector3(0, 5, -12)), s.crate(Vector3(0, 2, -90))]
	var properties := func() -> String: return var_to_str(nodes) + str(s.world.get_child_count(true))
	var before: String = properties.call()
	await s.settle()
	for node: MeshInstance3D in nodes:
		s.expect_hidden(node)
	s.expect(properties.call() == before, "A property has changed.")


func test_the_frame_of_a_camera_jump(s: Stage) -> void:
	var random := RandomNumberGenerator.new()
	random.seed = 7
	var place := func(height: float) -> Vector3:
		return Vector3(random.randf_range(-60, 60), height, random.randf_range(-60, 60))
	for i in 60:
		s.wall(place.call(2)).rotation.y = random.randf() * TAU
	for i in 300:
		s.crate(place.call(1))
	await s.settle()
	var drawn := 0
	var plain := 0
	for jump in 12:
		s.camera.position = place.call(2)
		s.camera.rotation = Vector3(random.randf_range(-0.3, 0.3), random.randf() * TAU, 0)
		await s.show_change("A jump")
		await s.frame()
		drawn += s.drawn_count()
		plain += s.twin.drawn_count()
	s.expect(drawn < 0.7 * plain, "It drew %d of %d." % [drawn, plain])


func test_every_kind_of_camera(s: Stage) -> void:
	s.wall()
	var behind := s.crate()
	for x: int in [-16, -11, -9, 9, 11, 16]:
		s.crate(Vector3(x, 2, -20))
	await s.settle()
	s.camera.set_orthogonal(20, 0.1, 100)
	await s.show_change("An orthographic camera")
	s.expect_hidden(behind, "for an orthographic camera")
	for keep: Camera3D.KeepAspect in [Camera3D.KEEP_WIDTH, Camera3D.KEEP_HEIGHT]:
		s.camera.keep_aspect = keep
		s.camera.set_frustum(0.12, Vector2(0.03, 0.01), 0.1, 100)
		await s.show_change("An off-centre camera")
		s.expect_hidden(behind, "for an off-centre camera")
	s.camera.set_perspective(60, 0.1, 100)
	s.camera.h_offset = 14
	await s.show_change("h_offset")
	s.camera.h_offset = 0
	s.camera.near = 11
	await s.show_change("A near plane beyond the wall")
	s.expect_drawn(behind)


func test_the_frozen_view_shows_what_was_hidden(s: Stage) -> void:
	s.wall()
	var crate := s.crate()
	await s.settle()
	s.may_differ = true
	s.culler.frozen = true
	await s.frame()
	s.camera.look_at_from_position(Vector3(8, 2, -20), crate.position)
	await s.frame(2)
	s.expect(s.culler.is_hidden(crate), "The view did not stay frozen.")
	var red := 0
	for x in s.size.x:
		var pixel := s.pictures[0].get_pixel(x, 36)
		red += 1 if pixel.r > 1.5 * pixel.g else 0
	s.expect(red in range(2, 9), "%d pixels of a row are red, for a box's edges." % red)
	s.culler.frozen = false
	s.may_differ = false
	await s.frame()


func test_it_rests_where_little_is_hidden(s: Stage) -> void:
	var mesh := s.box_mesh(Vector3.ONE * 0.5)
	var crate: Node3D
	for i in 400:
		crate = s.mesh(mesh, Vector3(i % 20 - 10, floorf(i / 20.0) - 8, -20))
	var wall := s.mesh(s.box_mesh(Vector3(30, 30, 1)), Vector3(0, 2, -10))
	await s.settle()
	s.expect_hidden(crate)
	wall.position.z = -30
	await s.show_change("Moving the wall behind them")
	await s.frame(2)
	s.expect("Too little" in s.culler.get_status(), "It does not rest.")
	wall.position.z = -10
	await s.frame(16)
	s.expect_hidden(crate, "after the rest")


func test_a_second_culler_waits_its_turn(s: Stage) -> void:
	s.wall()
	var crate := s.crate()
	var second := HulldownCuller3D.new()
	second.enabled = s.culls
	s.add(second)
	await s.settle()
	s.expect("Another" in second.get_status(), "Its status is: " + second.get_status())
	s.culler.free()
	s.culler = second
	await s.settle()
	s.expect_hidden(crate)
