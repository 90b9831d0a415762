tiff_dep = dependency('libtiff-4', version: '>= 4.5', required: get_option('dng'), include_type: 'system')

if tiff_dep.found()
  plugin_specs += {
    'bayerdng': {
      'sources': files('encoder.cpp', 'memory_tiff.cpp', 'tags.cpp', 'writer.cpp'),
      'dependencies': [tiff_dep],
    },
  }
endif
