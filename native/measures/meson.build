foreach name : ['fields', 'records', 'pixel_sums', 'textures', 'speckle', 'cooccurrence', 'shapes', 'coverage', 'rays']
  py.extension_module(
    name, name + '.pyx',
    cython_args: ['-I', meson.current_source_dir() / '..' / 'outlines'],
    # Lets the compiler turn comparisons of floats into vector code; no value changes.
    c_args: meson.get_compiler('c').get_supported_arguments('-fno-trapping-math'),
    install: true, subdir: 'obia/_native',
  )
endforeach
