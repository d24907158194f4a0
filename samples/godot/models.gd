## The sample's meshes. Each stands on its origin, and a building's door faces +Z.
extends RefCounted

const Carver := preload("res://carver.gd")
const TIMBER := Color("5b3f2c")
const STONE := Color("9a958c")
const GLASS := Color("2d3c4c")


static func house(size: Vector3, plaster: Color, tiles: Color) -> ArrayMesh:
	var carver := Carver.new()
	carver.box(Vector3.DOWN * 2, Vector3(size.x + 0.2, 2.7, size.z + 0.2), STONE)
	_gabled(carver, size, plaster, tiles)
	carver.box(Vector3(size.x / 5, size.y, -size.z / 5), Vector3(0.8, size.x * 0.6, 0.8), STONE.darkened(0.1))
	var shutters := Color.from_hsv(randf_range(0.3, 0.6), 0.45, 0.45)
	for side in 4:
		var turn := Basis(Vector3.UP, side * PI / 2)
		var across := Vector2(size.z, size.x) if side % 2 else Vector2(size.x, size.z)
		_timbers_and_windows(carver, turn, across, size.y, shutters)
	carver.box(Vector3(0, 0.1, size.z / 2), Vector3(1.3, 2.3, 0.36), TIMBER.lightened(0.12))
	carver.box(Vector3(0, size.y + 0.7, 0), Vector3(0.8, 1, size.z + 0.14), GLASS)
	return carver.finish()


static func church() -> ArrayMesh:
	var carver := Carver.new()
	var limestone := Color("e4dac4")
	_gabled(carver, Vector3(9, 7, 16), limestone, Color("5d6672"))
	carver.box(Vector3(0, -1, 8), Vector3(5, 20, 5), limestone)
	for height: float in [7, 13, 18.6]:
		carver.box(Vector3(0, height, 8), Vector3(5.4, 0.4, 5.4), STONE)
	carver.cone(Vector3(0, 19, 8), 11, 4, 0, 4, Color("4f8577"), PI / 4)
	carver.box(Vector3(0, 14.5, 8), Vector3(1.2, 2.8, 5.1), GLASS)
	carver.box(Vector3(0, 14.5, 8), Vector3(5.1, 2.8, 1.2), GLASS)
	carver.box(Vector3(0, 0, 10.5), Vector3(2, 3.4, 0.3), TIMBER)
	for z: float in [-5.5, -2, 1.5]:
		carver.box(Vector3(0, 2.2, z), Vector3(9.1, 3.4, 1.1), GLASS)
	return carver.finish()


static func conifer() -> ArrayMesh:
	var carver := Carver.new()
	carver.cone(Vector3.DOWN, 3, 0.3, 0.22, 3, TIMBER)
	for tier in 3:
		var needles := Color("2f5a3a").lightened(0.04 * tier)
		carver.cone(Vector3.UP * (1.6 + 2.5 * tier), 4.8 - 0.3 * tier, 2.7 - 0.65 * tier, 0, 6, needles, tier)
	return carver.finish()


static func broadleaf(leaves: Color) -> ArrayMesh:
	var carver := Carver.new()
	carver.cone(Vector3.DOWN, 5, 0.38, 0.2, 5, TIMBER)
	carver.lump(Vector3(0, 6, 0), 2.6, leaves)
	carver.lump(Vector3(1.7, 4.4, 0.6), 1.8, leaves.darkened(0.06))
	carver.lump(Vector3(-1.4, 4.6, -0.9), 1.9, leaves.darkened(0.1))
	return carver.finish()


static func boulder(colour := STONE) -> ArrayMesh:
	var carver := Carver.new()
	carver.lump(Vector3.UP * 0.2, 0.8, colour)
	carver.lump(Vector3(0.7, 0.1, 0.2), 0.5, colour.darkened(0.1))
	return carver.finish()


static func barrel() -> ArrayMesh:
	var carver := Carver.new()
	carver.cone(Vector3.ZERO, 0.55, 0.36, 0.46, 8, Color("8a6240"))
	carver.cone(Vector3.UP * 0.55, 0.55, 0.46, 0.36, 8, Color("96704a"))
	return carver.finish()


static func haystack() -> ArrayMesh:
	var carver := Carver.new()
	carver.cone(Vector3.DOWN * 0.2, 1.4, 1.2, 1.1, 7, Color("cfa950"))
	carver.cone(Vector3.UP * 1.2, 1.3, 1.1, 0, 7, Color("dcb95e"))
	return carver.finish()


## 3 m along Z.
static func fence() -> ArrayMesh:
	var carver := Carver.new()
	carver.box(Vector3.DOWN * 0.3, Vector3(0.16, 1.5, 0.16), Color("8a7050"))
	for height: float in [0.45, 0.9]:
		carver.box(Vector3.UP * height, Vector3(0.07, 0.13, 3.1), Color("a08662"))
	return carver.finish()


## Walls and a roof whose ridge runs along Z.
static func _gabled(carver: Carver, size: Vector3, walls: Color, tiles: Color) -> void:
	var half := size.x / 2
	var ridge := Vector3(0, size.y + half, 0)
	var gable := PackedVector3Array([Vector3(-half, -1, 0), Vector3(half, -1, 0), Vector3(half, size.y, 0), ridge, Vector3(-half, size.y, 0)])
	_extrude(carver, gable, size.z, walls)
	for side: int in [-1, 1]:
		var eaves := Vector3(side * (half + 0.6), size.y - 0.6, 0)
		for course in 5:
			var upper := ridge.lerp(eaves, course / 5.0)
			var lower := ridge.lerp(eaves, (course + 1) / 5.0)
			var slab := PackedVector3Array([upper, lower, lower + Vector3.UP * 0.36, upper + Vector3.UP * 0.22])
			_extrude(carver, slab, size.z + 1, tiles.darkened(randf() * 0.14))


static func _extrude(carver: Carver, outline: PackedVector3Array, length: float, colour: Color) -> void:
	var step := Transform3D(Basis(), Vector3.BACK * length / 2)
	carver.loft(step * outline, step.inverse() * outline, colour)


## `across` holds the wall's width, and the building's depth behind it.
static func _timbers_and_windows(carver: Carver, turn: Basis, across: Vector2, height: float, shutters: Color) -> void:
	var face := across.y / 2
	carver.box(turn * Vector3(across.x / 2, 0.7, face), Vector3(0.3, height - 0.8, 0.3), TIMBER, turn)
	var bays := int(across.x / 2.6)
	for storey in int(height / 2.8):
		var level := storey * 2.8
		carver.box(turn * Vector3(0, level + 2.75, face), Vector3(across.x, 0.22, 0.16), TIMBER, turn)
		for bay in bays:
			var x := ((bay + 0.5) / bays - 0.5) * across.x
			carver.box(turn * Vector3(x, level + 1.25, face), Vector3(1.5, 1.05, 0.1), shutters, turn)
			carver.box(turn * Vector3(x, level + 1.25, face), Vector3(0.75, 1.05, 0.16), GLASS, turn)
