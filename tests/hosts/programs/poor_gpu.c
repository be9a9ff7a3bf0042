/* A library for LD_PRELOAD that makes OpenGL a poor one, for those who ask GStreamer for its
   functions. No texture's side can be over LONGEST_SIDE, and the context is lost after DRAWS
   drawing calls. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define GL_CONTEXT_LOST 0x0507
#define GL_MAX_TEXTURE_SIZE 0x0D33

static void (*real_get_integer)(unsigned, int *), (*real_draw)(unsigned, int, int);
static unsigned (*real_get_error)(void);
static int draws;

static int is_lost(void) { return getenv("DRAWS") && draws > atoi(getenv("DRAWS")); }

static void get_integer(unsigned name, int *value) {
    real_get_integer(name, value);
    if (name == GL_MAX_TEXTURE_SIZE && getenv("LONGEST_SIDE")) *value = atoi(getenv("LONGEST_SIDE"));
}

static void draw(unsigned mode, int first, int count) {
    draws++;
    if (!is_lost()) real_draw(mode, first, count);
}

static unsigned get_error(void) { return is_lost() ? GL_CONTEXT_LOST : real_get_error(); }

void *gst_gl_context_get_proc_address(void *context, const char *name) {
    void *(*find)(void *, const char *) = dlsym(dlopen("libgstgl-1.0.so.0", RTLD_LAZY), __func__);
    void *found = find(context, name);
    if (!strcmp(name, "glGetIntegerv")) return real_get_integer = found, get_integer;
    if (!strcmp(name, "glDrawArrays")) return real_draw = found, draw;
    if (!strcmp(name, "glGetError")) return real_get_error = found, get_error;
    return found;
}
