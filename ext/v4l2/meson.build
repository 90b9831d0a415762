v4l2 = get_option('v4l2').require(
  host_machine.system() == 'linux' and cpp.has_header('linux/videodev2.h'),
  error_message: 'V4L2 needs Linux',
)
gudev_dep = dependency('gudev-1.0', required: v4l2, include_type: 'system')
allocators_dep = dependency('gstreamer-allocators-1.0', required: v4l2, include_type: 'system')

if gudev_dep.found() and allocators_dep.found()
  tag_dep = dependency('gstreamer-tag-1.0', version: gst_version, include_type: 'system')
  plugin_specs += {
    'v4l2packed': {
      'sources': files(
        'camera.cpp',
        'choice.cpp',
        'claims.cpp',
        'configure.cpp',
        'driver/changes.cpp',
        'driver/controls.cpp',
        'driver/device.cpp',
        'driver/file.cpp',
        'driver/mode.cpp',
        'driver/sensor.cpp',
        'exposure.cpp',
        'frame_clock.cpp',
        'media/board.cpp',
        'media/bus_code.cpp',
        'media/graph.cpp',
        'media/obstacles.cpp',
        'media/pads.cpp',
        'media/route.cpp',
        'media/setup.cpp',
        'memory.cpp',
        'offer.cpp',
        'pace.cpp',
        'plugin.cpp',
        'queue.cpp',
        'reader.cpp',
        'start.cpp',
        'stream.cpp',
        'v4l2packeddeviceprovider.cpp',
        'v4l2packedsrc.cpp',
        'ways.cpp',
      ),
      'dependencies': [gudev_dep, allocators_dep, tag_dep],
    },
  }
endif
