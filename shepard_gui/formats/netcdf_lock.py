"""The NetCDF library crashes if two threads are in it, so its reader and its writer share this lock."""

import threading

NETCDF_LOCK = threading.Lock()
