subdir('dng')
subdir('v4l2')
