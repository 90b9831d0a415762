# Each test, and the stock elements or folders that it needs.
check_tests = {
  'unpack_exact': [],
  'unpack_caps': ['videotestsrc', 'videoconvert'],
  'unpack_buffers': [],
  'pisp_offset': [],
  'parse': ['videotestsrc'],
  'parse_faults': [],
  'parse_meta': [],
  'parse_seeks': [],
  'field_cases': [],
  'identify': ['videotestsrc'],
  'identify_field': [],
  'labels': ['videotestsrc'],
  'not_bayer': ['videotestsrc', 'gdppay'],
  'bayer2rgb': ['bayer2rgb', 'videoconvert'],
  'pack': [],
  'levels': [],
  'live_settings': [],
  'frame_meta': [],
  'develop': ['videotestsrc', 'videoconvert', 'pngenc', 'jpegenc'],
  'auto_levels': [],
  'field_scenes': [],
  'steering': [],
  'tone': [],
  'decompand': [],
  'threads': [],
  'parse_threads': [],
  'demosaic_quality': [],
  'defects': [],
  'denoise': [],
  'stats': [],
  'jpeg': ['videotestsrc', 'jpegenc', 'videoconvert'],
  'recording': ['matroskamux', 'splitmuxsink', 'audiotestsrc'],
  'released': ['gdpdepay'],
  'neighbours': ['videotestsrc', 'bayer2rgb', 'videoconvert'],
  'branches': ['videotestsrc', 'bayer2rgb', 'videoconvert', 'jpegenc', 'vp8enc', 'webmmux'],
  'warnings': [],
  'bad_input': ['videotestsrc'],
}
if json_dep.found()
  check_tests += {'calibrate_chart': [], 'captures_chart': ['$BAYERPACKED_CAPTURES']}
  check_tests += {'tuning_decompand': []}
  check_tests += {'calibrate': [], 'calibrate_real_dark': ['$BAYERPACKED_CAPTURES']}
  check_tests += {'tuning': ['videotestsrc']}
  check_tests += {'shading': [], 'noise_model': []}
endif
if libraw_dep.found()
  check_tests += {
    'libraw': [],
    'captures': ['$BAYERPACKED_CAPTURES', 'bayer2rgb', 'videoconvert'],
  }
  if 'bayerdng' in plugin_specs
    check_tests += {'dng': [], 'dng_colour': [], 'dng_sequence': ['videotestsrc'], 'dng_tags': [], 'dng_preview': []}
    check_tests += {'dng_decompand': [], 'dng_lossless': []}
    check_tests += {'dng_decode': []}
    check_tests += {'dng_threads': [], 'released_dng': []}
  endif
endif

# In a header, since a path among the arguments would keep clones from sharing a compiler cache.
folders = configuration_data()
folders.set_quoted('RELEASED_FOLDER', meson.project_source_root() / 'tests' / 'released')
configure_file(output: 'released_folder.h', configuration: folders)

# Compiled as one target, to share a precompiled header.
check_sources = []
foreach name : check_tests.keys()
  check_sources += name + '.cpp'
endforeach
check_objects = static_library(
  'check-objects',
  check_sources,
  cpp_pch: '../support/pch/tests.h',
  dependencies: [rig_dep, libraw_dep, sanitizer_dep.partial_dependency(compile_args: true)],
  override_options: test_options,
  build_by_default: false,
)

foreach name, needs : check_tests
  test(
    name,
    executable(name, objects: check_objects.extract_objects(name + '.cpp'), dependencies: [check_dep, libraw_dep]),
    args: needs,
    # The tracer fails a test that leaves a GStreamer object behind.
    env: linked_in_env + {'GST_TRACERS': 'leaks'},
    suite: 'check',
    timeout: 600,
  )
endforeach
