project('rasterchip', version: '0.1.0', license: 'MIT OR Apache-2.0', meson_version: '>= 0.60')

cargo = find_program('cargo', version: '>= 1.92')
foreach name : ['gstreamer', 'gstreamer-base', 'gstreamer-video', 'gstreamer-app']
  dependency(name + '-1.0', version: '>= 1.20')
endforeach
# Cargo builds libavif with these.
find_program('cmake')
dependency('dav1d', version: '>= 1.0')
# These are only run, so a package can be built without them.
foreach name : ['ffmpeg', 'ffprobe']
  if not find_program(name, required: false).found()
    warning('rasterchip reads and writes video with FFmpeg 5.1 or later, and its program ' + name + ' is missing')
  endif
endforeach
gl = dependency('gstreamer-gl-1.0', version: '>= 1.20', required: get_option('gl'))
gtk = dependency('gtk4', version: '>= 4.6', required: get_option('preview'))

data = get_option('datadir')
suffix = host_machine.system() == 'darwin' ? '.dylib' : '.so'
bundle = 'OFX/Plugins/rasterchip.ofx.bundle/Contents'
install_data('plugins/openfx/Info.plist', install_dir: bundle)
bundle = bundle / (host_machine.system() == 'darwin' ? 'MacOS' : 'Linux-' + host_machine.cpu_family().replace('_', '-'))
files = [
  ['libgstrasterchip' + suffix, get_option('libdir') / 'gstreamer-1.0'],
  # frei0r's hosts look in lib, whatever the system's folder for libraries is.
  ['rasterchip.so', 'lib/frei0r-1'],
  ['rasterchip.ofx', bundle],
  ['rasterchip', get_option('bindir')],
  ['man1', get_option('mandir')],
  ['presets', data / 'rasterchip'],
  ['rasterchip.bash', data / 'bash-completion/completions'],
  ['_rasterchip', data / 'zsh/site-functions'],
  ['rasterchip.fish', data / 'fish/vendor_completions.d'],
]
install_data('plugins/frei0r/kdenlive/rasterchip.xml', install_dir: data / 'kdenlive/effects')
install_subdir('plugins/frei0r/shotcut', strip_directory: true, install_dir: data / 'shotcut/qml/filters/rasterchip')
if host_machine.system() != 'darwin'
  files += [['obs-rasterchip.so', get_option('libdir') / 'obs-plugins']]
endif
if gl.found()
  files += [['libgstrasterchipgl' + suffix, get_option('libdir') / 'gstreamer-1.0']]
endif
if gtk.found()
  files += [['rasterchip-preview', get_option('bindir')]]
  install_data('preview/data/rasterchip-preview.desktop', install_dir: data / 'applications')
  install_data('preview/data/rasterchip-preview.svg', install_dir: data / 'icons/hicolor/scalable/apps')
endif

outputs = []
folders = []
foreach file : files
  outputs += file[0]
  folders += file[1]
endforeach

# Cargo knows best what is out of date, so it always runs.
custom_target(
  'rasterchip',
  output: outputs,
  command: [find_program('packaging/build.sh'), cargo, meson.project_source_root(), meson.project_build_root(), outputs],
  build_always_stale: true,
  build_by_default: true,
  console: true,
  install: true,
  install_dir: folders,
)
