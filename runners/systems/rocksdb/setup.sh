# shellcheck shell=bash
has_rocksdb() { python3 -c 'import ctypes.util as c, sys; sys.exit(not c.find_library("rocksdb"))'; }
need "RocksDB's shared library" '^librocksdb[0-9.]+$' has_rocksdb
