! Calls a umat and then its utan as LS-DYNA R11 does, once for each of n points. Compiler flags set the precision.
recursive subroutine lsdyna_host(umat_address, utan_address, sizes, letters, dt, cm, eps, sig, hsv, es, refused, &
                                 unsymmetric) bind(c)
  use, intrinsic :: iso_c_binding, only: c_char, c_f_procpointer, c_funptr, c_int
  implicit none
  type(c_funptr), value :: umat_address, utan_address
  integer(c_int), intent(in) :: sizes(4)  ! n, room in sig, hsv and es
  character(kind=c_char), intent(in) :: letters(80)
  real :: dt, cm(*), eps(6, *), sig(sizes(2), *), hsv(sizes(3), *), es(sizes(4), *)
  integer(c_int), intent(out) :: refused(*)  ! 1 where the routine set reject or failel
  integer(c_int) :: unsymmetric(*)  ! unsym, in and out, as 0 or 1
  real :: epsp, crv(2), cma(1), qmat(3, 3)
  character(5) :: etype
  logical :: failel, reject, unsym
  integer :: k
  procedure(), pointer :: umat, utan

  call c_f_procpointer(umat_address, umat)
  call c_f_procpointer(utan_address, utan)
  etype = transfer(letters(1:5), etype)
  crv = 0; cma = 0
  ! With IHYPER = -1 the material axes are already in F, so a routine that turns by qmat as well must fail.
  qmat = reshape([3, 6, 2, -6, 2, 3, 2, -3, 6], [3, 3])/7.0
  do k = 1, sizes(1)
    epsp = 0; failel = .false.; reject = .false.; unsym = unsymmetric(k) == 1
    call umat(cm, eps(1, k), sig(1, k), epsp, hsv(1, k), dt, 1.0, etype, 0.5, 0.0, failel, crv, [0], cma, qmat, &
              1.0, k, reject)
    call utan(cm, eps(1, k), sig(1, k), epsp, hsv(1, k), dt, unsym, 1.0, etype, 0.5, 0.0, es(1, k), crv, [0], &
              failel, cma, qmat)
    refused(k) = merge(1_c_int, 0_c_int, reject .or. failel)
    unsymmetric(k) = merge(1_c_int, 0_c_int, unsym)
  end do
end subroutine
