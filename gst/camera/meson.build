camera_lib = static_library(
  'bayerpacked-camera',
  'balance_properties.cpp',
  'calibration_properties.cpp',
  'colour_controller.cpp',
  'curve_choice.cpp',
  'decompand_property.cpp',
  'frame_meta.cpp',
  'level_properties.cpp',
  'levels_report.cpp',
  'relaxed_json.cpp',
  'tuning_file.cpp',
  json_dep.found() ? ['json_file.cpp', 'tuning_decompand.cpp', 'tuning_defects.cpp', 'tuning_shading.cpp'] : [],
  cpp_pch: '../glue/pch/gstreamer.h',
  dependencies: [glue_dep, json_dep],
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)
camera_dep = declare_dependency(link_with: camera_lib, dependencies: glue_dep)
