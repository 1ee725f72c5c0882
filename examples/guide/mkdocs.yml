site_name: Belt idler BI-72
site_description: Assembly guide
docs_dir: pages
site_dir: ../../build/examples/guide
theme:
  name: null
  custom_dir: theme
markdown_extensions: [admonition]
plugins:
  - burin:
      cache: ../../build/examples/guide-cache
nav:
  - Parts and tools: index.md
  - Assembly: assembly.md
