## Prints a row of the table for each VIEW/METHOD that is named after --. See run.sh.
extends Node

const Hills := preload("res://hills.gd")
const SEED := 1
const PLACES := 5
const STEPS := 5
## The camera runs at 5 m/s and turns at 60 degrees a second, at 60 Hz.
const STEP_METRES := 5.0 / 60
const STEP_RADIANS := deg_to_rad(1)
## Long enough for the add-on to put away what is out of view.
const WARMING_FRAMES := 170
## Long enough for it to catch up with a jump, so that the steps are those of a steady run.
const FRAMES_AFTER_JUMP := 45

var _viewport := SubViewport.new()
var _camera := Camera3D.new()
var _hills := Hills.new(SEED)


func _ready() -> void:
	get_viewport().disable_3d = true
	_viewport.size = Vector2i(320, 180)
	_viewport.add_child(_hills)
	_viewport.add_child(_camera)
	add_child(_viewport)
	for row in OS.get_cmdline_user_args():
		await _measure(row.get_slice("/", 0), row.get_slice("/", 1))
	get_tree().quit()


func _measure(view: String, method: String) -> void:
	var random := RandomNumberGenerator.new()
	random.seed = SEED
	_jump(view, random)
	var culler := HulldownCuller3D.new()
	culler.enabled = method.begins_with("hulldown")
	culler.cull_instances = method == "hulldown-instances"
	if method == "hulldown-static":
		_hills.add_to_group("hulldown_static")
	_viewport.add_child(culler)
	await _warm_up(culler, WARMING_FRAMES)
	for i in 3:
		await _frame()
	if method == "godot":
		await _start_godots_own()

	var jumps := PackedFloat64Array()
	var frames := PackedFloat64Array()
	var objects := PackedFloat64Array()
	var primitives := PackedFloat64Array()
	var own := PackedFloat64Array()
	for place in PLACES if view == "ground" else 3:
		_jump(view, random)
		jumps.append(await _frame())
		await _warm_up(culler, FRAMES_AFTER_JUMP)
		for step in STEPS:
			_step(view)
			frames.append(await _frame())
			objects.append(_drawn(Viewport.RENDER_INFO_OBJECTS_IN_FRAME))
			primitives.append(_drawn(Viewport.RENDER_INFO_PRIMITIVES_IN_FRAME))
			var microseconds: float = culler.get_counts()["microseconds"]
			own.append(microseconds / 1000)
	print("| %s | %s | %d | %d | %.2f | %.2f | %.2f |" % [
		view, method, _mean(objects), _mean(primitives), _mean(frames), _mean(jumps), _mean(own)])
	culler.free()
	_hills.remove_from_group("hulldown_static")


func _jump(view: String, random: RandomNumberGenerator) -> void:
	# The lowest of a few points lies in a valley.
	var lowest := Vector3.INF
	for i in 6:
		var at := _hills.on_ground(random.randf_range(0.3, 0.7) * Hills.SIDE, random.randf_range(0.3, 0.7) * Hills.SIDE)
		lowest = at if at.y < lowest.y else lowest
	_camera.position = lowest + Vector3.UP * (1.7 if view == "ground" else 500.0)
	_camera.rotation = Vector3(0.0 if view == "ground" else -PI / 2, random.randf() * TAU, 0)


func _step(view: String) -> void:
	_camera.rotate_y(STEP_RADIANS)
	var ahead := _camera.position - _camera.basis.z * STEP_METRES
	if view == "ground":
		_camera.position = _hills.on_ground(ahead.x, ahead.z) + Vector3.UP * 1.7


## Nothing shows the viewport, so it is not drawn while it updates only when visible.
func _warm_up(culler: HulldownCuller3D, frames: int) -> void:
	_viewport.render_target_update_mode = SubViewport.UPDATE_WHEN_VISIBLE
	while culler.is_building():
		await _frame()
	for i in frames if culler.enabled else 0:
		await get_tree().process_frame
	_viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	await _frame()


## Godot builds its occluders on a thread, and culls nothing until then.
func _start_godots_own() -> void:
	var unculled := _drawn(Viewport.RENDER_INFO_OBJECTS_IN_FRAME)
	_hills.add_occluder()
	RenderingServer.viewport_set_occlusion_rays_per_thread(roundi(512.0 * 16 / OS.get_processor_count()))
	_viewport.use_occlusion_culling = true
	while _drawn(Viewport.RENDER_INFO_OBJECTS_IN_FRAME) == unculled:
		await _frame()


## Draws a frame, and gives the milliseconds of processor time that it took.
func _frame() -> float:
	var threads := _engine_threads()
	var before := _nanoseconds(threads)
	await get_tree().process_frame
	return (_nanoseconds(threads) - before) / 1e6


## The main thread and the workers, and not the software renderer's, which stand in for a GPU.
func _engine_threads() -> PackedStringArray:
	var threads := PackedStringArray()
	for id in DirAccess.get_directories_at("/proc/self/task"):
		var comm := FileAccess.open("/proc/self/task/%s/comm" % id, FileAccess.READ)
		if int(id) == OS.get_process_id() or (comm and comm.get_line().begins_with("WorkerThread")):
			threads.append(id)
	return threads


func _nanoseconds(threads: PackedStringArray) -> int:
	OS.delay_usec(1) # Linux adds up a thread's time when it sleeps.
	var total := 0
	for id in threads:
		var file := FileAccess.open("/proc/self/task/%s/schedstat" % id, FileAccess.READ)
		total += int(file.get_line().get_slice(" ", 0))
	return total


## For the camera and for the shadows.
func _drawn(what: Viewport.RenderInfo) -> int:
	return (_viewport.get_render_info(Viewport.RENDER_INFO_TYPE_VISIBLE, what)
			+ _viewport.get_render_info(Viewport.RENDER_INFO_TYPE_SHADOW, what))


func _mean(values: PackedFloat64Array) -> float:
	var sum := 0.0
	for value in values:
		sum += value
	return sum / values.size()
