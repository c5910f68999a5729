/* squall-hdf answers the library's requests, one after another. reader/hdf/helper.h says why it is
 * a program of its own. */
#include "reply.h"

#include "reader/io/bytes.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <unistd.h>

static bool receive(void *data, size_t size) {
  for (ssize_t got; size > 0; size -= (size_t)got, data = (char *)data + got)
    if ((got = recv(SQ_HELPER_SOCKET, data, size, 0)) <= 0)
      return false;
  return true;
}

static squall_status answer(reply *r) {
  if (strncmp(r->request.version, squall_version(), sizeof r->request.version) != 0)
    return REFUSE(r, "squall-hdf is of another version of Squall");
  r->job.threads = r->request.threads;
  return r->request.convention == SQ_ODIM ? read_odim(r) : read_cfradial(r);
}

int main(void) {
  /* A damaged file must leave no core dump. */
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  /* It may outlive the request, and must not keep its parent's files and pipes open. */
  for (int descriptor = SQ_HELPER_SOCKET + 1; descriptor < FD_SETSIZE; descriptor++)
    close(descriptor);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  static reply r;
  while (receive(&r.request, sizeof r.request) && r.request.size <= SQ_MAX_VOLUME_BYTES) {
    r.bytes = memory_for(FOR_FILE, r.request.size);
    if (!r.bytes || !receive(r.bytes, r.request.size))
      return 1;
    sq_record end = {SQ_END, .end.status = answer(&r)};
    end.end.other_content = r.other_content;
    end.end.names_radar = r.names_radar;
    snprintf(end.end.message, sizeof end.end.message, "%.199s", r.job.message);
    send_record(&end, NULL, 0);
    trim_memory();
    r = (reply){0};
  }
  return 0;
}
