unit_dep = declare_dependency(
  link_whole: static_library(
    'unit-main',
    '../support/unit_main.cpp',
    dependencies: [oracle_dep, glib_dep],
  ),
  dependencies: [oracle_dep, glib_dep, sanitizer_dep],
)

unit_tests = ['kernels', 'names', 'geometry']
if host_machine.cpu_family() == 'aarch64' and host_machine.system() == 'linux'
  unit_tests += 'arm'
endif

foreach name : unit_tests
  test(
    name,
    executable(name, name + '.cpp', dependencies: unit_dep),
    suite: 'unit',
    protocol: 'tap',
    timeout: 600,
  )
endforeach
