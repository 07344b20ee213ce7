# Every kernel is installed as obia._native.NAME; its typed stub is obia/_native/NAME.pyi.
add_project_arguments(
  '-Xboundscheck=False', '-Xwraparound=False', '-Xcdivision=True', '-Xinitializedcheck=False',
  # Less code to compile: no kernel is inspected or has its objects pickled.
  '-Xbinding=False', '-Xauto_pickle=False',
  '--shared=obia._native._cyutility',
  language: 'cython',
)
# Without fused multiply-add, every processor computes the same regions.
add_project_arguments(
  meson.get_compiler('c').get_supported_arguments('-ffp-contract=off', '-fno-math-errno'),
  language: 'c',
)
if host_machine.system() == 'windows'
  add_project_arguments('-D_USE_MATH_DEFINES', language: 'c')  # For M_PI and its like.
endif

# Cython's code for memoryviews takes longer to compile than most kernels, so they share one copy.
utility = custom_target(
  output: '_cyutility.c',
  command: [meson.get_compiler('cython').cmd_array(), '-3', '--generate-shared=@OUTPUT@'],
)
# It runs once a call and in no loop, so it is optimised only lightly.
py.extension_module(
  '_cyutility', utility, override_options: ['optimization=1'], install: true, subdir: 'obia/_native',
)

subdir('segmentation')
subdir('measures')
subdir('roads')
subdir('outlines')
