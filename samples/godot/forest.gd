## Trees in a MultiMesh for each patch of ground and each kind, and boulders among them.
extends Node3D

const Land := preload("res://land.gd")
const Models := preload("res://models.gd")
const Village := preload("res://village.gd")
const PATCH := 64
const TRIES_PER_PATCH := 110
const TREE_LINE := 135.0


func _init(land: Land, village: Village) -> void:
	var kinds: Array[ArrayMesh] = [Models.conifer(), Models.broadleaf(Color("5f9440")), Models.broadleaf(Color("d19a3a"))]
	var boulder := Models.boulder()
	for z in range(-Land.HALF_SIDE, Land.HALF_SIDE, PATCH):
		for x in range(-Land.HALF_SIDE, Land.HALF_SIDE, PATCH):
			var places: Array[PackedVector3Array] = [[], [], []]
			for i in TRIES_PER_PATCH:
				var at := land.on_ground(x + randf() * PATCH, z + randf() * PATCH)
				var from_river := at.x - land.river_x(at.z)
				if at.y < 1 or absf(from_river - Village.ROAD) < 8 or not village.is_clear(at, 4):
					continue
				if at.distance_to(land.start()) < 32:
					continue
				var density := smoothstep(60, 110, absf(from_river)) * smoothstep(-0.4, -0.1, land.patchiness(at.z, at.x))
				if i < 10:
					village.put(boulder, at, randf() * TAU, randf_range(0.5, 1 + at.y / 60))
				elif randf() < density + 0.1 and at.y < TREE_LINE * randf_range(0.8, 1):
					places[0 if at.y > randf_range(0, 40) else 1 if randf() < 0.75 else 2].append(at)
			for kind in kinds.size():
				_plant(kinds[kind], places[kind])


func _plant(mesh: Mesh, places: PackedVector3Array) -> void:
	if places.is_empty():
		return
	var trees := MultiMesh.new()
	trees.transform_format = MultiMesh.TRANSFORM_3D
	trees.use_colors = true
	trees.mesh = mesh
	trees.instance_count = places.size()
	for i in places.size():
		var size := Vector3(1, randf_range(0.9, 1.2), 1) * randf_range(0.75, 1.3)
		trees.set_instance_transform(i, Transform3D(Basis(Vector3.UP, randf() * TAU).scaled(size), places[i]))
		trees.set_instance_color(i, Color(randf_range(0.85, 1.2), randf_range(0.9, 1.1), randf_range(0.8, 1)))
	var node := MultiMeshInstance3D.new()
	node.multimesh = trees
	add_child(node)
