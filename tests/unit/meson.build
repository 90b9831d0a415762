unit_dep = declare_dependency(
  link_whole: static_library(
    'unit-main',
    '../support/unit_main.cpp',
    dependencies: [oracle_dep, glib_dep],
  ),
  dependencies: [oracle_dep, glib_dep, sanitizer_dep],
)

unit_tests = ['kernels', 'picture', 'exposure', 'names', 'geometry', 'manual']
if host_machine.cpu_family() == 'aarch64' and host_machine.system() == 'linux'
  unit_tests += 'arm'
endif
formats_page = '-DFORMATS_PAGE="@0@"'.format(meson.project_source_root() / 'docs' / 'formats.md')

foreach name : unit_tests
  test(
    name,
    executable(name, name + '.cpp', cpp_args: formats_page, dependencies: unit_dep, override_options: test_options),
    suite: 'unit',
    protocol: 'tap',
    timeout: 600,
  )
endforeach
