## Prints a row of the table for each VIEW/METHOD that is named after --. See run.sh.
## The methods take turns at each place, so that a busy machine slows them alike.
extends Node

const Hills := preload("res://hills.gd")
const SEED := 1
const PLACES: Dictionary[String, int] = {"ground": 5, "air": 3}
## In the air the add-on rests, and tries again once in this many frames.
const STEPS: Dictionary[String, int] = {"ground": 5, "air": 15}
## The camera runs at 5 m/s and turns at 60 degrees a second, at 60 Hz.
const STEP_METRES := 5.0 / 60
const STEP_RADIANS := deg_to_rad(1)
## Long enough for the add-on to catch up with a jump, so that the steps are those of a steady run.
const FRAMES_AFTER_JUMP := 100


class Row:
	var method: String
	var objects := PackedFloat64Array()
	var primitives := PackedFloat64Array()
	var frames := PackedFloat64Array()
	var jumps := PackedFloat64Array()
	var own := PackedFloat64Array()


var _plain := SubViewport.new()
## Godot's own culling may crash each time that it starts, so it keeps a viewport to itself.
var _godots := SubViewport.new()
var _viewport := _plain
var _camera := Camera3D.new()
var _hills := Hills.new(SEED)
var _culler := HulldownCuller3D.new()


func _ready() -> void:
	get_viewport().disable_3d = true
	for viewport: SubViewport in [_plain, _godots]:
		viewport.size = Vector2i(320, 180)
		add_child(viewport)
	_viewport.add_child(_camera)
	add_child(_hills)
	add_child(_culler)
	for view in PLACES:
		var rows: Array[Row] = []
		for argument in OS.get_cmdline_user_args():
			if argument.get_slice("/", 0) == view:
				rows.append(Row.new())
				rows[-1].method = argument.get_slice("/", 1)
		await _compare(view, rows)
	get_tree().quit()


func _compare(view: String, rows: Array[Row]) -> void:
	var random := RandomNumberGenerator.new()
	random.seed = SEED
	var from := _place(view, random)
	for row in rows:
		# The first frames compile shaders and grow the renderer's buffers.
		_camera.transform = from
		await _use(row.method)
		await _warm_up()
	for place in PLACES[view]:
		var to := _place(view, random)
		for row in rows:
			await _measure(view, row, from, to)
		from = to
	for row in rows:
		print("| %s | %s | %d | %d | %.2f | %.2f | %.2f |" % [view, row.method, _mean(row.objects),
				_mean(row.primitives), _mean(row.frames), _mean(row.jumps), _mean(row.own)])


func _measure(view: String, row: Row, from: Transform3D, to: Transform3D) -> void:
	_camera.transform = from
	await _use(row.method)
	await _warm_up()
	_camera.transform = to
	row.jumps.append(await _frame())
	await _warm_up()
	for step in STEPS[view]:
		_step(view)
		row.frames.append(await _frame())
		row.objects.append(_drawn(Viewport.RENDER_INFO_OBJECTS_IN_FRAME))
		row.primitives.append(_drawn(Viewport.RENDER_INFO_PRIMITIVES_IN_FRAME))
		var microseconds: float = _culler.get_counts()["microseconds"]
		row.own.append(microseconds / 1000)


func _use(method: String) -> void:
	var hinted := method == "hulldown-static"
	if hinted != _hills.is_in_group("hulldown_static"):
		(_hills.add_to_group if hinted else _hills.remove_from_group).call("hulldown_static")
		# It reads the whole scene afresh when it comes back to the tree.
		remove_child(_culler)
		add_child(_culler)
	_culler.enabled = method.begins_with("hulldown")
	_culler.cull_instances = method == "hulldown-instances"
	_viewport.render_target_update_mode = SubViewport.UPDATE_DISABLED
	_viewport = _godots if method == "godot" else _plain
	_camera.reparent(_viewport)
	if method == "godot" and not _viewport.use_occlusion_culling:
		await _start_godots_own()


func _place(view: String, random: RandomNumberGenerator) -> Transform3D:
	# The lowest of a few points lies in a valley.
	var lowest := Vector3.INF
	for i in 6:
		var at := _hills.on_ground(random.randf_range(0.3, 0.7) * Hills.SIDE, random.randf_range(0.3, 0.7) * Hills.SIDE)
		lowest = at if at.y < lowest.y else lowest
	var angles := Vector3(0.0 if view == "ground" else -PI / 2, random.randf() * TAU, 0)
	return Transform3D(Basis.from_euler(angles), lowest + Vector3.UP * (1.7 if view == "ground" else 500.0))


func _step(view: String) -> void:
	_camera.rotate_y(STEP_RADIANS)
	var ahead := _camera.position - _camera.basis.z * STEP_METRES
	if view == "ground":
		_camera.position = _hills.on_ground(ahead.x, ahead.z) + Vector3.UP * 1.7


## Nothing shows the viewport, so it is not drawn while it updates only when visible.
func _warm_up() -> void:
	_viewport.render_target_update_mode = SubViewport.UPDATE_WHEN_VISIBLE
	while _culler.is_building():
		await _frame()
	for i in FRAMES_AFTER_JUMP:
		await get_tree().process_frame
	_viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	await _frame()


## Godot builds its occluders on a thread, and culls nothing until then.
func _start_godots_own() -> void:
	_viewport.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	await _frame()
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
