title: The tail-index book
author: the tail-index book contributors
copyright: "2026"
only_build_toc_files: true
# ".*" matters: without it, Markdown and notebooks under .venv are read and run.
exclude_patterns: [_build, ".*", tests, data, tailkit, tools, slides, benchmarks, dist, my-course, "**.ipynb_checkpoints"]

execute:
  execute_notebooks: cache
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath, smartquotes]

bibtex_bibfiles:
  - book/references/common.bib
  - book/references/hill.bib
  - book/references/rbm.bib
  - book/references/blue.bib
  - book/references/mean-excess.bib
  - book/references/growth.bib
  - book/references/theory.bib
  - book/references/practice.bib

# Give the book's GitHub address here, and every page gains Binder and Colab buttons.
repository:
  url: ""
  branch: main

html:
  home_page_in_navbar: true
  extra_footer: Text under CC BY 4.0; code under the MIT licence; data under its own terms.

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx_proof
    - sphinx_exercise
    - sphinx-mathjax-offline
  local_extensions:
    tools.bookfix: .
  config:
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_static_path: [book/_static]
    html_theme_options:
      navbar_persistent: []  # the sidebar has a search box already
    html_context: {default_mode: auto}
    html_css_files: [book.css]
    html_js_files: [book.js, search.js]
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    smartquotes: false  # MyST curls the quotes in prose; in docstrings they delimit values
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_attr_annotations: false
    napoleon_custom_sections: [[Attributes, params_style]]
    toc_object_entries_show_parents: hide
    napoleon_use_param: false  # or parameters that share a description would each repeat it
    napoleon_use_rtype: false
    mathjax3_config:
      # A reader's own formulas are typeset too, so a formula may carry no link and no style.
      loader: {load: [ui/safe]}
      options: {safeOptions: {allow: {URLs: none, classes: none, cssIDs: none, styles: none}}}
      tex:
        macros:
          E: '\operatorname{E}'
          Var: '\operatorname{Var}'
          Cov: '\operatorname{Cov}'
