#define _GNU_SOURCE /* for sched_getaffinity */
#include "solve/cores.h"

#include "linalg/vector.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

static int allowed_processors(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
    return (int)sysconf(_SC_NPROCESSORS_ONLN);
}

/* A control group allows `quota` microseconds of processor time in each `period`, or says "max". */
static int quota_of_container(void)
{
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "r");
    if (!file) return INT_MAX;
    long long quota = 0, period = 0;
    bool limited = fscanf(file, "%15lld %15lld", &quota, &period) == 2 && period > 0;
    fclose(file);
    return limited ? (int)smaller(ceil((double)quota / (double)period), INT_MAX) : INT_MAX;
}

int usable_cores(void)
{
    return larger_int(1, smaller_int(allowed_processors(), quota_of_container()));
}
