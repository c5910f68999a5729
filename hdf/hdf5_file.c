/* The calls into libhdf5 that both conventions need. */
#include "hdf5_file.h"

#include "chunks.h"

#include <stdlib.h>

hid_t open_hdf5(const reply *r) {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_fapl_core(access, 1 << 16, false);
  H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
  H5Pset_file_image(access, r->bytes, r->request.size);
  /* The name must be that of no file. */
  const hid_t file = H5Fopen("/dev/null/image", H5F_ACC_RDONLY, access);
  H5Pclose(access);
  return file;
}

void close_hdf5(hid_t file) {
  if (file >= 0)
    H5Fclose(file);
}

hid_t open_member(hid_t group, const char *name) {
  H5L_info_t link;
  return group >= 0 && H5Lget_info(group, name, &link, H5P_DEFAULT) >= 0 &&
                 link.type == H5L_TYPE_HARD
             ? H5Oopen(group, name, H5P_DEFAULT)
             : -1;
}

typedef struct {
  hid_t id, type;
  hssize_t count;
} attribute;

static attribute open_attribute(hid_t object, const char *name) {
  attribute a = {
      object >= 0 && H5Aexists(object, name) > 0 ? H5Aopen(object, name, H5P_DEFAULT) : -1, -1, 0};
  if (a.id < 0)
    return a;
  const hid_t space = H5Aget_space(a.id);
  a.type = H5Aget_type(a.id);
  a.count = H5Sget_simple_extent_npoints(space);
  H5Sclose(space);
  return a;
}

static void close_attribute(attribute a) {
  if (a.id < 0)
    return;
  H5Tclose(a.type);
  H5Aclose(a.id);
}

static char *text_of(attribute a) {
  if (a.count != 1 || H5Tget_class(a.type) != H5T_STRING)
    return NULL;
  char *text = NULL;
  if (H5Tis_variable_str(a.type) > 0) {
    char *own = H5Aread(a.id, a.type, (void *)&text) >= 0 && text ? strdup(text) : NULL;
    H5free_memory(text);
    return own;
  }
  const size_t size = H5Tget_size(a.type);
  text = size < 1 << 24 ? calloc(size + 1, 1) : NULL;
  if (text && H5Aread(a.id, a.type, text) < 0)
    text[0] = 0;
  return text;
}

char *attribute_text(hid_t object, const char *name) {
  const attribute a = open_attribute(object, name);
  char *text = text_of(a);
  close_attribute(a);
  for (size_t length = text ? strlen(text) : 0; length > 0 && text[length - 1] == ' ';)
    text[--length] = 0;
  return text;
}

bool attribute_numbers(hid_t object, const char *name, double *numbers, size_t count) {
  const attribute a = open_attribute(object, name);
  char *text = count == 1 ? text_of(a) : NULL, *end = NULL;
  if (text)
    *numbers = strtod(text, &end);
  const bool found =
      text ? end != text
           : a.count == (hssize_t)count && H5Aread(a.id, H5T_NATIVE_DOUBLE, numbers) >= 0;
  free(text);
  close_attribute(a);
  return found;
}

bool read_dataset(reply *r, hid_t dataset, number_type type, void *numbers) {
  const hid_t types[] = {H5T_NATIVE_UINT8, H5T_NATIVE_INT8,  H5T_NATIVE_UINT16,
                         H5T_NATIVE_INT16, H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE};
  const hid_t creation = H5Dget_create_plist(dataset);
  /* A dataset may name other files to take its numbers from. */
  const bool inside =
      H5Pget_external_count(creation) == 0 && H5Pget_layout(creation) != H5D_VIRTUAL;
  const bool done =
      inside && (inflate_chunks(dataset, creation, types[type], numbers, &r->job) ||
                 H5Dread(dataset, types[type], H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers) >= 0);
  H5Pclose(creation);
  return done;
}
