#include "engine/engine.h"

#include "engine/containers.h"

#include <stdio.h>

static const struct {
    const char *owner, *name;
    int64_t hash;
    GDExtensionVariantType type;
    bool of_singleton;
} wanted[] = {GD_METHODS};

gd_interface gd;
gd_method gd_methods[COUNT_OF(wanted)];
static void *class_tags[CLASS_COUNT];

gd_any_function *gd_function(const char *name) {
    return (gd_any_function *)gd.get_proc_address(name);
}

bool gd_load_interface(GDExtensionInterfaceGetProcAddress get, GDExtensionClassLibraryPtr library) {
    gd.get_proc_address = get;
    gd.library = library;
    bool complete = true;
#define LOAD(type, name)                                                                           \
    gd.name = (GDExtensionInterface##type)gd_function(#name);                                      \
    complete &= gd.name != NULL;
    GD_INTERFACE(LOAD)
    return complete;
}

static bool load_method(size_t index) {
    gd_method *method = &gd_methods[index];
    gd_name owner = gd_name_of(wanted[index].owner), name = gd_name_of(wanted[index].name);
    if (wanted[index].type == GD_TYPE(OBJECT))
        method->bind = gd.classdb_get_method_bind(&owner, &name, wanted[index].hash);
    else
        method->builtin =
            gd.variant_get_ptr_builtin_method(wanted[index].type, &name, wanted[index].hash);
    GD_FREE(STRING_NAME, &owner);
    GD_FREE(STRING_NAME, &name);
    return method->bind || method->builtin;
}

bool gd_load_methods(void) {
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        if (load_method(i)) continue;
        char message[200];
        snprintf(message, sizeof message, "This Godot has no %s.%s, so Hulldown cannot run.",
                 wanted[i].owner, wanted[i].name);
        gd.print_error(message, __func__, "hulldown", 0, true);
        return false;
    }
#define NAME(name) #name,
    static const char *const names[] = {GD_CLASSES(NAME)};
    for (int i = 0; i < CLASS_COUNT; i++) {
        gd_name name = gd_name_of(names[i]);
        class_tags[i] = gd.classdb_get_class_tag(&name);
        GD_FREE(STRING_NAME, &name);
    }
    return true;
}

gd_object gd_singleton(const char *name) {
    gd_name key = gd_name_of(name);
    gd_object singleton = gd.global_get_singleton(&key);
    GD_FREE(STRING_NAME, &key);
    return singleton;
}

void gd_load_singletons(void) {
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        if (wanted[i].of_singleton && !gd_methods[i].singleton)
            gd_methods[i].singleton = gd_singleton(wanted[i].owner);
}

gd_object gd_borrow(gd_object resource) {
    if (!gd_RefCounted_unreference(resource)) return resource;
    gd.object_destroy(resource);
    return NULL;
}

bool gd_is(gd_object object, gd_class type) {
    return object && class_tags[type] && gd.object_cast_to(object, class_tags[type]);
}

gd_object gd_construct(const char *class_name) {
    gd_name name = gd_name_of(class_name);
    gd_object object = gd.classdb_construct_object2(&name);
    GD_FREE(STRING_NAME, &name);
    return object;
}

gd_string gd_string_of(const char *text) {
    gd_string string;
    gd.string_new_with_utf8_chars(&string, text);
    return string;
}

gd_name gd_name_of(const char *text) {
    gd_name name;
    gd.string_name_new_with_utf8_chars(&name, text);
    return name;
}

char *gd_text_of(const gd_string *string) {
    int64_t length = gd.string_to_utf8_chars(string, NULL, 0);
    char *text = allocate((size_t)length + 1, 1);
    gd.string_to_utf8_chars(string, text, length);
    return text;
}

gd_variant gd_wrap(GDExtensionVariantType type, const void *value) {
    gd_variant variant = {0};
    gd.get_variant_from_type_constructor(type)(&variant, (void *)value);
    return variant;
}

gd_variant gd_wrap_text(const char *text) {
    gd_string string = gd_string_of(text);
    gd_variant variant = gd_wrap(GD_TYPE(STRING), &string);
    GD_FREE(STRING, &string);
    return variant;
}

bool gd_unwrap(const gd_variant *variant, GDExtensionVariantType type, void *value) {
    if (gd.variant_get_type(variant) != type) return false;
    gd.get_variant_to_type_constructor(type)(value, (void *)variant);
    return true;
}

bool gd_take(gd_variant variant, GDExtensionVariantType type, void *value) {
    bool taken = gd_unwrap(&variant, type, value);
    gd.variant_destroy(&variant);
    return taken;
}

double gd_take_number(gd_variant variant, double otherwise) {
    int64_t integer = 0;
    if (gd_unwrap(&variant, GD_TYPE(INT), &integer)) return (double)integer;
    gd_take(variant, GD_TYPE(FLOAT), &otherwise);
    return otherwise;
}

gd_variant gd_empty(GDExtensionVariantType type) {
    gd_variant variant = {0};
    GDExtensionCallError error;
    gd.variant_construct(type, &variant, NULL, 0, &error);
    return variant;
}

gd_variant gd_get(const gd_variant *owner, const char *key) {
    gd_variant name = gd_wrap_text(key), value = {0};
    GDExtensionBool valid = false;
    gd.variant_get_keyed(owner, &name, &value, &valid);
    gd.variant_destroy(&name);
    return value;
}

void gd_set(gd_variant *dictionary, const char *key, gd_variant value) {
    gd_variant name = gd_wrap_text(key);
    GDExtensionBool valid = false;
    gd.variant_set_keyed(dictionary, &name, &value, &valid);
    gd.variant_destroy(&name);
    gd.variant_destroy(&value);
}

gd_variant gd_item(const gd_variant *array, int64_t index) {
    gd_variant item = {0};
    GDExtensionBool valid = false, past_end = false;
    gd.variant_get_indexed(array, index, &item, &valid, &past_end);
    return item;
}

gd_variant gd_call(gd_variant *owner, const char *method, const gd_variant *argument) {
    gd_name name = gd_name_of(method);
    gd_variant result = {0};
    GDExtensionCallError error;
    gd.variant_call(owner, &name, (const void *[]){argument}, argument ? 1 : 0, &result, &error);
    GD_FREE(STRING_NAME, &name);
    return result;
}

double gd_setting(const char *name, double otherwise) {
    gd_name key = gd_name_of(name);
    gd_variant value = gd_ProjectSettings_get_setting_with_override(&key);
    GD_FREE(STRING_NAME, &key);
    return gd_take_number(value, otherwise);
}

// Godot leaves a custom callable to report its own success, so each is called through this.
typedef struct closure {
    gd_handler *handler;
    void *context;
} closure;

static void call_closure(void *data, const GDExtensionConstVariantPtr *arguments,
                         GDExtensionInt count, GDExtensionVariantPtr result,
                         GDExtensionCallError *error) {
    const closure *called = data;
    called->handler(&(gd_event){called->context, count > 0 ? arguments[0] : NULL, result});
    error->error = GDEXTENSION_CALL_OK;
}

static uint32_t hash_closure(void *data) {
    return (uint32_t)((uintptr_t)((const closure *)data)->context >> 4);
}

static GDExtensionBool same_closure(void *first, void *second) {
    const closure *a = first, *b = second;
    return a->handler == b->handler && a->context == b->context;
}

gd_callable gd_callable_of(gd_handler *handler, void *context) {
    closure *data = allocate(1, sizeof *data);
    *data = (closure){handler, context};
    gd_callable callable = {0};
    gd.callable_custom_create2(&callable, &(GDExtensionCallableCustomInfo2){
                                              .callable_userdata = data,
                                              .token = gd.library,
                                              .call_func = call_closure,
                                              .free_func = free,
                                              .hash_func = hash_closure,
                                              .equal_func = same_closure,
                                          });
    return callable;
}

void gd_listen(gd_object source, const char *signal, gd_handler *handler, void *context, bool on) {
    gd_name name = gd_name_of(signal);
    gd_callable callable = gd_callable_of(handler, context);
    if (gd_Object_has_signal(source, &name)) {
        bool connected = gd_Object_is_connected(source, &name, &callable);
        if (on && !connected) gd_Object_connect(source, &name, &callable, 0);
        if (!on && connected) gd_Object_disconnect(source, &name, &callable);
    }
    GD_FREE(CALLABLE, &callable);
    GD_FREE(STRING_NAME, &name);
}

void gd_on_render_thread(gd_handler *work, void *context) {
    if (gd_RenderingServer_is_on_render_thread()) {
        work(&(gd_event){.context = context});
        return;
    }
    gd_callable callable = gd_callable_of(work, context);
    gd_RenderingServer_call_on_render_thread(&callable);
    gd_RenderingServer_force_sync();
    GD_FREE(CALLABLE, &callable);
}

int64_t gd_now(void) {
    return gd_Time_get_ticks_usec();
}

void gd_warn(const char *message) {
    gd.print_warning(message, "HulldownCuller3D", "hulldown", 0, false);
}
