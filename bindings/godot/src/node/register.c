// The library's entry point, which gives Godot the class with its methods and properties.
#include "node/culler_node.h"

#include <class_reference.h>
#include <stdio.h>

// Godot's PropertyHint and PropertyUsageFlags.
enum {
    HINT_NONE = 0,
    HINT_RANGE = 1,
    HINT_LAYERS = 10,
    HINT_RESOURCE = 17,
    HINT_NODE_TYPES = 26
};
enum {
    USAGE_EDITOR = 4,
    USAGE_DEFAULT = 6
};

typedef struct value_type {
    GDExtensionVariantType type;
    const char *class_name;
} value_type;

static const struct property_info {
    const char *name, *getter;
    value_type value;
    uint32_t hint;
    const char *hint_text;
} properties[PROPERTY_COUNT] = {
    {"enabled", "is_enabled", {GD_TYPE(BOOL), ""}, HINT_NONE, ""},
    {"cull_instances", "is_culling_instances", {GD_TYPE(BOOL), ""}, HINT_NONE, ""},
    {"frozen", "is_frozen", {GD_TYPE(BOOL), ""}, HINT_NONE, ""},
    {"terrain", "get_terrain", {GD_TYPE(NODE_PATH), ""}, HINT_NODE_TYPES, "Node3D"},
    {"terrain_image", "get_terrain_image", {GD_TYPE(OBJECT), "Image"}, HINT_RESOURCE, "Image"},
    {"terrain_bounds", "get_terrain_bounds", {GD_TYPE(AABB), ""}, HINT_NONE, "suffix:m"},
    {"terrain_layers", "get_terrain_layers", {GD_TYPE(INT), ""}, HINT_LAYERS, ""},
    {"terrain_margin",
     "get_terrain_margin",
     {GD_TYPE(FLOAT), ""},
     HINT_RANGE,
     "0,10,0.01,or_greater,suffix:m"},
    {"terrain_lod_distance",
     "get_terrain_lod_distance",
     {GD_TYPE(FLOAT), ""},
     HINT_RANGE,
     "0,1000,0.1,or_greater,suffix:m"},
};

/// A method takes one argument or none. With no `report`, it sets or gets a property.
typedef struct method {
    const char *name;
    gd_variant (*report)(culler_node *n, const gd_variant *argument);
    value_type result, argument;
    property property;
} method;

static const method reports[] = {
    {"is_building", report_is_building, .result = {GD_TYPE(BOOL), ""}},
    {"is_hidden", report_is_hidden, .result = {GD_TYPE(BOOL), ""},
     .argument = {GD_TYPE(OBJECT), "Node"}},
    {"get_status", report_status, .result = {GD_TYPE(STRING), ""}},
    {"get_counts", report_counts, .result = {GD_TYPE(DICTIONARY), ""}},
    {"get_left_alone", report_left_alone, .result = {GD_TYPE(ARRAY), ""}},
};

static method setters[PROPERTY_COUNT], getters[PROPERTY_COUNT];
static bool is_registered;

static gd_variant invoke(const method *m, culler_node *n, const gd_variant *argument) {
    if (m->report) return m->report(n, argument);
    gd_variant result = {0};
    if (argument)
        culler_node_set(n, m->property, argument);
    else
        gd.variant_new_copy(&result, &n->values[m->property]);
    return result;
}

/// Converts an argument as GDScript would. False if it cannot be.
static bool convert(const gd_variant *given, value_type wanted, gd_variant *converted) {
    if (!gd.variant_can_convert_strict(gd.variant_get_type(given), wanted.type)) return false;
    gd_object object = NULL;
    if (wanted.type == GD_TYPE(OBJECT)) {
        uint64_t id = gd.variant_get_type(given) ? gd.variant_get_object_instance_id(given) : 0;
        if (id) object = gd.object_get_instance_from_id(id);
        gd_string name = gd_string_of(wanted.class_name);
        bool fits = !object || gd_Object_is_class(object, &name);
        GD_FREE(STRING, &name);
        if (fits && object) *converted = gd_wrap(GD_TYPE(OBJECT), &object);
        return fits;
    }
    GDExtensionCallError error = {0};
    gd.variant_construct(wanted.type, converted, (const void *[]){given}, 1, &error);
    return error.error == GDEXTENSION_CALL_OK;
}

static void call_with_variants(void *data, GDExtensionClassInstancePtr instance,
                               const GDExtensionConstVariantPtr *arguments, GDExtensionInt count,
                               GDExtensionVariantPtr result, GDExtensionCallError *error) {
    const method *m = data;
    int32_t wanted = m->argument.type ? 1 : 0;
    gd_variant argument = {0};
    if (count != wanted) {
        error->error = count < wanted ? GDEXTENSION_CALL_ERROR_TOO_FEW_ARGUMENTS
                                      : GDEXTENSION_CALL_ERROR_TOO_MANY_ARGUMENTS;
        error->expected = wanted;
    } else if (wanted && !convert(arguments[0], m->argument, &argument)) {
        *error = (GDExtensionCallError){GDEXTENSION_CALL_ERROR_INVALID_ARGUMENT, 0,
                                        (int32_t)m->argument.type};
    } else {
        error->error = GDEXTENSION_CALL_OK;
        *(gd_variant *)result = invoke(m, instance, wanted ? &argument : NULL);
    }
    gd.variant_destroy(&argument);
}

static void call_with_pointers(void *data, GDExtensionClassInstancePtr instance,
                               const GDExtensionConstTypePtr *arguments,
                               GDExtensionTypePtr result) {
    const method *m = data;
    bool is_null =
        m->argument.type == GD_TYPE(OBJECT) && !(arguments[0] && *(const gd_object *)arguments[0]);
    gd_variant argument =
        m->argument.type && !is_null ? gd_wrap(m->argument.type, arguments[0]) : (gd_variant){0};
    gd_variant value = invoke(m, instance, m->argument.type ? &argument : NULL);
    gd_object resource = NULL;
    if (gd_unwrap(&value, GD_TYPE(OBJECT), &resource))
        gd.ref_set_object(result, resource);
    else if (m->result.type)
        gd_unwrap(&value, m->result.type, result);
    gd.variant_destroy(&value);
    gd.variant_destroy(&argument);
}

typedef struct description {
    gd_name name, class_name;
    gd_string hint;
    GDExtensionPropertyInfo info;
} description;

static void describe(description *d, const char *name, value_type value, uint32_t hint,
                     const char *hint_text) {
    d->name = gd_name_of(name);
    d->class_name = gd_name_of(value.class_name ? value.class_name : "");
    d->hint = gd_string_of(hint_text);
    d->info = (GDExtensionPropertyInfo){value.type, &d->name, &d->class_name,
                                        hint,       &d->hint, USAGE_DEFAULT};
}

static void description_free(description *d) {
    GD_FREE(STRING_NAME, &d->name);
    GD_FREE(STRING_NAME, &d->class_name);
    GD_FREE(STRING, &d->hint);
}

static void register_method(const gd_name *owner, const method *m, const char *name) {
    description result, argument;
    describe(&result, name, m->result, HINT_NONE, "");
    describe(&argument, m->report ? "node" : "value", m->argument, HINT_NONE, "");
    GDExtensionClassMethodArgumentMetadata none = GDEXTENSION_METHOD_ARGUMENT_METADATA_NONE;
    gd.classdb_register_extension_class_method(
        gd.library, owner,
        &(GDExtensionClassMethodInfo){
            .name = &result.name,
            .method_userdata = (void *)m,
            .call_func = call_with_variants,
            .ptrcall_func = call_with_pointers,
            .method_flags = GDEXTENSION_METHOD_FLAG_NORMAL |
                            (m->result.type ? GDEXTENSION_METHOD_FLAG_CONST : 0),
            .has_return_value = m->result.type != GD_TYPE(NIL),
            .return_value_info = &result.info,
            .argument_count = m->argument.type ? 1 : 0,
            .arguments_info = &argument.info,
            .arguments_metadata = &none,
        });
    description_free(&result);
    description_free(&argument);
}

static void register_property(const gd_name *owner, property which) {
    const struct property_info *p = &properties[which];
    char setter_text[64];
    snprintf(setter_text, sizeof setter_text, "set_%s", p->name);
    setters[which] = (method){.argument = p->value, .property = which};
    getters[which] = (method){.result = p->value, .property = which};
    register_method(owner, &setters[which], setter_text);
    register_method(owner, &getters[which], p->getter);

    description d;
    describe(&d, p->name, p->value, p->hint, p->hint_text);
    // A scene that is saved while it is frozen must not start so.
    if (which == PROPERTY_FROZEN) d.info.usage = USAGE_EDITOR;
    gd_name setter = gd_name_of(setter_text), getter = gd_name_of(p->getter);
    gd.classdb_register_extension_class_property(gd.library, owner, &d.info, &setter, &getter);
    GD_FREE(STRING_NAME, &setter);
    GD_FREE(STRING_NAME, &getter);
    description_free(&d);
}

static void begin_group(const gd_name *owner, const char *title, const char *prefix) {
    gd_string strings[] = {gd_string_of(title), gd_string_of(prefix)};
    gd.classdb_register_extension_class_property_group(gd.library, owner, &strings[0], &strings[1]);
    GD_FREE(STRING, &strings[0]);
    GD_FREE(STRING, &strings[1]);
}

static GDExtensionObjectPtr create_instance(void *data, GDExtensionBool notify) {
    (void)data;
    gd_object object = gd_construct("Node3D");
    gd_name name = gd_name_of(NODE_CLASS);
    gd.object_set_instance(object, &name, culler_node_create(object));
    GD_FREE(STRING_NAME, &name);
    if (notify) gd_Object_notification(object, GD_Object_NOTIFICATION_POSTINITIALIZE, false);
    return object;
}

static void free_instance(void *data, GDExtensionClassInstancePtr instance) {
    (void)data;
    culler_node_destroy(instance);
}

static void notify(GDExtensionClassInstancePtr instance, int32_t what, GDExtensionBool reversed) {
    (void)reversed;
    culler_node_notify(instance, what);
}

static void get_warnings(GDExtensionClassInstancePtr instance,
                         const GDExtensionConstTypePtr *arguments, GDExtensionTypePtr result) {
    (void)arguments;
    report_warnings(instance, result);
}

static GDExtensionClassCallVirtual find_virtual(void *data, GDExtensionConstStringNamePtr name,
                                                uint32_t hash) {
    (void)data, (void)hash;
    // Equal names share their memory.
    gd_name wanted = gd_name_of("_get_configuration_warnings");
    bool same = same_bits(&wanted, name, sizeof wanted);
    GD_FREE(STRING_NAME, &wanted);
    return same ? get_warnings : NULL;
}

static void register_class(void) {
    gd_name name = gd_name_of(NODE_CLASS), parent = gd_name_of("Node3D");
    gd.classdb_register_extension_class5(gd.library, &name, &parent,
                                         &(GDExtensionClassCreationInfo5){
                                             .is_exposed = true,
                                             .notification_func = notify,
                                             .create_instance_func = create_instance,
                                             .free_instance_func = free_instance,
                                             .get_virtual_func = find_virtual,
                                         });
    for (size_t i = 0; i < COUNT_OF(reports); i++)
        register_method(&name, &reports[i], reports[i].name);
    for (property which = 0; which < PROPERTY_COUNT; which++) {
        if (which == PROPERTY_TERRAIN) begin_group(&name, "Terrain", "");
        register_property(&name, which);
    }
    GD_FREE(STRING_NAME, &name);
    GD_FREE(STRING_NAME, &parent);
    is_registered = true;
}

static void initialize(void *data, GDExtensionInitializationLevel level) {
    (void)data;
    if (level == GDEXTENSION_INITIALIZATION_SCENE && gd_load_methods()) register_class();
    if (level != GDEXTENSION_INITIALIZATION_EDITOR || !is_registered) return;
    GDExtensionsInterfaceEditorHelpLoadXmlFromUtf8CharsAndLen load =
        (GDExtensionsInterfaceEditorHelpLoadXmlFromUtf8CharsAndLen)gd_function(
            "editor_help_load_xml_from_utf8_chars_and_len");
    if (load) load((const char *)class_reference, sizeof class_reference);
}

static void deinitialize(void *data, GDExtensionInitializationLevel level) {
    (void)data;
    if (level != GDEXTENSION_INITIALIZATION_SCENE || !is_registered) return;
    gd_name name = gd_name_of(NODE_CLASS);
    gd.classdb_unregister_extension_class(gd.library, &name);
    GD_FREE(STRING_NAME, &name);
    is_registered = false;
}

#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
    GDExtensionBool
    hulldown_godot_init(GDExtensionInterfaceGetProcAddress get, GDExtensionClassLibraryPtr library,
                        GDExtensionInitialization *initialization) {
    *initialization = (GDExtensionInitialization){
        .minimum_initialization_level = GDEXTENSION_INITIALIZATION_SCENE,
        .initialize = initialize,
        .deinitialize = deinitialize,
    };
    return gd_load_interface(get, library);
}
