## Walks with W, A, S and D, rises and sinks with E and Q, and looks round while the mouse drags.
extends Camera3D

const Land := preload("res://land.gd")
const Village := preload("res://village.gd")
const EYE_HEIGHT := 1.7
const METRES_PER_SECOND := 6.0
const RADIANS_PER_PIXEL := 0.004

var _land: Land
var _village: Village
var _height := EYE_HEIGHT


func start(land: Land, village: Village) -> void:
	_land = land
	_village = village
	position = land.start() + Vector3.UP * _height
	look_at(Vector3(land.river_x(-20) + 40, 15, -20))


func _process(delta: float) -> void:
	var speed := METRES_PER_SECOND * (1 + _height / 10) * (5 if Input.is_key_pressed(KEY_SHIFT) else 1)
	var step := Vector3(_axis(KEY_A, KEY_D), 0, _axis(KEY_W, KEY_S)).normalized().rotated(Vector3.UP, rotation.y)
	var next := (position + step * speed * delta).clampf(-Land.HALF_SIDE, Land.HALF_SIDE)
	_height = clampf(_height + _axis(KEY_Q, KEY_E) * speed * delta, EYE_HEIGHT, 600)
	if _height < 12 and not _village.is_clear(next, 1) and _village.is_clear(position, 1):
		next = position
	position = Vector3(next.x, maxf(_land.on_ground(next.x, next.z).y, 0) + _height, next.z)


func _unhandled_input(event: InputEvent) -> void:
	var motion := event as InputEventMouseMotion
	if motion and motion.button_mask:
		rotation.y -= motion.relative.x * RADIANS_PER_PIXEL
		rotation.x = clampf(rotation.x - motion.relative.y * RADIANS_PER_PIXEL, -1.5, 1.5)


func _axis(less: Key, more: Key) -> float:
	return float(Input.is_physical_key_pressed(more)) - float(Input.is_physical_key_pressed(less))
