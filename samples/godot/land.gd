## A river between mountains. The valley runs along Z, and its floor is at a height of about 2.
extends Node3D

const HALF_SIDE := 768.0
const CELL := 4.0
const CELLS := 384
const CHUNK_CELLS := 32

var _heights := PackedFloat32Array()
var _ridges := FastNoiseLite.new()
var _patches := FastNoiseLite.new()


func _init() -> void:
	_ridges.frequency = 1.0 / 620
	_ridges.fractal_type = FastNoiseLite.FRACTAL_RIDGED
	_ridges.fractal_gain = 0.42
	_patches.frequency = 1.0 / 110
	_patches.fractal_octaves = 3
	for row in CELLS + 1:
		for column in CELLS + 1:
			_heights.append(_shape(column * CELL - HALF_SIDE, row * CELL - HALF_SIDE))

	var material := StandardMaterial3D.new()
	material.vertex_color_use_as_albedo = true
	material.vertex_color_is_srgb = true
	material.metallic_specular = 0
	for row in range(0, CELLS, CHUNK_CELLS):
		for column in range(0, CELLS, CHUNK_CELLS):
			_add(_chunk(column, row), material)

	var water := StandardMaterial3D.new()
	water.albedo_color = Color("2f6a86")
	water.roughness = 0.18
	var plane := PlaneMesh.new()
	plane.size = Vector2(300, 2 * HALF_SIDE)
	_add(plane, water)


func river_x(z: float) -> float:
	return 46 * sin(z / 95) + 70 * sin(z / 260 - 0.4)


## Where the walk begins: on the bank, across the river from the church.
func start() -> Vector3:
	return on_ground(river_x(68) - 15, 68)


## From -1 to 1, in patches of about 100 m.
func patchiness(x: float, z: float) -> float:
	return _patches.get_noise_2d(x, z)


## The point of the drawn ground above or below x and z.
func on_ground(x: float, z: float) -> Vector3:
	var grid := ((Vector2(x, z) + Vector2.ONE * HALF_SIDE) / CELL).clampf(0, CELLS - 0.001)
	var within := grid - grid.floor()
	var first := int(grid.y) * (CELLS + 1) + int(grid.x)
	var middle := _heights[first + 1] if within.x > within.y else _heights[first + CELLS + 1]
	var y := _heights[first] + (middle - _heights[first]) * maxf(within.x, within.y)
	return Vector3(x, y + (_heights[first + CELLS + 2] - middle) * minf(within.x, within.y), z)


func normal(x: float, z: float) -> Vector3:
	return Vector3(on_ground(x - CELL, z).y - on_ground(x + CELL, z).y, 2 * CELL,
			on_ground(x, z - CELL).y - on_ground(x, z + CELL).y).normalized()


func _shape(x: float, z: float) -> float:
	var from_river := absf(x - river_x(z))
	var ridge := 0.5 + 0.5 * _ridges.get_noise_2d(x, z)
	var floor_height := lerpf(-2, 2, smoothstep(5, 15, from_river))
	var hills := smoothstep(55, 190, from_river) * (46 + 34 * patchiness(0.6 * x, 0.6 * z))
	var mountains := smoothstep(150, 560, maxf(from_river, absf(z) - 260)) * 250 * ridge * ridge
	return floor_height + hills + mountains


func _colour(at: Vector3, facing: Vector3) -> Color:
	var grain := patchiness(5 * at.x, 5 * at.z)
	var colour := Color("55803a").lerp(Color("93a548"), 0.45 + 0.7 * patchiness(at.x, at.z) + 0.25 * grain)
	var from_road := absf(at.x - river_x(at.z) - 34)
	colour = colour.lerp(Color("b59d72"), 1 - smoothstep(1.5, 4.5, from_road))
	colour = colour.lerp(Color("b8ab84"), 1 - smoothstep(0.2, 1.4, at.y))
	var bare := maxf(1 - smoothstep(0.66, 0.78, facing.y), smoothstep(115, 150, at.y + 25 * grain))
	colour = colour.lerp(Color("77736f").lightened(0.15 * grain), bare)
	return colour.lerp(Color("f2f4f8"), smoothstep(175, 190, at.y + 30 * grain + 60 * (facing.y - 0.7)))


func _chunk(first_column: int, first_row: int) -> ArrayMesh:
	var tool := SurfaceTool.new()
	tool.begin(Mesh.PRIMITIVE_TRIANGLES)
	for row in CHUNK_CELLS + 1:
		for column in CHUNK_CELLS + 1:
			var grid := Vector2i(first_column + column, first_row + row)
			var at := Vector3(grid.x * CELL - HALF_SIDE, _heights[grid.y * (CELLS + 1) + grid.x], grid.y * CELL - HALF_SIDE)
			var facing := normal(at.x, at.z)
			tool.set_normal(facing)
			tool.set_color(_colour(at, facing))
			tool.add_vertex(at)
			if row < CHUNK_CELLS and column < CHUNK_CELLS:
				for step: int in [0, 1, CHUNK_CELLS + 2, 0, CHUNK_CELLS + 2, CHUNK_CELLS + 1]:
					tool.add_index(row * (CHUNK_CELLS + 1) + column + step)
	return tool.commit()


func _add(mesh: Mesh, material: Material) -> void:
	var node := MeshInstance3D.new()
	node.mesh = mesh
	node.material_override = material
	add_child(node)
