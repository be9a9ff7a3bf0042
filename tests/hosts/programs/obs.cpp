// A host over libobs. It holds OBS's video thread at each tick, so that no frame is ever late.
//
//   camera    makes the source one that delivers frames, and not one that draws as a game capture does
//   list      prints the name of each property
#include <obs-nix-platform.h>
#include <obs.h>

#include <semaphore>

#include "script.h"

extern "C" void *XOpenDisplay(const char *);

static std::binary_semaphore may_tick{0}, is_waiting{0};
static bool is_held = true;
static gs_texture_t *drawn;

static void wait_for_script(void *, float) {
  if (!is_held) return;
  is_waiting.release();
  may_tick.acquire();
}

static void add_source(const char *id, uint32_t flags) {
  obs_source_info info = {.id = id, .type = OBS_SOURCE_TYPE_INPUT, .output_flags = flags};
  info.get_name = [](void *) { return "test"; };
  info.create = [](obs_data_t *, obs_source_t *source) -> void * { return source; };
  info.destroy = [](void *) {};
  if (!(flags & OBS_SOURCE_ASYNC)) {
    info.get_width = [](void *) { return gs_texture_get_width(drawn); };
    info.get_height = [](void *) { return gs_texture_get_height(drawn); };
    info.video_render = [](void *, gs_effect_t *) { obs_source_draw(drawn, 0, 0, 0, 0, false); };
  }
  obs_register_source(&info);
}

struct Graphics {
  Graphics() { obs_enter_graphics(); }
  ~Graphics() { obs_leave_graphics(); }
};

class Host : public Script {
 public:
  Host(char **arguments) : Script(arguments) {
    base_set_log_handler([](int level, const char *format, va_list values, void *) {
      if (level <= LOG_WARNING) vfprintf(stderr, (std::string("log: ") + format + "\n").c_str(), values);
    }, nullptr);
    obs_set_nix_platform(OBS_NIX_PLATFORM_X11_EGL);
    obs_set_nix_platform_display(XOpenDisplay(nullptr));
    require(obs_startup("en-US", nullptr, nullptr), "libobs does not start");
    obs_video_info video = {"libobs-opengl.so.1", uint32_t(hz * 1001 + 0.5), 1001, 64, 64, 64, 64, VIDEO_FORMAT_RGBA};
    require(obs_reset_video(&video) == OBS_VIDEO_SUCCESS, "libobs has no graphics");
    obs_module_t *module;
    require(obs_open_module(&module, plugin.c_str(), "") == MODULE_SUCCESS && obs_init_module(module), "cannot load " + plugin);
    add_source("game", OBS_SOURCE_VIDEO);
    add_source("camera", OBS_SOURCE_ASYNC_VIDEO);
    obs_add_tick_callback(wait_for_script, nullptr);
    is_waiting.acquire();
    Graphics held;
    drawn = gs_texture_create(width, height, GS_RGBA, 1, nullptr, GS_DYNAMIC);
    target = gs_texrender_create(GS_RGBA, GS_ZS_NONE);
    stage = gs_stagesurface_create(width, height, GS_RGBA);
  }

  ~Host() {
    is_held = false;
    may_tick.release();
    obs_shutdown();
  }

 private:
  void make() override {
    source = obs_source_create(kind.c_str(), "source", nullptr, nullptr);
    effect = obs_source_create("rasterchip", "filter", nullptr, nullptr);
    require(obs_source_get_type(effect) == OBS_SOURCE_TYPE_FILTER, "no filter");
    obs_source_set_async_unbuffered(source, true);
    obs_source_filter_add(source, effect);
  }

  void destroy() override {
    obs_source_filter_remove(source, effect);
    obs_source_release(effect);
    obs_source_release(source);
    // libobs destroys sources on a thread of its own.
    obs_queue_task(OBS_TASK_DESTROY, [](void *) {}, nullptr, true);
  }

  void set(const std::string &name, const std::string &value) override {
    obs_properties_t *all = obs_source_properties(effect);
    obs_property_t *property = obs_properties_get(all, name.c_str());
    require(property, "no property " + name);
    obs_data_t *settings = obs_data_create();
    if (obs_property_get_type(property) == OBS_PROPERTY_FLOAT) obs_data_set_double(settings, name.c_str(), std::stod(value));
    else obs_data_set_string(settings, name.c_str(), value.c_str());
    obs_source_update(effect, settings);
    obs_data_release(settings);
    obs_properties_destroy(all);
  }

  void prepare(int number) override {
    if (kind == "camera") {
      obs_source_frame delivered = {{(uint8_t *)frame(number).data()}, {4u * width}, uint32_t(width), uint32_t(height)};
      delivered.format = VIDEO_FORMAT_RGBA;
      delivered.full_range = true;
      delivered.timestamp = ++ticks * 1e9 / hz;
      obs_source_output_video(source, &delivered);
    } else {
      Graphics held;
      gs_texture_set_image(drawn, frame(number).data(), 4 * width, false);
    }
    may_tick.release();
    is_waiting.acquire();
  }

  void filter(int) override { draw(); }

  void draw() {
    Graphics held;
    gs_texrender_reset(target);
    require(gs_texrender_begin(target, width, height), "cannot draw");
    vec4 clear = {};
    gs_clear(GS_CLEAR_COLOR, &clear, 0, 0);
    gs_ortho(0, width, 0, height, -100, 100);
    gs_blend_function(GS_BLEND_ONE, GS_BLEND_ZERO);
    obs_source_video_render(source);
    gs_texrender_end(target);
  }

  Bytes picture() override {
    // A preview and a recording each draw the source, which must not make two frames of one.
    draw();
    Graphics held;
    uint8_t *data;
    uint32_t stride;
    gs_stage_texture(stage, gs_texrender_get_texture(target));
    require(gs_stagesurface_map(stage, &data, &stride), "cannot read the picture");
    Bytes bytes;
    for (int y = 0; y < height; y++) bytes.insert(bytes.end(), data + y * stride, data + y * stride + 4 * width);
    gs_stagesurface_unmap(stage);
    return bytes;
  }

  bool other(const std::string &command, std::istream &) override {
    if (command == "camera") {
      kind = command;
    } else if (command == "list") {
      obs_properties_t *all = obs_source_properties(effect);
      for (obs_property_t *it = obs_properties_first(all); it; obs_property_next(&it)) std::cout << obs_property_name(it) << ' ';
      obs_properties_destroy(all);
    } else {
      return false;
    }
    return true;
  }

  std::string kind = "game";
  obs_source_t *source = nullptr, *effect = nullptr;
  gs_texrender_t *target;
  gs_stagesurf_t *stage;
  int ticks = 0;
};

int main(int, char **arguments) { Host(arguments).run(); }
