## Has the part of Terrain3D's interface that the add-on reads, and draws its regions as that does
## when it is close: a hole takes out the cells round its vertex.
extends Node3D

const HOLE := 1 << 2


class Region:
	var heights: Image
	var control: Image

	func get_height_map() -> Image:
		return heights

	func get_control_map() -> Image:
		return control


class Data:
	signal region_map_changed
	signal height_maps_changed
	signal control_maps_changed
	signal maps_edited(edited_area: AABB)

	var regions: Dictionary[Vector2i, Region] = {}

	func get_region_locations() -> Array[Vector2i]:
		return regions.keys()

	func get_region(location: Vector2i) -> Region:
		return regions[location]


class TerrainMaterial:
	var world_background := 0
	var shader_override_enabled := false


var data := Data.new()
var material := TerrainMaterial.new()
var region_size := 64
var vertex_spacing := 1.0
var mesh_size := 48
var mesh_lods := 7
var render_layers := 1
var cast_shadows := 1
var target: Node3D


func get_mesh_lods() -> int:
	return mesh_lods


func get_clipmap_target_position() -> Vector3:
	return target.global_position


func add_region(location: Vector2i) -> void:
	var region := Region.new()
	region.heights = Image.create_empty(region_size, region_size, false, Image.FORMAT_RF)
	region.control = Image.create_empty(region_size, region_size, false, Image.FORMAT_RF)
	data.regions[location] = region


## Gives NAN for a hole, or outside the regions.
func height_at(x: int, z: int) -> float:
	var region := _region_at(x, z)
	var at := Vector2i(posmod(x, region_size), posmod(z, region_size))
	if not region or region.control.get_data().decode_u32(4 * (at.y * region_size + at.x)) & HOLE:
		return NAN
	return region.heights.get_pixelv(at).r


func set_height(x: int, z: int, height: float) -> void:
	_region_at(x, z).heights.set_pixel(posmod(x, region_size), posmod(z, region_size), Color(height, 0, 0))


func set_hole(x: int, z: int) -> void:
	var control := _region_at(x, z).control
	var bytes := control.get_data()
	bytes.encode_u32(4 * (posmod(z, region_size) * region_size + posmod(x, region_size)), HOLE)
	control.set_data(region_size, region_size, false, Image.FORMAT_RF, bytes)


func _region_at(x: int, z: int) -> Region:
	return data.regions.get(Vector2i((Vector2(x, z) / region_size).floor()))
