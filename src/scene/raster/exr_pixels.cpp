#include "scene/raster/exr_pixels.h"

#include <Iex.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputFile.h>

#include <cstdio>
#include <cstring>

namespace {

class memory_stream final : public Imf::IStream {
  public:
    memory_stream(const char *bytes, size_t size)
        : Imf::IStream("terrain"), start(bytes), end(size) {
    }

    bool read(char *to, int count) override {
        if (count < 0 || at > end || static_cast<uint64_t>(count) > end - at)
            throw Iex::InputExc("It is truncated.");
        std::memcpy(to, start + at, static_cast<size_t>(count));
        at += static_cast<uint64_t>(count);
        return at < end;
    }

    uint64_t tellg() override {
        return at;
    }

    void seekg(uint64_t place) override {
        at = place;
    }

  private:
    const char *start;
    uint64_t end, at = 0;
};

} // namespace

bool hd_exr_read_planes(const char *bytes, size_t size, const exr_plane *planes, size_t count,
                        char *cause, size_t cause_size) {
    try {
        memory_stream stream(bytes, size);
        Imf::InputFile file(stream, 0);
        const Imath::Box2i window = file.header().dataWindow();
        Imf::FrameBuffer buffer;
        for (const exr_plane *plane = planes; plane < planes + count; plane++)
            if (plane->channel)
                buffer.insert(plane->channel, Imf::Slice::Make(Imf::FLOAT, plane->values, window));
        file.setFrameBuffer(buffer);
        file.readPixels(window.min.y, window.max.y);
        return true;
    } catch (const std::exception &failure) {
        std::snprintf(cause, cause_size, "%s", failure.what());
        return false;
    }
}
