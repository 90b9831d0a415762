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
        'capture/delayed_control.cpp',
        'capture/exposure.cpp',
        'capture/frame_clock.cpp',
        'capture/memory.cpp',
        'capture/queue.cpp',
        'capture/reader.cpp',
        'capture/sample_shift.cpp',
        'capture/start.cpp',
        'capture/stream.cpp',
        'driver/changes.cpp',
        'driver/controls.cpp',
        'driver/device.cpp',
        'driver/exposure_controls.cpp',
        'driver/file.cpp',
        'driver/mode.cpp',
        'driver/mounting.cpp',
        'driver/sensor.cpp',
        'driver/tegra.cpp',
        'driver/tegra_controls.cpp',
        'driver/tegra_modes.cpp',
        'media/board.cpp',
        'media/bus_code.cpp',
        'media/graph.cpp',
        'media/hardware.cpp',
        'media/obstacles.cpp',
        'media/pads.cpp',
        'media/route.cpp',
        'media/routing.cpp',
        'media/sensor_view.cpp',
        'media/setup.cpp',
        'negotiate/choice.cpp',
        'negotiate/configure.cpp',
        'negotiate/format_options.cpp',
        'negotiate/frame_rate.cpp',
        'negotiate/offer.cpp',
        'negotiate/pi5.cpp',
        'negotiate/quirks.cpp',
        'negotiate/tegra_setup.cpp',
        'plugin.cpp',
        'v4l2packeddeviceprovider.cpp',
        'v4l2packedsrc.cpp',
      ),
      'dependencies': [gudev_dep, allocators_dep, tag_dep],
    },
  }
endif
