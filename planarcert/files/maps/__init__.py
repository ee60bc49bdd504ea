"""Map files in and out.

GDAL can open whatever a file names, network addresses too. So it only ever sees a copy of a file
whose format we have told by its first bytes, in memory or in an empty folder.
"""
