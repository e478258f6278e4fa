/* The walk through version 7.3, which is HDF5: a struct or a sparse matrix is a group, and a cell
 * array is a dataset of references. */
#include <stdlib.h>
#include <string.h>

#include <hdf5.h>

#include "lib/io/mat/check.h"

static mirls_hdf5_printer silence(void) {
    H5E_auto2_t function = NULL;
    void *context = NULL;
    (void)H5Eget_auto2(H5E_DEFAULT, &function, &context);
    (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return (mirls_hdf5_printer){true, (void (*)(void))function, context};
}

void mirls_hdf5_restore(mirls_hdf5_printer printer) {
    if (printer.silenced) {
        (void)H5Eset_auto2(H5E_DEFAULT, (H5E_auto2_t)printer.function, printer.context);
    }
}

/* Closes the object. */
static mirls_status check_object(mirls_mat_walk *walk, hid_t object, size_t depth);

static mirls_status check_references(mirls_mat_walk *walk, hid_t dataset, size_t count,
                                     size_t depth) {
    if (count > MIRLS_MAT_MAX_ITEMS) {
        walk->items += count;
        return mirls_mat_enter(walk, depth);
    }
    hobj_ref_t *references = calloc(count + 1, sizeof *references);
    if (references == NULL) {
        return MIRLS_NO_MEMORY(walk->source);
    }
    mirls_status status =
        H5Dread(dataset, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, references) < 0
            ? mirls_mat_damaged(walk)
            : MIRLS_OK;
    for (size_t i = 0; status == MIRLS_OK && i < count; i++) {
        status = check_object(
            walk, H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, &references[i]), depth + 1);
    }
    free(references);
    return status;
}

static double product(const hsize_t *lengths, int rank) {
    double entries = 1.0;
    for (int axis = 0; axis < rank; axis++) {
        entries *= (double)lengths[axis];
    }
    return entries;
}

static mirls_status refuse_other_files(const mirls_mat_walk *walk) {
    return MIRLS_MALFORMED(walk->source,
                           "variable %zu is a link, or keeps its data in another file",
                           walk->variables + 1);
}

static mirls_status check_dataset(mirls_mat_walk *walk, hid_t dataset, size_t depth) {
    const hid_t space = H5Dget_space(dataset);
    const hid_t type = H5Dget_type(dataset);
    const hid_t storage = H5Dget_create_plist(dataset);
    hsize_t shape[H5S_MAX_RANK];
    hsize_t chunk[H5S_MAX_RANK];
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    const double entries = product(shape, rank);
    mirls_status status = rank < 0 || type < 0 || storage < 0 ? mirls_mat_damaged(walk)
                                                              : mirls_mat_admit(walk, entries);
    if (status == MIRLS_OK) {
        /* A chunk is unpacked whole, however little of it is used. */
        status = mirls_mat_admit(walk, product(chunk, H5Pget_chunk(storage, H5S_MAX_RANK, chunk)));
    }
    if (status == MIRLS_OK &&
        (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL)) {
        status = refuse_other_files(walk);
    }
    if (status == MIRLS_OK && H5Tget_class(type) == H5T_REFERENCE) {
        status = check_references(walk, dataset, (size_t)entries, depth);
    }
    (void)H5Pclose(storage);
    (void)H5Tclose(type);
    (void)H5Sclose(space);
    return status;
}

typedef struct {
    mirls_mat_walk *walk;
    size_t depth; /* of the group's members */
    mirls_status status;
} visit;

static herr_t check_link(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    visit *current = context;
    const bool top = current->depth == 0;
    /* What these hold is reached through references, or not at all. */
    if (top && (strcmp(name, "#refs#") == 0 || strcmp(name, "#subsystem#") == 0)) {
        return 0;
    }
    current->status =
        link->type == H5L_TYPE_HARD
            ? check_object(current->walk, H5Oopen(group, name, H5P_DEFAULT), current->depth)
            : refuse_other_files(current->walk);
    current->walk->variables += top;
    return current->status != MIRLS_OK;
}

static mirls_status check_members(mirls_mat_walk *walk, hid_t group, size_t depth) {
    visit members = {walk, depth, MIRLS_OK};
    return H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, check_link, &members) < 0
               ? mirls_mat_damaged(walk)
               : members.status;
}

static mirls_status check_object(mirls_mat_walk *walk, hid_t object, size_t depth) {
    mirls_status status = mirls_mat_enter(walk, depth);
    if (status == MIRLS_OK) {
        const H5I_type_t kind = H5Iget_type(object);
        status = kind == H5I_DATASET ? check_dataset(walk, object, depth)
                 : kind == H5I_GROUP ? check_members(walk, object, depth + 1)
                                     : mirls_mat_damaged(walk);
    }
    (void)H5Oclose(object);
    return status;
}

mirls_status mirls_mat73_check(mirls_mat_walk *walk, mirls_hdf5_printer *printer) {
    *printer = silence();
    const hid_t file = H5Fopen(walk->source->name, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0) {
        return MIRLS_MALFORMED(walk->source,
                               "the file is truncated or damaged, or is being written");
    }
    const mirls_status status = check_members(walk, file, 0);
    (void)H5Fclose(file);
    return status;
}
