/* An MPI library of one rank, which ends the process when it is given a constant of another ABI.
   ABI is what MPI_Abi_get_version answers, and LEVEL the thread level provided. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(ABI) && ABI > 0
enum { WORLD = 0x101, DOUBLE = 0x214, SUM = 0x21, SERIALIZED = 2048 };
#else
enum { WORLD = 0x44000000, DOUBLE = 0x4c00080b, SUM = 0x58000003, SERIALIZED = 2 };
#endif

#ifndef LEVEL
#define LEVEL SERIALIZED
#endif

#ifdef ABI
int MPI_Abi_get_version(int *major, int *minor)
{
    *major = ABI;
    *minor = ABI > 0 ? 0 : -1;
    return 0;
}
#endif

#ifdef MPICH
int MPIR_Dup_fn(void) { return 0; }
#endif

static int require(int condition)
{
    if (!condition)
        exit(99);
    return 0;
}

int MPI_Init_thread(void *argc, void *argv, int required, int *provided)
{
    *provided = LEVEL;
    return require(required == SERIALIZED);
}

int MPI_Finalize(void) { return 0; }

int MPI_Comm_rank(intptr_t world, int *rank)
{
    *rank = 0;
    return require(world == WORLD);
}

int MPI_Comm_size(intptr_t world, int *size)
{
    *size = 1;
    return require(world == WORLD);
}

int MPI_Allreduce(void *sent, void *received, int count, intptr_t type, intptr_t operation, intptr_t world)
{
    memcpy(received, sent, count * sizeof(double));
    return require(type == DOUBLE && operation == SUM && world == WORLD);
}

int MPI_Bcast(void *buffer, int count, intptr_t type, int root, intptr_t world)
{
    return require(type == DOUBLE && world == WORLD);
}
