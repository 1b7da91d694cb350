/* What MTest looks for in a library, around an unchanged export. The behaviour is called L.
 * Compile with -DUMAT, -DVUMAT or -DCALCULIX, and with -DWITH_STATE for softening and two arms. */
#include <string.h>

#define NUMBER(name, value) unsigned short L_##name = value;
#define TEXT(name, value) const char *L_##name = value;
#define NAMES(name, ...) \
    const char *L_##name[] = {__VA_ARGS__}; \
    NUMBER(n##name, sizeof L_##name / sizeof *L_##name)
#define NO_NAMES(name) \
    const char *const *L_##name = 0; \
    const int *L_##name##Types = 0; \
    NUMBER(n##name, 0)

TEXT(mfront_ept, "L")
TEXT(tfel_version, "5.1.0")
TEXT(unit_system, "")
TEXT(src, "")
NUMBER(mfront_mkt, 1)
NUMBER(BehaviourType, 2)      /* finite strain */
NUMBER(BehaviourKinematic, 3) /* from F to the Cauchy stress */
NUMBER(SymmetryType, 0)
NUMBER(ElasticSymmetryType, 0)
NUMBER(nMainVariables, 1)
NUMBER(TemperatureRemovedFromExternalStateVariables, 1)
NUMBER(UsableInPurelyImplicitResolution, 1)
NUMBER(requiresStiffnessTensor, 0)
NUMBER(requiresThermalExpansionCoefficientTensor, 0)
NUMBER(ComputesInternalEnergy, 0)
NUMBER(ComputesDissipatedEnergy, 0)
NAMES(Gradients, "DeformationGradient")
NAMES(ThermodynamicForces, "Stress")
int L_GradientsTypes[] = {3}, L_ThermodynamicForcesTypes[] = {1};
NAMES(MaterialProperties, "Elements")
NAMES(ModellingHypotheses, "Tridimensional", "PlaneStrain", "Axisymmetrical", "PlaneStress")
NO_NAMES(TangentOperatorBlocks)
#ifdef WITH_STATE
NAMES(InternalStateVariables, "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n")
int L_InternalStateVariablesTypes[14] = {0}; /* scalars */
#else
NO_NAMES(InternalStateVariables)
#endif
NO_NAMES(ExternalStateVariables)
NO_NAMES(Parameters)

/* The linker gives the other two routines their names. */
#if defined(VUMAT)
TEXT(mfront_interface, "AbaqusExplicit")
#elif defined(CALCULIX)
TEXT(mfront_interface, "CalculiX")
#else
TEXT(mfront_interface, "Abaqus")

/* MTest passes null for CMNAME, NDI, NSHR and DSTRAN, so these are supplied here. */
typedef void *P;
#define TO_STRAN(T) T stress, T statev, T ddsdde, T sse, T spd, T scd, T rpl, T ddsddt, T drplde, T drpldt, T stran
#define TO_DPRED(T) T time, T dtime, T temp, T dtemp, T predef, T dpred
#define TO_KINC(T) \
    T nstatv, T props, T nprops, T coords, T drot, T pnewdt, T celent, T dfgrd0, T dfgrd1, T noel, T npt, T layer, \
        T kspt, T jstep, T kinc
void umat_(TO_STRAN(P), P dstran, TO_DPRED(P), P cmname, P ndi, P nshr, P ntens, TO_KINC(P), size_t length);

void forward(TO_STRAN(P), P dstran, TO_DPRED(P), P cmname, P ndi, P nshr, int *ntens, TO_KINC(P))
{
    char name[80];
    double no_strain[6] = {0};
    int normals = *ntens == 3 ? 2 : 3, shears = *ntens - normals;
    memset(name, ' ', sizeof name);
    umat_(TO_STRAN(), no_strain, TO_DPRED(), name, &normals, &shears, ntens, TO_KINC(), sizeof name);
}
#endif
