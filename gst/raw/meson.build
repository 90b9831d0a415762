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
# It would also copy pointers in pairs, and such a load waits for every store before it to finish.
raw_args = cpp.get_supported_arguments('-fno-tree-ter', '-fno-tree-slp-vectorize', '-fno-math-errno')

# A multiplication fused with an addition rounds once, so kernels would differ from their twins.
raw_args += cpp.get_supported_arguments('-ffp-contract=off')

subdir('render/stages')

# The loops that measure a picture are left to the compiler, which vectorises them only when asked.
measuring_lib = static_library(
  'bayerpacked-measuring',
  'calibrate/chart.cpp',
  'calibrate/chart_colours.cpp',
  'calibrate/chart_finder.cpp',
  'calibrate/chart_fit.cpp',
  'calibrate/chart_view.cpp',
  'calibrate/light_temperature.cpp',
  'calibrate/mean_frame.cpp',
  'control/auto_exposure.cpp',
  'control/bad_lines.cpp',
  'control/black_level.cpp',
  'control/close_view.cpp',
  'control/colour_control.cpp',
  'control/colour_matrix.cpp',
  'control/cut_detector.cpp',
  'control/decompand_curve.cpp',
  'control/gain.cpp',
  'control/gain_law.cpp',
  'control/hysteresis.cpp',
  'control/illuminant.cpp',
  'control/lens_shading.cpp',
  'control/matrix.cpp',
  'control/noise.cpp',
  'control/noise_meter.cpp',
  'control/sampler.cpp',
  'control/scene.cpp',
  'control/sensor_table.cpp',
  'control/statistics.cpp',
  'control/tuning.cpp',
  'control/white_balance.cpp',
  'control/white_level.cpp',
  'identify/columns.cpp',
  'identify/four_by_four.cpp',
  'identify/frame_check.cpp',
  'identify/frames.cpp',
  'identify/identify.cpp',
  'identify/label_check.cpp',
  'identify/lags.cpp',
  'identify/layout_fit.cpp',
  'identify/margins.cpp',
  'identify/mosaic.cpp',
  'identify/pixels.cpp',
  'identify/row_profile.cpp',
  'identify/sampler.cpp',
  'identify/signature.cpp',
  'identify/stride.cpp',
  'identify/tiles.cpp',
  'identify/views.cpp',
  'identify/yuv.cpp',
  cpp_args: cpp.get_supported_arguments('-fno-math-errno', '-fno-trapping-math', '-fvect-cost-model=dynamic'),
  cpp_pch: 'pch/standard.h',
  include_directories: gst_include,
  gnu_symbol_visibility: 'inlineshidden',
  override_options: raw_options,
  pic: true,
)

raw_lib = static_library(
  'bayerpacked-raw',
  'error.cpp',
  'log.cpp',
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
  'packing/factory.cpp',
  'packing/pack_tables.cpp',
  'packing/places.cpp',
  'packing/scalar_pack.cpp',
  'packing/scalar_unpack.cpp',
  'packing/unpack_tables.cpp',
  'packing/vector_blocks.cpp',
  'packing/vector_pack.cpp',
  'packing/vector_pisp.cpp',
  'packing/vector_triples.cpp',
  'packing/vector_unpack.cpp',
  'packing/vector_words.cpp',
  'packing/words.cpp',
  'render/builder.cpp',
  'render/colour_transform.cpp',
  'render/curve.cpp',
  'render/levels.cpp',
  'render/levels_kernel.cpp',
  'render/pipeline.cpp',
  'render/renderer.cpp',
  'render/ring.cpp',
  'render/schedule.cpp',
  'render/tone_curve.cpp',
  'render/shading_rows.cpp',
  'render/writer.cpp',
  'rows/row_loop.cpp',
  'simd/cpu.cpp',
  orc_sources,
  stage_sources,
  objects: measuring_lib.extract_all_objects(recursive: false),
  cpp_args: raw_args,
  cpp_pch: 'pch/standard.h',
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
