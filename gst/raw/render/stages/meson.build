# In the order in which a frame meets them. NAME.cpp defines add_NAME().
stages = [
  'decompand',
  # Seam: the mosaic's samples, before black, gains and clipping.
  'mapped_defects',
  'defects',
  'levels',
  'shading',
  'greens',
  'bilinear',
  'directional',
  'binning',
  'opponent',
  'noise_map',
  'denoise',
  'sharpen',
  'recombine',
  # Seam: linear camera RGB.
  'tone',
  'colour',
  # Seam: the encoded picture.
  'output',
  'wide_output',
  'neon_yuv',
  'avx_output',
]

stage_list_template = files('../stage_list.cpp.in')
stage_sources = [
  configure_file(
    input: stage_list_template,
    output: 'stage_list.cpp',
    configuration: {'DECLARATIONS': '(Builder&), add_'.join(stages), 'FACTORIES': ', add_'.join(stages)},
  ),
]
foreach name : stages
  stage_sources += files(name + '.cpp')
endforeach
