project(
  'obia-graph',
  'c', 'cython',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=c11'],
)

py = import('python').find_installation(pure: false)
site = py.get_install_dir()

subdir('native')

# `make` leaves bytecode in the checkout, and Meson can leave out folders only by their paths.
list_caches = '''
import pathlib, sys
top = pathlib.Path(sys.argv[1])
for file in top.rglob("__init__.py"):
    print(file.with_name("__pycache__").relative_to(top).as_posix())
'''
foreach package : ['obia', 'graphstore']
  caches = run_command(py, '-c', list_caches, meson.current_source_dir() / package, check: true)
  install_subdir(package, install_dir: site, exclude_directories: caches.stdout().split())
endforeach
install_subdir('queries', install_dir: site / 'obia')
