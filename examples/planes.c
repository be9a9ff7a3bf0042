/* Sets a register, and reads a signal's planes and the timing meta.
 *
 * cc planes.c $(pkg-config --cflags --libs gstreamer-app-1.0)
 */

#include <gst/app/app.h>

/* The sixth buffer from colour bars and a line that has an element called chip. */
static GstSample *sixth_sample(const char *line) {
  g_autoptr(GError) error = NULL;
  g_autofree char *whole = g_strdup_printf(
      "videotestsrc pattern=smpte100 ! analogenc ! %s ! appsink name=sink", line);
  g_autoptr(GstElement) pipeline = gst_parse_launch(whole, &error);
  if (error) {
    g_printerr("%s\n", error->message);
    exit(1);
  }
  g_autoptr(GstElement) chip = gst_bin_get_by_name(GST_BIN(pipeline), "chip");
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
  g_object_set(chip, "color", 0u, NULL);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  for (int field = 0; field < 5; field++)
    gst_sample_unref(gst_app_sink_pull_sample(GST_APP_SINK(sink)));
  GstSample *sample = gst_app_sink_pull_sample(GST_APP_SINK(sink));
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return sample;
}

int main(int argc, char **argv) {
  gst_init(&argc, &argv);

  /* A decoder gives four planes: red, green, blue and sync. */
  g_autoptr(GstSample) decoded = sixth_sample("cxa2543rdec name=chip");
  GstMapInfo map;
  if (!gst_buffer_map(gst_sample_get_buffer(decoded), &map, GST_MAP_READ))
    return 1;
  const float *volts = (const float *)map.data;
  gsize length = map.size / sizeof(float) / 4;
  double apart = 0;
  for (gsize at = 0; at < length; at++)
    apart += ABS(volts[at] - volts[2 * length + at]) / length;
  gst_buffer_unmap(gst_sample_get_buffer(decoded), &map);
  g_print("red and blue are %.2f V apart\n", apart);

  g_autoptr(GstSample) field = sixth_sample("cxa2543r name=chip");
  GstCustomMeta *meta =
      gst_buffer_get_custom_meta(gst_sample_get_buffer(field), "RasterchipTimingMeta");
  double line_hz;
  if (!gst_structure_get_double(gst_custom_meta_get_structure(meta), "line-hz", &line_hz))
    return 1;
  g_print("%.0f Hz\n", line_hz);
  return 0;
}
