/* Calls the C library as a user's program does. An array that is not wanted is passed as NULL. */
#include <stddef.h>

typedef int point_function(const double *, double *, double *, double *, double *, double *, double *);
typedef int batch_function(size_t, const double *, double *, double *, double *, double *, double *, double *, int *);

/* sizes holds n, and then whether each of the arrays is wanted. */
#define AT(array, place, offset) (sizes[place] ? array + (offset) : NULL)
#define ARRAYS double *F, double *W, double *P, double *dPdF, double *cauchy, double *spatial, double *flag
#define POINT(k) \
    AT(F, 1, 9 * k), AT(W, 2, k), AT(P, 3, 9 * k), AT(dPdF, 4, 81 * k), AT(cauchy, 5, 6 * k), AT(spatial, 6, 36 * k), \
        AT(flag, 7, k)

void point_host(point_function *evaluate, const int *sizes, ARRAYS, int *status, int *worst)
{
    *worst = 0;
    for (size_t k = 0; k < (size_t)sizes[0]; k++) {
        status[k] = evaluate(POINT(k));
        if (status[k] > *worst) *worst = status[k];
    }
}

void batch_host(batch_function *evaluate, const int *sizes, ARRAYS, int *status, int *worst)
{
    *worst = evaluate((size_t)sizes[0], POINT(0), AT(status, 8, 0));
}

typedef int step_function(const double *, double, size_t, const double *, double *, double *, double *, double *, double *,
                          double *);
typedef int step_batch_function(size_t, const double *, double, size_t, const double *, double *, double *, double *,
                                double *, double *, double *, int *);

/* sizes holds n, the number of state variables, and whether the new state takes the place of the old one. */
#define STEP_ARRAYS \
    const double *dt, double *F, double *state, double *next, double *energies, double *P, double *dPdF, double *cauchy, \
        double *spatial, int *status
#define STEP(k) \
    F + 9 * k, *dt, (size_t)sizes[1], (sizes[2] ? next : state) + sizes[1] * k, next + sizes[1] * k, energies + 3 * k, \
        P + 9 * k, dPdF + 81 * k, cauchy + 6 * k, spatial + 36 * k

void step_host(step_function *step, const int *sizes, STEP_ARRAYS)
{
    for (int k = 0; k < sizes[0]; k++) status[k] = step(STEP(k));
}

void step_batch_host(step_batch_function *step, const int *sizes, STEP_ARRAYS)
{
    const int worst = step((size_t)sizes[0], STEP(0), status);
    for (int k = 0; k < sizes[0]; k++)
        if (status[k] < 0) status[k] = worst;
}
