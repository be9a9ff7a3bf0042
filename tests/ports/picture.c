/* Loads both plugins, and writes the frei0r filter's picture of a pattern, as a PAM file:
 * picture FREI0R OPENFX DEVICE VIA OUTPUT */
#include <stdint.h>
#include <stdio.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, mode) LoadLibraryA(path)
#define dlsym GetProcAddress
#else
#include <dlfcn.h>
#endif

enum { WIDTH = 480, HEIGHT = 360 };
static uint32_t input[WIDTH * HEIGHT], output[WIDTH * HEIGHT];

int main(int count, char **arguments) {
  if (count != 6) return 2;
  void *frei0r = dlopen(arguments[1], RTLD_NOW), *openfx = dlopen(arguments[2], RTLD_NOW);
  if (!frei0r || !openfx || !((void *(*)(int))dlsym(openfx, "OfxGetPlugin"))(0)) return 1;
  void *(*construct)(unsigned, unsigned) = (void *)dlsym(frei0r, "f0r_construct");
  void (*set)(void *, char **, int) = (void *)dlsym(frei0r, "f0r_set_param_value");
  void (*update)(void *, double, uint32_t *, uint32_t *) = (void *)dlsym(frei0r, "f0r_update");
  void (*destruct)(void *) = (void *)dlsym(frei0r, "f0r_destruct");

  for (uint32_t y = 0; y < HEIGHT; y++)
    for (uint32_t x = 0; x < WIDTH; x++) input[y * WIDTH + x] = 0xff000000 | ((x ^ y) & 0xff) << 16 | y / 2 << 8 | x / 2;
  void *filter = construct(WIDTH, HEIGHT);
  set(filter, &arguments[3], 0);
  set(filter, &arguments[4], 1);
  update(filter, 1000, input, output);
  destruct(filter);
  /* A picture that has passed through would be the same everywhere, and prove nothing. */
  if (output[WIDTH * HEIGHT / 2] == input[WIDTH * HEIGHT / 2]) return 1;

  FILE *file = fopen(arguments[5], "wb");
  fprintf(file, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n", WIDTH, HEIGHT);
  return fwrite(output, sizeof output, 1, file) != 1 || fclose(file);
}
