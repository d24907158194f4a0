## Has Godot compile the scripts named after --. The project's settings say which warnings are errors.
extends SceneTree


func _initialize() -> void:
	var failed := false
	for path in OS.get_cmdline_user_args():
		var script: GDScript = load(path)
		failed = failed or not script or not script.can_instantiate()
	quit(1 if failed else 0)
