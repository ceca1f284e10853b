#include "sweep/image.h"

#include <hdf5_hl.h>
#include <stdlib.h>

#include "base/words.h"
#include "output/chunks.h"

enum { GROWTH_BYTES = 1 << 20 };

Image image_start(void)
{
    Image image = {.ok = h5_silence()};
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    image.ok &= H5Pset_fapl_core(access, GROWTH_BYTES, false) >= 0;
    /* HDF5 would read a real file of this name first, so it is one that cannot exist. */
    image.file = h5_create_file("image/", access, true);
    image.ok &= H5Pclose(access) >= 0;
    return image;
}

static void describe(Image *image, hid_t dataset, Label label)
{
    image->ok &= !label.units || h5_put_text(dataset, "units", label.units);
    image->ok &= h5_put_text(dataset, "long_name", label.long_name);
}

static hid_t create(Image *image, Label label, int rank, const hsize_t *size, const void *values)
{
    hid_t type = label.units ? H5Tcopy(H5T_NATIVE_DOUBLE) : h5_text_type();
    const hid_t space = H5Screate_simple(rank, size, NULL);
    const hid_t dataset =
        H5Dcreate2(image->file, label.name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    image->ok &= H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    describe(image, dataset, label);
    image->ok &= H5Sclose(space) >= 0;
    image->ok &= H5Tclose(type) >= 0;
    return dataset;
}

void image_axis(Image *image, Label label, int64_t length, const void *values)
{
    const hid_t dataset = create(image, label, 1, &(hsize_t){(hsize_t)length}, values);
    image->ok &= H5DSset_scale(dataset, label.name) >= 0;
    image->ok &= H5Dclose(dataset) >= 0;
}

typedef struct {
    int rank;
    hid_t scales[3];
    hsize_t size[3];
} Shape;

static Shape open_axes(Image *image, const char *axes)
{
    Shape s = {0};
    for (; s.rank < 3 && words_at(axes, s.rank).text[0]; s.rank++) {
        Block extent;
        s.scales[s.rank] = H5Dopen2(image->file, words_at(axes, s.rank).text, H5P_DEFAULT);
        image->ok &= h5_extent(s.scales[s.rank], &extent);
        s.size[s.rank] = (hsize_t)extent.columns;
    }
    return s;
}

static void attach_axes(Image *image, hid_t dataset, const Shape *s)
{
    for (int k = 0; k < s->rank; k++) {
        image->ok &= H5DSattach_scale(dataset, s->scales[k], (unsigned)k) >= 0;
        image->ok &= H5Dclose(s->scales[k]) >= 0;
    }
}

void image_variable(Image *image, Label label, const char *axes, const void *values)
{
    const Shape s = open_axes(image, axes);
    const hid_t dataset = create(image, label, s.rank, s.size, values);
    attach_axes(image, dataset, &s);
    image->ok &= H5Dclose(dataset) >= 0;
}

hid_t image_tiles(Image *image, Label label, const char *axes, double background)
{
    const Shape s = open_axes(image, axes);
    const hid_t dataset = chunks_create_fixed(image->file, label.name, s.rank, s.size, background);
    describe(image, dataset, label);
    attach_axes(image, dataset, &s);
    return dataset;
}

bool image_finish(Image *image, FILE *out)
{
    image->ok &= H5Fflush(image->file, H5F_SCOPE_LOCAL) >= 0;
    const ssize_t size = H5Fget_file_image(image->file, NULL, 0);
    void *bytes = image->ok && size > 0 ? malloc((size_t)size) : NULL;
    image->ok &= bytes && H5Fget_file_image(image->file, bytes, (size_t)size) == size;
    if (image->ok)
        (void)fwrite(bytes, 1, (size_t)size, out);
    free(bytes);
    return H5Fclose(image->file) >= 0 && image->ok;
}
