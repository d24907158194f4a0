## Plays each case on two stages at once, one of them culled, and compares their pictures in every
## frame. Arguments after -- are patterns such as "terrain/*" that choose cases. One that starts
## with ! leaves cases out.
extends Node

const Stage := preload("res://stage.gd")

var _stages: Array[Stage] = []
var _playing := 0
var _case := ""


func _ready() -> void:
	get_viewport().disable_3d = true
	var failed := 0
	var played := 0
	for file in DirAccess.get_files_at("res://cases"):
		if file.get_extension() != "gd":
			continue
		var suite: RefCounted = load("res://cases/" + file).new()
		for method in suite.get_method_list():
			_case = "%s/%s" % [file.get_basename(), method.name.trim_prefix("test_")]
			if method.name.begins_with("test_") and _is_chosen():
				played += 1
				failed += 0 if await _play(Callable(suite, method.name)) else 1
	print("%d of %d cases passed." % [played - failed, played])
	get_tree().quit(1 if failed or not played else 0)


func _is_chosen() -> bool:
	var chosen := true
	var patterns := OS.get_cmdline_user_args()
	for i in patterns.size():
		var negated := patterns[i].begins_with("!")
		if i == 0:
			chosen = negated
		if _case.match(patterns[i].trim_prefix("!")):
			chosen = not negated
	return chosen


func _play(case: Callable) -> bool:
	var start := Time.get_ticks_msec()
	await get_tree().process_frame
	_stages = [Stage.new(true), Stage.new(false)]
	_stages[0].twin = _stages[1]
	_stages[1].twin = _stages[0]
	_stages[0].name = _case
	_playing = 2
	for stage in _stages:
		add_child(stage)
		_play_on(case, stage)
	while _playing > 0:
		await get_tree().process_frame
		for stage in _stages:
			stage.take_pictures()
		_stages[0].compare()
		var building := _stages[0].is_building()
		for stage in _stages:
			stage.drawn.emit(building)

	var faults := _stages[0].faults
	var verdict := "FAILED" if faults else "skipped" if _stages[0].skipped else "ok"
	print("%s %s (%d frames, %d ms)" % [verdict, _case, _stages[0].frames, Time.get_ticks_msec() - start])
	for fault in faults.slice(0, 6):
		print("    ", fault)
	for stage in _stages:
		stage.free()
	get_tree().physics_interpolation = false
	return faults.is_empty()


func _play_on(case: Callable, stage: Stage) -> void:
	await case.call(stage)
	_playing -= 1
