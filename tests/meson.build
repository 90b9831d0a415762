tests_wanted = get_option('tests')
glib_dep = dependency('glib-2.0', required: tests_wanted, include_type: 'system')
if not glib_dep.found()
  subdir_done()
endif

sanitized = get_option('b_sanitize') != 'none'
sanitizer_dep = declare_dependency()
if sanitized
  # Declared for every sanitizer, so that clang-tidy finds how to compile it.
  glib_locks = static_library('glib-locks', 'support/glib_locks.cpp', dependencies: glib_dep, build_by_default: false)
  sanitizer_libs = [static_library('sanitizers', 'support/sanitizers.cpp')]
  if get_option('b_sanitize') == 'thread'
    sanitizer_libs += glib_locks
  endif
  sanitizer_dep = declare_dependency(
    link_whole: sanitizer_libs,
    compile_args: '-DSANITIZED',
  )
endif

# Under a sanitizer or an emulator, the longest tests take a part of their turns.
slow_args = sanitized or meson.is_cross_build() ? ['-DSLOW_MACHINE'] : []

# The tests' own code takes longer to optimise than to run.
test_options = ['optimization=1']

test_include = include_directories('.')
oracle_dep = declare_dependency(
  link_with: static_library(
    'oracle',
    'support/dumps.cpp',
    'support/not_bayer.cpp',
    'support/oracle.cpp',
    'support/picture_model.cpp', 'support/plain_jpeg.cpp',
    'support/stage_harness.cpp',
    'support/vectors.cpp',
    include_directories: [test_include, gst_include],
    # Under a sanitizer, making the expected frames would take most of the suite's time.
    cpp_args: sanitized ? ['-fno-sanitize=all', '-O2'] : [],
  ),
  compile_args: slow_args,
  include_directories: test_include,
  dependencies: raw_dep,
)
libraw_dep = dependency('libraw', required: false, include_type: 'system')

subdir('unit')
if not get_option('plugins')
  subdir('benchmarks')
  subdir_done()
endif

test_deps = [oracle_dep, gst_deps]
foreach name : ['check', 'app', 'controller', 'allocators']
  found = dependency('gstreamer-@0@-1.0'.format(name), required: tests_wanted, include_type: 'system')
  if not found.found()
    subdir_done()
  endif
  test_deps += found
endforeach

test_args = []
foreach name, plugin : static_plugin_deps
  test_args += '-DHAVE_' + name.to_upper()
  test_deps += plugin
endforeach

rig_dep = declare_dependency(
  link_with: static_library(
    'rig',
    'support/pipeline.cpp',
    'support/plugins.cpp',
    'support/rig.cpp',
    cpp_args: test_args,
    dependencies: test_deps,
  ),
  compile_args: test_args,
  dependencies: test_deps,
)
check_dep = declare_dependency(
  link_whole: static_library('check-main', 'support/check_main.cpp', dependencies: rig_dep),
  dependencies: [rig_dep, sanitizer_dep],
)

# The plugins are linked in, so a built or installed copy must not be found too.
linked_in_env = {'GST_PLUGIN_PATH': '', 'GST_REGISTRY': meson.current_build_dir() / 'registry.bin'}

subdir('check')
subdir('examples')
if 'v4l2packed' in plugin_specs
  subdir('guest')
endif

standalone_dep = declare_dependency(
  link_whole: static_library('fail-by-abort', 'support/fail_by_abort.cpp', dependencies: oracle_dep),
  dependencies: [rig_dep, sanitizer_dep],
)
subdir('benchmarks')
subdir('soak')
if get_option('fuzz')
  subdir('fuzz')
endif

# These meet the plugins as users do, through the registry and the stock tools.
python = import('python').find_installation('/usr/bin/python3', modules: ['gi', 'numpy'], required: false)
if not meson.is_cross_build() and python.found() and find_program('gst-launch-1.0', required: false).found() and plugins.length() == 3
  built_env = {
    'GST_PLUGIN_PATH': meson.project_build_root(),
    'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  }
  test('plugins', python, args: [files('install/plugins.py'), plugins], env: built_env, suite: 'installed')
  test('frame_meta_in_python', python, args: files('install/frame_meta.py'), depends: plugins, env: built_env, suite: 'installed')
  if json_dep.found()
    test('tunings', python, args: files('install/tunings.py'), depends: plugins, env: built_env, suite: 'installed')
    test('new_sensor', python, args: files('docs/new_sensor.py'), depends: plugins, env: built_env, suite: 'installed', timeout: 120)
  endif
  test(
    'offer',
    python,
    args: files('released/offer.py', 'released/e1a474d.txt', 'released/61a9434.txt'),
    depends: plugins,
    env: built_env,
    suite: 'installed',
    timeout: 120,
  )
  foreach part : ['numpy', 'opencv', 'pipe', 'shm', 'rtp']
    test('recipe_' + part, python, args: [files('docs/exchanges.py'), part], depends: plugins, env: built_env, suite: 'installed', timeout: 120)
  endforeach
  test(
    'pipelines',
    python,
    args: files('docs/pipelines.py'),
    depends: plugins,
    env: built_env,
    suite: 'installed',
    timeout: 600,
  )
endif
