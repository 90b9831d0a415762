plain_loops = static_library(
  'plain-loops',
  'plain_loops.cpp',
  'streaming.cpp',
  cpp_args: meson.is_cross_build() ? [] : cpp.get_supported_arguments('-march=native'),
  include_directories: test_include,
  dependencies: raw_dep,
  override_options: ['optimization=3'],
  build_by_default: false,
)

executable(
  'instructions',
  'instructions.cpp',
  link_with: plain_loops,
  dependencies: oracle_dep,
  build_by_default: false,
)

if not is_variable('standalone_dep')
  subdir_done()
endif

executable(
  'bench',
  'chain.cpp',
  'layouts.cpp',
  'main.cpp',
  'measure.cpp',
  'variants.cpp',
  cpp_args: libraw_dep.found() ? ['-DHAVE_LIBRAW'] : [],
  link_with: plain_loops,
  dependencies: [standalone_dep, libraw_dep],
  build_by_default: false,
)
