executable('soak', 'soak.cpp', dependencies: standalone_dep, build_by_default: false)
