# The Python example runs as part of docs/recipes.md.
embed = executable(
  'embed',
  'embed.cpp',
  dependencies: [
    static_plugin_deps['bayerpacked'],
    dependency('gstreamer-app-1.0', include_type: 'system'),
    sanitizer_dep,
  ],
)
test('embed', embed, env: linked_in_env, suite: 'examples')
