// Creates a database in the folder that its argument names. RocksDB writes its version there.

#include <rocksdb/c.h>
#include <stdio.h>

int main(int count, char** arguments) {
    char* error = NULL;
    rocksdb_options_t* options = rocksdb_options_create();
    rocksdb_options_set_create_if_missing(options, 1);
    rocksdb_t* database = rocksdb_open(options, arguments[count - 1], &error);
    if (error != NULL) {
        fprintf(stderr, "error: RocksDB cannot create a database: %s\n", error);
        return 1;
    }
    rocksdb_close(database);
    return 0;
}
