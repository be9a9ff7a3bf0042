// A host over frei0r's own header. Its command `list` prints each parameter with its value.
#include <dlfcn.h>
extern "C" {
#include <frei0r.h>
}

#include "script.h"

#define CALL(name) ((decltype(&name))dlsym(library, #name))

class Host : public Script {
 public:
  Host(char **arguments) : Script(arguments), library(dlopen(plugin.c_str(), RTLD_NOW)), shown(4 * width * height) {
    require(library && CALL(f0r_init)(), "cannot load " + plugin);
    CALL(f0r_get_plugin_info)(&info);
    require(info.plugin_type == F0R_PLUGIN_TYPE_FILTER && info.color_model == F0R_COLOR_MODEL_RGBA8888, "no RGBA filter");
  }

  ~Host() {
    CALL(f0r_deinit)();
    dlclose(library);
  }

 private:
  void make() override { require((instance = CALL(f0r_construct)(width, height)), "no instance"); }
  void destroy() override { CALL(f0r_destruct)(instance); }
  Bytes picture() override { return shown; }

  void filter(int number) override {
    CALL(f0r_update)(instance, number / hz, (const uint32_t *)frame(number).data(), (uint32_t *)shown.data());
  }

  f0r_param_info_t parameter(int index) {
    f0r_param_info_t found;
    CALL(f0r_get_param_info)(&found, index);
    return found;
  }

  void set(const std::string &name, const std::string &value) override {
    int index = 0;
    while (parameter(index).name != (name == "preset" ? "filename" : name)) require(++index < info.num_params, "no parameter " + name);
    const char *text = value.c_str();
    double number = std::atof(text);
    CALL(f0r_set_param_value)(instance, parameter(index).type == F0R_PARAM_STRING ? (void *)&text : &number, index);
  }

  bool other(const std::string &command, std::istream &) override {
    for (int index = 0; index < info.num_params; index++) {
      union { const char *text; double number; } value;
      CALL(f0r_get_param_value)(instance, &value, index);
      std::cout << parameter(index).name << '=';
      (parameter(index).type == F0R_PARAM_STRING ? std::cout << value.text : std::cout << value.number) << ' ';
    }
    return command == "list";
  }

  void *library;
  f0r_plugin_info_t info;
  f0r_instance_t instance = nullptr;
  Bytes shown;
};

int main(int, char **arguments) { Host(arguments).run(); }
