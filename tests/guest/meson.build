# These need the devices that `boot` sets up, so `meson test` does not run them.
executable(
  'cameras',
  'camera.cpp',
  'faults.cpp',
  'frames.cpp',
  'negotiation.cpp',
  'provider.cpp',
  'stock.cpp',
  dependencies: check_dep,
  build_by_default: false,
)
