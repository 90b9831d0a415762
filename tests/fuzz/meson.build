foreach name : ['names', 'geometry', 'pipeline', 'develop', 'identify', 'jpeg']
  executable(
    name,
    name + '.cpp',
    link_args: '-fsanitize=fuzzer',
    link_with: name == 'identify' ? field_dumps : [],
    dependencies: standalone_dep,
  )
endforeach

if 'bayerdng' in plugin_specs
  executable(
    'dng',
    'dng.cpp',
    include_directories: ext_include,
    link_args: '-fsanitize=fuzzer',
    dependencies: standalone_dep,
  )
endif
