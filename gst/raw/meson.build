orc_sources = []
foreach suffix, kind : {'h': '--header', 'c': '--implementation'}
  orc_sources += custom_target(
    input: 'words.orc',
    output: 'wordsorc.' + suffix,
    command: [orcc, kind, '--include', 'stdint.h', '--internal', '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

# Unoptimised vector code is slower than scalar code, and a parent project's default is -O0.
raw_options = meson.is_subproject() and get_option('optimization') == '0' ? ['optimization=2'] : []

raw_lib = static_library(
  'bayerpacked-raw',
  'converter.cpp',
  'fields.cpp',
  'format.cpp',
  'framing.cpp',
  'geometry.cpp',
  'grey_world.cpp',
  'kernel.cpp',
  'layout.cpp',
  'levels.cpp',
  'names.cpp',
  'reference.cpp',
  'simd/cpu.cpp',
  'simd/levels.cpp',
  'simd/odd_words.cpp',
  'simd/pack.cpp',
  'simd/pack_tables.cpp',
  'simd/pisp.cpp',
  'simd/unpack.cpp',
  'simd/unpack_tables.cpp',
  'source.cpp',
  'words.cpp',
  orc_sources,
  include_directories: gst_include,
  dependencies: [hwy_dep, orc_dep, threads_dep],
  gnu_symbol_visibility: 'inlineshidden',
  override_options: raw_options,
  pic: true,
)

raw_dep = declare_dependency(
  link_with: raw_lib,
  include_directories: gst_include,
  dependencies: [hwy_dep, orc_dep, threads_dep],
)
