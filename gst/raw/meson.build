orc_sources = []
foreach suffix, kind : {'h': '--header', 'c': '--implementation'}
  orc_sources += custom_target(
    input: 'packing/words.orc',
    output: 'wordsorc.' + suffix,
    command: [orcc, kind, '--include', 'stdint.h', '--internal', '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

# Unoptimised vector code is slower than scalar code, and a parent project's default is -O0.
raw_options = meson.is_subproject() and get_option('optimization') == '0' ? ['optimization=2'] : []

# GCC would undo the order in which kernels interleave their steps, and then spill registers.
raw_args = cpp.get_supported_arguments('-fno-tree-ter')

raw_lib = static_library(
  'bayerpacked-raw',
  'develop/auto_exposure.cpp',
  'develop/auto_levels.cpp',
  'develop/cell_grid.cpp',
  'develop/gain_law.cpp',
  'develop/levels_kernel.cpp',
  'develop/matrix.cpp',
  'develop/tone.cpp',
  'develop/tone_control.cpp',
  'develop/tuning.cpp',
  'develop/vector_levels.cpp',
  'develop/white_balance.cpp',
  'format/fields.cpp',
  'format/format.cpp',
  'format/framing.cpp',
  'format/geometry.cpp',
  'format/hints.cpp',
  'format/layout.cpp',
  'format/names.cpp',
  'format/source.cpp',
  'format/stray_bits.cpp',
  'format/traits.cpp',
  'format/unreadable.cpp',
  'identify/columns.cpp',
  'identify/frames.cpp',
  'identify/identify.cpp',
  'identify/label_check.cpp',
  'identify/lags.cpp',
  'identify/layout_fit.cpp',
  'identify/pixels.cpp',
  'identify/row_profile.cpp',
  'identify/sampler.cpp',
  'identify/signature.cpp',
  'identify/stride.cpp',
  'packing/factory.cpp',
  'packing/pack_tables.cpp',
  'packing/reference.cpp',
  'packing/unpack_tables.cpp',
  'packing/vector_odd_words.cpp',
  'packing/vector_pack.cpp',
  'packing/vector_pisp.cpp',
  'packing/vector_unpack.cpp',
  'packing/words.cpp',
  'picture/binning.cpp',
  'picture/curve.cpp',
  'picture/demosaicing.cpp',
  'picture/developer.cpp',
  'picture/easel.cpp',
  'picture/mosaic.cpp',
  'picture/scalar_colour.cpp',
  'picture/scalar_mosaic.cpp',
  'picture/shading.cpp',
  'picture/vector_colour.cpp',
  'picture/vector_mosaic.cpp',
  'rows/row_loop.cpp',
  'simd/cpu.cpp',
  orc_sources,
  cpp_args: raw_args,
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
