/* Most such files are failed downloads, which keep the name of the volume that was asked for. */
#include "reader/identify.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define NOT_RADAR "this is not a %s file"
#define DOWNLOAD_AGAIN ". Download it again"
#define UNPACK_IT ". Unpack it first"

enum { LOOKED_AT = 512 };

static const struct {
  const char *start, *what;
} kinds[] = {{"version https://git-lfs", "a Git LFS pointer. Fetch the data with git lfs pull"},
             {"/annex/objects/", "a git-annex pointer. Fetch the data with git annex get"},
             {"<!DOCTYPE html", "a web page" DOWNLOAD_AGAIN},
             {"<html", "a web page" DOWNLOAD_AGAIN},
             {"404", "a server's error message" DOWNLOAD_AGAIN},
             {"<?xml", "an XML document"},
             {"{\"", "a JSON document"},
             {"\x0E\x03\x13\x01", "an HDF4 file"},
             {"GRIB", "a GRIB file"},
             {"SDUS", "a Level III product"},
             {"\x01\r\r\n", "a Level III product or another WMO bulletin"},
             {"SQLite format 3", "an SQLite database, such as a store"},
             {"NRRD", "a NRRD volume"},
             {"\x89PNG", "a PNG picture"},
             {"%PDF", "a PDF document"},
             {"\xFD"
              "7zXZ",
              "an xz file" UNPACK_IT},
             {"\x28\xB5\x2F\xFD", "a zstd file" UNPACK_IT},
             {"7z\xBC\xAF", "a 7-Zip archive" UNPACK_IT},
             {"Rar!", "a RAR archive" UNPACK_IT}};

bool sq_identify(sq_formats formats, const uint8_t *start, size_t size, char *what, size_t room) {
  char names[100] = "";
  char containers[100] = "";
  for (; *formats; formats++)
    if ((*formats)->in_container)
      SQ_APPEND(containers, "%s%s", containers[0] ? " or " : ", nor ", (*formats)->name);
    else
      SQ_APPEND(names, "%s%s", names[0] ? " or " : "", (*formats)->name);
  char text[LOOKED_AT + 1] = "";
  size_t zeros = 0;
  for (size_t i = 0; i < SQ_MIN(size, LOOKED_AT); i++) {
    text[i] = (char)start[i];
    zeros += start[i] == 0;
  }
  const char *first = text + strspn(text, " \t\r\n"), *code = strstr(text, "<Error><Code>");
  if (size == 0)
    snprintf(what, room, "the file is empty");
  else
    snprintf(what, room, NOT_RADAR "%s", names, containers);
  if (size > 0 && zeros == SQ_MIN(size, LOOKED_AT))
    snprintf(what, room, NOT_RADAR ": it starts with zeros, as a broken download does", names);
  for (size_t i = 0; i < SQ_COUNT(kinds); i++)
    if (strncasecmp(first, kinds[i].start, strlen(kinds[i].start)) == 0)
      snprintf(what, room, NOT_RADAR " but %s", names, kinds[i].what);
  if (code) {
    code += strlen("<Error><Code>");
    int length = 0;
    while (length < 40 && isalnum((unsigned char)code[length]))
      length++;
    snprintf(what, room, NOT_RADAR " but an S3 error page in XML (%.*s)" DOWNLOAD_AGAIN, names,
             length, code);
  }
  return code || strstr(what, "pointer");
}
