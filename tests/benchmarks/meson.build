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

loops_without_vectors = static_library(
  'loops-without-vectors',
  'plain_loops.cpp',
  cpp_args: ['-fno-tree-vectorize', '-Dplain_loop_for=loop_without_vectors_for'],
  include_directories: test_include,
  override_options: ['optimization=3'],
  build_by_default: false,
)

executable(
  'instructions',
  'instructions.cpp',
  link_with: [plain_loops, loops_without_vectors],
  dependencies: oracle_dep,
  build_by_default: false,
)

if not is_variable('standalone_dep')
  subdir_done()
endif

# Debian has OpenCV's pkg-config file only in the package that brings all of it.
opencv_dep = declare_dependency()
opencv_libraries = [cpp.find_library('opencv_core', required: false), cpp.find_library('opencv_imgproc', required: false)]
opencv_args = ['-isystem', '/usr/include/opencv4']
if opencv_libraries[1].found() and cpp.has_header('opencv2/imgproc.hpp', args: opencv_args)
  opencv_dep = declare_dependency(compile_args: opencv_args + '-DHAVE_OPENCV', dependencies: opencv_libraries)
endif

# The fuzz target makes its seeds with it too, which would be slow under a sanitizer.
field_dumps = static_library(
  'field-dumps',
  '../support/field_dumps.cpp',
  '../support/foreign_files.cpp',
  cpp_args: sanitized ? ['-fno-sanitize=all', '-O2'] : [],
  dependencies: oracle_dep,
  build_by_default: false,
)

executable(
  'bench',
  'balance.cpp',
  'chain.cpp',
  'develop.cpp',
  'identify.cpp',
  'labels.cpp',
  'layouts.cpp',
  'lossless.cpp',
  'main.cpp',
  'measure.cpp',
  'photos.cpp',
  'quality.cpp',
  'stages.cpp',
  'variants.cpp',
  cpp_args: libraw_dep.found() ? ['-DHAVE_LIBRAW'] : [],
  link_with: [plain_loops, field_dumps],
  dependencies: [standalone_dep, libraw_dep, opencv_dep],
  build_by_default: false,
)
