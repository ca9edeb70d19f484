"""Makes the benchmark's pattern lists and texts from Debian 12, PyPI and npm packages.

Each group gets a folder. A line of its workloads.tsv holds a name, a pattern file, a text file,
and any of these options, with commas between them:

  fold     ASCII case does not matter
  hex      the pattern file spells its bytes in hexadecimal
  masked   the same, with ? for any nibble
  lines    each line of the text is searched by a call of its own
  packets  each packet is, and follows its length, in 32 little-endian bits
  options  packets, and a pattern's line is: flags min_start max_end hex

The group `sensor` has files of its own kind, which sensor.py describes.
"""
