! One increment of a umat of LS-DYNA at one point, and then its utan.
subroutine increment(umat_address, utan_address, dt, cm, hsv, sig, es, flags) bind(c)
  use, intrinsic :: iso_c_binding, only: c_f_procpointer, c_funptr, c_int
  implicit none
  type(c_funptr), value :: umat_address, utan_address
  real :: dt, cm(*), hsv(*), sig(6), es(36), none(9), epsp
  integer(c_int) :: flags(2)  ! reject, unsym
  logical :: failel, reject, unsym
  procedure(), pointer :: umat, utan

  call c_f_procpointer(umat_address, umat)
  call c_f_procpointer(utan_address, utan)
  none = 0; failel = .false.; reject = .false.; unsym = .false.
  call umat(cm, none, sig, epsp, hsv, dt, 1.0, 'solid', 0.5, 0.0, failel, none, [0], none, none, 1.0, 1, reject)
  call utan(cm, none, sig, epsp, hsv, dt, unsym, 1.0, 'solid', 0.5, 0.0, es, none, [0], failel, none, none)
  flags = merge(1, 0, [reject, unsym])
end subroutine
