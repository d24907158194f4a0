## 2 km of hills as 64 meshes, with 20,000 props, 200,000 trees in 256 MultiMeshes, and sun shadows.
extends Node3D

const SIDE := 2048.0
const CELLS := 256
const CHUNK_CELLS := 32
const CELL := SIDE / CELLS
const PROPS := 20000
const TREES := 200000
const WOODS_PER_SIDE := 16

var _heights := PackedFloat32Array()
var _random := RandomNumberGenerator.new()
var _material := StandardMaterial3D.new()
var _occluder: ArrayOccluder3D


func _init(scene_seed: int) -> void:
	_random.seed = scene_seed
	var noise := FastNoiseLite.new()
	noise.seed = scene_seed
	noise.frequency = 1.0 / 600
	noise.fractal_octaves = 4
	for row in CELLS + 1:
		for column in CELLS + 1:
			_heights.append(90 * noise.get_noise_2d(column * CELL, row * CELL))
	for row in range(0, CELLS, CHUNK_CELLS):
		for column in range(0, CELLS, CHUNK_CELLS):
			var mesh := ArrayMesh.new()
			mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, _ground(column, row, CHUNK_CELLS))
			mesh.surface_set_material(0, _material)
			_add_mesh(mesh, Transform3D())
	_add_props()
	_add_woods()
	var sun := DirectionalLight3D.new()
	sun.shadow_enabled = true
	sun.rotation_degrees = Vector3(-40, 30, 0)
	add_child(sun)


## The point of the drawn ground above or below x and z.
func on_ground(x: float, z: float) -> Vector3:
	var cell := Vector2i(mini(int(x / CELL), CELLS - 1), mini(int(z / CELL), CELLS - 1))
	var within := Vector2(x, z) / CELL - Vector2(cell)
	var first := cell.y * (CELLS + 1) + cell.x
	var middle := _heights[first + 1] if within.x > within.y else _heights[first + CELLS + 1]
	var y := _heights[first] + (middle - _heights[first]) * maxf(within.x, within.y)
	return Vector3(x, y + (_heights[first + CELLS + 2] - middle) * minf(within.x, within.y), z)


## The exact ground, for Godot's own culling. It is no node, so the add-on does not hide with it.
func add_occluder() -> void:
	var arrays := _ground(0, 0, CELLS)
	var vertices: PackedVector3Array = arrays[Mesh.ARRAY_VERTEX]
	var indices: PackedInt32Array = arrays[Mesh.ARRAY_INDEX]
	_occluder = ArrayOccluder3D.new()
	_occluder.set_arrays(vertices, indices)
	var instance := RenderingServer.instance_create2(_occluder.get_rid(), get_world_3d().scenario)
	tree_exiting.connect(RenderingServer.free_rid.bind(instance))


func _ground(first_column: int, first_row: int, cells: int) -> Array:
	var vertices := PackedVector3Array()
	var indices := PackedInt32Array()
	for row in range(first_row, first_row + cells + 1):
		for column in range(first_column, first_column + cells + 1):
			var at := vertices.size()
			vertices.append(Vector3(column * CELL, _heights[row * (CELLS + 1) + column], row * CELL))
			if row < first_row + cells and column < first_column + cells:
				indices.append_array([at, at + 1, at + cells + 2, at, at + cells + 2, at + cells + 1])
	var arrays := []
	arrays.resize(Mesh.ARRAY_MAX)
	arrays[Mesh.ARRAY_VERTEX] = vertices
	arrays[Mesh.ARRAY_INDEX] = indices
	return arrays


func _add_mesh(mesh: Mesh, place: Transform3D) -> void:
	var node := MeshInstance3D.new()
	node.mesh = mesh
	node.transform = place
	add_child(node)


func _add_props() -> void:
	var meshes: Array[BoxMesh] = []
	for i in 16:
		var mesh := BoxMesh.new()
		mesh.size = Vector3.ONE + 3 * Vector3(_random.randf(), _random.randf(), _random.randf())
		mesh.material = _material
		meshes.append(mesh)
	for i in PROPS:
		var mesh := meshes[i % meshes.size()]
		var at := on_ground(_random.randf() * SIDE, _random.randf() * SIDE)
		at.y += 0.4 * mesh.size.y
		_add_mesh(mesh, Transform3D(Basis(Vector3.UP, _random.randf() * TAU), at))


func _add_woods() -> void:
	var tree := CylinderMesh.new()
	tree.top_radius = 0
	tree.bottom_radius = 1.5
	tree.height = 6
	tree.radial_segments = 4
	tree.rings = 0
	tree.cap_top = false
	tree.cap_bottom = false
	tree.material = _material
	var woods := WOODS_PER_SIDE * WOODS_PER_SIDE
	for wood in woods:
		var corner := Vector2(wood % WOODS_PER_SIDE, floorf(float(wood) / WOODS_PER_SIDE))
		var instances := MultiMesh.new()
		instances.transform_format = MultiMesh.TRANSFORM_3D
		instances.mesh = tree
		instances.instance_count = roundi(float(TREES) / woods)
		for i in instances.instance_count:
			var at := (corner + Vector2(_random.randf(), _random.randf())) * SIDE / WOODS_PER_SIDE
			var centre := on_ground(at.x, at.y) + Vector3.UP * tree.height / 2
			instances.set_instance_transform(i, Transform3D(Basis(), centre))
		var node := MultiMeshInstance3D.new()
		node.multimesh = instances
		add_child(node)
