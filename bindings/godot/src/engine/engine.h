// Godot from C: its interface, a typed function for each method (see generate_api.gd), and values.
#pragma once

#include "engine/types.h"

#include <gdextension_interface.h>
#include <stddef.h>

#define GD_INTERFACE(X)                                                                            \
    X(CallableCustomCreate2, callable_custom_create2)                                              \
    X(ClassdbConstructObject2, classdb_construct_object2)                                          \
    X(ClassdbGetClassTag, classdb_get_class_tag)                                                   \
    X(ClassdbGetMethodBind, classdb_get_method_bind)                                               \
    X(ClassdbRegisterExtensionClass5, classdb_register_extension_class5)                           \
    X(ClassdbRegisterExtensionClassMethod, classdb_register_extension_class_method)                \
    X(ClassdbRegisterExtensionClassProperty, classdb_register_extension_class_property)            \
    X(ClassdbRegisterExtensionClassPropertyGroup, classdb_register_extension_class_property_group) \
    X(ClassdbUnregisterExtensionClass, classdb_unregister_extension_class)                         \
    X(GetVariantFromTypeConstructor, get_variant_from_type_constructor)                            \
    X(GetVariantToTypeConstructor, get_variant_to_type_constructor)                                \
    X(GlobalGetSingleton, global_get_singleton)                                                    \
    X(ObjectCastTo, object_cast_to)                                                                \
    X(ObjectDestroy, object_destroy)                                                               \
    X(ObjectGetInstanceFromId, object_get_instance_from_id)                                        \
    X(ObjectGetInstanceId, object_get_instance_id)                                                 \
    X(ObjectMethodBindPtrcall, object_method_bind_ptrcall)                                         \
    X(ObjectSetInstance, object_set_instance)                                                      \
    X(PackedByteArrayOperatorIndexConst, packed_byte_array_operator_index_const)                   \
    X(PackedFloat32ArrayOperatorIndex, packed_float32_array_operator_index)                        \
    X(PackedFloat32ArrayOperatorIndexConst, packed_float32_array_operator_index_const)             \
    X(PackedInt32ArrayOperatorIndexConst, packed_int32_array_operator_index_const)                 \
    X(PackedVector3ArrayOperatorIndex, packed_vector3_array_operator_index)                        \
    X(PackedVector3ArrayOperatorIndexConst, packed_vector3_array_operator_index_const)             \
    X(PrintError, print_error)                                                                     \
    X(PrintWarning, print_warning)                                                                 \
    X(RefSetObject, ref_set_object)                                                                \
    X(StringNameNewWithUtf8Chars, string_name_new_with_utf8_chars)                                 \
    X(StringNewWithUtf8Chars, string_new_with_utf8_chars)                                          \
    X(StringToUtf8Chars, string_to_utf8_chars)                                                     \
    X(VariantCall, variant_call)                                                                   \
    X(VariantCanConvertStrict, variant_can_convert_strict)                                         \
    X(VariantGetObjectInstanceId, variant_get_object_instance_id)                                  \
    X(VariantConstruct, variant_construct)                                                         \
    X(VariantDestroy, variant_destroy)                                                             \
    X(VariantGetIndexed, variant_get_indexed)                                                      \
    X(VariantGetKeyed, variant_get_keyed)                                                          \
    X(VariantGetPtrBuiltinMethod, variant_get_ptr_builtin_method)                                  \
    X(VariantGetPtrConstructor, variant_get_ptr_constructor)                                       \
    X(VariantGetPtrDestructor, variant_get_ptr_destructor)                                         \
    X(VariantGetType, variant_get_type)                                                            \
    X(VariantNewCopy, variant_new_copy)                                                            \
    X(VariantSetKeyed, variant_set_keyed)                                                          \
    X(WorkerThreadPoolAddNativeTask, worker_thread_pool_add_native_task)

typedef struct gd_interface {
#define GD_FIELD(type, name) GDExtensionInterface##type name;
    GD_INTERFACE(GD_FIELD)
#undef GD_FIELD
    GDExtensionInterfaceGetProcAddress get_proc_address;
    GDExtensionClassLibraryPtr library;
} gd_interface;

extern gd_interface gd;

typedef struct gd_method {
    GDExtensionMethodBindPtr bind;
    GDExtensionPtrBuiltInMethod builtin;
    gd_object singleton;
} gd_method;

extern gd_method gd_methods[];

/// Drops the reference that a getter added. The resource lasts while its owner holds it.
gd_object gd_borrow(gd_object resource);

#include <godot_api.h>

typedef void gd_any_function(void);

/// A function of the interface, to be cast to its own type, or null.
gd_any_function *gd_function(const char *name);

/// Fills `gd`. False if this Godot lacks a function.
bool gd_load_interface(GDExtensionInterfaceGetProcAddress get, GDExtensionClassLibraryPtr library);

/// Looks up the methods, once the scene's classes exist. False if one is missing.
bool gd_load_methods(void);

/// Looks up the servers, which Godot names only after it has loaded its extensions.
void gd_load_singletons(void);

// clang-format off
#define GD_CLASSES(X) \
    X(ArrayMesh) X(BaseMaterial3D) X(BoxOccluder3D) X(CollisionShape3D) X(DirectionalLight3D) \
    X(GPUParticlesCollisionHeightField3D) X(GeometryInstance3D) X(GridMap) X(HeightMapShape3D) \
    X(Image) X(Light3D) X(LightmapGI) X(Mesh) X(MeshInstance3D) X(MultiMeshInstance3D) X(Node3D) \
    X(OccluderInstance3D) X(PrimitiveMesh) X(QuadOccluder3D) X(ReflectionProbe) \
    X(ShaderMaterial) X(SoftBody3D) X(SphereOccluder3D) X(SubViewport) X(Viewport) X(VoxelGI)
// clang-format on

typedef enum gd_class {
#define GD_ENUMERATOR(name) CLASS_##name,
    GD_CLASSES(GD_ENUMERATOR)
#undef GD_ENUMERATOR
    CLASS_COUNT
} gd_class;

/// Whether `object` is of a class or of one that extends it. Null is not.
bool gd_is(gd_object object, gd_class type);

gd_object gd_singleton(const char *name);

/// A new object of one of the engine's classes.
gd_object gd_construct(const char *class_name);

#define GD_TYPE(name) GDEXTENSION_VARIANT_TYPE_##name
#define GD_FREE(type, value) gd.variant_get_ptr_destructor(GD_TYPE(type))(value)
#define GD_INIT(type, value) gd.variant_get_ptr_constructor(GD_TYPE(type), 0)(value, NULL)
#define GD_COPY(type, to, from)                                                                    \
    gd.variant_get_ptr_constructor(GD_TYPE(type), 1)(to, (const void *[]){from})

gd_string gd_string_of(const char *text);
gd_name gd_name_of(const char *text);

/// The string as UTF-8, for free().
char *gd_text_of(const gd_string *string);

gd_variant gd_wrap(GDExtensionVariantType type, const void *value);
gd_variant gd_wrap_text(const char *text);

/// Copies a variant's value out. False, with `value` untouched, if it holds another type.
bool gd_unwrap(const gd_variant *variant, GDExtensionVariantType type, void *value);

/// gd_unwrap(), which then frees the variant.
bool gd_take(gd_variant variant, GDExtensionVariantType type, void *value);

/// Frees a variant and gives its integer or float, or `otherwise`.
double gd_take_number(gd_variant variant, double otherwise);

/// An empty value of a type, such as an array or a dictionary.
gd_variant gd_empty(GDExtensionVariantType type);

/// A dictionary's entry or an object's property. Nil if there is none.
gd_variant gd_get(const gd_variant *owner, const char *key);

/// Sets a dictionary's entry, and frees `value`.
void gd_set(gd_variant *dictionary, const char *key, gd_variant value);

/// An array's item. Nil past its end.
gd_variant gd_item(const gd_variant *array, int64_t index);

/// Calls a method by name, with one argument or with null. Nil if there is no such method.
gd_variant gd_call(gd_variant *owner, const char *method, const gd_variant *argument);

/// A project setting that is a number.
double gd_setting(const char *name, double otherwise);

/// A call from the engine, such as a signal's.
typedef struct gd_event {
    void *context;
    const gd_variant *argument; ///< The first, or null.
    gd_variant *result;
} gd_event;

typedef void gd_handler(const gd_event *event);

/// Two callables with the same handler and context are equal.
gd_callable gd_callable_of(gd_handler *handler, void *context);

/// Connects a handler to a signal, if `source` has it, or disconnects it.
void gd_listen(gd_object source, const char *signal, gd_handler *handler, void *context, bool on);

/// Runs `work` where the renderer's data lives, and waits for it. With threaded rendering each of
/// the server's getters would otherwise be a round trip of its own.
void gd_on_render_thread(gd_handler *work, void *context);

/// Microseconds since the engine started.
int64_t gd_now(void);

void gd_warn(const char *message);
