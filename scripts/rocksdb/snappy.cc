// Snappy, from the source in librocksdb-sys, for conda-forge's RocksDB to link with.

#include "snappy/snappy.cc"
#include "snappy/snappy-sinksource.cc"

namespace snappy {

// conda-forge's Snappy has this as a function of its own. In this source it is a default argument.
size_t Compress(Source* reader, Sink* writer) {
    return Compress(reader, writer, CompressionOptions());
}

}
