v4l2 = get_option('v4l2').require(
  host_machine.system() == 'linux' and cpp.has_header('linux/videodev2.h'),
  error_message: 'V4L2 needs Linux',
)
gudev_dep = dependency('gudev-1.0', required: v4l2, include_type: 'system')
allocators_dep = dependency('gstreamer-allocators-1.0', required: v4l2, include_type: 'system')

if gudev_dep.found() and allocators_dep.found()
  plugin_specs += {
    'v4l2packed': {
      'sources': files(
        'camera.cpp',
        'controls.cpp',
        'device.cpp',
        'frame_clock.cpp',
        'memory.cpp',
        'mode.cpp',
        'offer.cpp',
        'plugin.cpp',
        'queue.cpp',
        'reader.cpp',
        'stream.cpp',
        'v4l2packeddeviceprovider.cpp',
        'v4l2packedsrc.cpp',
      ),
      'dependencies': [gudev_dep, allocators_dep],
    },
  }
endif
