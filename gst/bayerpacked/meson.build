plugin_specs += {
  'bayerpacked': {
    'sources': files(
      'bayerlevels.cpp',
      'bayerpackedpack.cpp',
      'bayerpackedparse.cpp',
      'bayerpackedunpack.cpp',
      'plugin.cpp',
      'filter/base.cpp',
      'filter/input_properties.cpp',
      'filter/metas.cpp',
      'filter/negotiation.cpp',
      'filter/raw_operation.cpp',
      'filter/raw_pass.cpp',
      'filter/size_map.cpp',
      'filter/tone_properties.cpp',
      'filter/workers.cpp',
      'parse/frame_cutter.cpp',
      'parse/timeline.cpp',
    ),
    'dependencies': [],
  },
}
