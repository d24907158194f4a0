## Houses along the road and the river, with their clutter. Each is a MeshInstance3D of its own.
extends Node3D

const Land := preload("res://land.gd")
const Models := preload("res://models.gd")
const PLASTERS: Array[Color] = [Color("f0e4c8"), Color("ecd2a2"), Color("f3efe4"), Color("e3bfa4")]
const TILES: Array[Color] = [Color("b5573a"), Color("9c4632"), Color("c4713f"), Color("6b6670")]
## The road runs this far east of the river.
const ROAD := 34.0

var _land: Land
## The squares of 2 m that a building stands on.
var _built: Dictionary[Vector2i, bool] = {}


func _init(land: Land) -> void:
	_land = land
	var houses: Array[ArrayMesh] = []
	for i in 12:
		var size := Vector3(randf_range(5.6, 7.4), 5.8 if i % 3 else 3.2, randf_range(7.5, 9.5))
		houses.append(Models.house(size, PLASTERS[i % 4], TILES[(i + (i >> 2)) % 4]))
	var clutter: Array[ArrayMesh] = [Models.barrel(), Models.barrel(), Models.boulder(Color("4c7a38"))]

	_build(Models.church(), _beside_river(ROAD + 16, -20), -PI / 2)
	for z in range(-420, 420, 12):
		for offset: float in [ROAD - 11, ROAD + 11, ROAD + 27, -25, -42]:
			var at := _beside_river(offset + randf_range(-1.5, 1.5), z + randf_range(-1, 1))
			if randf() > 0.25 + 0.75 * cos((z + 10) / 52.0) or not is_clear(at, 6):
				continue
			var heading := _heading(z) + (PI / 2 if offset < ROAD else -PI / 2)
			_build(houses[randi() % houses.size()], at, heading + randf_range(-0.1, 0.1))
			for i in 10:
				var near := at + Vector3.RIGHT.rotated(Vector3.UP, randf() * TAU) * randf_range(5.5, 7)
				put(clutter[randi() % clutter.size()], near, randf() * TAU)
	_add_fields()


## Whether no building stands within a distance of a point.
func is_clear(at: Vector3, distance: float) -> bool:
	for step: Vector2 in [Vector2.ZERO, Vector2.LEFT, Vector2.RIGHT, Vector2.UP, Vector2.DOWN]:
		if _square(Vector2(at.x, at.z) + step * distance) in _built:
			return false
	return true


func put(mesh: Mesh, at: Vector3, heading: float, size := 1.0) -> MeshInstance3D:
	var node := MeshInstance3D.new()
	node.mesh = mesh
	node.transform = Transform3D(Basis(Vector3.UP, heading).scaled(Vector3.ONE * size), _land.on_ground(at.x, at.z))
	add_child(node)
	return node


func _add_fields() -> void:
	var fence := Models.fence()
	var haystack := Models.haystack()
	var along := -440.0
	while along < 440:
		for offset: float in [ROAD - 4.5, ROAD + 4.5]:
			if is_clear(_beside_river(offset, along), 7):
				put(fence, _beside_river(offset, along), _heading(along))
		var in_field := _beside_river(randf_range(-60, 70), along)
		if randf() < 0.4 and absf(in_field.x - _land.river_x(along) - 12) > 32 and is_clear(in_field, 6):
			put(haystack, in_field, randf())
		along += 3 * cos(_heading(along))


func _build(mesh: Mesh, at: Vector3, heading: float) -> void:
	var node := put(mesh, at, heading)
	var bounds := mesh.get_aabb()
	for x in range(ceili(bounds.position.x + 1), ceili(bounds.end.x - 1)):
		for z in range(ceili(bounds.position.z + 1), ceili(bounds.end.z - 1)):
			var point := node.transform * Vector3(x, 0, z)
			_built[_square(Vector2(point.x, point.z))] = true


func _square(at: Vector2) -> Vector2i:
	return Vector2i((at / 2).floor())


func _beside_river(offset: float, z: float) -> Vector3:
	return Vector3(_land.river_x(z) + offset, 0, z)


func _heading(z: float) -> float:
	return atan(_land.river_x(z + 0.5) - _land.river_x(z - 0.5))
