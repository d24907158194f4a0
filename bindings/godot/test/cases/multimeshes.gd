extends RefCounted

const Stage := preload("res://stage.gd")


func _multimesh(s: Stage, places: Array[Vector3]) -> MultiMeshInstance3D:
	var material := s.paint()
	material.vertex_color_use_as_albedo = true
	material.albedo_color = Color.WHITE
	var instances := MultiMesh.new()
	instances.transform_format = MultiMesh.TRANSFORM_3D
	instances.use_colors = true
	instances.mesh = s.box_mesh()
	instances.mesh.material = material
	instances.instance_count = places.size()
	for i in places.size():
		instances.set_instance_transform(i, Transform3D(Basis(), places[i]))
		instances.set_instance_color(i, Color.from_hsv(fmod(i * 0.382, 1), 1, 1))
	var node := MultiMeshInstance3D.new()
	node.multimesh = instances
	return s.add(node)


## A field of boxes, of which the wall hides about half.
func _field(s: Stage) -> MultiMeshInstance3D:
	var places: Array[Vector3] = []
	for i in 200:
		places.append(Vector3(i % 20 * 2 - 19, 1 + i % 3, -20 - i / 10.0))
	return _multimesh(s, places)


func _settle(s: Stage) -> void:
	await s.frame(12)
	await s.settle()


func _triangles(s: SubViewport) -> int:
	return s.get_render_info(Viewport.RENDER_INFO_TYPE_VISIBLE, Viewport.RENDER_INFO_PRIMITIVES_IN_FRAME)


func test_hidden_whole_by_its_instances(s: Stage) -> void:
	s.crowd()
	s.wall(Vector3(-6, 2, -10))
	s.wall(Vector3(6, 2, -10))
	var changes := {
		"moving an instance within the box": func(n: MultiMeshInstance3D) -> void:
			n.multimesh.set_instance_transform(1, Transform3D(Basis(), Vector3(0, 2, -20))),
		"a new buffer": func(n: MultiMeshInstance3D) -> void:
			var buffer := n.multimesh.buffer
			buffer[16 + 3] = 0
			n.multimesh.buffer = buffer,
		"more visible instances": func(n: MultiMeshInstance3D) -> void: n.multimesh.visible_instance_count = 4,
		"moving the node": func(n: MultiMeshInstance3D) -> void: n.position.x = 10,
		"another mesh": func(n: MultiMeshInstance3D) -> void: n.multimesh.mesh = s.box_mesh(Vector3(20, 1, 1)),
	}
	for what: String in changes:
		var node := _multimesh(s, [Vector3(-10, 2, -20), Vector3(8, 2, -20), Vector3(10, 2, -20), Vector3(0, 2, -20)])
		node.multimesh.visible_instance_count = 3
		await _settle(s)
		s.expect_hidden(node, "before " + what)
		changes[what].call(node)
		await s.show_change(what)
		node.free()


func test_an_instance_leaves_a_hidden_box(s: Stage) -> void:
	s.crowd()
	s.wall()
	var node := _multimesh(s, [Vector3(-1, 2, -20), Vector3(1, 2, -20)])
	# For its first frames a node is read in every one.
	await s.frame(36)
	await s.settle()
	s.expect_hidden(node)
	node.multimesh.set_instance_transform(1, Transform3D(Basis(), Vector3(12, 2, -20)))
	await s.show_change("Moving an instance")


func test_single_instances(s: Stage) -> void:
	s.wall()
	var field := _field(s)
	await _settle(s)
	s.expect(_triangles(s) == _triangles(s.twin), "Instances are culled unasked.")
	s.culler.cull_instances = true
	for step in 10:
		s.camera.position.x = step * 0.3
		await s.frame()
		s.expect(_triangles(s) < 0.7 * _triangles(s.twin), "Too few instances are culled.")
	s.expect(s.culler.get_counts().hidden_instances > 60, "They are not counted.")
	s.expect(field.multimesh.instance_count == 200, "The game's MultiMesh has changed.")
	field.multimesh.set_instance_color(19, Color.WHITE)
	await s.show_change("Another colour")
	await s.frame(20)
	s.expect(_triangles(s) < 0.7 * _triangles(s.twin), "Instances are not culled again.")
	field.multimesh = field.multimesh.duplicate()
	field.multimesh.visible_instance_count = 50
	await s.show_change("Another MultiMesh")
	await _settle(s)
	s.culler.enabled = false
	await s.frame()
	s.expect(_triangles(s) == _triangles(s.twin), "The instances are not back.")


func test_instances_keep_their_shadows_and_numbers(s: Stage) -> void:
	s.wall()
	s.ground()
	s.sun(Vector3(1, -0.3, 0))
	s.camera.position.y = 4
	s.culler.cull_instances = true
	var field := _field(s)
	await _settle(s)
	field.material_override = s.shader("render_mode unshaded; void vertex() { COLOR.r = float(INSTANCE_ID) / 200.0; }"
			+ " void fragment() { ALBEDO = COLOR.rgb; }")
	await s.show_change("A shader that reads INSTANCE_ID")
	await s.frame(2)


func test_instances_in_sight_keep_their_shadows(s: Stage) -> void:
	s.ground()
	s.sun(Vector3(1, -0.6, 0))
	_multimesh(s, [Vector3(-2, 1, -8), Vector3(1, 1, -8)])
	await _settle(s)
	await s.frame(2)


func test_single_instances_under_taa(s: Stage) -> void:
	if RenderingServer.get_current_rendering_method() != "forward_plus":
		s.skipped = true
		return
	s.use_taa = true
	s.wall()
	s.culler.cull_instances = true
	_field(s).position.x = 0.5
	await _settle(s)
	for step in 12:
		s.camera.position.x = step * 0.4
		await s.frame()
	s.expect(_triangles(s) < 0.7 * _triangles(s.twin), "Too few instances are culled.")
