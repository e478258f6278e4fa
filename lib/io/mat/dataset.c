#include "lib/io/mat/dataset.h"

#include <hdf5.h>

static bool is_plain_numeric(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t class = H5Tget_class(type);
    (void)H5Tclose(type);
    /* Objects and empty arrays are stored as integers that mean something else. */
    return (class == H5T_FLOAT || class == H5T_INTEGER) &&
           H5Aexists(dataset, "MATLAB_object_decode") == 0 &&
           H5Aexists(dataset, "MATLAB_empty") == 0;
}

static mirls_status read_entries(mirls_array *array, hid_t dataset, const mirls_source *source) {
    hsize_t reversed[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, reversed, NULL);
    const bool filled = H5Sget_simple_extent_npoints(space) > 0;
    (void)H5Sclose(space);
    if (rank < 0 || !filled || !is_plain_numeric(dataset)) {
        return MIRLS_MALFORMED(source, "the variable is empty, or not a numeric array");
    }
    size_t shape[H5S_MAX_RANK];
    for (int axis = 0; axis < rank; axis++) {
        shape[axis] = reversed[rank - 1 - axis];
    }
    mirls_status status =
        mirls_array_declare(array, (size_t)rank, shape, MIRLS_FIRST_FASTEST, source);
    if (status != MIRLS_OK || source->rank_only) {
        return status;
    }
    status = mirls_array_allocate(array, 0.0, source);
    if (status == MIRLS_OK &&
        H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, array->data) < 0) {
        status = MIRLS_MALFORMED(source, "the data is damaged");
    }
    return status;
}

mirls_status mirls_mat_read_dataset(mirls_array *array, const char *path, const char *name,
                                    const mirls_source *source) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    const mirls_status status = read_entries(array, dataset, source);
    (void)H5Dclose(dataset);
    (void)H5Fclose(file);
    return status;
}
