# Every kernel is installed as obia._native.NAME; its typed stub is obia/_native/NAME.pyi.
add_project_arguments(
  '-Xboundscheck=False', '-Xwraparound=False', '-Xcdivision=True', '-Xinitializedcheck=False',
  '--shared=obia._native._cyutility',
  language: 'cython',
)
# Without fused multiply-add, every processor computes the same regions.
add_project_arguments(
  meson.get_compiler('c').get_supported_arguments('-ffp-contract=off', '-fno-math-errno'),
  language: 'c',
)

# Cython's code for memoryviews takes longer to compile than most kernels, so they share one copy.
utility = custom_target(
  output: '_cyutility.c',
  command: [meson.get_compiler('cython').cmd_array(), '-3', '--generate-shared=@OUTPUT@'],
)
py.extension_module('_cyutility', utility, install: true, subdir: 'obia/_native')

subdir('segmentation')
subdir('measures')
subdir('roads')
subdir('outlines')
