foreach name : ['names', 'geometry', 'pipeline', 'develop', 'identify']
  executable(
    name,
    name + '.cpp',
    link_args: '-fsanitize=fuzzer',
    dependencies: standalone_dep,
  )
endforeach
