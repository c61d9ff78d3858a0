# The explanations come first in a search.
search:
  boost: 0.3
