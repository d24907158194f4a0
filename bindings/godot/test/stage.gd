## A small world of its own. The camera stands 2 m up at the origin, and looks along -Z.
extends SubViewport

## A frame has been drawn on both stages.
signal drawn(building: bool)

const MOST_FRAMES_TO_SETTLE := 20000

var culls: bool
var twin: SubViewport
var world := Node3D.new()
var camera := Camera3D.new()
var culler := HulldownCuller3D.new()
var viewports: Array[SubViewport] = [self]
var pictures: Array[Image] = []
var faults := PackedStringArray()
var frames := 0
var differing_frames := 0
var may_differ := false
var skipped := false

var _picture_before := PackedByteArray()
var _colours := 0


func _init(culled: bool) -> void:
	culls = culled
	own_world_3d = true
	size = Vector2i(128, 72)
	positional_shadow_atlas_size = 256
	render_target_update_mode = UPDATE_ALWAYS
	culler.enabled = culls
	camera.position.y = 2
	camera.fov = 60
	add_child(world)
	world.add_child(camera)
	add_child(culler)


# Things to put on it.


func add(node: Node3D, at := Vector3.ZERO) -> Node3D:
	node.position = at
	world.add_child(node)
	return node


## An unlit material, in a colour that no other has.
func paint() -> StandardMaterial3D:
	_colours += 1
	var material := StandardMaterial3D.new()
	material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
	material.albedo_color = Color.from_hsv(fmod(_colours * 0.382, 1), 0.8, 1)
	return material


func shader(code: String) -> ShaderMaterial:
	var material := ShaderMaterial.new()
	material.shader = Shader.new()
	material.shader.code = "shader_type spatial;\n" + code
	return material


func box_mesh(box_size := Vector3.ONE) -> BoxMesh:
	var made := BoxMesh.new()
	made.size = box_size
	made.material = paint()
	return made


func mesh(resource: Mesh, at := Vector3.ZERO) -> MeshInstance3D:
	var node := MeshInstance3D.new()
	node.mesh = resource
	return add(node, at)


## It hides what is within 8 m of the camera's axis at z = -20.
func wall(at := Vector3(0, 2, -10)) -> MeshInstance3D:
	return mesh(box_mesh(Vector3(8, 8, 0.5)), at)


func crate(at := Vector3(0, 2, -20)) -> MeshInstance3D:
	return mesh(box_mesh(Vector3.ONE * 2), at)


## Enough nodes out of view that those on stage are seldom read in their turn.
func crowd() -> void:
	var shared := box_mesh()
	for i in 700:
		mesh(shared, Vector3(i % 30 * 2, 0, 50 + i / 30.0))


## Lit, to show shadows.
func ground() -> MeshInstance3D:
	var plane := PlaneMesh.new()
	plane.size = Vector2(200, 200)
	plane.material = StandardMaterial3D.new()
	return mesh(plane)


func sun(toward: Vector3) -> DirectionalLight3D:
	var light := DirectionalLight3D.new()
	light.shadow_enabled = true
	light.directional_shadow_max_distance = 40
	light.basis = Basis.looking_at(toward)
	return add(light)


## Another viewport on the same world, whose pictures are compared too.
func second_camera(at: Vector3, looking_at: Vector3) -> Camera3D:
	var viewport := SubViewport.new()
	viewport.size = size
	viewport.render_target_update_mode = UPDATE_ALWAYS
	var other := Camera3D.new()
	other.transform = Transform3D(Basis.looking_at(looking_at - at), at)
	viewport.add_child(other)
	add_child(viewport)
	viewports.append(viewport)
	return other


# Letting frames be drawn.


func frame(count := 1) -> void:
	for i in count:
		await drawn


## Draws until the culler has nothing left to do.
func settle() -> void:
	var quiet := 0
	for i in MOST_FRAMES_TO_SETTLE:
		quiet = 0 if await drawn else quiet + 1
		if quiet == 2:
			return
		if culls and i > 12:
			OS.delay_msec(5)
	expect(false, "The culler never settled.")


## Draws the one frame after a change, which must show in the picture.
func show_change(what: String) -> void:
	await drawn
	expect(twin._picture_before != twin._picture_bytes(), what + " changed nothing, and so tests nothing.")


# Checks. Those on the plain stage count for nothing.


func expect(condition: bool, fault: String) -> void:
	if condition:
		return
	if faults.is_empty():
		_save_pictures()
	faults.append("frame %d: %s" % [frames, fault])


func expect_hidden(node: Node3D, when := "") -> void:
	if culls:
		expect(culler.is_hidden(node), "A node is drawn %s. %s" % [when, culler.get_status()])
		expect(drawn_count() < twin.drawn_count(), "Godot draws no fewer objects %s." % when)


func expect_drawn(node: Node3D, when := "") -> void:
	expect(not culler.is_hidden(node), "A node is hidden %s." % when)


## `key` is never_hidden or hides_nothing. Empty `words` mean that there must be no reason.
func expect_reason(node: Node3D, key: String, words: String) -> void:
	var reason := ""
	for entry: Dictionary in culler.get_left_alone():
		if entry.node == node:
			reason = entry[key]
	expect(words in reason if words else reason.is_empty(), '%s is "%s", for "%s".' % [key, reason, words])


func drawn_count(pass_type := RENDER_INFO_TYPE_VISIBLE, what := RENDER_INFO_OBJECTS_IN_FRAME) -> int:
	return get_render_info(pass_type, what)


# For main.gd.


func is_building() -> bool:
	return is_instance_valid(culler) and culler.is_building()


func take_pictures() -> void:
	frames += 1
	_picture_before = _picture_bytes()
	pictures.clear()
	for viewport in viewports:
		pictures.append(viewport.get_texture().get_image())


func compare() -> void:
	if _picture_bytes() != twin._picture_bytes():
		differing_frames += 1
		expect(may_differ, "The pictures differ.")


## Saves both stages' pictures of the first fault.
func _save_pictures() -> void:
	var folder := OS.get_environment("HULLDOWN_PICTURES")
	for i in pictures.size() if folder and culls else 0:
		pictures[i].save_png("%s/%s-%d-culled.png" % [folder, name, i])
		twin.pictures[i].save_png("%s/%s-%d-plain.png" % [folder, name, i])


func _picture_bytes() -> PackedByteArray:
	var bytes := PackedByteArray()
	for picture in pictures:
		bytes.append_array(picture.get_data())
	return bytes
