#include "scene/buildings/osm_references.h"

#include "scene/text.h"

#include <cpl_vsi.h>
#include <string.h>
#include <zlib.h>

#define SPACES " \t\r\n"
#define MAX_TAG_BYTES 4096
#define MAX_BLOB_BYTES (64 << 20) // Twice what the format allows.

// The numbers of the fields in PBF's messages.
enum {
    HEADER_TYPE = 1,
    HEADER_BLOB_SIZE = 3,
    BLOB_RAW = 1,
    BLOB_RAW_SIZE = 2,
    BLOB_ZLIB = 3,
    BLOCK_GROUP = 2,
    GROUP_NODE = 1,
    GROUP_DENSE_NODES = 2,
    GROUP_WAY = 3,
    GROUP_RELATION = 4,
    ELEMENT_ID = 1,
    WAY_NODES = 8,
    RELATION_MEMBERS = 9,
    RELATION_MEMBER_TYPES = 10
};

#define MEMBER_IS_WAY 1

typedef struct osm_scan {
    VSILFILE *file;
    osm_kind kind;
    osm_visitor *visit;
    void *context;
    bool out_of_memory;
    bool inside; // The last element of the XML was of `kind`...
    int64_t id;  // ...and had this id.
} osm_scan;

static void report(osm_scan *scan, int64_t id, const int64_t *member) {
    if (!scan->out_of_memory) scan->out_of_memory = !scan->visit(scan->context, id, member);
}

static bool is_named(const char *text, const char *name) {
    return strcspn(text, "=" SPACES) == strlen(name) && strncmp(text, name, strlen(name)) == 0;
}

// Where the value of an attribute starts, or an empty text.
static const char *attribute(const char *tag, const char *name) {
    const char *at = tag + strcspn(tag, SPACES);
    for (const char *quote; (quote = strpbrk(at, "'\"")) != NULL; at++) {
        at += strspn(at, SPACES);
        if (is_named(at, name)) return quote + 1;
        at = strchr(quote + 1, *quote);
        if (!at) break;
    }
    return "";
}

// An editor keeps a deleted element in its file until it uploads the change.
static bool is_deleted(const char *tag) {
    return *attribute(tag, "action") == 'd' || *attribute(tag, "visible") == 'f';
}

static void read_xml_tag(osm_scan *scan, const char *tag) {
    static const char *const names[OSM_KIND_COUNT] = {"relation", "way", "node"};
    for (osm_kind kind = 0; kind < OSM_KIND_COUNT; kind++) {
        if (!is_named(tag, names[kind])) continue;
        scan->inside = kind == scan->kind && !is_deleted(tag);
        if (!scan->inside) return;
        scan->id = strtoll(attribute(tag, "id"), NULL, 10);
        report(scan, scan->id, NULL);
    }
    if (!scan->inside || scan->kind == OSM_NODE) return;
    if (scan->kind == OSM_WAY ? is_named(tag, "nd")
                              : is_named(tag, "member") && *attribute(tag, "type") == 'w')
        report(scan, scan->id, &(int64_t){strtoll(attribute(tag, "ref"), NULL, 10)});
}

// No value may hold a "<", so each one starts a tag.
static void scan_xml(osm_scan *scan) {
    char chunk[16384], tag[MAX_TAG_BYTES];
    size_t length = 0;
    for (size_t size; (size = VSIFReadL(chunk, 1, sizeof chunk, scan->file)) > 0;)
        for (size_t i = 0; i < size; i++) {
            if (chunk[i] == '<') {
                tag[length] = 0, length = 0;
                read_xml_tag(scan, tag);
            } else if (length + 1 < sizeof tag) {
                tag[length++] = chunk[i];
            }
        }
}

static uint64_t take_varint(string_view *bytes) {
    uint64_t value = 0;
    for (unsigned shift = 0; bytes->length > 0 && shift < 64; shift += 7) {
        unsigned char byte = (unsigned char)*bytes->start++;
        bytes->length--;
        value |= (uint64_t)(byte & 127) << shift;
        if (byte < 128) break;
    }
    return value;
}

// Signed numbers are zigzag coded, and a list of ids holds the steps between them.
static int64_t take_step(string_view *bytes, int64_t from) {
    uint64_t coded = take_varint(bytes);
    return (int64_t)((uint64_t)from + ((coded >> 1) ^ (0 - (coded & 1))));
}

// Takes fields off a message up to the next of that number, and gives its bytes. These have no
// start if there is none.
static string_view take_field(string_view *message, uint64_t number) {
    while (message->length > 0) {
        uint64_t key = take_varint(message), wire_type = key & 7;
        uint64_t size = wire_type == 2 ? take_varint(message) : wire_type == 1 ? 8 : 4;
        if (wire_type == 0) {
            string_view rest = *message;
            take_varint(&rest);
            size = message->length - rest.length;
        }
        if (size > message->length) break;
        string_view value = {message->start, (size_t)size};
        message->start += size, message->length -= (size_t)size;
        if (key >> 3 == number) return value;
    }
    return (string_view){0};
}

static string_view field(string_view message, uint64_t number) {
    return take_field(&message, number);
}

static uint64_t number_field(string_view message, uint64_t number) {
    string_view bytes = field(message, number);
    return take_varint(&bytes);
}

// A plain node is like a run of dense nodes that has only one.
static void read_nodes(osm_scan *scan, string_view group, uint64_t number) {
    for (string_view nodes; (nodes = take_field(&group, number)).start;) {
        string_view ids = field(nodes, ELEMENT_ID);
        for (int64_t id = 0; ids.length > 0;) report(scan, id = take_step(&ids, id), NULL);
    }
}

static void read_ways_or_relations(osm_scan *scan, string_view group) {
    bool ways = scan->kind == OSM_WAY;
    for (string_view each; (each = take_field(&group, ways ? GROUP_WAY : GROUP_RELATION)).start;) {
        int64_t id = (int64_t)number_field(each, ELEMENT_ID);
        string_view members = field(each, ways ? WAY_NODES : RELATION_MEMBERS);
        string_view types = field(each, RELATION_MEMBER_TYPES);
        report(scan, id, NULL);
        for (int64_t member = 0; members.length > 0;) {
            member = take_step(&members, member);
            if (ways || take_varint(&types) == MEMBER_IS_WAY) report(scan, id, &member);
        }
    }
}

static void read_block(osm_scan *scan, string_view block) {
    for (string_view group; (group = take_field(&block, BLOCK_GROUP)).start;) {
        if (scan->kind == OSM_NODE) {
            read_nodes(scan, group, GROUP_NODE);
            read_nodes(scan, group, GROUP_DENSE_NODES);
        } else {
            read_ways_or_relations(scan, group);
        }
    }
}

static bool make_room(osm_scan *scan, char_list *capacity, uint64_t size) {
    if (size == 0 || size > MAX_BLOB_BYTES) return false;
    if (!LIST_RESERVE(*capacity, (size_t)size)) scan->out_of_memory = true;
    return !scan->out_of_memory;
}

// The file's next bytes, or none.
static string_view read_bytes(osm_scan *scan, char_list *capacity, uint64_t size) {
    if (!make_room(scan, capacity, size)) return (string_view){0};
    return (string_view){capacity->items, VSIFReadL(capacity->items, 1, (size_t)size, scan->file)};
}

static string_view unpack(osm_scan *scan, string_view blob, char_list *capacity) {
    string_view packed = field(blob, BLOB_ZLIB);
    if (!packed.start) return field(blob, BLOB_RAW);
    uLongf size = (uLongf)number_field(blob, BLOB_RAW_SIZE);
    if (!make_room(scan, capacity, size) ||
        uncompress((Bytef *)capacity->items, &size, (const Bytef *)packed.start, packed.length) !=
            Z_OK)
        return (string_view){0};
    return (string_view){capacity->items, size};
}

// Each blob follows a header, which follows its own size in four bytes, the highest first.
static void scan_pbf(osm_scan *scan) {
    char_list read = {0}, unpacked = {0};
    for (unsigned char bytes[4]; VSIFReadL(bytes, 4, 1, scan->file) == 1;) {
        uint64_t size = 0;
        for (int i = 0; i < 4; i++) size = size << 8 | bytes[i];
        string_view header = read_bytes(scan, &read, size), type = field(header, HEADER_TYPE);
        bool is_data = type.start && hd_text_is(type, "OSMData");
        string_view blob = read_bytes(scan, &read, number_field(header, HEADER_BLOB_SIZE));
        if (blob.length == 0) break;
        if (is_data) read_block(scan, unpack(scan, blob, &unpacked));
    }
    free(read.items);
    free(unpacked.items);
}

bool hd_scan_osm(const char *gdal_path, osm_kind kind, osm_visitor *visit, void *context) {
    osm_scan scan = {
        .file = VSIFOpenL(gdal_path, "rb"), .kind = kind, .visit = visit, .context = context};
    if (!scan.file) return true;
    char first = 1;
    VSIFReadL(&first, 1, 1, scan.file);
    VSIRewindL(scan.file);
    (first == 0 ? scan_pbf : scan_xml)(&scan);
    VSIFCloseL(scan.file);
    return !scan.out_of_memory;
}
