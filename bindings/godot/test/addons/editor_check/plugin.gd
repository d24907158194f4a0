## Checks the icon, the help, a warning and the frozen view, when the editor is given -- check.
@tool
extends EditorPlugin

var _failed := false


func _ready() -> void:
	if "check" in OS.get_cmdline_user_args():
		_check()


func _check() -> void:
	await _until("The editor did not start.", func() -> bool:
		return not EditorInterface.get_resource_filesystem().is_scanning())
	EditorInterface.open_scene_from_path("res://addons/editor_check/scene.tscn")
	await _until("The scene did not open.", func() -> bool: return EditorInterface.get_edited_scene_root() != null)
	var scene := EditorInterface.get_edited_scene_root()
	var culler: HulldownCuller3D = scene.get_node("Culler")
	var crate := scene.get_node("Crate")

	await _until("The node has no icon of its own.", func() -> bool:
		return _item(culler) != null and _item(culler).get_icon(0).resource_path.ends_with("hulldown/icon.svg"))
	await _until("A sound node has a warning.", func() -> bool: return "does not lead" not in _tooltips(culler))
	culler.terrain = ^"Nowhere"
	await _until("A wrong path gives no warning.", func() -> bool: return "does not lead" in _tooltips(culler))
	culler.terrain = ^""

	await _until("The editor culls unasked.", func() -> bool: return not culler.is_hidden(crate))
	culler.frozen = true
	await _until("The frozen view hides nothing.", func() -> bool: return culler.is_hidden(crate))
	culler.frozen = false
	await _until("The crate is not put back.", func() -> bool: return not culler.is_hidden(crate))

	EditorInterface.set_main_screen_editor("Script")
	EditorInterface.get_script_editor().goto_help("class_name:HulldownCuller3D")
	await _until("The help lacks the class's description.", func() -> bool:
		return EditorInterface.get_script_editor().find_children("*", "RichTextLabel", true, false).any(
				func(label: RichTextLabel) -> bool: return "with no bake" in label.get_parsed_text()))
	print("editor: ", "failed" if _failed else "all cases passed.")
	get_tree().quit(1 if _failed else 0)


func _until(fault: String, holds: Callable) -> void:
	for i in 1000:
		await get_tree().process_frame
		RenderingServer.force_draw()
		if holds.call():
			return
	printerr("FAILED: ", fault)
	_failed = true


## The node's row in the Scene dock.
func _item(node: Node) -> TreeItem:
	for dock in EditorInterface.get_base_control().find_children("*", "SceneTreeDock", true, false):
		for tree: Tree in dock.find_children("*", "Tree", true, false):
			for item: TreeItem in tree.get_root().get_children() if tree.get_root() else []:
				if item.get_text(0) == node.name:
					return item
	return null


func _tooltips(node: Node) -> String:
	var text := ""
	for i in _item(node).get_button_count(0):
		text += _item(node).get_button_tooltip_text(0, i)
	return text
