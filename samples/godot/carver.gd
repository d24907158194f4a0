## Builds a flat-shaded mesh out of convex pieces, each in one colour.
extends RefCounted

static var _material: StandardMaterial3D

var _tool := SurfaceTool.new()


func _init() -> void:
	_tool.begin(Mesh.PRIMITIVE_TRIANGLES)
	if not _material:
		_material = StandardMaterial3D.new()
		_material.vertex_color_use_as_albedo = true
		_material.vertex_color_is_srgb = true
		_material.metallic_specular = 0.1


func finish() -> ArrayMesh:
	_tool.set_material(_material)
	_tool.index()
	return _tool.commit()


## Joins two outlines that have as many corners, and closes both ends.
func loft(first: PackedVector3Array, second: PackedVector3Array, colour: Color) -> void:
	var inside := Vector3.ZERO
	for corner in first + second:
		inside += corner / (2 * first.size())
	for i in first.size():
		var next := (i + 1) % first.size()
		_triangle(first[i], first[next], second[next], inside, colour)
		_triangle(first[i], second[next], second[i], inside, colour)
		_triangle(first[0], first[i], first[next], inside, colour)
		_triangle(second[0], second[i], second[next], inside, colour)


## `base` is the middle of its underside.
func box(base: Vector3, size: Vector3, colour: Color, turn := Basis()) -> void:
	var outline := PackedVector3Array([Vector3(-1, 0, -1), Vector3(1, 0, -1), Vector3(1, 0, 1), Vector3(-1, 0, 1)])
	var lower := Transform3D(turn.scaled_local(size / 2), base) * outline
	loft(lower, Transform3D(Basis(), turn.y * size.y) * lower, colour)


func cone(base: Vector3, height: float, lower: float, upper: float, sides: int, colour: Color, turn := 0.0) -> void:
	loft(_ring(base, lower, sides, turn), _ring(base + Vector3.UP * height, upper, sides, turn), colour)


## A rough ball.
func lump(centre: Vector3, radius: float, colour: Color) -> void:
	var turn := randf() * TAU
	cone(centre + Vector3.DOWN * radius * 0.8, radius * 0.55, radius * 0.5, radius, 6, colour.darkened(0.15), turn)
	cone(centre + Vector3.DOWN * radius * 0.25, radius * 0.65, radius, radius * 0.88, 6, colour, turn)
	cone(centre + Vector3.UP * radius * 0.4, radius * 0.45, radius * 0.88, radius * 0.35, 6, colour.lightened(0.06), turn)


func _ring(centre: Vector3, radius: float, sides: int, turn: float) -> PackedVector3Array:
	var corners := PackedVector3Array()
	for i in sides:
		corners.append(centre + Vector3.RIGHT.rotated(Vector3.UP, turn + TAU * i / sides) * radius)
	return corners


## Godot's fronts run clockwise.
func _triangle(a: Vector3, b: Vector3, c: Vector3, inside: Vector3, colour: Color) -> void:
	var normal := (c - a).cross(b - a)
	if normal.is_zero_approx():
		return
	var outward := normal.dot(a - inside) > 0
	_tool.set_color(colour)
	_tool.set_normal(normal.normalized() * (1 if outward else -1))
	for corner: Vector3 in [a, b, c] if outward else [a, c, b]:
		_tool.add_vertex(corner)
