## The switches, and the counts of the last frame.
extends PanelContainer

const PASS := Viewport.RENDER_INFO_TYPE_VISIBLE

@export var culler: HulldownCuller3D

var _rows := VBoxContainer.new()
var _table := GridContainer.new()
var _figures: Dictionary[String, Label] = {}
var _status := Label.new()


func _ready() -> void:
	var style := StyleBoxFlat.new()
	style.bg_color = Color(0.06, 0.09, 0.13, 0.72)
	style.set_corner_radius_all(8)
	style.set_content_margin_all(12)
	add_theme_stylebox_override("panel", style)
	add_child(_rows)
	_add_switch("Hulldown (H)", KEY_H, "enabled")
	_add_switch("Single trees too (T)", KEY_T, "cull_instances")
	_add_switch("Freeze the view (F)", KEY_F, "frozen")
	_table.columns = 2
	_rows.add_child(_table)
	_status.add_theme_font_size_override("font_size", 12)
	_status.modulate.a = 0.75
	_rows.add_child(_status)


func _process(_delta: float) -> void:
	var counts := culler.get_counts()
	var viewport := get_viewport()
	_show("Nodes hidden", "%d of %d" % [counts["hidden"], counts["in_view"]] if culler.enabled else "0")
	_show("Trees hidden", str(counts["hidden_instances"]))
	_show("Draw calls", str(viewport.get_render_info(PASS, Viewport.RENDER_INFO_DRAW_CALLS_IN_FRAME)))
	_show("Triangles", str(viewport.get_render_info(PASS, Viewport.RENDER_INFO_PRIMITIVES_IN_FRAME)))
	_status.text = culler.get_status() if culler.get_status() else "W A S D walk, E Q fly, drag to look"


func _add_switch(title: String, key: Key, property: StringName) -> void:
	var press := InputEventKey.new()
	press.keycode = key
	var button := CheckButton.new()
	button.text = title
	button.focus_mode = FOCUS_NONE
	button.shortcut = Shortcut.new()
	button.shortcut.events = [press]
	button.button_pressed = culler.get(property)
	button.toggled.connect(func(on: bool) -> void: culler.set(property, on))
	_rows.add_child(button)


func _show(title: String, figure: String) -> void:
	if title not in _figures:
		var label := Label.new()
		label.text = title
		label.size_flags_horizontal = SIZE_EXPAND_FILL
		_table.add_child(label)
		_figures[title] = Label.new()
		_figures[title].horizontal_alignment = HORIZONTAL_ALIGNMENT_RIGHT
		_table.add_child(_figures[title])
	_figures[title].text = figure
