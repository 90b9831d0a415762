tiff_dep = dependency('libtiff-4', version: '>= 4.5', required: get_option('dng'), include_type: 'system')

if tiff_dep.found()
  tag_dep = dependency('gstreamer-tag-1.0', version: gst_version, include_type: 'system')
  plugin_specs += {
    'bayerdng': {
      'sources': files(
        'bayerdngenc.cpp',
        'colour.cpp',
        'decode/bayerdngdec.cpp',
        'decode/file_decoder.cpp',
        'decode/file_stream.cpp',
        'dng_converter.cpp',
        'dng_file.cpp',
        'linearisation.cpp',
        'memory_tiff.cpp',
        'read/camera_colour.cpp',
        'read/description.cpp',
        'read/image.cpp',
        'read/samples.cpp',
        'read/tiff.cpp',
        'sequence_colour.cpp',
        'setter_tags.cpp',
        'tags.cpp',
        'tile_coder.cpp',
        'time_code.cpp',
      ),
      'libraries': [filter_dep],
      'dependencies': [tiff_dep, tag_dep],
    },
  }
endif
