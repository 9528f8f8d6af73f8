/* Preloaded, it logs each flush and rename to FLUSH_LOG, and fails the flush of any path that matches FLUSH_FAILS. */
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void note(const char *call, const char *path)
{
    FILE *log = fopen(getenv("FLUSH_LOG"), "a");
    fprintf(log, "%s %s\n", call, path);
    fclose(log);
}

int fsync(int descriptor)
{
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) < 0)
        return -1;
    note("flush", path);
    if (fnmatch(getenv("FLUSH_FAILS"), path, 0) != 0)
        return 0;
    errno = ENOSPC;
    return -1;
}

int rename(const char *from, const char *to)
{
    note("rename", to);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
