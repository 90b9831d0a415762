unit_dep = declare_dependency(
  link_whole: static_library(
    'unit-main',
    '../support/unit_main.cpp',
    dependencies: [oracle_dep, glib_dep],
  ),
  dependencies: [oracle_dep, glib_dep, sanitizer_dep],
)

unit_tests = ['kernels', 'picture', 'stages', 'exposure', 'names', 'geometry', 'manual']
unit_tests += 'shading_stage'
unit_tests += 'tone_stages'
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

# The product's list of stages with the manual's one line more, which the linker then takes first.
longer_list = ','.join(stages).replace(',colour,', ',soften,colour,').split(',')
added_stage = executable(
  'added_stage',
  'added_stage.cpp',
  '../examples/stage/raw/render/stages/soften.cpp',
  configure_file(
    input: stage_list_template,
    output: 'stage_list.cpp',
    configuration: {'DECLARATIONS': '(Builder&), add_'.join(longer_list), 'FACTORIES': ', add_'.join(longer_list)},
  ),
  cpp_args: '-DSOURCE_FOLDER="@0@"'.format(meson.project_source_root()),
  include_directories: '../examples/stage',
  dependencies: unit_dep,
  override_options: test_options,
)
test('added_stage', added_stage, suite: 'unit', protocol: 'tap')
