## Writes a typed C function for each engine method that the add-on's sources call, and a macro for
## each constant. The sources name them gd_Class_method and GD_Class_CONSTANT.
##
##     godot --headless --script generate_api.gd -- extension_api.json OUTPUT.h SOURCE...
extends SceneTree

## Types that C passes by value.
const SCALARS: Dictionary[String, String] = {
	"bool": "bool", "int": "int64_t", "float": "double", "RID": "gd_rid",
}
## Types that C passes by pointer. src/engine/types.h gives their layouts.
const STRUCTS: Dictionary[String, String] = {
	"AABB": "gd_aabb", "Array": "gd_array", "Callable": "gd_callable",
	"Dictionary": "gd_dictionary", "NodePath": "gd_path", "Projection": "gd_projection",
	"Rect2": "gd_rect", "String": "gd_string", "StringName": "gd_name",
	"Transform2D": "gd_transform_2d", "Transform3D": "gd_transform", "Variant": "gd_variant",
	"Vector2i": "gd_vector2i", "Vector3": "gd_vector3",
}

var _classes: Dictionary[String, Dictionary] = {}
var _builtins: Dictionary[String, Dictionary] = {}
var _singletons: Array[String] = []
var _table := PackedStringArray()
var _code := PackedStringArray()


func _initialize() -> void:
	var arguments := OS.get_cmdline_user_args()
	var api: Dictionary = JSON.parse_string(FileAccess.get_file_as_string(arguments[0]))
	for entry: Dictionary in api["classes"]:
		_classes[entry["name"]] = entry
	for entry: Dictionary in api["builtin_classes"]:
		_builtins[entry["name"]] = entry
	for entry: Dictionary in api["singletons"]:
		_singletons.append(entry["name"])

	for name in _names_in(arguments.slice(2)):
		var parts := name.split("_", true, 2)
		var write := _write_method if parts[0] == "gd" else _write_constant
		if not write.call(parts[1], parts[2]):
			printerr("This Godot has no %s.%s. The add-on needs Godot 4.6." % [parts[1], parts[2]])
			quit(1)
			return

	var text := "// Made by generate_api.gd.\n#define GD_METHODS \\\n%s\n\n%s\n" % [
		", \\\n".join(_table), "\n".join(_code)]
	# An unchanged header rebuilds nothing.
	if not FileAccess.file_exists(arguments[1]) or FileAccess.get_file_as_string(arguments[1]) != text:
		FileAccess.open(arguments[1], FileAccess.WRITE).store_string(text)
	quit()


func _names_in(sources: PackedStringArray) -> Array[String]:
	var pattern := RegEx.create_from_string("\\b(gd|GD)_[A-Z][a-zA-Z0-9]*[a-z][a-zA-Z0-9]*_\\w+")
	var names: Array[String] = []
	for source in sources:
		for found in pattern.search_all(FileAccess.get_file_as_string(source)):
			if found.get_string() not in names:
				names.append(found.get_string())
	names.sort()
	return names


func _find(list: Array, name: String) -> Dictionary:
	for entry: Dictionary in list:
		if entry["name"] == name:
			return entry
	return {}


func _write_constant(owner: String, name: String) -> bool:
	var description: Dictionary = _classes.get(owner, {})
	var constants: Array = description.get("constants", [])
	for enumeration: Dictionary in description.get("enums", []):
		var values: Array = enumeration["values"]
		constants = constants + values
	var constant := _find(constants, name)
	if constant:
		_code.append("#define GD_%s_%s %d" % [owner, name, constant["value"]])
	return not constant.is_empty()


func _c_type(type: String) -> String:
	if type.begins_with("enum::") or type.begins_with("bitfield::"):
		return "int64_t"
	if type.begins_with("typedarray::"):
		return "gd_array"
	if type.begins_with("Packed"):
		return "gd_packed"
	if type in _classes:
		return "gd_object"
	return SCALARS[type] if type in SCALARS else STRUCTS[type]


func _write_method(owner: String, name: String) -> bool:
	var builtin := owner in _builtins
	var description: Dictionary = _builtins[owner] if builtin else _classes.get(owner, {})
	var methods: Array = description.get("methods", [])
	var method := _find(methods, name)
	if not method:
		return false

	var entry := "gd_methods[%d]" % _table.size()
	var type := "GDEXTENSION_VARIANT_TYPE_" + (_snake(owner) if builtin else "OBJECT")
	var singleton := owner in _singletons
	_table.append('    {"%s", "%s", %d, %s, %d}' % [owner, name, method["hash"], type, int(singleton)])

	var parameters := PackedStringArray()
	if builtin:
		parameters.append("%s%s *self" % ["const " if method["is_const"] else "", _c_type(owner)])
	elif not singleton:
		parameters.append("gd_object self")
	var pointers := PackedStringArray()
	for argument: Dictionary in method.get("arguments", []):
		var c_type := _c_type(str(argument["type"]))
		var by_value := c_type == "gd_object" or c_type in SCALARS.values()
		parameters.append(("%s p_%s" if by_value else "const %s *p_%s") % [c_type, argument["name"]])
		pointers.append(("&p_%s" if by_value else "p_%s") % argument["name"])

	var returned: Dictionary = method.get("return_value", {})
	var result: String = method.get("return_type", returned.get("type", ""))
	var listed := "(const void *[]){%s}" % ", ".join(pointers) if pointers else "NULL"
	var into := "&result" if result else "NULL"
	_code.append("static inline %s gd_%s_%s(%s) {" % [
		_c_type(result) if result else "void", owner, name, ", ".join(parameters) if parameters else "void"])
	if result:
		_code.append("    %s result = {0};" % _c_type(result))
	if builtin:
		_code.append("    %s.builtin((void *)self, %s, %s, %d);" % [entry, listed, into, pointers.size()])
	else:
		_code.append("    gd.object_method_bind_ptrcall(%s.bind, %s, %s, %s);" % [
			entry, entry + ".singleton" if singleton else "self", listed, into])
	if result in _classes and _classes[result]["is_refcounted"]:
		_code.append("    return result ? gd_borrow(result) : NULL;")
	elif result:
		_code.append("    return result;")
	_code.append("}")
	return true


## PackedFloat32Array becomes PACKED_FLOAT32_ARRAY.
func _snake(name: String) -> String:
	return RegEx.create_from_string("(?<=.)([A-Z])").sub(name, "_$1", true).to_upper()
