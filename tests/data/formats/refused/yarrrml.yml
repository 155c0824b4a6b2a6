prefixes:
  lib: http://example.org/library#

mappings:
  author:
    sources:
      - [author.csv~csv]
    s: lib:author/$(id)
    po:
      - [lib:name, $(name)]
