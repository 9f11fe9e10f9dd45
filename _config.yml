title: fishbook
author: the fishbook authors
copyright: "2026"
only_build_toc_files: false # so that a page left out of _toc.yml stops the build
exclude_patterns: [".*", "**/.*", venv] # the extension reads only chapters/ and what _toc.yml lists

execute:
  # "cache" reuses a page's outputs while its code, the library and the data are unchanged.
  # "force" executes every page, and "off" shows the outputs stored in the .ipynb files.
  execute_notebooks: cache

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  use_repository_button: false
  use_multitoc_numbering: false

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx_exercise
    - sphinx-mathjax-offline # equations with no network
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - fishbook.book.extension # executes the pages side by side, and dresses them
  recursive_update: true
  config:
    html_static_path: [chapters/_static]
    html_css_files: [fishbook.css]
    html_theme_options:
      navbar_persistent: [] # otherwise there are two search boxes, and the phone menu does nothing
      home_page_in_toc: true
    myst_heading_anchors: 3
    nb_output_stderr: remove
    autodoc_default_options: {exclude-members: model_config} # pydantic's own
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_class_signature: mixed
    napoleon_attr_annotations: false
    napoleon_custom_sections: [[Attributes, params_style]] # the default misreads "length, weight"
    napoleon_use_rtype: false
    add_module_names: false
    toc_object_entries: false
