site_name: Belt idler BI-72
docs_dir: pages
site_dir: ../../build/examples/guide
theme:
  name: readthedocs
  highlightjs: false
extra_css: [guide.css]
markdown_extensions: [admonition]
plugins:
  - search
  - burin:
      cache: ../../build/examples/guide-cache
nav:
  - Parts and tools: index.md
  - Assembly: assembly.md
