foreach name : ['duda', 'paths', 'chains', 'strokes', 'spans']
  py.extension_module(name, name + '.pyx', install: true, subdir: 'obia/_native')
endforeach
