project('rasterchip', version: '0.1.0', license: 'MIT OR Apache-2.0', meson_version: '>= 0.60')

cargo = find_program('cargo', version: '>= 1.92')
foreach name : ['gstreamer', 'gstreamer-base', 'gstreamer-video', 'gstreamer-pbutils']
  dependency(name + '-1.0', version: '>= 1.20')
endforeach

plugin = 'libgstrasterchip.' + (host_machine.system() == 'darwin' ? 'dylib' : 'so')
script = ' '.join([
  '"$1" build --release --locked --manifest-path "$2/Cargo.toml" --target-dir "$3/target"',
  '-p rasterchip -p gst-plugin-rasterchip',
  '&& cp -p "$3/target/release/$4" "$3/target/release/rasterchip" "$3"',
])

# Cargo knows best what is out of date, so it always runs.
custom_target(
  'rasterchip',
  output: [plugin, 'rasterchip'],
  command: ['sh', '-c', script, 'sh', cargo, meson.project_source_root(), meson.project_build_root(), plugin],
  build_always_stale: true,
  build_by_default: true,
  console: true,
  install: true,
  install_dir: [get_option('libdir') / 'gstreamer-1.0', get_option('bindir')],
)
