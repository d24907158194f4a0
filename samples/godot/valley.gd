## Makes the valley. It is all ordinary nodes, and none of it knows of the HulldownCuller3D.
## After --, "--screenshot FILE.png" saves the first settled frame and quits.
extends Node3D

const Land := preload("res://land.gd")
const Village := preload("res://village.gd")
const Forest := preload("res://forest.gd")
const Walker := preload("res://walker.gd")
const SETTLING_FRAMES := 60

@onready var _culler: HulldownCuller3D = $HulldownCuller3D
@onready var _sun: DirectionalLight3D = $Sun
@onready var _walker: Walker = $Walker


func _ready() -> void:
	seed(3)
	var land := Land.new()
	var village := Village.new(land)
	add_child(land)
	add_child(village)
	add_child(Forest.new(land, village))
	_walker.start(land, village)

	# Compatibility adds a shadowed light after the conversion to sRGB, which makes it far brighter.
	if RenderingServer.get_current_rendering_method() == "gl_compatibility":
		_sun.light_energy *= 0.33

	var arguments := OS.get_cmdline_user_args()
	if arguments.size() == 2 and arguments[0] == "--screenshot":
		_take_screenshot(arguments[1])


func _take_screenshot(path: String) -> void:
	# A software renderer is slow, so it draws only the last few frames.
	RenderingServer.viewport_set_active(get_viewport().get_viewport_rid(), false)
	while _culler.is_building():
		await get_tree().process_frame
		OS.delay_msec(2)
	for i in SETTLING_FRAMES:
		await get_tree().process_frame
	RenderingServer.viewport_set_active(get_viewport().get_viewport_rid(), true)
	for i in 2:
		await RenderingServer.frame_post_draw
	var counts := _culler.get_counts()
	print("Hid %d of the %d nodes in view." % [counts["hidden"], counts["in_view"]])
	get_tree().quit(get_viewport().get_texture().get_image().save_png(path))
