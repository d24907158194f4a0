extends RefCounted

const Stage := preload("res://stage.gd")


func test_what_can_be_seen_through_hides_nothing(s: Stage) -> void:
	var wall := s.wall()
	var crate := s.crate()
	await s.settle()
	var cut_out := s.paint()
	cut_out.transparency = BaseMaterial3D.TRANSPARENCY_ALPHA_SCISSOR
	cut_out.albedo_color.a = 0.1
	var discarding := s.shader("render_mode unshaded; void fragment() { if (UV.x < 9.0) discard; }")
	for material: Material in [cut_out, discarding]:
		wall.material_override = material
		await s.show_change("A material with holes")
		s.expect_reason(wall, "hides_nothing", "cut out")
		wall.material_override = null
		await s.frame(2)
		s.expect_hidden(crate, "behind the opaque material")
	wall.transparency = 0.5
	await s.frame()
	s.expect_drawn(crate)


func test_a_mesh_hides_only_from_its_drawn_side(s: Stage) -> void:
	var quad := QuadMesh.new()
	quad.size = Vector2(8, 8)
	quad.material = s.paint()
	var wall := s.mesh(quad, Vector3(0, 2, -10))
	var crate := s.crate()
	for cull: BaseMaterial3D.CullMode in [0, 1, 2]:
		for turned: bool in [false, true]:
			for mirror: int in [1, -1]:
				quad.material.cull_mode = cull
				wall.basis = Basis(Vector3.UP, PI if turned else 0.0).scaled(Vector3(mirror, 1, 1))
				await s.settle()
				if cull == BaseMaterial3D.CULL_DISABLED or turned == (cull == BaseMaterial3D.CULL_FRONT):
					s.expect_hidden(crate, "for %s" % [[cull, turned, mirror]])


func test_what_shows_through_a_slit_stays(s: Stage) -> void:
	s.size = Vector2i(257, 72)
	s.wall(Vector3(-4.01, 2, -10))
	s.wall(Vector3(4.01, 2, -10))
	var seen := s.crate(Vector3(0, 2, -60))
	var hidden := s.crate(Vector3(6, 2, -30))
	await s.settle()
	s.expect_drawn(seen)
	s.expect_hidden(hidden)


func test_a_shader_that_moves_vertices(s: Stage) -> void:
	var moving := s.shader("render_mode unshaded; uniform float by; void vertex() { VERTEX.x += by; }")
	var wall := s.wall()
	var crate := s.crate()
	crate.material_override = moving
	await s.settle()
	s.expect_reason(crate, "never_hidden", "moves vertices")
	moving.set_shader_parameter("by", 12)
	await s.show_change("Moving out from behind the wall")
	moving.set_shader_parameter("by", 1)
	crate.extra_cull_margin = 1
	await s.frame(2)
	s.expect_hidden(crate, "with a margin")
	crate.material_override = null
	wall.material_override = moving
	moving.set_shader_parameter("by", 7)
	await s.show_change("Moving the wall away")
	s.expect_reason(wall, "hides_nothing", "moves vertices")


func test_shaders_are_read(s: Stage) -> void:
	const MOVES := "moves vertices"
	var reasons := {
		"varying vec3 at; void vertex() { at = (MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz; }": "",
		"void vertex() { if (VERTEX.y == 0.0 || VERTEX.x >= 1.0) UV = VERTEX.xz; }": "",
		"/* discard */ void fragment() { // ALPHA = 0.5;\n }": "",
		"#define LIT\n#ifndef LIT\nrender_mode blend_add;\n#endif\n": "",
		"#define PUSH(v) v.y += 1.0\nvoid vertex() { PUSH(VERTEX); }": MOVES,
		"void vertex() { VERTEX /* up */ [1] *= 2.0; }": MOVES,
		"void sway(inout vec3 v) { v.x += 1.0; } void vertex() { sway(VERTEX); }": MOVES,
		"void vertex() { MODELVIEW_MATRIX[3].x = 0.0; }": MOVES,
		"render_mode skip_vertex_transform;": MOVES,
		"void vertex() { POSITION = vec4(VERTEX, 1.0); }": "depth",
		"void fragment() { DEPTH = 1.0; }": "depth",
		"render_mode depth_test_disabled;": "depth",
		"void fragment() { ALPHA = 0.5; }": "transparent",
	}
	var nodes := {}
	for code: String in reasons:
		var node := s.crate()
		node.hide()
		node.material_override = s.shader(code)
		nodes[code] = node
	await s.settle()
	for code: String in reasons:
		s.expect_reason(nodes[code], "hides_nothing", reasons[code])
	var first: MeshInstance3D = nodes.values()[0]
	first.material_override.shader.code = "shader_type spatial; void vertex() { VERTEX.y++; }"
	await s.frame()
	s.expect_reason(first, "hides_nothing", MOVES)


func test_skinned_meshes_and_other_classes(s: Stage) -> void:
	var arrays := s.box_mesh(Vector3(8, 8, 0.5)).get_mesh_arrays()
	var bones := PackedInt32Array()
	var weights := PackedFloat32Array()
	for vertex: Vector3 in arrays[Mesh.ARRAY_VERTEX]:
		bones.append_array([0, 0, 0, 0])
		weights.append_array([1, 0, 0, 0])
	arrays[Mesh.ARRAY_BONES] = bones
	arrays[Mesh.ARRAY_WEIGHTS] = weights
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	mesh.surface_set_material(0, s.paint())
	var skeleton: Skeleton3D = s.add(Skeleton3D.new())
	skeleton.add_bone("root")
	var skinned := s.mesh(mesh, Vector3(0, 2, -10))
	skinned.skeleton = skinned.get_path_to(skeleton)
	var crate := s.crate()
	var solid: CSGBox3D = s.add(CSGBox3D.new(), Vector3(0, 2, 30))
	s.wall(Vector3(30, 2, -40))
	await s.settle()
	s.expect_reason(skinned, "hides_nothing", "skinned")
	s.expect_reason(skinned, "never_hidden", "skinned")
	s.expect_reason(solid, "never_hidden", "MeshInstance3D")
	skeleton.set_bone_pose_position(0, Vector3(7, 0, 0))
	await s.show_change("Moving the bone")
	s.expect_drawn(crate)


func test_unsound_nodes_spoil_nothing(s: Stage) -> void:
	s.wall()
	var crate := s.crate()
	var flat := s.crate(Vector3(0, 2, 20))
	flat.basis = Basis.from_scale(Vector3(1, 0, 1))
	var far := s.crate(Vector3(1e12, 0, 0))
	var arrays := []
	arrays.resize(Mesh.ARRAY_MAX)
	arrays[Mesh.ARRAY_VERTEX] = PackedVector3Array([Vector3.ZERO, Vector3.ONE])
	var lines := ArrayMesh.new()
	lines.add_surface_from_arrays(Mesh.PRIMITIVE_LINES, arrays)
	var wire := s.mesh(lines, Vector3(0, 0, 20))
	var empty := s.mesh(null)
	await s.settle()
	s.expect_hidden(crate)
	s.expect_reason(flat, "hides_nothing", "transform")
	s.expect_reason(far, "never_hidden", "transform")
	s.expect_reason(wire, "hides_nothing", "no triangles")
	s.expect_reason(empty, "never_hidden", "no mesh")


func test_the_suns_shadows(s: Stage) -> void:
	s.ground()
	s.mesh(s.box_mesh(Vector3(16, 16, 0.5)), Vector3(0, 6, -10))
	var sun := s.sun(Vector3(1, -0.3, 0))
	s.camera.position = Vector3(0, 4, 4)
	var caster := s.crate(Vector3(6, 4, -24))
	var two_sided := s.crate(Vector3(6, 4, -28))
	two_sided.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_DOUBLE_SIDED
	var shy := s.crate(Vector3(6, 4, -20))
	shy.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	s.crate(Vector3(-14, 5, -3))
	await s.settle()
	s.expect_hidden(caster)
	s.expect_hidden(shy)
	s.expect_drawn(two_sided)
	s.expect(s.culler.get_counts().shadows_only == 1, "The caster does not cast.")
	shy.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_ON
	await s.show_change("A new caster")
	sun.basis = Basis.looking_at(Vector3(-0.5, -1, -0.1))
	await s.frame(2)
	s.expect(s.culler.get_counts().shadows_only == 0, "Shadows that cannot be seen are cast.")
	for step in 16:
		sun.basis = Basis.looking_at(Vector3(cos(step * 0.4), -0.25, sin(step * 0.4)))
		await s.show_change("Turning the sun")


func test_only_shadows_beyond_the_suns_reach_are_dropped(s: Stage) -> void:
	s.ground()
	s.sun(Vector3(1, -0.7, -1)).light_energy = 0.3
	s.camera.position.y = 12
	s.camera.rotation.x = -0.3
	var pillar := s.mesh(s.box_mesh(Vector3(3, 6, 3)), Vector3(0, 3, -52))
	await s.settle()
	s.expect_drawn(pillar)
	# Only Forward+ counts what it draws for shadows.
	if RenderingServer.get_current_rendering_method() == "forward_plus":
		var shadows := Viewport.RENDER_INFO_TYPE_SHADOW
		s.expect(s.drawn_count(shadows) < s.twin.drawn_count(shadows), "A shadow is drawn in vain.")
	var lamp := OmniLight3D.new()
	lamp.shadow_enabled = true
	lamp.omni_attenuation = 0
	lamp.omni_range = 80
	s.add(lamp, Vector3(-2, 7, -58))
	await s.show_change("A lamp")
	lamp.free()
	for step in 10:
		s.camera.position.z -= 3
		await s.show_change("Coming closer")


func test_lamps_shadows(s: Stage) -> void:
	s.wall()
	s.mesh(s.box_mesh(Vector3(80, 20, 1)), Vector3(0, 2, -30)).material_override = StandardMaterial3D.new()
	var caster := s.crate(Vector3(4, 2, -20))
	var unlit := s.crate(Vector3(0, 2, -90))
	for lamp: Light3D in [OmniLight3D.new(), SpotLight3D.new()]:
		await s.settle()
		lamp.shadow_enabled = true
		lamp.set_param(Light3D.PARAM_ATTENUATION, 0)
		lamp.set_param(Light3D.PARAM_RANGE, 40)
		lamp.basis = Basis.looking_at(Vector3(1, 0, -1))
		s.add(lamp, Vector3(0, 2, -16))
		await s.show_change("A lamp")
		await s.frame()
		s.expect_hidden(caster)
		s.expect_hidden(unlit)
		s.expect(s.culler.get_counts().shadows_only == 1, "The caster does not cast.")
		caster.position.y += 1
		await s.show_change("Moving the caster")
		lamp.free()


func test_reflection_probes(s: Stage) -> void:
	s.wall()
	s.find_world_3d().environment = Environment.new()
	var mirror := StandardMaterial3D.new()
	mirror.metallic = 1
	mirror.roughness = 0
	s.mesh(SphereMesh.new(), Vector3(1, 2, -1.5)).material_override = mirror
	var reflected := s.mesh(s.box_mesh(Vector3(10, 10, 1)), Vector3(0, 2, 5))
	var within := s.crate(Vector3(0, 2, -14))
	var beyond := s.crate(Vector3(0, 2, -40))
	await s.settle()
	s.expect_hidden(within)
	var probe := ReflectionProbe.new()
	probe.update_mode = ReflectionProbe.UPDATE_ALWAYS
	probe.size = Vector3.ONE * 8
	probe.max_distance = 16
	s.add(probe, Vector3(0, 2, 0))
	await s.frame(4)
	s.expect_reason(within, "never_hidden", "ReflectionProbe")
	s.expect_hidden(beyond)
	s.expect_reason(reflected, "never_hidden", "ReflectionProbe")
	# Under Mesa's software OpenGL the mirror stays black, with or without the add-on.
	if RenderingServer.get_current_rendering_method() != "forward_plus":
		return
	var before := s.pictures[0].get_data()
	reflected.hide()
	await s.frame(3)
	s.expect(s.pictures[0].get_data() != before, "The probe shows nothing, and so tests nothing.")


func test_global_illumination(s: Stage) -> void:
	s.wall()
	var lit := s.crate()
	var shy := s.crate(Vector3(3, 2, -20))
	shy.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	var dynamic := s.crate(Vector3(-3, 2, -20))
	dynamic.gi_mode = GeometryInstance3D.GI_MODE_DYNAMIC
	await s.settle()
	s.expect_hidden(dynamic)
	s.add(VoxelGI.new())
	await s.frame()
	s.expect_reason(dynamic, "never_hidden", "VoxelGI")
	s.expect_drawn(dynamic)
	s.expect_hidden(lit)
	s.expect_hidden(shy)


func test_sdfgi(s: Stage) -> void:
	if RenderingServer.get_current_rendering_method() != "forward_plus":
		s.skipped = true
		return
	s.ground()
	s.wall()
	var glowing := StandardMaterial3D.new()
	glowing.emission_enabled = true
	glowing.emission = Color.RED
	glowing.emission_energy_multiplier = 16
	var lit := s.mesh(s.box_mesh(Vector3(5, 4, 2)), Vector3(0, 2, -14))
	lit.material_override = glowing
	var shy := s.crate()
	shy.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	await s.settle()
	var environment := Environment.new()
	environment.sdfgi_enabled = true
	environment.sdfgi_cascades = 1
	environment.sdfgi_min_cell_size = 0.4
	s.camera.environment = environment
	await s.frame(3)
	s.expect_hidden(lit)
	s.expect_reason(shy, "never_hidden", "SDFGI")
	var red := 0.0
	for x in s.size.x:
		red = maxf(red, s.pictures[0].get_pixel(x, 45).r - s.pictures[0].get_pixel(x, 45).g if absi(x - 64) > 28 else 0.0)
	s.expect(red > 0.02, "The hidden box lights nothing, and so tests nothing.")
