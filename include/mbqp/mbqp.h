/* mbqp: a solver for mixed binary quadratic programs. */
#ifndef MBQP_MBQP_H
#define MBQP_MBQP_H

#ifdef __cplusplus
extern "C" {
#endif

/* Why a call failed. What a solve found out about a model is a status, never an error. */
typedef enum {
    MBQP_OK = 0,
    MBQP_ERROR_MEMORY = 1,      /* an allocation failed, or would pass the memory limit */
    MBQP_ERROR_SYSTEM = 2,      /* the machine failed us: a full disk, a read error */
    MBQP_ERROR_ARGUMENT = 3,    /* a bad argument, option or path */
    MBQP_ERROR_MALFORMED = 4,   /* a file that breaks its format */
    MBQP_ERROR_UNSUPPORTED = 5, /* a model outside the problem class */
    MBQP_ERROR_STOPPED = 6      /* the time limit or an interrupt came before there was a result */
} mbqp_error;

/* Where a failing call explains itself. The caller owns it, and may pass NULL instead. */
typedef struct {
    char text[512];
} mbqp_message;

#ifdef __cplusplus
}
#endif

#endif
