tiff_dep = dependency('libtiff-4', version: '>= 4.5', required: get_option('dng'), include_type: 'system')

if tiff_dep.found()
  plugin_specs += {
    'bayerdng': {
      'sources': files(
        'bayerdngenc.cpp',
        'dng_file.cpp',
        'memory_tiff.cpp',
        'tags.cpp',
      ),
      'dependencies': [tiff_dep],
    },
  }
endif
